#include "server/formats/load.h"

#include "server/base/log.h"
#include "server/base/memory.h"
#include "server/formats/complete.h"
#include "server/formats/dimacs.h"
#include "server/formats/nodes.h"
#include "server/formats/problem.h"
#include "server/formats/road_table.h"
#include "server/formats/source.h"

#include <stdio.h>
#include <string.h>

/* FORMAT_UNKNOWN for a problem file, whose own reader tells the four apart. */
static enum file_format recognise(const struct source *source,
                                  const struct graph_options *options) {
    struct span start = source_preview(source);
    if (options->format != FORMAT_UNKNOWN)
        return options->format;
    if (options->no_header)
        return FORMAT_CSV;
    if (dimacs_recognise(start))
        return FORMAT_DIMACS;
    return problem_recognise(start.text, start.length) ? FORMAT_UNKNOWN : FORMAT_CSV;
}

/* For the formats whose columns have no headers. */
static void log_roles(const char *name, const struct loaded_file *file,
                      const struct graph_options *options) {
    char list[256] = "";
    for (enum role role = ROLE_FROM; role < ROLE_COUNT && file->graph_count > 0; role++) {
        const char *source = options->sources[role];
        size_t used = strlen(list);
        if (role <= ROLE_TO ||
            (role >= ROLE_FIRST_VALUE && file->graphs->values[role_column(role)]))
            snprintf(list + used, sizeof list - used, ", %s%s%s", role_name(role),
                     source ? "=" : "", source ? source : "");
    }
    log_event("%s: %s columns:%s", name, format_name(file->format), list + (*list == ','));
}

static bool complete_all(const char *name, const struct graph_options *options,
                         struct loaded_file *file, struct error *error) {
    if (options->no_header)
        log_event("%s: --no-header is ignored, since it is for CSV and --format says %s", name,
                  format_name(file->format));
    if (file->format == FORMAT_ESCAPE && options->day.digits > 0)
        log_event("%s: --day replaces the file's own day", name);
    for (size_t i = 0; i < file->graph_count; i++)
        if (!graph_complete(&file->graphs[i], options, name, error))
            return false;
    log_roles(name, file, options);
    return true;
}

static bool read_problem(struct source *source, enum file_format format, struct loaded_file *file,
                         struct error *error) {
    struct whole_text text;
    bool ok = source_read_whole(source, &text, error) && problem_load(&text, format, file, error);
    whole_text_finish(&text);
    return ok;
}

static bool read_graphs(struct source *source, const struct graph_options *options,
                        struct loaded_file *file, struct error *error) {
    enum file_format format = recognise(source, options);
    if (format != FORMAT_CSV && format != FORMAT_DIMACS)
        return read_problem(source, format, file, error) &&
               complete_all(source->name, options, file, error);
    struct graph *graph = memory_zeroed(MEMORY_GRAPH, 1, sizeof *graph);
    if (!graph)
        return error_out_of_memory(error);
    *file = (struct loaded_file){format, graph, 1};
    if (format == FORMAT_CSV)
        return road_table_read(source, options, graph, error);
    return dimacs_read(source, graph, error) && complete_all(source->name, options, file, error);
}

bool load_file(const char *path, const struct graph_options *options, struct loaded_file *file,
               struct error *error) {
    *file = (struct loaded_file){0};
    struct source source;
    bool ok = source_open(&source, path, error) && read_graphs(&source, options, file, error);
    source_close(&source);
    if (ok && options->nodes)
        ok = nodes_attach(options->nodes, file->graphs, file->graph_count, error);
    if (ok)
        return true;
    loaded_file_finish(file);
    /* Want of memory is the one failure whose message names no file. */
    struct error unnamed;
    error_out_of_memory(&unnamed);
    if (strcmp(error->message, unnamed.message) == 0)
        error_format(error, "%s: %s", source_name(path), unnamed.message);
    return false;
}

void loaded_file_finish(struct loaded_file *file) {
    for (size_t i = 0; i < file->graph_count; i++)
        graph_finish(&file->graphs[i]);
    memory_free(file->graphs);
    *file = (struct loaded_file){0};
}
