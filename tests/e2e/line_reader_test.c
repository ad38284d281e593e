/* The daemon's line reader, against a plain splitter that sees all the bytes at once. */
#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/random.h"
#include "server/daemon/line_reader.h"
#include "tests/support/check.h"

enum { LINES_MAX = 12, TEXT_MAX = LINES_MAX * 40000 };

struct trial {
    uint64_t random;
    size_t max_length;
    size_t chunk_max;
    size_t length;
    char text[TEXT_MAX];
};

static size_t draw(struct trial *trial, size_t low, size_t high) {
    return (size_t)random_between(&trial->random, (int64_t)low, (int64_t)high);
}

/* Lines that are empty, blank, about as long as the limit, or of any length up to twice that. */
static void make_trial(struct trial *trial, uint64_t seed, size_t max_length) {
    trial->random = seed;
    trial->max_length = max_length;
    trial->chunk_max = draw(trial, 0, 1) ? max_length / 8 + 1 : 8 * max_length;
    trial->length = 0;
    for (size_t lines = draw(trial, 0, LINES_MAX); lines > 0; lines--) {
        size_t lengths[] = {0, 1, draw(trial, max_length - 1, max_length + 2),
                            draw(trial, 0, 2 * max_length)};
        const char *letters = draw(trial, 0, 4) ? "ab\r{ \0" : "  \t\t\r\r";
        for (size_t left = lengths[draw(trial, 0, 3)]; left > 0; left--)
            trial->text[trial->length++] = letters[draw(trial, 0, 5)];
        if (draw(trial, 0, 1))
            trial->text[trial->length++] = '\r';
        if (lines > 1 || draw(trial, 0, 1))
            trial->text[trial->length++] = '\n';
    }
}

/* The next line from `*at`, blank or not, less its line end. */
static struct json_span split_plainly(const struct trial *trial, size_t *at) {
    struct json_span line = {trial->text + *at, 0};
    while (*at < trial->length && trial->text[(*at)++] != '\n')
        line.length++;
    line.length -= line.length > 0 && line.text[line.length - 1] == '\r';
    return line;
}

static bool needs_reply(const struct trial *trial, struct json_span line) {
    for (size_t i = 0; i < line.length; i++)
        if (line.text[i] != ' ' && line.text[i] != '\t' && line.text[i] != '\r')
            return true;
    return line.length > trial->max_length;
}

static void check_line(const struct trial *trial, size_t *at, enum line_kind kind,
                       struct json_span line) {
    struct json_span expected;
    do {
        assert_true(*at < trial->length);
        expected = split_plainly(trial, at);
        /* Nobody can tell any more that a line was blank once it has been dropped. */
    } while (!needs_reply(trial, expected) &&
             !(kind == LINE_NO_MEMORY && line.length == expected.length));
    assert_int_equal(kind == LINE_TOO_LONG, expected.length > trial->max_length);
    if (kind != LINE_TOO_LONG)
        assert_int_equal(line.length, expected.length);
    if (kind != LINE_READY)
        return;
    assert_memory_equal(line.text, expected.text, line.length);
    char padding[1 + DIGITS_PADDING];
    memcpy(padding, line.text + line.length, DIGITS_PADDING);
    assert_int_equal(padding[0], '\n');
}

/* Returns how many lines were lost for want of memory. */
static size_t run_trial(struct trial *trial) {
    struct line_reader reader = {.max_length = trial->max_length};
    size_t fed = 0;
    size_t checked = 0;
    size_t lost = 0;
    for (bool ended = false; !ended;) {
        size_t size;
        char *room = line_reader_room(&reader, &size);
        assert_non_null(room);
        assert_true(size > 0);
        size_t chunk = draw(trial, 1, trial->chunk_max);
        size = MIN(MIN(size, chunk), trial->length - fed);
        memcpy(room, trial->text + fed, size);
        line_reader_filled(&reader, size);
        fed += size;
        ended = size == 0;
        struct json_span line;
        for (enum line_kind kind; (kind = line_reader_next(&reader, ended, &line)) != LINE_NONE;) {
            check_line(trial, &checked, kind, line);
            lost += kind == LINE_NO_MEMORY;
        }
        assert_true(line_reader_pending(&reader) <= trial->max_length + 1);
    }
    while (checked < trial->length)
        assert_false(needs_reply(trial, split_plainly(trial, &checked)));
    assert_int_equal(memory_used(MEMORY_BUFFER), 0);
    return lost;
}

static struct trial trial;

TEST(lines_are_those_of_a_plain_splitter_however_the_bytes_arrive) {
    for (uint64_t seed = 0; seed < 20000; seed++) {
        make_trial(&trial, seed, seed % 200 == 199 ? 15000 : 1 + seed % 12);
        assert_int_equal(run_trial(&trial), 0);
    }
}

TEST(any_one_allocation_may_fail_and_no_line_is_lost) {
    for (uint64_t seed = 0; seed < 20; seed++) {
        bool was_reached = true;
        for (long successes = 0; was_reached; successes++) {
            make_trial(&trial, seed, 9000);
            memory_fail_after(successes);
            assert_int_equal(run_trial(&trial), 0);
            was_reached = !memory_fail_after(-1);
        }
    }
}

TEST(a_line_that_the_budget_cannot_hold_is_told_and_its_neighbours_are_whole) {
    size_t lost = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        memory_set_budget(seed % 20 * 1000);
        make_trial(&trial, seed, 15000);
        lost += run_trial(&trial);
    }
    memory_set_budget(SIZE_MAX);
    assert_true(lost > 100);
}

TEST(a_long_lines_memory_goes_back_though_the_next_line_has_begun) {
    struct line_reader reader = {.max_length = SIZE_MAX / 2};
    struct json_span line;
    size_t size;
    while (line_reader_pending(&reader) < 16 << 20) {
        char *room = line_reader_room(&reader, &size);
        memset(room, 'a', size);
        line_reader_filled(&reader, size);
        assert_int_equal(line_reader_next(&reader, false, &line), LINE_NONE);
    }
    stpcpy(line_reader_room(&reader, &size), "\nnext");
    line_reader_filled(&reader, 5);
    assert_int_equal(line_reader_next(&reader, false, &line), LINE_READY);
    assert_int_equal(line_reader_next(&reader, false, &line), LINE_NONE);
    assert_in_range(memory_used(MEMORY_BUFFER), 1, 4 << 20);
    assert_int_equal(line_reader_next(&reader, true, &line), LINE_READY);
    assert_true(json_span_is(line, "next"));
    line_reader_finish(&reader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_those_of_a_plain_splitter_however_the_bytes_arrive),
        cmocka_unit_test(any_one_allocation_may_fail_and_no_line_is_lost),
        cmocka_unit_test(a_line_that_the_budget_cannot_hold_is_told_and_its_neighbours_are_whole),
        cmocka_unit_test(a_long_lines_memory_goes_back_though_the_next_line_has_begun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
