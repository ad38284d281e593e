/* What the command says: results on standard output; complaints and progress on standard error. */
#pragma once

#include "client/lib/buffer.h"
#include "protocol/codes.h"

/* The first and the last thing that the program does. */
void output_begin(void);
void output_end(void);

/* Writes all of it now, after any complaints. A failure ends the program. */
void output_write(const char *bytes, size_t length);

/* The same for a buffer, which it empties. */
void output_flush(struct buffer *buffer);

void output_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One line for standard error, which is held until the next output or the end. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

_Noreturn void die(enum exit_status status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A line that overwrites itself, a few times a second and only on a terminal. */
bool progress_is_due(void);
void progress_tell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Ends the program if the buffer ran out of memory. */
void require_memory(const struct buffer *buffer);

/* buffer_room, but running out of memory ends the program. */
char *require_room(struct buffer *buffer, size_t count);
