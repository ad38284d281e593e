/* For the readers' targets: a file in memory, and what must hold of whatever loads. */
#pragma once

#include "protocol/text.h"
#include "server/base/log.h"
#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/formats/load.h"
#include "server/graph/bounds.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct memory_file {
    int descriptor;
    char path[32];
};

static inline struct memory_file memory_file_of(const void *bytes, size_t length) {
    struct memory_file file = {.descriptor = memfd_create("input", MFD_CLOEXEC)};
    fuzz_require(write(file.descriptor, bytes, length) == (ssize_t)length);
    snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.descriptor);
    return file;
}

static inline void require_sound_node(const struct graph *graph, uint32_t node) {
    fuzz_require(node < graph->nodes.count);
    struct id id = ids_get(&graph->nodes, node);
    fuzz_require(ids_find(&graph->nodes, id) == node);
    for (size_t at = 0, size; id.text && at < id.length; at += size)
        fuzz_require((size = utf8_character_length(id.text + at, id.text + id.length)) > 0);
    if (graph->coordinates && graph->coordinates[node].longitude != COORDINATE_NONE)
        fuzz_require(abs(graph->coordinates[node].longitude) <= 1800000000 &&
                     abs(graph->coordinates[node].latitude) <= 900000000);
}

static inline void require_sound_graph(const struct graph *graph) {
    for (uint32_t road = 0; road < graph->roads.count; road++) {
        require_sound_node(graph, graph->from[road]);
        require_sound_node(graph, graph->to[road]);
        fuzz_require(graph->ways[road] <= WAYS_BOTH);
        for (enum column column = 0; column < COLUMN_COUNT; column++)
            fuzz_require(!graph->values[column] || graph->values[column][road] >= 0);
        int64_t opens = road_opens(graph, road);
        int64_t closes = road_closes(graph, road);
        fuzz_require(opens < graph->day && closes <= graph->day && opens != closes);
    }
    for (enum column column = 0; column < COLUMN_COUNT; column++)
        fuzz_require(bounds_hold(graph, column));
}

/* Loads the bytes, which must give a sound graph or a message, and leave no memory behind. */
static inline void require_sound_load(const void *bytes, size_t length,
                                      const struct graph_options *options) {
    struct memory_file input = memory_file_of(bytes, length);
    struct loaded_file file;
    struct error error = {""};
    log_direct(false, -1);
    if (load_file(input.path, options, &file, &error)) {
        for (const struct graph *graph = file.graphs; graph < file.graphs + file.graph_count;
             graph++) {
            require_sound_graph(graph);
            fuzz_require(!options->nodes || !graph->coordinates != !graph->coordinates_fault);
        }
    } else {
        fuzz_require(strstr(error.message, "/proc/self/fd/"));
    }
    loaded_file_finish(&file);
    fuzz_require(memory_used(MEMORY_GRAPH) == 0);
    close(input.descriptor);
}
