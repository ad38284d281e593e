/* Road tables, in any encoding and gzipped or not. The input's size picks the options. */
#include "tests/fuzz/loaded_graph.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct graph_options choices[] = {
        {.decimals = 6},
        {.decimals = 0, .day = {.digits = 245, .exponent = -1}},
        {.decimals = 18, .two_way = true},
        {.decimals = 6, .no_header = true},
        {.decimals = 2, .sources = {[ROLE_TIME] = "length", [ROLE_OPENS] = "4"}},
        {.decimals = 6, .sources = {[ROLE_FROM] = "2", [ROLE_TO] = "from", [ROLE_ID] = ""}},
    };
    struct graph_options options = choices[size % COUNT_OF(choices)];
    options.format = FORMAT_CSV;
    require_sound_load(data, size, &options);
    return 0;
}
