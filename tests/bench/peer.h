/* The program that the row being run is measured beside. `--help` gives the conventions. */
#pragma once

#include "tests/bench/process.h"

#include <stdint.h>

/* Its name for the tables, or NULL if none was given. */
const char *peer_name(void);

/* Runs a peer that solves `problem`, and holds its output against roadq's, in `answers`. */
struct usage peer_solve(const char *problem, const char *answers);

/* Runs a peer that times itself on `files`, and holds its checksum against roadq's. */
struct usage peer_measure(const char *const *files, uint64_t checksum);

/* Where no peer was given, both do nothing and return zeros. */
