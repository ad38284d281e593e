/* `roadq stats --prometheus`, as Prometheus's own checker sees it. */
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"

TEST(promtool_accepts_the_metrics_before_and_after_some_work) {
    require_program("promtool");
    struct daemon daemon = daemon_start(WORDS("fixtures/town.csv"));
    assert_run(run_shell(NULL, "roadq stats --prometheus | promtool check metrics"), 0, "", NULL);
    assert_run(run_shell(NULL, "roadq reload && roadq route Station Market Station Atlantis"), 1,
               NULL, "no node");
    struct run metrics = run_shell(NULL, "roadq stats --prometheus");
    assert_contains(metrics.out, "\nroadq_method_queries_total{method=\"route\"} 2\n");
    assert_contains(metrics.out, "\nroadq_query_errors_total 1\n");
    assert_contains(metrics.out, "\nroadq_generation 2\n");
    assert_run(run_shell(metrics.out, "promtool check metrics"), 0, "", NULL);
    run_finish(&metrics);
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(promtool_accepts_the_metrics_before_and_after_some_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
