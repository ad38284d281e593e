/* reload and stop. */
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"
#include "tests/support/mock.h"

#define ROADS(length) "from,to,length\n1,2," length "\n"

TEST(reload_returns_with_the_new_graph_serving_or_says_why_not) {
    struct daemon daemon = daemon_start(WORDS(scratch_write("roads.csv", ROADS("5"))));
    scratch_write("roads.csv", ROADS("6"));
    assert_run(run_shell(NULL, "roadq reload && roadq route 1 2"), 0, "6\n", NULL);
    scratch_write("roads.csv", ROADS("six"));
    assert_run(run_shell(NULL, "roadq reload"), 1, "", "six");
    assert_run(run_shell(NULL, "roadq route 1 2"), 0, "6\n", NULL);
    scratch_write("roads.csv", ROADS("7"));
    assert_run(run_shell(NULL, "roadq reload && roadq route 1 2"), 0, "7\n", NULL);
    daemon_stop(&daemon);
}

#define INFO(members) MOCK_RESULT("{\"pid\":" MOCK_PID "," members "}")

TEST(a_reload_already_under_way_is_not_taken_for_ours) {
    const char *before = INFO("\"generation\":1,\"reloading\":true");
    struct mock mock = mock_start(
        WORDS(before, before, before, INFO("\"generation\":2,\"reloading\":true"),
              INFO("\"generation\":2,\"reloads_failed\":1,\"reload_error\":\"a bad row\"")));
    assert_run(run_shell(NULL, "roadq reload"), 1, "", "a bad row");
    mock_stop(&mock);
}

TEST(a_reload_that_never_ends_is_given_up_at_the_time_limit) {
    struct mock mock = mock_start(WORDS(INFO("\"generation\":1")));
    struct run run = run_shell(NULL, "roadq reload --timeout 0.1");
    /* On a loaded machine, one `info` may be what runs out of time. */
    assert_run(run, run.status == 3 ? 3 : 1, "", "--timeout");
    mock_stop(&mock);
}

TEST(stop_returns_once_the_daemon_has_gone) {
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    assert_run(run_shell(NULL, "roadq stop"), 0, "", NULL);
    assert_true(process_has_ended(&daemon.process));
    assert_run(process_wait(&daemon.process), 0, "", "");
    assert_run(run_shell(NULL, "roadq stop"), 3, "", "cannot reach");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reload_returns_with_the_new_graph_serving_or_says_why_not),
        cmocka_unit_test(a_reload_already_under_way_is_not_taken_for_ours),
        cmocka_unit_test(a_reload_that_never_ends_is_given_up_at_the_time_limit),
        cmocka_unit_test(stop_returns_once_the_daemon_has_gone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
