/* The last step of every reader: from the columns as a file gave them to a graph whose every
 * answer is known to fit in 64 bits. */
#pragma once

#include "server/base/error.h"
#include "server/formats/graph_options.h"
#include "server/formats/scale.h"
#include "server/graph/graph.h"

/* Applies the options that hold for any format, derives heat, and checks the bounds. It makes a
 * few passes over the roads, and logs only if it rounds. `name` is the file's, for messages. On
 * failure the graph is still the caller's to finish. */
bool graph_complete(struct graph *graph, const struct graph_options *options, const char *name,
                    struct error *error);

/* The same for a table, whose reader has applied --column, and whose values are still in `exact`.
 * That too stays the caller's to finish. */
bool graph_complete_table(struct graph *graph, struct exact_columns *exact,
                          const struct graph_options *options, const char *name,
                          struct error *error);
