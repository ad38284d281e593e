#include "server/rpc/methods.h"

#include "server/base/macros.h"

#define BATCH (TAKES(QUERIES) | TAKES(GRAPH) | TAKES(EXPLAIN) | TAKES(NUMBERS))
#define ENDS (TAKES(FROM) | TAKES(TO))
#define MATRIX (TAKES(SOURCES) | TAKES(TARGETS))
#define ABOUT_A_QUESTION (TAKES(OF) | TAKES(GRAPH) | ENDS | TAKES(BY) | TAKES(NUMBERS))

const struct method methods[] = {
    {"closure", BATCH | ENDS | TAKES(BY) | TAKES(GIVEN), batch_start, &closure_question},
    {"upgrade", BATCH | ENDS | TAKES(GIVEN), batch_start, &upgrade_question},
    {"curfew", BATCH | TAKES(GIVEN), batch_start, &curfew_question},
    {"heat", BATCH | MATRIX, batch_start, &heat_question},
    {"route", BATCH | MATRIX | TAKES(BY), batch_start, &route_question},
    {"curve", ABOUT_A_QUESTION, curve_start, NULL},
    {"sample", ABOUT_A_QUESTION | TAKES(COUNT) | TAKES(SEED), sample_start, NULL},
    {"ping", 0, ping_start, NULL},
    {"info", 0, info_start, NULL},
    {"stats", 0, stats_start, NULL},
};

const size_t method_count = COUNT_OF(methods);
_Static_assert(COUNT_OF(methods) <= STATS_METHODS_MAX, "every method has its statistics");

const struct method *method_find(const char *name) {
    for (size_t i = 0; i < method_count; i++)
        if (strcmp(name, methods[i].name) == 0)
            return &methods[i];
    return NULL;
}
