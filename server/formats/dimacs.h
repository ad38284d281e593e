/* The text formats of the 9th DIMACS Challenge: graphs (.gr), and the lines of any of them. */
#pragma once

#include "server/formats/source.h"
#include "server/graph/graph.h"

/* Whether the start of a file is comments and then a line that only DIMACS has. */
bool dimacs_recognise(struct span start);

/* Fills a zeroed graph as the file gives it, ready for graph_complete. Memory follows the arcs
 * read, not those promised. On failure the graph is the caller's to finish. */
bool dimacs_read(struct source *source, struct graph *graph, struct error *error);

/* Gives the next line that is neither blank nor a comment, or NULL text after the last. */
bool dimacs_next_line(struct source *source, struct span *line, struct error *error);

/* Reads such a line by a layout such as "a FROM TO LENGTH", where a word in small letters stands
 * for itself and one in capitals for a whole number, which goes to `numbers`. */
bool dimacs_parse(const struct source *source, struct span line, const char *layout,
                  int64_t *numbers, struct error *error);
