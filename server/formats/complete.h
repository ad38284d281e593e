/* The last step of every reader: from the columns as a file gave them to a graph whose every
 * answer is known to fit in 64 bits. */
#pragma once

#include "server/base/error.h"
#include "server/formats/graph_options.h"
#include "server/graph/graph.h"

/* Applies the options that hold for any format, derives heat, and checks the bounds. It makes a
 * few passes over the roads, and logs only if it rounds. `name` is the file's, for messages. On
 * failure the graph is still the caller's to finish. */
bool graph_complete(struct graph *graph, const struct graph_options *options, const char *name,
                    struct error *error);
