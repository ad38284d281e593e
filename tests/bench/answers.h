/* Checks on files of answers. Each fails the row at the first wrong one. They all stream, so that
 * the row's process stays small (see process.h). */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* A key holds plain answers to some of a file's queries: on each line, the position of an answer
 * (from 1, rising) and its text. It always holds the last, which gives the count. */
void key_add(FILE *key, size_t index, int64_t answer, int decimals);

/* Whether the query at `index` of `count` is one of about `spots` that go into the key. */
static inline int key_wants(size_t index, size_t count, size_t spots) {
    return (count - 1 - index) % (count / spots) == 0;
}

void answers_match_key(const char *path, const char *key_path);
void answers_match_file(const char *path, const char *other_path, const char *other_name);

/* The sum of whole answers, one a line, modulo 2^64. No route counts as 0. */
uint64_t answers_sum(const char *path);
