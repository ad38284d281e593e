#include "server/rpc/explanation.h"

#include "server/base/macros.h"
#include "server/graph/window.h"
#include "server/rpc/output.h"

enum { LEGS_AT_ONCE = 256 };

int64_t explanation_enter(const struct graph *graph, uint32_t leg, int64_t *now) {
    int64_t time = leg_weight(graph, COLUMN_TIME, leg);
    int64_t entry = window_first_entry(graph, leg_road(leg), time, *now);
    *now = entry + time;
    return entry;
}

/* The legs' heads, or their roads. Looked up many at a time, so that the cache misses overlap. */
static void write_ids(struct buffer *out, const struct graph *graph, struct path path, bool heads,
                      bool quoted) {
    uint32_t positions[LEGS_AT_ONCE];
    const uint32_t *const head_of[2] = {[FORWARD] = graph->to, [BACKWARD] = graph->from};
    for (size_t done = 0; done < path.leg_count && !out->refused; done += LEGS_AT_ONCE) {
        size_t count = MIN(path.leg_count - done, (size_t)LEGS_AT_ONCE);
        const uint32_t *legs = path.legs + done;
        for (size_t i = 0; i < count; i++)
            positions[i] = heads ? head_of[legs[i] % 2][leg_road(legs[i])] : leg_road(legs[i]);
        output_ids(out, heads ? &graph->nodes : &graph->roads, positions, count, quoted);
    }
    output_close(out, "]");
}

/* At most two simple paths and a road, which the graph's bounds allow for. */
static void write_sum(struct buffer *out, const char *key, const struct graph *graph,
                      enum column weight, struct path path, bool quoted) {
    if (!graph->values[weight])
        return;
    int64_t sum = 0;
    for (size_t i = 0; i < path.leg_count; i++)
        sum += leg_weight(graph, weight, path.legs[i]);
    buffer_append_text(out, key);
    output_number(out, sum, (struct notation){graph->decimals[weight], quoted});
}

static void write_departs(struct buffer *out, const struct graph *graph,
                          const struct explanation *explanation, bool quoted) {
    int64_t now = explanation->departure;
    buffer_append_text(out, ",\"departs\":[");
    for (size_t i = 0; i < explanation->path.leg_count; i++) {
        output_number(out, explanation_enter(graph, explanation->path.legs[i], &now),
                      (struct notation){graph->decimals[COLUMN_TIME], quoted});
        buffer_append_text(out, ",");
    }
    output_close(out, "]");
}

void explanation_write(struct buffer *out, const struct graph *graph,
                       const struct explanation *explanation, bool quoted) {
    struct path path = explanation->path;
    if (explanation->kind == EXPLAINS_CLOSURE) {
        buffer_append_text(out, "{\"roads\":[");
        write_ids(out, graph, path, false, quoted);
    } else {
        buffer_append_text(out, "{\"nodes\":[");
        output_ids(out, &graph->nodes, &explanation->start, 1, quoted);
        write_ids(out, graph, path, true, quoted);
        buffer_append_text(out, ",\"roads\":[");
        write_ids(out, graph, path, false, quoted);
        write_sum(out, ",\"length\":", graph, COLUMN_LENGTH, path, quoted);
        write_sum(out, ",\"time\":", graph, COLUMN_TIME, path, quoted);
    }
    if (explanation->kind == EXPLAINS_TRIP)
        write_departs(out, graph, explanation, quoted);
    if (explanation->kind == EXPLAINS_UPGRADE) {
        buffer_append_text(out, ",\"upgraded\":");
        if (explanation->upgraded == LEG_NONE)
            buffer_append_text(out, "null");
        else
            output_id(out, &graph->roads, leg_road(explanation->upgraded), quoted);
    }
    buffer_append_text(out, "}");
}
