/* From a question's parameters to what answering it needs: the graph, the router and the ends. */
#pragma once

#include "server/rpc/methods.h"

/* For `curve` and `sample`: takes the question from `of`, and refuses parameters that it lacks. */
bool asking_choose_question(struct call *call, bool needs_curve);

/* Fills in call->asking, but for the ends. False after call_fail. */
bool asking_read(struct call *call);

/* Finds the question's ends, if it has any, or names a stage that builds them; `next` follows.
 * Where they are `optional` and none are named, it follows without. */
bool asking_with_ends(struct call *call, bool optional, call_step *next);

/* The column for want of which `graph` cannot answer `question`, or COLUMN_COUNT. */
enum column asking_missing_column(const struct question *question, const struct graph *graph);
