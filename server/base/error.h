/* Why something failed, in words for the user. It lives in the caller's frame, so reporting a
 * failure never allocates. */
#pragma once

#include <stdbool.h>

enum { ERROR_MESSAGE_ROOM = 768 };

struct error {
    char message[ERROR_MESSAGE_ROOM];
};

/* Sets the message, made printable, which should name the place, the cause and the remedy. */
__attribute__((format(printf, 2, 3))) void error_format(struct error *error, const char *format,
                                                        ...);

/* The same as an expression that is false: `return error_set(error, ...)`. A macro, so that the
 * compiler and the analyser see the value. */
#define error_set(...) (error_format(__VA_ARGS__), false)

static inline bool error_out_of_memory(struct error *error) {
    return error_set(error, "out of memory; free some, or load less");
}
