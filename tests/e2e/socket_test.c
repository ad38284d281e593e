/* The socket's place in the file system, from before the start to after the stop. */
#include "server/daemon/socket_file.h"
#include "tests/e2e/live.h"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define GRUFF "fixtures/gruff-1.in"

static unsigned mode_of(const char *path) {
    struct stat status;
    assert_int_equal(lstat(path, &status), 0);
    return status.st_mode;
}

static struct run start_at(const char *socket) {
    return run_program(WORDS("roadqd", "--socket", socket, GRUFF), NULL, NULL);
}

static void check_mode(mode_t mask, const char *const *arguments, unsigned mode) {
    mode_t usual = umask(mask);
    struct daemon daemon = daemon_start(arguments);
    umask(usual);
    assert_int_equal(mode_of(daemon.socket), S_IFSOCK | mode);
    daemon_stop(&daemon);
    assert_int_not_equal(access(daemon.socket, F_OK), 0);
}

TEST(the_mode_is_0600_or_as_asked_whatever_the_umask_and_a_stop_removes_the_socket) {
    check_mode(0, WORDS(GRUFF), 0600);
    check_mode(0, WORDS("--socket-mode", "660", GRUFF), 0660);
    check_mode(077, WORDS("--socket-mode", "0666", GRUFF), 0666);
}

/* Both programs, with no --socket. */
static void check_meeting(const char *const *environment, const char *socket) {
    struct process daemon = process_start(WORDS("roadqd", GRUFF), environment);
    await(file_has(daemon.err_path, "ready on") || process_has_ended(&daemon));
    assert_true(wire_can_connect(socket));
    assert_run(run_program(WORDS("roadq", "closure", "8"), NULL, environment), 0, "16\n", NULL);
    assert_run(run_program(WORDS("roadq", "stop"), NULL, environment), 0, "", NULL);
    assert_run(process_wait(&daemon), 0, "", socket);
}

static const char *new_folder(const char *name) {
    const char *path = scratch_path(name);
    assert_int_equal(mkdir(path, 0700), 0);
    return path;
}

static const char *private_folder_in(const char *temporary) {
    return text_of("%s/roadq-%u", temporary, geteuid());
}

TEST(the_default_is_roadq_socket_else_the_runtime_folder_else_a_private_one) {
    const char *top = new_folder("defaults");
    const char *temporary = text_of("TMPDIR=%s", top);
    const char *runtime = text_of("XDG_RUNTIME_DIR=%s", top);
    check_meeting(WORDS(text_of("ROADQ_SOCKET=%s/mine", top), runtime, temporary),
                  text_of("%s/mine", top));
    check_meeting(WORDS("ROADQ_SOCKET=", runtime, temporary), text_of("%s/roadq.sock", top));
    mode_t usual = umask(0);
    for (int start = 0; start < 2; start++)
        check_meeting(WORDS("ROADQ_SOCKET", "XDG_RUNTIME_DIR", temporary),
                      text_of("%s/roadq.sock", private_folder_in(top)));
    umask(usual);
    assert_int_equal(mode_of(private_folder_in(top)), S_IFDIR | 0700);
}

static void check_both_refuse(const char *top, const char *cause) {
    const char *const *environment =
        WORDS("ROADQ_SOCKET", "XDG_RUNTIME_DIR", text_of("TMPDIR=%s", top));
    assert_run(run_program(WORDS("roadqd", GRUFF), NULL, environment), 1, "", cause);
    assert_run(run_program(WORDS("roadq", "ping"), NULL, environment), 3, "", cause);
}

TEST(both_programs_refuse_a_private_folder_that_is_a_link_or_open_to_others) {
    const char *top = new_folder("unsafe");
    const char *folder = private_folder_in(top);
    assert_int_equal(symlink(new_folder("elsewhere"), folder), 0);
    check_both_refuse(top, "a link");
    assert_true(unlink(folder) == 0 && mkdir(folder, 0700) == 0 && chmod(folder, 0770) == 0);
    check_both_refuse(top, "other users may write");
    assert_int_equal(chmod(folder, 0707), 0);
    check_both_refuse(top, "other users may write");
}

TEST(both_programs_refuse_a_private_folder_of_someone_elses) {
    const char *top = new_folder("taken");
    const char *folder = private_folder_in(top);
    assert_int_equal(mkdir(folder, 0755), 0);
    if (chown(folder, geteuid() + 1, getegid()) != 0)
        skip(); /* only root can give a folder away */
    check_both_refuse(top, "another user owns it");
}

TEST(after_sigkill_the_stale_socket_is_replaced) {
    struct daemon daemon = daemon_start(WORDS(GRUFF));
    daemon_kill(&daemon);
    assert_true(S_ISSOCK(mode_of(daemon.socket)));
    assert_run(run_shell(NULL, "roadq ping"), 3, "", daemon.socket);
    daemon = daemon_start_at(daemon.socket, WORDS(GRUFF));
    assert_run(run_shell(NULL, "roadq closure 8"), 0, "16\n", NULL);
    daemon_stop(&daemon);
}

TEST(a_live_daemon_keeps_its_socket) {
    struct daemon daemon = daemon_start(WORDS(GRUFF));
    assert_run(start_at(daemon.socket), 1, "", "already listening");
    assert_run(run_shell(NULL, "roadqd --detach " GRUFF), 1, "", "already listening");
    assert_run(run_shell(NULL, "roadq ping"), 0, "pong\n", NULL);
    daemon_stop(&daemon);
}

TEST(of_daemons_that_start_together_exactly_one_serves) {
    enum { COUNT = 6 };
    const char *socket = scratch_path("race.sock");
    struct process all[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        all[i] = process_start(WORDS("roadqd", "--socket", socket, "-"), NULL);
    for (size_t i = 0; i < COUNT; i++)
        wire_send(&all[i].input, "from,to,length\n1,2,3\n");
    for (size_t i = 0; i < COUNT; i++)
        wire_close(&all[i].input);
    struct daemon winner = {0};
    for (size_t i = 0; i < COUNT; i++) {
        await(file_has(all[i].err_path, "ready on") || process_has_ended(&all[i]));
        if (process_has_ended(&all[i])) {
            assert_run(process_wait(&all[i]), 1, "", "already listening");
        } else {
            assert_int_equal(winner.process.pid, 0);
            winner.process = all[i];
        }
    }
    assert_run(run_shell(NULL, "roadq route --socket %s 1 2", socket), 0, "3\n", NULL);
    assert_true(winner.process.pid > 0);
    daemon_stop(&winner);
}

TEST(any_other_file_at_the_path_is_left_as_it_is) {
    const char *file = scratch_write("notes.txt", "precious");
    const char *link = scratch_path("link");
    assert_int_equal(symlink("nowhere", link), 0);
    for (const char *const *path = WORDS(file, link, new_folder("folder")); *path; path++) {
        unsigned mode = mode_of(*path);
        assert_run(start_at(*path), 1, "", "not a socket");
        assert_int_equal(mode_of(*path), mode);
    }
    assert_true(file_has(file, "precious"));
}

TEST(a_path_may_have_107_bytes_and_is_never_cut_short) {
    const char *folder = scratch_path("");
    const char *longest = text_of("%s%0*d", folder, 107 - (int)strlen(folder), 0);
    assert_run(start_at(text_of("%s0", longest)), 1, "", "too long");
    assert_int_not_equal(access(longest, F_OK), 0);
    struct daemon daemon = daemon_start_at(longest, WORDS(GRUFF));
    assert_run(run_shell(NULL, "roadq ping"), 0, "pong\n", NULL);
    assert_run(run_shell(NULL, "roadq ping --socket %s0", longest), 3, "", "too long");
    daemon_stop(&daemon);
}

TEST(a_missing_folder_or_an_empty_path_is_called_that) {
    assert_run(start_at(scratch_path("absent/roadq.sock")), 1, "", "its folder does not exist");
    assert_run(start_at(""), 1, "", "empty");
}

TEST(a_successors_socket_is_left_alone) {
    struct daemon old = daemon_start(WORDS(GRUFF));
    assert_int_equal(unlink(old.socket), 0);
    struct daemon successor = daemon_start_at(old.socket, WORDS("fixtures/escape-1.in"));
    daemon_stop(&old);
    assert_run(run_shell(NULL, "roadq curfew 0 3 9"), 0, "14\n", NULL);
    daemon_stop(&successor);
}

TEST(having_no_descriptor_to_listen_with_is_called_that) {
    struct socket_file file;
    struct error error;
    struct rlimit usual;
    assert_true(socket_file_choose(&file, scratch_path("none.sock"), &error));
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &usual), 0);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, usual.rlim_max}), 0);
    int descriptor = socket_file_listen(&file, 0600, &error);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &usual), 0);
    assert_true(descriptor < 0);
    assert_contains(error.message, "Too many open files");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_mode_is_0600_or_as_asked_whatever_the_umask_and_a_stop_removes_the_socket),
        cmocka_unit_test(the_default_is_roadq_socket_else_the_runtime_folder_else_a_private_one),
        cmocka_unit_test(both_programs_refuse_a_private_folder_that_is_a_link_or_open_to_others),
        cmocka_unit_test(both_programs_refuse_a_private_folder_of_someone_elses),
        cmocka_unit_test(after_sigkill_the_stale_socket_is_replaced),
        cmocka_unit_test(a_live_daemon_keeps_its_socket),
        cmocka_unit_test(of_daemons_that_start_together_exactly_one_serves),
        cmocka_unit_test(any_other_file_at_the_path_is_left_as_it_is),
        cmocka_unit_test(a_path_may_have_107_bytes_and_is_never_cut_short),
        cmocka_unit_test(a_missing_folder_or_an_empty_path_is_called_that),
        cmocka_unit_test(a_successors_socket_is_left_alone),
        cmocka_unit_test(having_no_descriptor_to_listen_with_is_called_that),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
