/* The manual pages and the bash completion, against what the programs say of themselves. */
#include "tests/deploy/tools.h"
#include "tests/support/check.h"

#define COMMANDS "roadq --help | sed -nE '/^Commands:/,/^$/s/^  ([a-z]+) .*/\\1/p'"
#define OPTIONS_IN "grep -oE -- '--[a-z][a-z-]*'"

static void check_options(const char *help, const char *page) {
    assert_run(run_shell(NULL,
                         "helped=$(%s | " OPTIONS_IN " | sort -u) && diff <(echo \"$helped\") "
                         "<(grep '^\\*--' server/deploy/man/%s.scd | " OPTIONS_IN " | sort -u)",
                         help, page),
               0, "", NULL);
}

TEST(the_pages_describe_exactly_the_options_in_the_help) {
    check_options("{ roadq --help; " COMMANDS " | xargs -n 1 roadq --help; } | grep '^  --'",
                  "roadq.1");
    check_options("roadqd --help", "roadqd.8");
}

TEST(the_page_of_roadq_describes_every_command) {
    assert_run(run_shell(NULL, COMMANDS " | xargs -I @ grep -m 1 '^\\*@\\*' "
                                        "server/deploy/man/roadq.1.scd | grep -c '^.closure'"),
               0, "1\n", NULL);
}

/* `words` are as bash would split the line, and the last is the one to complete. */
static void check_completion(const char *words, const char *expected) {
    assert_run(run_shell(NULL,
                         ". server/deploy/completion.bash; COMP_WORDS=(%s); "
                         "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
                         "_roadq \"${COMP_WORDS[0]}\" \"${COMP_WORDS[-1]#=}\"; "
                         "echo \"${COMPREPLY[*]}\"",
                         words),
               0, text_of("%s\n", expected), NULL);
}

TEST(bash_completes_commands_options_and_their_values) {
    check_completion("roadq cur", "curfew curve");
    check_completion("roadq --socket x st", "stats stop");
    check_completion("roadq stats --p", "--prometheus");
    check_completion("roadq route --g", "--geojson --graph");
    check_completion("roadq curve ''", "closure upgrade");
    check_completion("roadq bench --json r", "route");
    check_completion("roadq bench curfew --given ''", "departure arrival");
    check_completion("roadq route --by = t", "time");
    check_completion("roadq route --by =", "length time");
    check_completion("roadqd --so", "--socket --socket-mode --solve");
    check_completion("roadqd --v", "--version");
    check_completion("roadqd --format d", "dimacs");
}

TEST(bash_is_left_to_complete_file_names) {
    check_completion("roadq --socket ''", "");
    check_completion("roadq matrix ''", "");
    check_completion("roadqd --detach ''", "");
    check_completion("roadqd --socket-mode ''", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pages_describe_exactly_the_options_in_the_help),
        cmocka_unit_test(the_page_of_roadq_describes_every_command),
        cmocka_unit_test(bash_completes_commands_options_and_their_values),
        cmocka_unit_test(bash_is_left_to_complete_file_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
