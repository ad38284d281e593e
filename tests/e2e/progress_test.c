/* The lines that say how long work is going, which only a terminal gets.
 *
 * Each program is held up until a line is due, so a slower machine only makes that more sure. */
#include "tests/e2e/live.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define ERASE "\r\033[K"

/* Past the quiet start of each program. */
enum { DAEMON_DUE_US = 550000, CLIENT_DUE_US = 250000 };

enum device { PIPE, TERMINAL, DEVICE_COUNT };

/* A program, and all that it has written to standard error so far. */
struct watched {
    struct process process;
    enum device device;
    int descriptor;
    size_t length;
    char text[1 << 16];
};

static void open_terminal(int ends[2]) {
    struct termios settings;
    ends[0] = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(ends[0] >= 0 && grantpt(ends[0]) == 0 && unlockpt(ends[0]) == 0);
    ends[1] = open(ptsname(ends[0]), O_WRONLY | O_NOCTTY);
    assert_int_equal(tcgetattr(ends[1], &settings), 0);
    cfmakeraw(&settings);
    assert_int_equal(tcsetattr(ends[1], TCSANOW, &settings), 0);
}

static void watch(struct watched *watched, enum device device, const char *command) {
    int ends[2];
    if (device == TERMINAL)
        open_terminal(ends);
    else
        assert_int_equal(pipe(ends), 0);
    assert_int_equal(fcntl(ends[0], F_SETFL, O_NONBLOCK), 0);
    *watched = (struct watched){.device = device, .descriptor = ends[0]};
    watched->process =
        process_start(WORDS("bash", "-c", text_of("exec %s 2>&%d", command, ends[1])), NULL);
    close(ends[1]);
}

static const char *written(struct watched *watched) {
    for (;;) {
        size_t room = sizeof watched->text - 1 - watched->length;
        assert_true(room > 0);
        ssize_t count = read(watched->descriptor, watched->text + watched->length, room);
        if (count <= 0)
            return watched->text;
        watched->length += (size_t)count;
    }
}

static void await_text(struct watched *watched, const char *part) {
    await(strstr(written(watched), part) || process_has_ended(&watched->process));
    assert_contains(written(watched), part);
}

/* What a terminal shows once each erasure has taken its line. */
static const char *left_on_screen(const char *text) {
    const char *left = "";
    for (const char *erase; (erase = strstr(text, ERASE)); text = erase + strlen(ERASE)) {
        const char *line_end = memrchr(text, '\n', (size_t)(erase - text));
        left = text_of("%s%.*s", left, line_end ? (int)(line_end + 1 - text) : 0, text);
    }
    return text_of("%s%s", left, text);
}

/* Waits for the end. Only a terminal may have had the `progress`, and must have lost it again.
 * Returns what is left. */
static const char *check_ended(struct watched *watched, const char *out, const char *progress) {
    struct run run = process_wait(&watched->process);
    const char *text = written(watched);
    close(watched->descriptor);
    if (run.status != 0)
        fail_msg("status %d after: %.2000s", run.status, text);
    assert_run(run, 0, out, NULL);
    if (watched->device == TERMINAL)
        assert_contains(text, progress);
    const char *left = watched->device == TERMINAL ? left_on_screen(text) : text;
    if (strstr(left, progress) || strpbrk(left, "\r\033"))
        fail_msg("progress is left in: %.2000s", left);
    return left;
}

static void watch_load(struct watched *daemon, enum device device, const char *path) {
    setenv("ROADQ_SOCKET", scratch_path("loading.sock"), 1);
    watch(daemon, device, text_of("roadqd %s", path));
}

/* The log comes between the lines of progress, and must be whole. */
static void check_load_ended(struct watched *daemon) {
    assert_int_equal(kill(daemon->process.pid, SIGTERM), 0);
    const char *log = check_ended(daemon, "", "roadqd: reading ");
    assert_contains(log, "columns");
    assert_contains(log, "\nroadqd: ready on ");
    assert_run(run_shell(log, "sed '/^roadqd: /s///' | grep roadqd:"), 1, "", NULL);
}

TEST(a_load_from_a_pipe_shows_what_it_reads_while_it_waits) {
    const char *fifo = scratch_path("piped.csv");
    assert_int_equal(mkfifo(fifo, 0600), 0);
    char *roads = file_read(grid_table(60), NULL);
    for (enum device device = 0; device < DEVICE_COUNT; device++) {
        struct watched daemon;
        struct wire feed = {0};
        watch_load(&daemon, device, fifo);
        await((feed.descriptor = open(fifo, O_WRONLY | O_NONBLOCK | O_CLOEXEC)) >= 0);
        usleep(DAEMON_DUE_US);
        wire_send(&feed, roads);
        if (device == TERMINAL)
            await_text(&daemon, text_of(ERASE "roadqd: reading %s...", fifo));
        wire_close(&feed);
        await_text(&daemon, "ready on");
        check_load_ended(&daemon);
    }
    free(roads);
}

static void release_when_due(int held) {
    await(is_holding_up(held));
    usleep(DAEMON_DUE_US);
    close(held);
}

TEST(a_load_from_a_file_shows_its_share_and_a_reload_shows_nothing) {
    const char *path = grid_table(60);
    const char *start = text_of(ERASE "roadqd: reading %s: ", path);
    struct watched daemon;
    int held = hold_file(path);
    watch_load(&daemon, TERMINAL, path);
    release_when_due(held);
    await_text(&daemon, "ready on");
    assert_contains(daemon.text, start);
    char *unit;
    assert_in_range(strtol(strstr(daemon.text, start) + strlen(start), &unit, 10), 1, 99);
    assert_int_equal(*unit, '%');

    held = hold_file(path);
    assert_int_equal(kill(daemon.process.pid, SIGHUP), 0);
    release_when_due(held);
    await_text(&daemon, "reloaded");
    assert_null(strstr(strstr(daemon.text, "ready on"), ERASE));
    check_load_ended(&daemon);
}

static bool is_drained(const struct wire *pipe) {
    int unread;
    assert_int_equal(ioctl(pipe->descriptor, FIONREAD, &unread), 0);
    return unread == 0;
}

TEST(a_matrix_counts_its_rows) {
    enum { ROWS = 100 };
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    const char *command = text_of("roadq matrix - %s", scratch_write("targets", "4\n"));
    for (enum device device = 0; device < DEVICE_COUNT; device++) {
        struct watched client;
        const char *table = ",4\n";
        watch(&client, device, command);
        for (int row = 0; row < ROWS; row++) {
            wire_send(&client.process.input, "1\n");
            table = text_of("%s1,8\n", table);
        }
        await(is_drained(&client.process.input));
        usleep(CLIENT_DUE_US);
        assert_string_equal(check_ended(&client, table, text_of(" of %d rows", ROWS)), "");
        if (device == TERMINAL)
            assert_in_range(strtol(client.text, NULL, 10), 1, ROWS - 1);
    }
    daemon_stop(&daemon);
}

#define BENCH "roadq bench closure --batch 1 --queries <(echo 8) "
#define BENCH_PROGRESS " queries a second, 0 errors"

TEST(bench_shows_its_rate_while_it_runs_and_leaves_only_its_summary) {
    struct daemon daemon = daemon_start(WORDS("fixtures/gruff-1.in"));
    struct watched client;
    for (enum device device = 0; device < DEVICE_COUNT; device++) {
        watch(&client, device, BENCH "--duration 0.25");
        assert_string_equal(check_ended(&client, NULL, BENCH_PROGRESS), "");
    }
    watch(&client, TERMINAL, BENCH "--duration 60 --rate 10");
    await_text(&client, BENCH_PROGRESS);
    assert_int_equal(kill(client.process.pid, SIGKILL), 0);
    assert_run(process_wait(&client.process), 128 + SIGKILL, "", NULL);
    close(client.descriptor);
    daemon_stop(&daemon);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_load_from_a_pipe_shows_what_it_reads_while_it_waits),
        cmocka_unit_test(a_load_from_a_file_shows_its_share_and_a_reload_shows_nothing),
        cmocka_unit_test(a_matrix_counts_its_rows),
        cmocka_unit_test(bench_shows_its_rate_while_it_runs_and_leaves_only_its_summary),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
