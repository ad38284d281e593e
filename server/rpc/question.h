/* What ties an engine to the protocol. Batches, errors, limits, `sample` and `curve` all follow
 * from one of these. */
#pragma once

#include "server/rpc/call.h"
#include "server/rpc/explanation.h"

/* For `weight`: chosen by `by`, and otherwise length where the graph has it, or else time. */
#define WEIGHT_BY_CHOICE COLUMN_COUNT

struct question {
    enum column weight;
    enum column other_column; /* that it needs; COLUMN_COUNT for none */
    enum ends_kind ends;
    const char *givens[2]; /* the forward one and the backward one, or none */

    /* Fills in the shape, the decimals and the costs, once the router and `given` are known. */
    void (*prepare)(struct asking *asking);

    /* These two are false when memory runs out. */
    bool (*answer)(const struct asking *asking, struct path_scratch *scratch,
                   struct query_block *block);
    /* Answers query `i`, and says how, unless there is no answer. */
    bool (*explain)(const struct asking *asking, struct path_scratch *scratch,
                    struct query_block *block, size_t i, struct explanation *explanation);

    /* Optional: how many ids an answered query's details will have, where that is cheap to know. */
    size_t (*detail_size)(const struct asking *asking, const struct query_block *block, size_t i);

    /* Where a query has a value: the range from which `sample` draws it. There may be no ends. */
    struct value_range (*value_range)(const struct asking *asking);

    /* Optional: the curve, whose x is a query's value and whose y is its answer. */
    size_t (*point_count)(const struct ends *ends);
    struct point (*point)(const struct ends *ends, size_t index);
};

extern const struct question closure_question;
extern const struct question upgrade_question;
extern const struct question curfew_question;
extern const struct question heat_question;
extern const struct question route_question;
