#include "tests/support/serving.h"

#include "protocol/number.h"
#include "tests/support/job_runner.h"

#include <stdio.h>

struct service serving;
static struct path_scratch *scratch;
static char *last_reply;
static cJSON *last_document;

static void forget_reply(void) {
    free(last_reply);
    cJSON_Delete(last_document);
    last_reply = NULL;
    last_document = NULL;
}

void serving_stop(void) {
    forget_reply();
    service_finish(&serving);
    path_scratch_destroy(scratch);
    scratch = NULL;
}

static void serve(struct catalog *catalog) {
    serving_stop();
    service_init(&serving, LIMITS_DEFAULT);
    service_end_load(&serving, catalog, NULL, false);
    scratch = path_scratch_create();
    assert_non_null(scratch);
}

void serving_start(const struct graph_source *sources, size_t count) {
    struct error error;
    serving_stop();
    struct catalog *catalog = catalog_load(sources, count, NULL, &error);
    if (!catalog)
        fail_msg("%s", error.message);
    serve(catalog);
}

void serving_start_on_file(const char *path) {
    serving_start(&(struct graph_source){.path = path, .options = graph_options_default()}, 1);
}

void serving_start_on_graph(struct graph graph, enum file_format format) {
    struct catalog *catalog = catalog_create();
    assert_non_null(catalog);
    catalog->graphs = memory_alloc(MEMORY_GRAPH, 1, sizeof *catalog->graphs);
    catalog->graph_count = 1;
    catalog->by_name = memory_zeroed(MEMORY_GRAPH, 1, sizeof *catalog->by_name);
    *catalog->graphs = (struct served_graph){.name = "g", .format = format, .graph = graph};
    assert_true(served_graph_index(catalog->graphs, NULL));
    serve(catalog);
}

const char *double_quoted(const char *text) {
    static char *copy;
    free(copy);
    copy = strdup(text);
    assert_non_null(copy);
    for (char *quote = copy; (quote = strchr(quote, '\'')); quote++)
        *quote = '"';
    return copy;
}

const char *serving_line(const char *line) {
    forget_reply();
    return last_reply = job_run_line(&serving, scratch, line, strlen(line));
}

const char *serving_call(const char *method, const char *format, ...) {
    char *params;
    char *line;
    va_list arguments;
    va_start(arguments, format);
    assert_true(vasprintf(&params, format, arguments) >= 0);
    va_end(arguments);
    assert_true(asprintf(&line, "{'jsonrpc':'2.0','id':1,'method':'%s','params':{%s}}", method,
                         params) >= 0);
    const char *reply = serving_line(double_quoted(line));
    free(params);
    free(line);
    return reply;
}

const cJSON *serving_result(void) {
    if (!last_document)
        last_document = cJSON_Parse(last_reply);
    const cJSON *result = cJSON_GetObjectItem(last_document, "result");
    if (!result)
        fail_msg("no result in %.500s", last_reply);
    return result;
}

int64_t quoted_number(const cJSON *item, int decimals) {
    if (cJSON_IsNull(item))
        return -1;
    const char *text = cJSON_GetStringValue(item);
    struct decimal number;
    int64_t value;
    assert_non_null(text);
    assert_true(decimal_parse(text, strlen(text), '.', &number));
    assert_true(decimal_places(&number) <= decimals);
    assert_true(decimal_scale(&number, decimals, ROUND_DOWN, &value));
    return number.negative ? -value : value;
}

void reply_check(const char *reply, const char *before, const char *expected, const char *after,
                 const char *file, int line) {
    char *whole;
    assert_non_null(reply);
    assert_true(asprintf(&whole, "%s%s%s", before, expected, after) >= 0);
    const char *wanted = double_quoted(whole);
    free(whole);
    _assert_string_equal(reply, wanted, file, line);
}

void reply_check_error(const char *reply, int code, const char *part, const char *file, int line) {
    char opening[64];
    assert_non_null(reply);
    snprintf(opening, sizeof opening, "\"error\":{\"code\":%d,\"message\":", code);
    const char *error = strstr(reply, opening);
    if (error && strstr(error, double_quoted(part)))
        return;
    print_error("wanted error %d with \"%s\", but got %.700s\n", code, part, reply);
    _fail(file, line);
}
