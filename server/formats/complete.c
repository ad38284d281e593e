#include "server/formats/complete.h"

#include "server/base/memory.h"

#include <string.h>

static bool refuse_source(const struct graph_options *options, enum role role, const char *name,
                          struct error *error) {
    return error_set(error,
                     "%s: --column %s=%s cannot apply: outside CSV, the source must be a role of "
                     "the same kind that the file has, as in time=length; if the option is meant "
                     "for another file, put this one before it",
                     name, role_name(role), options->sources[role]);
}

static enum role source_role(const struct graph_options *options, enum role role) {
    const char *source = options->sources[role];
    return source ? role_find(source, strlen(source)) : role;
}

/* The roles that hold no values can be left out, and the two ends can change places. */
static bool reassign_structure(struct graph *graph, const struct graph_options *options,
                               const char *name, struct error *error) {
    bool reversed =
        source_role(options, ROLE_FROM) == ROLE_TO && source_role(options, ROLE_TO) == ROLE_FROM;
    if (reversed) {
        uint32_t *from = graph->from;
        graph->from = graph->to;
        graph->to = from;
    }
    for (enum role role = reversed ? ROLE_ID : ROLE_FROM; role < ROLE_FIRST_VALUE; role++) {
        if (source_role(options, role) == role)
            continue;
        if (*options->sources[role])
            return refuse_source(options, role, name, error);
        if (role == ROLE_TWO_WAY)
            memset(graph->ways, WAYS_ONE, graph->roads.count);
    }
    return true;
}

/* Every source means the column as the file gave it, so that two roles can change places. */
static bool reassign_values(struct graph *graph, const struct graph_options *options,
                            const char *name, struct error *error) {
    int64_t *copies[ROLE_COUNT] = {0};
    bool ok = true;
    for (enum role role = ROLE_FIRST_VALUE; ok && role < ROLE_COUNT; role++) {
        if (!options->sources[role] || !*options->sources[role])
            continue;
        enum role source = source_role(options, role);
        bool holds_values = source >= ROLE_FIRST_VALUE && source < ROLE_COUNT;
        const int64_t *values = holds_values ? graph->values[role_column(source)] : NULL;
        if (!values) {
            ok = source == role || refuse_source(options, role, name, error);
            continue;
        }
        copies[role] = memory_alloc(MEMORY_GRAPH, graph->roads.count, sizeof *values);
        if (copies[role])
            memcpy(copies[role], values, graph->roads.count * sizeof *values);
        else
            ok = error_out_of_memory(error);
    }
    for (enum role role = ROLE_FIRST_VALUE; role < ROLE_COUNT; role++) {
        if (options->sources[role]) {
            memory_free(graph->values[role_column(role)]);
            graph->values[role_column(role)] = copies[role];
        }
    }
    return ok;
}

/* A table's reader has checked each window as written, and named the line. What is caught here
 * comes from rounding, or from --day or --column on another format. */
static bool settle_windows(struct graph *graph, const char *name, struct error *error) {
    int64_t *openings = graph->values[COLUMN_OPENS];
    int64_t *closings = graph->values[COLUMN_CLOSES];
    int decimals = graph->decimals[COLUMN_TIME];
    if (graph->day == 0)
        return error_set(error, "%s: the day rounds to 0; raise --day or --decimals", name);
    for (uint32_t road = 0; (openings || closings) && road < graph->roads.count; road++) {
        int64_t opens = road_opens(graph, road);
        int64_t closes = road_closes(graph, road);
        bool outside = opens > graph->day || closes > graph->day;
        if (outside || opens == closes || opens - closes == graph->day)
            return error_set(error, "%s: road %s opens at %s and closes at %s, %s", name,
                             id_text(ids_get(&graph->roads, road)).text,
                             number_text(opens, decimals).text, number_text(closes, decimals).text,
                             outside ? "past the end of the day; raise --day"
                                     : "which may mean always or never; make them differ, or raise "
                                       "--decimals if they were rounded");
        /* Midnight has two names, and engines know an opening by one and a closing by the other. */
        if (openings && opens == graph->day)
            openings[road] = 0;
        if (closings && closes == 0)
            closings[road] = graph->day;
    }
    return true;
}

bool graph_complete_table(struct graph *graph, struct exact_columns *exact,
                          const struct graph_options *options, const char *name,
                          struct error *error) {
    for (uint32_t road = 0; options->two_way && road < graph->roads.count; road++)
        graph->ways[road] = graph->ways[road] == WAYS_NONE ? WAYS_NONE : WAYS_BOTH;
    struct scaling scaling = {
        .graph = graph,
        .exact = exact,
        .day = graph_options_day(options, graph->day),
        .ceiling = options->decimals,
        .lesser_way = options->two_way,
        .name = name,
        .error = error,
    };
    return scale_columns(&scaling) && settle_windows(graph, name, error);
}

bool graph_complete(struct graph *graph, const struct graph_options *options, const char *name,
                    struct error *error) {
    struct exact_columns exact = {0};
    bool ok = reassign_structure(graph, options, name, error) &&
              reassign_values(graph, options, name, error) &&
              graph_complete_table(graph, &exact, options, name, error);
    exact_columns_finish(&exact);
    return ok;
}
