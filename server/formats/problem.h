/* The four contest formats. Rows are read in parallel, and no allocation follows a header's
 * promise until the file is seen to keep it. */
#pragma once

#include "server/formats/load.h"
#include "server/formats/problem_outline.h"

/* Whether the start of a file is a problem's: it opens with a digit, and is no table, nor a title
 * such as "2024 survey" above one. A slip in a number passes, for the reader to name it. */
bool problem_recognise(const char *text, size_t length);

/* Fills `file` with the graphs as written, ready for graph_complete; an escape file sets the day.
 * `format` is one of the four, or FORMAT_UNKNOWN. On failure `file` holds nothing. */
bool problem_load(const struct whole_text *text, enum file_format format, struct loaded_file *file,
                  struct error *error);

/* One case's graph, in the same state. Finish it whether this succeeds or not. */
bool problem_read_graph(const struct problem *problem, size_t index, struct graph *graph,
                        struct error *error);
