/* Files of coordinates, for a graph with ids of each kind. */
#include "tests/fuzz/loaded_graph.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char roads[] = "from,to,length\n1,2,5\n-3,A,5\n";
    struct memory_file nodes = memory_file_of(data, size);
    struct graph_options options = graph_options_default();
    options.nodes = nodes.path;
    require_sound_load(roads, strlen(roads), &options);
    close(nodes.descriptor);
    return 0;
}
