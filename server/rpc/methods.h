/* The one table of methods. */
#pragma once

#include "server/rpc/question.h"

struct method {
    const char *name;
    unsigned parameters; /* a set of TAKES(...) */
    call_step *start;
    const struct question *question; /* for the five questions */
};

extern const struct method methods[];
extern const size_t method_count;

/* NULL if there is none. */
const struct method *method_find(const char *name);

/* The methods' first steps. */
call_step batch_start;
call_step sample_start;
call_step curve_start;
call_step ping_start;
call_step info_start;
call_step stats_start;

/* Where batch_start goes on, given `sources` and `targets`. */
call_step matrix_start;
