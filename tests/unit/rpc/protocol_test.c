/* JSON-RPC itself, and requests that are wrong as a whole. */
#include "protocol/codes.h"
#include "protocol/json.h"
#include "server/base/log.h"
#include "tests/support/files.h"
#include "tests/support/serving.h"

#include <stdio.h>

#define PING(id) "{'jsonrpc':'2.0','id':" id ",'method':'ping'}"
#define PONG(id) "{'jsonrpc':'2.0','id':" id ",'result':'pong'}"
#define NOTIFICATION "{'jsonrpc':'2.0','method':'ping'}"

static const char *say(const char *line) {
    return serving_line(double_quoted(line));
}

static void serve_gruff(void) {
    log_direct(false, -1);
    serving_start_on_file(source_path("fixtures/gruff-1.in"));
}

TEST(ids_are_echoed_as_written) {
    serve_gruff();
    assert_reply(say(PING("9007199254740993")), PONG("9007199254740993"));
    assert_reply(say(PING("1.50e+400")), PONG("1.50e+400"));
    assert_reply(say(PING("'a\\u0000\\ud800'")), PONG("'a\\u0000\\ud800'"));
    assert_reply(say(PING("null")), PONG("null"));
    assert_reply(
        say(" { 'method' : 'p\\u0069ng' , 'params':[ ], '\\u0069d' : -0 ,'jsonrpc':'2.0' }\t"),
        PONG("-0"));
}

TEST(notifications_get_no_reply_even_when_they_are_wrong) {
    serve_gruff();
    assert_string_equal(say(NOTIFICATION), "");
    assert_string_equal(say("{'jsonrpc':'2.0','method':'nothing'}"), "");
    assert_string_equal(say("{'jsonrpc':'2.0','method':'route','params':{'x':1}}"), "");
    assert_string_equal(say("[" NOTIFICATION "," NOTIFICATION "]"), "");
}

TEST(a_batch_array_answers_each_call_in_order) {
    serve_gruff();
    assert_reply(say("[" PING("1") "," NOTIFICATION " , " PING("2") "," NOTIFICATION "]"),
                 "[" PONG("1") "," PONG("2") "]");
    assert_contains(say("[[]," PING("2") "]"),
                    "\"}},{\"jsonrpc\":\"2.0\",\"id\":2,\"result\":\"pong\"}]");
    assert_error(say("[1]"), RPC_INVALID_REQUEST, "a request is an object");
    assert_int_equal(say("[1]")[0], '[');
    assert_error(say("[ ]"), RPC_INVALID_REQUEST, "a request is an object");
    assert_int_equal(say("[ ]")[0], '{');
}

TEST(invalid_json_anywhere_fails_the_whole_line) {
    serve_gruff();
    const char *lines[] = {
        "{",
        PING("1") "x",
        PING("01"),
        "[" PING("1") ",]",
        "[" PING("1"),
        "[" PING("1") "]]",
        "'\xff'",
        "{'params':{'queries':[1,2,]}}",
        "{'params':{'queries':[1,02,3]}}",
        "{'params':{'queries':[[1,2],[3,]]}}",
        "{'params':{'queries':[1,2",
        "{'params':{'queries':[[1,2],",
        "{'params':{'queries':[1 2]}}",
    };
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        const char *reply = say(lines[i]);
        assert_error(reply, RPC_PARSE_ERROR, "invalid JSON");
        assert_memory_equal(reply, "{\"jsonrpc\":\"2.0\",\"id\":null,", 27);
    }
    assert_error(say("{'id':1,\033[2J"), RPC_PARSE_ERROR,
                 "at byte 9: expected a name in double quotes, found: \\\\x1b[2J");
}

TEST(a_wrong_envelope_is_an_invalid_request) {
    serve_gruff();
    assert_error(say("{'id':1,'method':'ping'}"), RPC_INVALID_REQUEST, "jsonrpc must be");
    assert_error(say("{'jsonrpc':2.0,'id':1,'method':'ping'}"), RPC_INVALID_REQUEST, "jsonrpc");
    assert_error(say("{'jsonrpc':'2.0','method':1}"), RPC_INVALID_REQUEST,
                 "method must be a string");
    assert_error(say(PING("[1]")), RPC_INVALID_REQUEST, "id must be");
    assert_error(say(PING("true")), RPC_INVALID_REQUEST, "id must be");
    assert_error(say(PING("1,'id':2")), RPC_INVALID_REQUEST, "given twice");
    assert_error(say(PING("1,'Params':{}")), RPC_INVALID_REQUEST, "unknown member \\'Params\\'");
    assert_error(say(PING("1,'params':3")), RPC_INVALID_REQUEST, "params must be an object");
    assert_error(say(PING("1,'params':[3]")), RPC_INVALID_PARAMS, "by name");
    assert_error(serving_call("Ping", " "), RPC_UNKNOWN_METHOD, "closure, upgrade, curfew");
    assert_error(serving_call("ping\\u0000x", " "), RPC_UNKNOWN_METHOD, "no method");
}

TEST(a_wrong_parameter_names_what_would_be_right) {
    serve_gruff();
    const char *cases[][3] = {
        {"closure", "'querys':[1]", "no parameter \\'querys\\'; it takes queries, graph, from"},
        {"closure", "'Queries':[1]", "no parameter"},
        {"closure", " ", "needs \\'queries\\'"},
        {"closure", "'queries':8", "must be an array"},
        {"closure", "'queries':[1],'queries':[2]", "given twice"},
        {"closure", "'queries':[],'from':9", "no node 9"},
        {"closure", "'queries':[],'to':[1]", "no node an array"},
        {"closure", "'queries':[],'graph':1", "graph must be a name"},
        {"closure", "'queries':[],'by':'heat'", "\\'length\\' or \\'time\\' for by"},
        {"closure", "'queries':[],'given':'time'", "\\'limit\\' or \\'budget\\' for given"},
        {"closure", "'queries':[],'explain':'yes'", "true, false or \\'geojson\\'"},
        {"closure", "'queries':[],'numbers':true", "\\'number\\' or \\'string\\'"},
        {"route", "'queries':[],'given':'time'", "no parameter \\'given\\'"},
        {"route", "'sources':[1]", "both \\'sources\\' and \\'targets\\'"},
        {"route", "'sources':[1],'targets':[1],'queries':[]", "either"},
        {"route", "'sources':[1],'targets':[1],'explain':true", "a matrix"},
        {"curve", "'of':'route'", "one of closure, upgrade"},
        {"sample", "'of':'route'", "count"},
        {"sample", "'of':'route','count':-1", "count"},
        {"sample", "'of':'route','count':1,'seed':0.5", "seed"},
        {"sample", "'of':'route','count':1,'from':1", "route has no parameter \\'from\\'"},
        {"ping", "'x':1", "it takes none"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_error(serving_call(cases[i][0], "%s", cases[i][1]), RPC_INVALID_PARAMS, cases[i][2]);
    assert_result(serving_call("closure", "'queries':[8],'graph':null,'explain':false"),
                  "{'answers':[16]}");
}

TEST(a_flood_of_members_or_a_huge_name_gets_a_short_error) {
    static char text[300000];
    serve_gruff();
    char *out = text;
    for (int i = 0; i < 20000; i++)
        out = stpcpy(out, "'by':'time',");
    assert_error(serving_call("route", "%s'queries':[]", text), RPC_INVALID_PARAMS, "given twice");
    memset(text, 'x', sizeof text - 1);
    assert_error(serving_call("route", "'graph':'%s','queries':[]", text), RPC_NO_GRAPH, "xx...");
    assert_true(strlen(serving_call("route", "'%s':1", text)) < 300);
}

TEST(a_missing_graph_or_column_has_its_own_code) {
    struct graph_source sources[] = {
        {NULL, source_path("fixtures/gruff-1.in"), graph_options_default()},
        {"city", source_path("fixtures/town.csv"), graph_options_default()},
    };
    serving_start(sources, 2);
    assert_error(serving_call("route", "'queries':[]"), RPC_INVALID_PARAMS, "one of gruff-1, city");
    assert_error(serving_call("route", "'graph':'town','queries':[]"), RPC_NO_GRAPH,
                 "gruff-1, city");
    assert_error(serving_call("closure", "'graph':'city','queries':[]"), RPC_INVALID_PARAMS,
                 "\\'from\\' is missing");
    assert_error(serving_call("heat", "'graph':'gruff-1','queries':[]"), RPC_MISSING_COLUMN,
                 "--column temperature=");
    assert_error(serving_call("route", "'graph':'gruff-1','by':'time','queries':[]"),
                 RPC_MISSING_COLUMN, "no time column");
    assert_error(serving_call("route", "'graph':'city','explain':'geojson','queries':[]"),
                 RPC_MISSING_COLUMN, "--nodes FILE");
}

TEST(nesting_is_counted_from_the_top_of_the_line) {
    serve_gruff();
    const char *opening = "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[";
    const char *closing = "]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]";
    int inside = JSON_DEPTH_MAX - 2;
    assert_contains(serving_call("closure", "'queries':%.*s%.*s", inside, opening, inside, closing),
                    "malformed");
    inside++;
    assert_error(serving_call("closure", "'queries':%.*s%.*s", inside, opening, inside, closing),
                 RPC_TOO_LARGE, "32 deep");
    assert_int_equal(serving.stats.counters[COUNTER_OVER_MAX_DEPTH], 1);
}

#define TWO_LIMITS "{'jsonrpc':'2.0','id':1,'method':'closure','params':{'queries':[8,6]}}"

TEST(answers_details_and_a_batch_array_share_one_limit) {
    serve_gruff();
    serving.limits.max_answers = 3;
    assert_result(serving_call("closure", "'queries':[8,6,90]"), "{'answers':[16,0,66]}");
    assert_contains(serving_call("closure", "'queries':[8],'explain':true"), "\"roads\":[1,3]");
    const char *over[][2] = {
        {"closure", "'queries':[8,6,90,94]"},          {"closure", "'queries':[90],'explain':true"},
        {"route", "'queries':[[1,2]],'explain':true"}, {"route", "'sources':[1,2],'targets':[1,2]"},
        {"sample", "'of':'route','count':1e18"},
    };
    for (size_t i = 0; i < sizeof over / sizeof *over; i++)
        assert_error(serving_call(over[i][0], "%s", over[i][1]), RPC_TOO_LARGE, "--max-answers");
    const char *reply = say("[" TWO_LIMITS "," TWO_LIMITS "," PING("3") "]");
    assert_contains(reply, "\"answers\":[16,0]");
    assert_error(reply, RPC_TOO_LARGE, PONG("3"));
    serving.limits.max_answers = 2;
    assert_error(serving_call("curve", "'of':'closure'"), RPC_TOO_LARGE, "more than 2 answers");
    assert_int_equal(serving.stats.counters[COUNTER_OVER_MAX_ANSWERS], 7);
}

TEST(a_request_past_its_time_is_refused) {
    serve_gruff();
    serving.limits.timeout_ns = -1;
    assert_error(serving_call("closure", "'queries':[8]"), RPC_TIMED_OUT, "--timeout");
    assert_int_equal(serving.stats.counters[COUNTER_OVER_TIMEOUT], 1);
}

TEST(info_and_stats_describe_the_graphs_and_the_work) {
    serve_gruff();
    assert_contains(
        serving_call("info", " "),
        double_quoted(
            "'name':'gruff-1','format':'gruff','nodes':4,'roads':5,'methods':['closure','route'],"
            "'day':86400,'decimals':{'length':0,'closure_cost':0},'from':1,'to':3"));
    serving_call("closure", "'queries':[8,-1,6]");
    serving_call("closure", " ");
    const char *stats = serving_call("stats", " ");
    assert_contains(stats, "\"closure\":{\"requests\":2,\"queries\":3,\"errors\":1,");
    assert_contains(stats, "\"requests\":4,\"queries\":3,\"request_errors\":1,\"query_errors\":1,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ids_are_echoed_as_written),
        cmocka_unit_test(notifications_get_no_reply_even_when_they_are_wrong),
        cmocka_unit_test(a_batch_array_answers_each_call_in_order),
        cmocka_unit_test(invalid_json_anywhere_fails_the_whole_line),
        cmocka_unit_test(a_wrong_envelope_is_an_invalid_request),
        cmocka_unit_test(a_wrong_parameter_names_what_would_be_right),
        cmocka_unit_test(a_flood_of_members_or_a_huge_name_gets_a_short_error),
        cmocka_unit_test(a_missing_graph_or_column_has_its_own_code),
        cmocka_unit_test(nesting_is_counted_from_the_top_of_the_line),
        cmocka_unit_test(answers_details_and_a_batch_array_share_one_limit),
        cmocka_unit_test(a_request_past_its_time_is_refused),
        cmocka_unit_test(info_and_stats_describe_the_graphs_and_the_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
