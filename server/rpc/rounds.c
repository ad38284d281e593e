#include "server/rpc/rounds.h"

#include "server/base/macros.h"
#include "server/base/parallel.h"

enum {
    SLICE_NS = 1000000,
    /* Below this, waking another thread costs more than it saves. */
    SLICE_MIN_NS = 150000,
    SLICES_PER_THREAD = 8,
    /* Cheap units may come first, and slices sized by them alone could take minutes. */
    GROWTH_MAX = 16,
};

void rounds_run_slice(struct rounds *rounds, struct call *call, struct path_scratch *scratch,
                      size_t index) {
    size_t first = rounds->units_done + index * rounds->slice_units;
    struct output *home = index == 0 ? &call->request->output : &rounds->outputs[index - 1];
    struct slice slice = {first, MIN(rounds->slice_units, call->stage.unit_count - first), scratch,
                          home};
    int64_t start_ns = clock_now_ns();
    if (call_goes_on(call) && (!call->stage.work(call, &slice) || output_refused(home)))
        call_lacks_memory(call, 0);
    rounds->spent_ns += clock_now_ns() - start_ns;
}

static void end_round(struct rounds *rounds, struct call *call) {
    struct output *output = &call->request->output;
    for (size_t i = 1; i < rounds->slice_count && call->stop == STOP_NONE; i++)
        output_join(output, &rounds->outputs[i - 1]);
    if (output_refused(output))
        call_lacks_memory(call, 0);
    size_t units =
        MIN(rounds->slice_count * rounds->slice_units, call->stage.unit_count - rounds->units_done);
    if (rounds->units_done == 0)
        rounds->least_unit_ns = call->stage.unit_ns / GROWTH_MAX;
    call->stage.unit_ns = MAX(rounds->spent_ns / (int64_t)units + 1, rounds->least_unit_ns);
    rounds->units_done += units;
    rounds->slice_count = 0;
    rounds->spent_ns = 0;
}

static void plan_round(struct rounds *rounds, size_t units, int64_t total_ns) {
    size_t threads = parallel_threads();
    int64_t slice_ns =
        MAX(MIN(total_ns / (int64_t)threads, (int64_t)SLICE_NS), (int64_t)SLICE_MIN_NS);
    size_t slices = MIN((size_t)MAX((total_ns + slice_ns / 2) / slice_ns, 1), units);
    rounds->slice_units = (units + slices - 1) / slices;
    /* A slice that starts at a mark need not skip to its first element. */
    if (rounds->slice_units > LIST_MARK_STRIDE)
        rounds->slice_units += -rounds->slice_units % LIST_MARK_STRIDE;
    slices = (units + rounds->slice_units - 1) / rounds->slice_units;
    slices = MIN(slices, threads > 1 ? SLICES_PER_THREAD * threads : 1);
    if (slices > 1 && !rounds->outputs) {
        rounds->outputs = memory_zeroed(MEMORY_BUFFER, slices - 1, sizeof *rounds->outputs);
        rounds->output_count = rounds->outputs ? slices - 1 : 0;
    }
    rounds->slice_count = MIN(slices, rounds->output_count + 1);
}

enum rounds_step rounds_advance(struct rounds *rounds, struct call *call,
                                struct path_scratch *scratch, int64_t budget_ns) {
    if (rounds->slice_count > 0)
        end_round(rounds, call);
    size_t units = call->stage.unit_count - rounds->units_done;
    if (units == 0 || call->stop != STOP_NONE)
        return ROUNDS_DONE;
    int64_t total_ns;
    call->stage.unit_ns = MAX(call->stage.unit_ns, 1);
    if (__builtin_mul_overflow(call->stage.unit_ns, units, &total_ns) || total_ns > INT64_MAX / 2)
        total_ns = INT64_MAX / 2;
    if (budget_ns > 0 && total_ns > budget_ns)
        return ROUNDS_TOO_SLOW;
    plan_round(rounds, units, total_ns);
    if (rounds->slice_count > 1)
        return ROUNDS_SLICES;
    rounds_run_slice(rounds, call, scratch, 0);
    end_round(rounds, call);
    return rounds->units_done == call->stage.unit_count ? ROUNDS_DONE : ROUNDS_MORE;
}

size_t rounds_needed(const struct rounds *rounds) {
    size_t bytes = memory_size(rounds->outputs);
    for (size_t i = 0; i < rounds->output_count; i++)
        bytes += output_held(&rounds->outputs[i]) + output_refused(&rounds->outputs[i]);
    return bytes;
}

void rounds_finish(struct rounds *rounds) {
    for (size_t i = 0; i < rounds->output_count; i++)
        output_finish(&rounds->outputs[i]);
    memory_free(rounds->outputs);
    *rounds = (struct rounds){0};
}
