/* Loads files the way the daemon does, and puts the outcome into words that a test can compare. */
#pragma once

#include "server/formats/load.h"
#include "tests/support/check.h"

/* Options as typed: "--two-way --column time=Travel time". They last until the next call. */
struct graph_options options_from(const char *line);

/* Like load_file, but with the log kept for load_log. */
bool load_quietly(const char *path, const char *options, struct loaded_file *file,
                  struct error *error);
void load_or_fail(const char *path, const char *options, struct loaded_file *file);

/* What the last load logged. */
const char *load_log(void);

/* "error: " and the message, or the first graph's roads, until the next call:
 *
 *     1>2 length=5; 'A'='B' length=5/7; #9 3x4 length=0
 *
 * A road is one-way (>), two-way (=) or neither (x), text ids are quoted, a backward weight follows
 * a slash, and a road's id is shown only where it is not its position. */
const char *outcome_of_file(const char *path, const char *options);

/* The same for a file named roads.csv. */
const char *outcome_of_bytes(const void *bytes, size_t length, const char *options);
const char *outcome_of(const char *text, const char *options);

/* Writes `text` as one gzip member at the end of a scratch file. */
const char *scratch_append_gzip(const char *name, const char *text);

#define assert_roads(text, options, roads) assert_string_equal(outcome_of(text, options), roads)
#define assert_refused(text, options, part)                                                        \
    do {                                                                                           \
        const char *outcome = outcome_of(text, options);                                           \
        assert_contains(outcome, "error: ");                                                       \
        assert_contains(outcome, part);                                                            \
    } while (0)
#define assert_logged(part) assert_contains(load_log(), part)
#define assert_not_logged(part) assert_null(strstr(load_log(), part))
