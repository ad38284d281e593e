/* What the tests of the running daemon share. Each function fails the test if it cannot do its job,
 * and the text that it returns is kept until the program ends. */
#pragma once

#include "protocol/codes.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

/* Requests and replies, with no line end. */
#define CALL(method) "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"" method "\""
#define REQUEST(method, params) CALL(method) ",\"params\":{" params "}}"
#define RESULT(value) "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":" value "}"
#define ANSWERS(list) RESULT("{\"answers\":[" list "]}")
#define PING CALL("ping") "}"
#define PONG RESULT("\"pong\"")

/* For fixtures/gruff-1.in: a request of some tens of bytes whose reply has two or more a query. */
#define SAMPLE(count) REQUEST("sample", "\"of\":\"closure\",\"count\":" count)

const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* `count` copies of `item`, with commas between. */
const char *list_of(const char *item, size_t count);

/* A batch of one query `count` times, with its line end, and the reply to such a batch. */
const char *batch_of(const char *method, const char *query, size_t count);
const char *answers_of(const char *answer, size_t count);

/* Looks every millisecond until the condition holds. */
#define await(condition)                                                                           \
    for (int waited_ms = 0; !(condition); waited_ms++)                                             \
    await_pause(waited_ms, #condition)
void await_pause(int waited_ms, const char *condition);

/* The whole number after the first member of this name. */
int64_t member_of(const char *reply, const char *name);

/* Reads the next line, which must be this one, or an error with this code and these words. */
#define assert_line(wire, expected) line_check((wire), (expected), __FILE__, __LINE__)
#define assert_refused(wire, code, words)                                                          \
    refusal_line_check((wire), (code), (words), __FILE__, __LINE__)
void line_check(struct wire *wire, const char *expected, const char *file, int line);
void refusal_line_check(struct wire *wire, enum rpc_code code, const char *words, const char *file,
                        int line);

/* Returns once the daemon has read it all, and so has taken up the first request in it. */
void send_until_read(struct wire *wire, const char *text);

bool file_has(const char *path, const char *part);
size_t descriptors_of(pid_t pid);

/* A daemon, and a connection that it has already accepted. */
struct live {
    struct daemon daemon;
    struct wire wire;
};

struct live live_start(const char *const *arguments);

/* Asks again after a time-out: under a short limit on a loaded machine, even a ping may meet one.
 * The reply lasts until the next. */
const char *live_ask(struct live *live, const char *request);

void live_signal(const struct live *live, int number);

/* Sees that the connection still answers, and that the daemon then stops with status 0. */
void live_stop(struct live *live);

/* A counter or a gauge of `stats`. */
int64_t live_stat(struct live *live, const char *name);

/* Two workers on a square grid with no index, where the route between opposite corners takes about
 * a millisecond. ENDLESS of those outlast any test. `--timeout` is the argument. */
struct live live_start_slow(const char *timeout);
#define FAR_PAIR "[0,22499]"
#define FAR_LENGTH "298"
enum { ENDLESS = 200000 };

/* A table with every column that the five questions need, of a square grid from node 0 on. */
const char *grid_table(int side);

/* Whoever opens the file is held up until the descriptor returned is closed. Skips the test on a
 * file system without leases. */
int hold_file(const char *path);
bool is_holding_up(int held);
