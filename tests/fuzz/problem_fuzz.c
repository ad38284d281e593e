/* Any bytes as a problem file: it gives graphs whose every node exists, or a message. */
#include "protocol/digits.h"
#include "server/base/log.h"
#include "server/base/memory.h"
#include "server/formats/complete.h"
#include "server/formats/problem.h"
#include "tests/fuzz/fuzz.h"

static void check_graph(struct graph *graph) {
    struct graph_options options = graph_options_default();
    struct error error;
    for (uint32_t road = 0; road < graph->roads.count; road++)
        fuzz_require(graph->from[road] < graph->nodes.count &&
                     graph->to[road] < graph->nodes.count);
    fuzz_require(!graph->has_default_ends || (graph->default_from < graph->nodes.count &&
                                              graph->default_to < graph->nodes.count));
    fuzz_require(!graph_complete(graph, &options, "fuzz", &error) || graph->day > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *padded = calloc(size + DIGITS_PADDING, 1);
    fuzz_require(padded);
    memcpy(padded, data, size);
    struct whole_text text = {.name = "fuzz", .text = padded, .length = size};
    enum file_format formats[] = {FORMAT_UNKNOWN, (enum file_format)(size % FORMAT_CSV)};
    log_direct(false, -1);
    for (size_t i = 0; i < 2; i++) {
        struct loaded_file file;
        struct error error = {""};
        fuzz_require(problem_load(&text, formats[i], &file, &error) ||
                     strstr(error.message, "fuzz"));
        for (size_t graph = 0; graph < file.graph_count; graph++)
            check_graph(&file.graphs[graph]);
        loaded_file_finish(&file);
    }
    fuzz_require(memory_used(MEMORY_GRAPH) == 0);
    free(padded);
    return 0;
}
