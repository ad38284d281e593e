/* A file of any format becomes graphs that are ready for every question. */
#pragma once

#include "server/base/error.h"
#include "server/formats/graph_options.h"
#include "server/graph/graph.h"

struct loaded_file {
    enum file_format format;
    struct graph *graphs; /* one, or one for each case of a highway file */
    size_t graph_count;
};

/* Reads `path`, which may be a pipe, or standard input for "-". It logs which column took which
 * role, and whatever it rounded or ignored. On failure `file` holds nothing, and the message
 * names the file, the line, the value and the remedy. */
bool load_file(const char *path, const struct graph_options *options, struct loaded_file *file,
               struct error *error);

void loaded_file_finish(struct loaded_file *file);
