/* What the command says when it cannot answer: all of it, true, and with the remedy. */
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

TEST(an_argument_that_is_not_utf8_never_names_another_node) {
    static const char *const commands[] = {
        "route 1 Caf\xe9",
        "closure --from Caf\xe9 --to 1 5",
        "curve closure --from 1 --to Caf\xe9",
        "route --graph Caf\xe9 1 1",
    };
    struct daemon daemon = daemon_start(
        WORDS(scratch_write("roads.csv", "from,to,length,closure_cost\n1,Caf\xef\xbf\xbd,2,3\n")));
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        assert_run(run_shell(NULL, "roadq %s", commands[i]), 2, "", "\"Caf\\xe9\" is not UTF-8");
    const char *nodes = scratch_write("Caf\xe9.txt", "1\n");
    assert_run(run_program(WORDS("roadq", "matrix", nodes, nodes), NULL, NULL), 0, ",1\n1,0\n",
               NULL);
    daemon_stop(&daemon);
}

TEST(an_empty_plot_does_not_deny_a_route_that_is_free_to_close) {
    struct daemon daemon = daemon_start(
        WORDS(scratch_write("free.csv", "from,to,time,closure_cost,upgrade_gain\n1,2,5,0,1\n")));
    assert_run(run_shell(NULL, "roadq curve closure --from 1 --to 2 --plot"), 0,
               "nothing to draw: there is no route, or closing costs nothing at any limit\n", NULL);
    assert_run(run_shell(NULL, "roadq curve upgrade --from 2 --to 1 --plot"), 0,
               "nothing to draw: there is no route\n", NULL);
    daemon_stop(&daemon);
}

TEST(a_failed_reload_is_told_whole_though_its_path_is_long) {
    char name[640];
    char *end = name;
    while (end < name + 520)
        end = stpcpy(end, "./");
    stpcpy(end, "long.csv");
    struct daemon daemon = daemon_start(WORDS(scratch_write(name, "from,to,length\n1,2,5\n")));
    scratch_write(name, "from,to,length\n1,2,six\n");
    assert_run(run_shell(NULL, "roadq reload"), 1, "", "six");
    daemon_stop(&daemon);
}

TEST(a_connection_that_cannot_be_made_comes_with_its_remedy) {
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    assert_run(run_shell(NULL, "ulimit -n 30; roadq bench closure --connections 40"), 3, "",
               "ulimit -n");
    assert_run(run_shell(NULL, "roadq ping --socket %s/below", daemon.socket), 3, "",
               "name its socket");
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_argument_that_is_not_utf8_never_names_another_node),
        cmocka_unit_test(an_empty_plot_does_not_deny_a_route_that_is_free_to_close),
        cmocka_unit_test(a_failed_reload_is_told_whole_though_its_path_is_long),
        cmocka_unit_test(a_connection_that_cannot_be_made_comes_with_its_remedy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
