/* DIMACS graphs, in any encoding and gzipped or not. The input's size picks the options. */
#include "tests/fuzz/loaded_graph.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct graph_options choices[] = {
        {.format = FORMAT_DIMACS, .decimals = 6},
        {.format = FORMAT_UNKNOWN, .decimals = 6, .two_way = true},
        {.format = FORMAT_DIMACS,
         .decimals = 6,
         .day = {.digits = 9995, .exponent = -1},
         .sources =
             {[ROLE_TIME] = "length", [ROLE_CLOSES] = "length", [ROLE_TEMPERATURE] = "length"}},
    };
    require_sound_load(data, size, &choices[size % COUNT_OF(choices)]);
    return 0;
}
