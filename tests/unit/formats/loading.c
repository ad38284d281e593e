#include "tests/unit/formats/loading.h"

#include "server/base/log.h"
#include "tests/support/files.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

static char log_text[8192];

struct graph_options options_from(const char *line) {
    static char copy[1024];
    struct graph_options options = graph_options_default();
    snprintf(copy, sizeof copy, " %s", line);
    for (char *option = strstr(copy, " --"); option;) {
        char *name = option + strlen(" --");
        option = strstr(name, " --");
        if (option)
            *option = '\0';
        char *value = strchr(name, ' ');
        if (value)
            *value++ = '\0';
        struct error error;
        if (!graph_options_set(&options, name, value, &error))
            fail_msg("%s", error.message);
    }
    return options;
}

bool load_quietly(const char *path, const char *options, struct loaded_file *file,
                  struct error *error) {
    struct graph_options parsed = options_from(options);
    int log = memfd_create("log", MFD_CLOEXEC);
    log_direct(false, log);
    bool ok = load_file(path, &parsed, file, error);
    log_direct(false, -1);
    ssize_t length = pread(log, log_text, sizeof log_text - 1, 0);
    assert_true(length >= 0);
    log_text[length] = '\0';
    close(log);
    return ok;
}

void load_or_fail(const char *path, const char *options, struct loaded_file *file) {
    struct error error;
    bool ok = load_quietly(path, options, file, &error);
    if (!ok)
        print_error("%s\n", error.message);
    assert_true(ok);
}

const char *load_log(void) {
    return log_text;
}

static void print_id(FILE *out, struct id id) {
    fprintf(out, id.text ? "'%s'" : "%s", id_text(id).text);
}

static void print_road(FILE *out, const struct graph *graph, uint32_t road) {
    struct id id = ids_get(&graph->roads, road);
    if (id.text || id.number != road + 1) {
        fputc('#', out);
        print_id(out, id);
        fputc(' ', out);
    }
    print_id(out, ids_get(&graph->nodes, graph->from[road]));
    fputc("x>="[graph->ways[road]], out);
    print_id(out, ids_get(&graph->nodes, graph->to[road]));
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (!graph->values[column])
            continue;
        int decimals = graph->decimals[column];
        int64_t value = graph->values[column][road];
        fprintf(out, " %s=%s", column_name(column), number_text(value, decimals).text);
        if (column < WEIGHT_COUNT && graph->backward[column] &&
            graph->backward[column][road] != value)
            fprintf(out, "/%s", number_text(graph->backward[column][road], decimals).text);
    }
}

const char *outcome_of_file(const char *path, const char *options) {
    static char *text;
    size_t length;
    free(text);
    FILE *out = open_memstream(&text, &length);
    assert_non_null(out);
    struct loaded_file file;
    struct error error;
    if (!load_quietly(path, options, &file, &error)) {
        assert_null(file.graphs);
        fprintf(out, "error: %s", error.message);
    }
    for (uint32_t road = 0; file.graphs && road < file.graphs->roads.count; road++) {
        fputs(road > 0 ? "; " : "", out);
        print_road(out, file.graphs, road);
    }
    loaded_file_finish(&file);
    fclose(out);
    return text;
}

const char *outcome_of_bytes(const void *bytes, size_t length, const char *options) {
    return outcome_of_file(scratch_write_bytes("roads.csv", bytes, length), options);
}

const char *outcome_of(const char *text, const char *options) {
    return outcome_of_bytes(text, strlen(text), options);
}

const char *scratch_append_gzip(const char *name, const char *text) {
    const char *path = scratch_path(name);
    gzFile file = gzopen(path, "ab");
    assert_non_null(file);
    assert_int_equal(gzputs(file, text), strlen(text));
    assert_int_equal(gzclose(file), Z_OK);
    return path;
}
