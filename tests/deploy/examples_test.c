/* The programs in client/examples, on an id and answers that no double holds. */
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

#define BIG_ID "9007199254740993"
#define BIG_LENGTH "9007199254740993.5"

static void check_example(const char *command) {
    struct daemon daemon = daemon_start(WORDS("client/examples/big.csv"));
    assert_run(run_shell(NULL, "%s " BIG_ID " Harbour", command), 0, BIG_LENGTH "\n", NULL);
    assert_run(run_shell(NULL, "%s " BIG_ID " Bridge", command), 0, "9007199254740992\n", NULL);
    assert_run(run_shell(NULL, "%s Harbour Bridge", command), 0, "unreachable\n", NULL);
    assert_run(run_shell(NULL, "%s Bridge Atlantis", command), 1, "", "no node \"Atlantis\"");
    daemon_stop(&daemon);

    daemon = daemon_start(WORDS("client/examples/big.csv", "fixtures/town.csv"));
    assert_run(run_shell(NULL, "%s Bridge Harbour", command), 1, "", "several graphs");
    daemon_stop(&daemon);
}

TEST(the_c_example_is_exact) {
    check_example(text_of("'%s'", build_path("tests/deploy/route_example")));
}

TEST(the_python_example_is_exact) {
    require_program("python3");
    check_example("client/examples/route.py");
}

TEST(the_node_example_is_exact) {
    require_program("node");
    require("`npm ci` in client/examples/node", "test -d client/examples/node/node_modules/jayson");
    check_example("node client/examples/node/route.js");
}

TEST(the_socat_example_is_exact) {
    require_program("socat");
    struct daemon daemon = daemon_start(WORDS("client/examples/big.csv"));
    assert_run(run_shell(NULL, "client/examples/route.sh " BIG_ID " Harbour"), 0,
               "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":{\"answers\":[\"" BIG_LENGTH "\"]}}\n",
               NULL);
    assert_run(run_shell(NULL, "client/examples/route.sh 'a\"b\\' Harbour | grep -c unknown_node"),
               0, "1\n", NULL);
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_c_example_is_exact),
        cmocka_unit_test(the_python_example_is_exact),
        cmocka_unit_test(the_node_example_is_exact),
        cmocka_unit_test(the_socat_example_is_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
