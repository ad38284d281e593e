#include "client/cli/plain.h"
#include "client/lib/marks.h"
#include "client/lib/reply.h"
#include "client/lib/walk.h"
#include "server/base/random.h"
#include "tests/support/check.h"

#define RESULT(json) "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":" json "}"

static struct reply parse(const char *line) {
    struct reply reply;
    assert_true(reply_parse(line, strlen(line), &reply));
    return reply;
}

TEST(the_vector_bit_gather_equals_its_portable_twin) {
    for (uint64_t bits = 0; bits <= UINT16_MAX; bits++) {
        sixteen_bytes compared = {0};
        for (int i = 0; i < 16; i++)
            compared[i] = (signed char)(bits >> i & 1 ? -1 : 0);
        assert_int_equal(sixteen_bits(compared), bits);
        assert_int_equal(sixteen_bits_portable(compared), bits);
    }
}

TEST(any_layout_and_order_of_members_is_read) {
    struct reply reply = parse(
        " { \"result\" : { \"new\" : [1], \"answers\" : [ 1 , null ,2.5 ] } , \"id\" : 7 }\r");
    assert_true(reply_is_list(&reply, 3) && reply.spaced && json_span_is(reply.id, "7"));
    reply = parse(RESULT("{\"answers\":[]}"));
    assert_true(reply_is_list(&reply, 0));
    reply = parse(RESULT("\"pong\""));
    assert_false(reply_is_list(&reply, 0));
    reply = parse("{\"id\":null,\"error\":{\"message\":\"no\",\"code\":-32700}}");
    assert_int_equal(reply.code, -32700);
}

TEST(what_is_not_a_response_is_rejected) {
    static const char *const lines[] = {
        "",
        "pong",
        "[]",
        "{\"id\":1}",
        "{\"result\":1}",
        "{\"id\":1,\"error\":{}}",
        "{\"id\":1,\"error\":{\"code\":0}}",
        "{\"id\":1,\"result\":1,\"error\":{\"code\":1}}",
        RESULT("1") "x",
        RESULT("{\"answers\":[1,]}"),
        RESULT("{\"answers\":[1 2]}"),
        RESULT("{\"answers\":[1],\"answers\":[2]}"),
        "{\"id\":1,\"result\":{\"answers\":[1,2",
    };
    struct reply reply;
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        if (reply_parse(lines[i], strlen(lines[i]), &reply))
            fail_msg("accepted %s", lines[i]);
}

TEST(only_even_rows_of_numbers_and_nulls_are_a_matrix) {
    struct reply reply = parse(RESULT("{\"answers\":[[1,2,null],[4,5,6]]}"));
    assert_true(reply_is_matrix(&reply, 2, 3));
    assert_false(reply_is_list(&reply, 2));
    static const char *const others[] = {
        RESULT("{\"answers\":[[1],[4,5]]}"),
        RESULT("{\"answers\":[1,[4,5]]}"),
        RESULT("{\"answers\":[[1,true],[4,5]]}"),
        RESULT("{\"answers\":[[1,[2]],[4,5]]}"),
    };
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        reply = parse(others[i]);
        assert_false(reply_is_matrix(&reply, 2, 2));
    }
}

TEST(faults_are_found_by_position_and_never_outside_the_batch) {
    struct faults faults = {0};
    struct reply reply = parse(RESULT("{\"answers\":[null,1,null],\"errors\":[{\"reason\":\"new\","
                                      "\"message\":\"a\\u001bb\",\"at\":[0,2]}]}"));
    assert_true(faults_read(&faults, &reply, NULL, 3));
    assert_null(faults_at(&faults, 1));
    assert_string_equal(faults_at(&faults, 2)->message, "a\\x1bb");
    assert_int_equal(faults_at(&faults, 2)->first, 0);
    assert_false(faults_read(&faults, &reply, NULL, 2));
    faults_finish(&faults);
}

static void add_random_answers(struct buffer *line, struct buffer *expected, uint64_t *seed,
                               size_t count) {
    for (size_t i = 0; i < count; i++) {
        int64_t units = (int64_t)(random_next(seed) >> random_between(seed, 1, 63));
        int decimals = (int)(random_between(seed, 0, 2) * 3);
        buffer_add_text(line, i > 0 ? "," : "");
        buffer_add_text(expected, i > 0 ? "\n" : "");
        if (random_between(seed, 0, 20) == 0) {
            buffer_add_text(line, "null");
            buffer_add_text(expected, "unreachable");
        } else {
            buffer_add_number(line, units, decimals);
            buffer_add_number(expected, units, decimals);
        }
    }
}

TEST(the_fast_scan_agrees_with_the_general_scanner_on_whole_and_damaged_answers) {
    uint64_t seed = 1;
    size_t rejected = 0;
    for (int round = 0; round < 20000; round++) {
        struct buffer line = {0};
        struct buffer expected = {0};
        struct buffer printed = {0};
        size_t count = (size_t)random_between(&seed, 1, 40);
        buffer_add_text(&line, "{\"id\":1,\"result\":{\"answers\":[");
        int64_t first = (int64_t)line.length;
        add_random_answers(&line, &expected, &seed, count);
        int64_t last = (int64_t)line.length - 1;
        buffer_add_text(&line, "]}}");
        struct reply reply;
        assert_true(reply_parse(line.bytes, line.length, &reply) && reply_is_list(&reply, count));
        plain_answers_write(&printed, reply.answers, '\n', "unreachable");
        assert_int_equal(printed.length, expected.length);
        assert_memory_equal(printed.bytes, expected.bytes, expected.length);

        static const char damage[] = ",.0 -e/:\xb0";
        line.bytes[random_between(&seed, first, last)] =
            damage[random_between(&seed, 0, sizeof damage - 1)];
        struct json_span whole;
        bool valid = walk_validate(line.bytes, line.length, &whole);
        assert_int_equal(reply_parse(line.bytes, line.length, &reply), valid);
        rejected += !valid;
        buffer_free(&line);
        buffer_free(&expected);
        buffer_free(&printed);
    }
    assert_in_range(rejected, 5000, 19000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_vector_bit_gather_equals_its_portable_twin),
        cmocka_unit_test(any_layout_and_order_of_members_is_read),
        cmocka_unit_test(what_is_not_a_response_is_rejected),
        cmocka_unit_test(only_even_rows_of_numbers_and_nulls_are_a_matrix),
        cmocka_unit_test(faults_are_found_by_position_and_never_outside_the_batch),
        cmocka_unit_test(
            the_fast_scan_agrees_with_the_general_scanner_on_whole_and_damaged_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
