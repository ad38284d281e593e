/* What the deployment tests share: other people's programs, and waiting for them. */
#pragma once

#include "tests/support/process.h"

/* Unless this line of bash succeeds, skips the test and names what is missing. With
 * $ROADQ_REQUIRE_TOOLS set, as by `./dev test`, fails it instead. */
void require(const char *what, const char *probe);

/* The same for a program, which may also be in /usr/sbin. */
void require_program(const char *name);

/* Returns once `process` accepts connections at `socket`. */
void await_socket(const struct process *process, const char *socket);

/* A formatted string that is kept until the program ends. */
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
