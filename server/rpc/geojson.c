/* An explanation as an RFC 7946 FeatureCollection. */
#include "server/rpc/explanation.h"

#include "server/rpc/output.h"

uint32_t explanation_unplaced_node(const struct graph *graph,
                                   const struct explanation *explanation) {
    for (size_t i = 0; i < 2 * explanation->path.leg_count; i++) {
        uint32_t leg = explanation->path.legs[i / 2];
        uint32_t node = i % 2 ? leg_head(graph, leg) : leg_tail(graph, leg);
        if (graph->coordinates[node].longitude == COORDINATE_NONE)
            return node;
    }
    return ID_NONE;
}

static void write_number(struct buffer *out, const char *before, int64_t value, int decimals,
                         bool quoted) {
    buffer_append_text(out, before);
    output_number(out, value, (struct notation){decimals, quoted});
}

static void write_geometry(struct buffer *out, const struct graph *graph, uint32_t leg) {
    struct coordinate tail = graph->coordinates[leg_tail(graph, leg)];
    struct coordinate head = graph->coordinates[leg_head(graph, leg)];
    buffer_append_text(out, "\"geometry\":{\"type\":\"LineString\",\"coordinates\":");
    write_number(out, "[[", tail.longitude, COORDINATE_DECIMALS, false);
    write_number(out, ",", tail.latitude, COORDINATE_DECIMALS, false);
    write_number(out, "],[", head.longitude, COORDINATE_DECIMALS, false);
    write_number(out, ",", head.latitude, COORDINATE_DECIMALS, false);
    buffer_append_text(out, "]]}");
}

static void write_road(struct buffer *out, const struct graph *graph, uint32_t leg, bool quoted) {
    static const char *const keys[] = {
        [COLUMN_LENGTH] = ",\"length\":", [COLUMN_TIME] = ",\"time\":"};
    buffer_append_text(out, "\"road\":");
    output_id(out, &graph->roads, leg_road(leg), quoted);
    buffer_append_text(out, ",\"from\":");
    output_id(out, &graph->nodes, leg_tail(graph, leg), quoted);
    buffer_append_text(out, ",\"to\":");
    output_id(out, &graph->nodes, leg_head(graph, leg), quoted);
    for (enum column weight = COLUMN_LENGTH; weight <= COLUMN_TIME; weight++)
        if (graph->values[weight])
            write_number(out, keys[weight], leg_weight(graph, weight, leg), graph->decimals[weight],
                         quoted);
}

void explanation_write_geojson(struct buffer *out, const struct graph *graph,
                               const struct explanation *explanation, bool quoted) {
    int64_t now = explanation->departure;
    buffer_append_text(out, "{\"type\":\"FeatureCollection\",\"features\":[");
    for (size_t i = 0; i < explanation->path.leg_count && !out->refused; i++) {
        uint32_t leg = explanation->path.legs[i];
        buffer_append_text(out, "{\"type\":\"Feature\",");
        write_geometry(out, graph, leg);
        buffer_append_text(out, ",\"properties\":{");
        write_road(out, graph, leg, quoted);
        if (explanation->kind == EXPLAINS_TRIP)
            write_number(out, ",\"departs\":", explanation_enter(graph, leg, &now),
                         graph->decimals[COLUMN_TIME], quoted);
        if (explanation->kind == EXPLAINS_UPGRADE)
            buffer_append_text(out, leg == explanation->upgraded ? ",\"upgraded\":true"
                                                                 : ",\"upgraded\":false");
        if (explanation->kind == EXPLAINS_CLOSURE)
            write_number(out,
                         ",\"closure_cost\":", graph->values[COLUMN_CLOSURE_COST][leg_road(leg)],
                         graph->decimals[COLUMN_CLOSURE_COST], quoted);
        buffer_append_text(out, "}},");
    }
    output_close(out, "]}");
}
