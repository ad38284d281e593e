/* The manual's `console` blocks are run, and must print what they show. */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

#include <glob.h>
#include <stdio.h>
#include <unistd.h>

#define OPENING "```console\n"
#define PROMPT "$ "

static const char *next_line(const char *line) {
    const char *end = strchr(line, '\n');
    assert_non_null(end);
    return end + 1;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Returns the line after the command's output. */
static const char *check_command(const char *page, const char *line) {
    assert_true(starts_with(line, PROMPT));
    const char *command = line + strlen(PROMPT);
    const char *output = next_line(line);
    const char *end = output;
    while (!starts_with(end, PROMPT) && !starts_with(end, "```"))
        end = next_line(end);
    int length = (int)(output - command);
    struct run run = run_shell(NULL, "cd %s && %.*s", scratch_path("."), length, command);
    if (run.status != 0 || run.out_length != (size_t)(end - output) ||
        memcmp(run.out, output, run.out_length) != 0)
        fail_msg("%s: %.*sended with %d, and printed:\n%s%s", page, length, command, run.status,
                 run.out, run.err);
    run_finish(&run);
    return end;
}

static size_t check_page(const char *page) {
    size_t count = 0;
    char *text = file_read(page, NULL);
    for (const char *at = text; (at = strstr(at, OPENING));)
        for (at += strlen(OPENING); !starts_with(at, "```"); count++)
            at = check_command(page, at);
    free(text);
    return count;
}

static glob_t all_pages(void) {
    glob_t pages;
    assert_int_equal(glob(source_path("README.md"), 0, NULL, &pages), 0);
    assert_int_equal(glob(source_path("docs/*.md"), GLOB_APPEND, NULL, &pages), 0);
    return pages;
}

TEST(every_console_block_prints_what_it_shows) {
    assert_int_equal(symlink(source_path("fixtures"), scratch_path("fixtures")), 0);
    glob_t pages = all_pages();
    size_t count = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++)
        count += check_page(pages.gl_pathv[i]);
    globfree(&pages);
    assert_true(count >= 30);
}

static void check_links(const char *page) {
    char *text = file_read(page, NULL);
    for (const char *link = text; (link = strstr(link, "](")); link++) {
        char path[1024];
        int length = (int)strcspn(link + 2, "#)");
        snprintf(path, sizeof path, "%.*s/%.*s", (int)(strrchr(page, '/') - page), page, length,
                 link + 2);
        if (!starts_with(link + 2, "http") && access(path, F_OK) != 0)
            fail_msg("%s links to %s", page, path);
    }
    free(text);
}

TEST(every_link_leads_to_a_file) {
    glob_t pages = all_pages();
    for (size_t i = 0; i < pages.gl_pathc; i++)
        check_links(pages.gl_pathv[i]);
    globfree(&pages);
}

TEST(the_demo_answers_the_four_samples_and_the_town) {
    struct run run = run_shell(NULL, "fixtures/demo.sh");
    assert_int_equal(run.status, 0);
    const char *answers[] = {
        "94\n16\n0\n66\n1066\n", "9 1\n12\n24\n", "9\n3\n8\n14\n", "4\n38755\n", "Towpath",
        "$ roadq stop\n"};
    for (size_t i = 0; i < sizeof answers / sizeof *answers; i++)
        assert_contains(run.out, answers[i]);
    run_finish(&run);
}

/* A page that failed halfway has left its daemon running, detached. */
static int stop_any_daemon(void **state) {
    (void)state;
    struct run run = run_shell(NULL, "roadq stop");
    run_finish(&run);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_console_block_prints_what_it_shows),
        cmocka_unit_test(every_link_leads_to_a_file),
        cmocka_unit_test(the_demo_answers_the_four_samples_and_the_town),
    };
    setenv("ROADQ_SOCKET", scratch_path("roadq.sock"), true);
    return cmocka_run_group_tests(tests, NULL, stop_any_daemon);
}
