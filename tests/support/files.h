/* Files for tests. Each function fails the test if it cannot do its job. */
#pragma once

#include <stddef.h>

/* The paths returned are kept until the program ends. */

/* A name in a private folder of this program's, which is removed at exit. */
const char *scratch_path(const char *name);

/* Writes a file there, replacing any other in one step, and returns its path. */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t length);

/* A path in the checkout, and one in the build folder: "fixtures/gruff-1.in", "client/roadq". */
const char *source_path(const char *relative);
const char *build_path(const char *relative);

/* A file of the public data in $ROADQ_DATA, such as "networks/rome.gr". Skips the test where
 * there is none, since the data is no part of the project. */
const char *data_path_or_skip(const char *relative);

/* All of a file with a terminator, for the caller to free. `length` may be NULL. */
char *file_read(const char *path, size_t *length);
