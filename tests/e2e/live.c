#include "tests/e2e/live.h"

#include "server/base/random.h"

#include <dirent.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static char *keep(char *text) {
    static struct kept {
        struct kept *next;
        char *text;
    } *volatile all;
    struct kept *kept = malloc(sizeof *kept);
    assert_non_null(kept);
    *kept = (struct kept){all, text};
    all = kept;
    return text;
}

const char *text_of(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    assert_true(length >= 0);
    return keep(text);
}

const char *list_of(const char *item, size_t count) {
    size_t length = strlen(item) + 1;
    char *list = keep(malloc(count * length + 1));
    assert_non_null(list);
    memcpy(list, item, length);
    list[length - 1] = ',';
    for (size_t done = 1; done < count; done *= 2)
        memcpy(list + done * length, list, (done < count - done ? done : count - done) * length);
    list[count * length - 1] = '\0';
    return list;
}

const char *batch_of(const char *method, const char *query, size_t count) {
    return text_of(REQUEST("%s", "\"queries\":[%s]") "\n", method, list_of(query, count));
}

const char *answers_of(const char *answer, size_t count) {
    return text_of(ANSWERS("%s"), list_of(answer, count));
}

void await_pause(int waited_ms, const char *condition) {
    if (waited_ms > PATIENCE_MS)
        fail_msg("this never came true: %s", condition);
    usleep(1000);
}

int64_t member_of(const char *reply, const char *name) {
    char key[64];
    int length = snprintf(key, sizeof key, "\"%s\":", name);
    assert_contains(reply, key);
    return strtoll(strstr(reply, key) + length, NULL, 10);
}

static void fail_on(const char *reply, const char *expected, const char *file, int line) {
    fprintf(stderr, "-- reply:\n%.500s\n-- expected:\n%.500s\n", reply ? reply : "(the end)",
            expected);
    _fail(file, line);
}

void line_check(struct wire *wire, const char *expected, const char *file, int line) {
    const char *reply = wire_line(wire);
    if (!reply || strcmp(reply, expected) != 0)
        fail_on(reply, expected, file, line);
}

void refusal_line_check(struct wire *wire, enum rpc_code code, const char *words, const char *file,
                        int line) {
    const char *reply = wire_line(wire);
    const char *start = text_of("\"error\":{\"code\":%d,", code);
    if (!reply || !strstr(reply, start) || !strstr(reply, words))
        fail_on(reply, text_of("%s ... %s", start, words), file, line);
}

static bool is_all_read(const struct wire *wire) {
    int unread;
    assert_int_equal(ioctl(wire->descriptor, SIOCOUTQ, &unread), 0);
    return unread == 0;
}

void send_until_read(struct wire *wire, const char *text) {
    wire_send(wire, text);
    await(is_all_read(wire));
}

bool file_has(const char *path, const char *part) {
    char *text = file_read(path, NULL);
    bool has = strstr(text, part) != NULL;
    free(text);
    return has;
}

size_t descriptors_of(pid_t pid) {
    DIR *folder = opendir(text_of("/proc/%d/fd", pid));
    assert_non_null(folder);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

struct live live_start(const char *const *arguments) {
    struct live live = {.daemon = daemon_start(arguments)};
    live.wire = wire_connect(live.daemon.socket);
    /* Until the connection that daemon_start made has gone. */
    await(live_stat(&live, "connections") == 1);
    return live;
}

const char *live_ask(struct live *live, const char *request) {
    const char *reply;
    await(!strstr(reply = wire_ask(&live->wire, request), "\"code\":4,"));
    return reply;
}

void live_signal(const struct live *live, int number) {
    assert_int_equal(kill(live->daemon.process.pid, number), 0);
}

void live_stop(struct live *live) {
    assert_string_equal(live_ask(live, PING), PONG);
    wire_close(&live->wire);
    daemon_stop(&live->daemon);
}

int64_t live_stat(struct live *live, const char *name) {
    return member_of(live_ask(live, CALL("stats") "}"), name);
}

static const char *write_grid(const char *name, const char *header, int side,
                              void (*write_road)(FILE *file, int from, int to)) {
    const char *path = scratch_path(name);
    if (access(path, F_OK) == 0)
        return path;
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    fputs(header, file);
    for (int node = 0; node < side * side; node++) {
        if (node % side > 0)
            write_road(file, node - 1, node);
        if (node >= side)
            write_road(file, node - side, node);
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

static void write_unit_road(FILE *file, int from, int to) {
    fprintf(file, "%d %d 1 1\n", from, to);
}

/* A problem file is indexed for its own question only, which this one is left unable to answer. */
struct live live_start_slow(const char *timeout) {
    const char *path = write_grid("slow.in", "22500 44700\n0 1\n", 150, write_unit_road);
    return live_start(
        WORDS("--threads", "2", "--timeout", timeout, "--column", "temperature=", path));
}

static void write_random_road(FILE *file, int from, int to) {
    uint64_t state = (uint64_t)from << 32 | (uint64_t)to;
    fprintf(file, "%d,%d,%s", from, to, random_between(&state, 0, 9) ? "yes" : "no");
    for (int column = 0; column < 4; column++)
        fprintf(file, ",%d", (int)random_between(&state, 100, 999));
    fprintf(file, ",%d,%s\n", (int)random_between(&state, 0, 3),
            random_between(&state, 0, 9) ? "," : "06:00,18:00");
}

const char *grid_table(int side) {
    return write_grid(
        text_of("grid-%d.csv", side),
        "from,to,two_way,length,time,closure_cost,temperature,upgrade_gain,opens,closes\n", side,
        write_random_road);
}

int hold_file(const char *path) {
    signal(SIGIO, SIG_IGN);
    int held = open(path, O_RDONLY | O_CLOEXEC);
    assert_true(held >= 0);
    if (fcntl(held, F_SETLEASE, F_WRLCK) != 0)
        skip();
    return held;
}

bool is_holding_up(int held) {
    return fcntl(held, F_GETLEASE) != F_WRLCK;
}
