/* One JSON-RPC call while it is answered.
 *
 * A method never does long work itself. It names a stage: so many units, at about such a cost
 * each, and what follows. The job runs the units in slices, on any threads, and joins their
 * outputs in order. During a stage the call is read-only, but for the functions marked below. */
#pragma once

#include "protocol/codes.h"
#include "server/rpc/document.h"
#include "server/rpc/query.h"
#include "server/rpc/scan.h"
#include "server/rpc/service.h"

struct call;
struct question;

/* A step that runs alone. It returns false after call_fail or call_stop. Unless it names a stage,
 * the result is then complete. */
typedef bool call_step(struct call *call);

struct slice {
    size_t first;
    size_t count;
    struct path_scratch *scratch;
    struct output *output;
};

struct stage {
    size_t unit_count;
    int64_t unit_ns;
    /* False if memory ran out, or the call was stopped. */
    bool (*work)(struct call *call, const struct slice *slice);
    call_step *then;
};

enum stop { STOP_NONE, STOP_CANCELLED, STOP_TIMEOUT, STOP_ANSWERS, STOP_MEMORY };

/* What the calls of one line share. */
struct request {
    struct service *service;
    struct catalog *catalog;
    int64_t deadline_ns;
    size_t answers_left;
    atomic_bool cancelled;
    struct output output; /* its `text` is the reply */
};

struct value_range {
    int64_t low;
    int64_t high;
};

/* What the parameters of a question come to. */
struct asking {
    const struct question *question;
    const struct served_graph *served;
    const struct router *router;
    bool backwards; /* by `given` */
    bool quoted;    /* by `numbers` */
    bool explained;
    bool as_geojson;
    struct ends_key ends_key;
    struct ends *ends;
    struct query_shape shape;
    int answer_decimals;
    int64_t query_ns;
    int64_t explanation_ns;
    /* For `sample` only. */
    uint64_t seed;
    struct value_range values;
    /* For a matrix only. */
    uint32_t *matrix_nodes[LIST_COUNT];
    struct router_targets *targets;
};

struct call {
    struct request *request;
    struct scan scan;
    cJSON *envelope;
    const char *method_name;
    const cJSON *parameters[PARAMETER_UNKNOWN]; /* as outlined; NULL where absent or null */
    struct asking asking;
    struct stage stage;
    struct buffer errors; /* the items of `errors` */
    size_t query_count;
    atomic_size_t answer_count;
    atomic_size_t wanted_bytes; /* refused outside the outputs */
    _Atomic enum stop stop;
    enum rpc_code code;
    struct error error;
};

void call_init(struct call *call, struct request *request, struct json_cursor cursor, int depth);
void call_finish(struct call *call);

/* Fails the call, as an expression that is false. */
#define call_fail(call, rpc_code, ...)                                                             \
    ((call)->code = (rpc_code), error_set(&(call)->error, __VA_ARGS__))

static inline struct buffer *call_reply(const struct call *call) {
    return &call->request->output.text;
}

static inline bool call_stage(struct call *call, struct stage stage) {
    call->stage = stage;
    return true;
}

/* Ends the result, whose list of answers is open, with the details and the errors. */
bool call_end_answers(struct call *call);

/* Moves the faults so far to the errors. `list` is as for output_report_faults. */
void call_report_faults(struct call *call, const char *list);

/* The rest are safe in a slice. Each returns whether the call goes on. */

bool call_stop(struct call *call, enum stop why);
bool call_lacks_memory(struct call *call, size_t bytes);

/* Looks at the clock, and whether the client is still there. */
bool call_goes_on(struct call *call);

/* Counts answers against --max-answers. */
bool call_count_answers(struct call *call, size_t count);

/* Refuses at once a reply of at least `bytes` that the budget could never hold. */
bool call_expect_bytes(struct call *call, size_t bytes);
