/* Each allocation is failed in turn: a load or a request either says so or comes out right, and
 * nothing is left behind. */
#include "protocol/codes.h"
#include "server/base/log.h"
#include "server/base/parallel.h"
#include "tests/support/files.h"
#include "tests/support/job_runner.h"
#include "tests/support/serving.h"

#include <stdio.h>

static size_t all_memory(void) {
    return memory_used(MEMORY_GRAPH) + memory_used(MEMORY_INDEX) + memory_used(MEMORY_BUFFER);
}

static struct graph_source source_of(const char *path) {
    struct graph_source source = {.path = source_path(path), .options = graph_options_default()};
    struct error error;
    if (strstr(path, "town"))
        assert_true(graph_options_set(&source.options, "nodes",
                                      source_path("fixtures/town-nodes.csv"), &error));
    return source;
}

static char *run(const char *line) {
    struct path_scratch *scratch = path_scratch_create();
    char *reply = scratch ? job_run_line(&serving, scratch, line, strlen(line)) : NULL;
    path_scratch_destroy(scratch);
    return reply;
}

static char *line_of(const char *method, const char *params) {
    char *line;
    assert_true(asprintf(&line, "{'jsonrpc':'2.0','method':'%s','params':{%s},'id':1}", method,
                         params) > 0);
    char *quoted = strdup(double_quoted(line));
    free(line);
    return quoted;
}

enum load_kind { FIRST_LOAD, RELOAD, INDEXING_AGAIN, LOAD_KINDS };

static struct catalog *load(const struct graph_source *source, enum load_kind kind,
                            struct error *error) {
    if (kind == INDEXING_AGAIN)
        return catalog_index_again(serving.catalog, error);
    return catalog_load(source, 1, kind == RELOAD ? serving.catalog : NULL, error);
}

static void check_load(const char *path, const char *method, const char *params) {
    struct graph_source source = source_of(path);
    char *line = line_of(method, params);
    serving_start(&source, 1);
    char *expected = run(line);
    assert_contains(expected, "\"answers\"");
    size_t loaded = all_memory();
    long successes = 0;
    for (bool was_unharmed = false; !was_unharmed; successes++) {
        struct error error;
        struct catalog *old = serving.catalog;
        memory_fail_after(successes / LOAD_KINDS);
        struct catalog *catalog = load(&source, (enum load_kind)(successes % LOAD_KINDS), &error);
        was_unharmed = memory_fail_after(-1) && successes % LOAD_KINDS == FIRST_LOAD;
        if (catalog) {
            serving.catalog = catalog;
            char *reply = run(line);
            assert_string_equal(reply, expected);
            free(reply);
            serving.catalog = old;
        } else {
            assert_contains(error.message, "out of memory");
        }
        catalog_release(catalog);
        assert_int_equal(all_memory(), loaded);
    }
    assert_true(successes > 10 * LOAD_KINDS);
    free(expected);
    free(line);
}

TEST(a_load_or_a_reload_fails_cleanly_or_answers_the_same) {
    log_direct(false, -1);
    check_load("fixtures/gruff-1.in", "closure", "'queries':[8,6,90,94]");
    check_load("fixtures/escape-2.in", "curfew", "'queries':[[0,2,63],[0,4,70],[0,5,2]]");
    check_load("fixtures/highway-1.in", "upgrade", "'queries':[9,1]");
    check_load("fixtures/thailand-1.in", "heat", "'queries':[[0,4]]");
    check_load("fixtures/town.csv", "heat", "'queries':[['Station','Harbour']]");
}

/* `varies` is for replies that hold times. Takes the line over. */
static void check_request(char *line, bool varies) {
    size_t loaded = all_memory();
    char *expected = run(line);
    size_t refusals = 0;
    for (long successes = 0;; successes++) {
        ends_cache_clear(&serving.catalog->cache);
        assert_int_equal(all_memory(), loaded);
        memory_fail_after(successes);
        char *reply = run(line);
        bool was_unharmed = memory_fail_after(-1);
        bool is_refusal = !reply || strstr(reply, "\"error\":{\"code\":5,");
        cJSON *valid = reply ? cJSON_Parse(reply) : NULL;
        assert_true(valid || !reply);
        cJSON_Delete(valid);
        if (!is_refusal && varies)
            assert_contains(reply, "\"result\":{");
        else if (!is_refusal)
            assert_string_equal(reply, expected);
        refusals += is_refusal;
        free(reply);
        if (was_unharmed)
            break;
    }
    ends_cache_clear(&serving.catalog->cache);
    assert_true(refusals > 3);
    free(expected);
    free(line);
}

#define ENDS "'from':'St\\u0061tion','to':'Harbour',"
#define PAIRS "'queries':[['St\\u0061tion','Harbour'],['Nowhere',1],7]"

TEST(every_kind_of_request_fails_alone_or_answers_the_same) {
    const char *requests[][2] = {
        {"closure", ENDS "'queries':[2000,-1,'\\u0031']"},
        {"closure", ENDS "'queries':[9000],'given':'budget','explain':'geojson'"},
        {"upgrade", ENDS "'queries':[0,9,1.5],'explain':true"},
        {"curfew", "'queries':[['Station','Harbour','23:00']],'given':'arrival','explain':true"},
        {"heat", PAIRS},
        {"route", PAIRS ",'explain':'geojson'"},
        {"route", "'sources':['Station',1],'targets':['Harbour',[]]"},
        {"curve", ENDS "'of':'upgrade'"},
        {"sample", ENDS "'of':'closure','count':30000"},
        {"ping", ""},
        {"route", "'wrong':[1]"},
        {"info", ""},
        {"stats", ""},
    };
    size_t count = sizeof requests / sizeof *requests;
    struct graph_source source = source_of("fixtures/town.csv");
    parallel_set_threads(3);
    for (size_t budget = 0; budget < 2; budget++) {
        memory_set_budget(budget ? SIZE_MAX : 1);
        serving_start(&source, 1);
        memory_set_budget(SIZE_MAX);
        for (size_t i = 0; i < count; i++)
            check_request(line_of(requests[i][0], requests[i][1]), i >= count - 2);
    }
    char *call = line_of("heat", PAIRS);
    char *batch;
    assert_true(asprintf(&batch, "[%s,{},%s,%s]", call, call, call) > 0);
    free(call);
    check_request(batch, false);
}

TEST(a_request_that_only_a_reload_crowds_out_is_told_to_try_again) {
    enum { SAMPLE_BYTES = 400000 };
    static const char request[] = "'of':'route','count':10000";
    struct graph_source source = source_of("fixtures/town.csv");
    serving_start(&source, 1);
    assert_int_equal(serving.catalog->index_bytes, memory_used(MEMORY_INDEX));
    void *next_indexes = memory_alloc(MEMORY_INDEX, 10, SAMPLE_BYTES);
    memory_set_budget(memory_used(MEMORY_INDEX) + SAMPLE_BYTES / 10);
    assert_error(serving_call("sample", request), RPC_TRY_AGAIN, "try again");
    memory_free(next_indexes);
    assert_contains(serving_call("sample", request), "\"queries\"");
    memory_set_budget(memory_used(MEMORY_INDEX) + SAMPLE_BYTES / 10);
    assert_error(serving_call("sample", request), RPC_TOO_LARGE, "ask for less");
    memory_set_budget(SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_or_a_reload_fails_cleanly_or_answers_the_same),
        cmocka_unit_test(every_kind_of_request_fails_alone_or_answers_the_same),
        cmocka_unit_test(a_request_that_only_a_reload_crowds_out_is_told_to_try_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
