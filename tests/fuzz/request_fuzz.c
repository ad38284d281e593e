/* Any bytes as a request line: the reply is nothing, or one line of valid JSON. */
#include "protocol/json.h"
#include "server/base/log.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/job_runner.h"

static struct service service;
static struct path_scratch *scratch;

/* ./dev fuzz runs in the top folder of the checkout. */
static void start(void) {
    const char *paths[] = {"fixtures/gruff-1.in", "fixtures/escape-1.in", "fixtures/highway-1.in",
                           "fixtures/town.csv"};
    const char *names[] = {"g", "e", "h", "t"};
    struct graph_source sources[4];
    struct error error;
    for (size_t i = 0; i < 4; i++)
        sources[i] = (struct graph_source){names[i], paths[i], graph_options_default()};
    log_direct(false, -1);
    fuzz_require(
        graph_options_set(&sources[3].options, "nodes", "fixtures/town-nodes.csv", &error));
    struct limits limits = LIMITS_DEFAULT;
    limits.max_answers = 2000;
    service_init(&service, limits);
    service_end_load(&service, catalog_load(sources, 4, NULL, &error), &error, false);
    scratch = path_scratch_create();
    fuzz_require(service.catalog && scratch);
}

static bool is_json(const char *text, size_t length) {
    struct json_cursor cursor = json_cursor_over((struct json_span){text, length});
    struct json_span value;
    return json_take_value(&cursor, 0, &value) && !json_peek(&cursor) && cursor.at == cursor.end;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *line = (const char *)data;
    if (!scratch)
        start();
    if (size == 0 || memchr(line, '\n', size))
        return 0;
    uint64_t too_deep = service.stats.counters[COUNTER_OVER_MAX_DEPTH];
    char *reply = job_run_line(&service, scratch, line, size);
    fuzz_require(reply);
    size_t length = strlen(reply);
    fuzz_require(length == 0 ||
                 (is_json(reply, length) && strchr(reply, '\n') == reply + length - 1));
    /* The fast scanner takes exactly what the plain one takes, and cJSON takes every outline. */
    bool was_refused = strstr(reply, "\"error\":{\"code\":-32700,") ||
                       service.stats.counters[COUNTER_OVER_MAX_DEPTH] > too_deep;
    fuzz_require(was_refused != is_json(line, size));
    fuzz_require(service.stats.counters[COUNTER_OVER_MEMORY] == 0);
    free(reply);
    return 0;
}
