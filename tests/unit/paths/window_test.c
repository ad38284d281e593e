#include "server/graph/window.h"
#include "tests/support/check.h"

enum { DAY = 7 };

/* Whether the crossing lies inside the window of some day. */
static bool may_enter(int64_t opens, int64_t closes, int64_t time, int64_t entry) {
    if (opens == 0 && closes == DAY)
        return true;
    for (int64_t midnight = -5 * DAY; midnight <= 5 * DAY; midnight += DAY)
        if (entry >= midnight + opens &&
            entry + time <= midnight + closes + (closes < opens ? DAY : 0))
            return true;
    return false;
}

static void check_window(int64_t opens, int64_t closes, int64_t time) {
    struct graph graph = {.day = DAY,
                          .values = {[COLUMN_OPENS] = &opens, [COLUMN_CLOSES] = &closes}};
    bool ever = may_enter(opens, closes, time, opens);
    assert_int_equal(window_admits(&graph, 0, time), ever);
    for (int64_t moment = -2 * DAY; ever && moment <= 2 * DAY; moment++) {
        int64_t first = moment;
        int64_t last = moment - time;
        while (!may_enter(opens, closes, time, first))
            first++;
        while (!may_enter(opens, closes, time, last))
            last--;
        assert_int_equal(window_first_entry(&graph, 0, time, moment), first);
        assert_int_equal(window_last_entry(&graph, 0, time, moment), last);
    }
}

TEST(every_window_of_a_short_day_agrees_with_trying_each_moment) {
    for (int64_t opens = 0; opens < DAY; opens++)
        for (int64_t closes = 0; closes <= DAY; closes++)
            for (int64_t time = 0; time <= DAY + 2 && closes != opens; time++)
                check_window(opens, closes, time);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_window_of_a_short_day_agrees_with_trying_each_moment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
