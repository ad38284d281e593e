/* SIGHUP and `roadq reload`. */
#include "tests/e2e/live.h"

#include <inttypes.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#define INFO CALL("info") "}"
#define ROUTE REQUEST("route", "\"queries\":[[1,2]]")

/* Every answer about this graph is its version. */
static const char *write_version(const char *name, int version) {
    return scratch_write(name,
                         text_of("from,to,length,closure_cost\n1,2,%d,%d\n", version, version));
}

static int64_t info_number(struct live *live, const char *name) {
    return member_of(wire_ask(&live->wire, INFO), name);
}

TEST(a_failed_reload_changes_nothing_and_says_why_until_one_succeeds) {
    const char *second = write_version("b.csv", 1);
    struct live live = live_start(WORDS(write_version("a.csv", 1), second));
    write_version("a.csv", 2);
    scratch_write("b.csv", "from,to,length\n1,2,far\n");
    live_signal(&live, SIGHUP);
    await(info_number(&live, "reloads_failed") == 1);
    assert_contains(wire_ask(&live.wire, INFO), "b.csv: line 2");
    assert_true(file_has(live.daemon.process.err_path, "reload failed"));
    assert_int_equal(unlink(second), 0);
    assert_run(run_shell(NULL, "roadq reload"), 1, "", "No such file");
    assert_int_equal(info_number(&live, "generation"), 1);
    assert_run(run_shell(NULL, "roadq route --graph a 1 2"), 0, "1\n", NULL);
    write_version("b.csv", 2);
    assert_run(run_shell(NULL, "roadq reload && roadq route --graph a 1 2"), 0, "2\n", NULL);
    assert_null(strstr(wire_ask(&live.wire, INFO), "reload_error"));
    assert_int_equal(info_number(&live, "generation"), 2);
    assert_int_equal(live_stat(&live, "reloads"), 1);
    assert_int_equal(live_stat(&live, "reloads_failed"), 2);
    live_stop(&live);
}

TEST(what_came_from_a_pipe_cannot_be_reloaded_and_goes_on_serving) {
    const char *fifo = scratch_path("fifo.csv");
    const char *roads = write_version("a.csv", 7);
    const char *socket = scratch_path("piped.sock");
    assert_int_equal(mkfifo(fifo, 0600), 0);
    setenv("ROADQ_SOCKET", socket, 1);
    const char *const *commands = WORDS(
        text_of("exec roadqd - < <(cat %s)", roads), text_of("exec roadqd <(cat %s)", roads),
        text_of("cat %s > %s & exec roadqd %s", roads, fifo, fifo),
        text_of("echo $'id,lon,lat\\n1,0,0' > %s & exec roadqd --nodes %s %s", fifo, fifo, roads));
    for (; *commands; commands++) {
        struct daemon daemon = {process_start(WORDS("bash", "-c", *commands), NULL), socket};
        await(wire_can_connect(socket) || process_has_ended(&daemon.process));
        assert_run(run_shell(NULL, "roadq reload"), 1, "", "cannot be read again");
        assert_run(run_shell(NULL, "roadq route 1 2"), 0, "7\n", NULL);
        daemon_stop(&daemon);
    }
}

TEST(the_old_graph_answers_during_a_reload_and_a_signal_meanwhile_earns_one_more) {
    const char *path = write_version("a.csv", 1);
    struct live live = live_start(WORDS(path));
    int held = hold_file(write_version("a.csv", 2));
    live_signal(&live, SIGHUP);
    await(is_holding_up(held));
    write_version("a.csv", 3);
    live_signal(&live, SIGHUP);
    assert_contains(wire_ask(&live.wire, INFO), "\"reloading\":true");
    assert_string_equal(wire_ask(&live.wire, ROUTE), ANSWERS("1"));
    close(held);
    await(info_number(&live, "generation") == 3);
    assert_contains(wire_ask(&live.wire, INFO), "\"reloading\":false");
    assert_string_equal(wire_ask(&live.wire, ROUTE), ANSWERS("3"));
    live_stop(&live);
}

static void set_first_length(const char *path, int length) {
    assert_run(run_shell(NULL, "sed -Ei 's/^0,1,([a-z]+),[0-9]+/0,1,\\1,%d/' %s", length, path), 0,
               "", NULL);
}

TEST(a_reload_keeps_the_node_order_until_the_roads_change) {
    const char *path = scratch_path("city.csv");
    assert_run(run_shell(NULL, "cp %s %s", grid_table(12), path), 0, "", NULL);
    struct live live = live_start(WORDS(path));
    set_first_length(path, 7);
    assert_run(run_shell(NULL, "roadq reload && roadq route 0 1"), 0, "7\n", NULL);
    assert_contains(wire_ask(&live.wire, INFO), "\"kept\":true");
    assert_run(run_shell(NULL,
                         "echo 0,143,no,9,9,9,9,0,, >> %s && roadq reload && roadq route 0 143",
                         path),
               0, "9\n", NULL);
    assert_null(strstr(wire_ask(&live.wire, INFO), "\"kept\""));
    live_stop(&live);
}

TEST(indexes_that_fit_only_once_come_back_after_each_reload) {
    const char *path = scratch_path("tight.csv");
    assert_run(run_shell(NULL, "cut -d, -f1-4 %s > %s", grid_table(40), path), 0, "", NULL);
    struct live live = live_start(WORDS(path));
    int64_t index_bytes = live_stat(&live, "index_bytes");
    live_stop(&live);
    live = live_start(
        WORDS("--threads", "2", "--memory", text_of("%" PRId64, index_bytes * 5 / 3), path));
    assert_null(strstr(wire_ask(&live.wire, INFO), "skipped"));
    for (int length = 1; length <= 4; length++) {
        set_first_length(path, length);
        assert_run(run_shell(NULL, "roadq reload && roadq route 0 1"), 0, text_of("%d\n", length),
                   NULL);
        /* After every other one, the next reload may meet the indexing still under way. */
        if (length % 2 == 0)
            await(!strstr(wire_ask(&live.wire, INFO), "skipped"));
        assert_int_equal(info_number(&live, "generation"), length + 1);
        assert_run(run_shell(NULL, "roadq route 0 1"), 0, text_of("%d\n", length), NULL);
    }
    assert_true(file_has(live.daemon.process.err_path, "raise --memory"));
    assert_int_equal(live_stat(&live, "reloads"), 4);
    live_stop(&live);
}

/* One line asks about two graphs, one of them through the cache of ends. */
static const char *ask_about_both(size_t size) {
    return text_of("[" REQUEST("route", "\"graph\":\"a\",\"queries\":[%s]") "," REQUEST(
                       "closure", "\"graph\":\"b\",\"from\":1,\"to\":2,\"queries\":[%s]") "]\n",
                   list_of("[1,2]", size), list_of("999", size));
}

static const char *reply_about_both(int version, size_t size) {
    const char *answers = answers_of(text_of("%d", version), size);
    return text_of("[%s,%s]", answers, answers);
}

enum { CLIENTS = 3, PIPELINED = 2 };

struct client {
    struct wire wire;
    size_t size;
    const char *request;
    const char *old_reply;
    const char *new_reply;
    bool has_seen_new;
};

static void take_reply(struct client *client) {
    const char *reply = wire_line(&client->wire);
    assert_non_null(reply);
    client->has_seen_new |= strcmp(reply, client->new_reply) == 0;
    if (strcmp(reply, client->has_seen_new ? client->new_reply : client->old_reply) != 0)
        fail_msg("neither wholly the old version nor, for good, the new: %.300s", reply);
}

static void reload_under_load(const struct live *live, struct client *clients) {
    for (int round = 0, waiting = CLIENTS; waiting > 0; round++) {
        assert_true(round < 1000000);
        for (size_t i = 0; i < CLIENTS * PIPELINED; i++)
            wire_send(&clients[i % CLIENTS].wire, clients[i % CLIENTS].request);
        if (round == 0)
            live_signal(live, SIGHUP);
        for (size_t i = 0; i < CLIENTS * PIPELINED; i++)
            take_reply(&clients[i % CLIENTS]);
        waiting = 0;
        for (size_t i = 0; i < CLIENTS; i++)
            waiting += !clients[i].has_seen_new;
    }
}

TEST(through_100_reloads_under_load_every_reply_is_of_one_version_and_nothing_grows) {
    struct live live = live_start(WORDS(write_version("a.csv", 100), write_version("b.csv", 100)));
    struct client clients[CLIENTS] = {{.size = 1}, {.size = 900}, {.size = 6000}};
    for (struct client *client = clients; client < clients + CLIENTS; client++) {
        client->wire = wire_connect(live.daemon.socket);
        client->request = ask_about_both(client->size);
        client->new_reply = reply_about_both(100, client->size);
    }
    await(live_stat(&live, "connections") == CLIENTS + 1);
    size_t descriptors = descriptors_of(live.daemon.process.pid);
    int64_t graph_bytes = live_stat(&live, "graph_bytes");
    int64_t index_bytes = live_stat(&live, "index_bytes");
    for (int version = 101; version <= 200; version++) {
        write_version("a.csv", version);
        write_version("b.csv", version);
        for (struct client *client = clients; client < clients + CLIENTS; client++) {
            client->old_reply = client->new_reply;
            client->new_reply = reply_about_both(version, client->size);
            client->has_seen_new = false;
        }
        reload_under_load(&live, clients);
    }
    assert_int_equal(info_number(&live, "generation"), 101);
    assert_int_equal(descriptors_of(live.daemon.process.pid), descriptors);
    assert_int_equal(live_stat(&live, "index_bytes"), index_bytes);
    assert_in_range(live_stat(&live, "graph_bytes"), 1, graph_bytes + 16384);
    for (size_t i = 0; i < CLIENTS; i++)
        wire_close(&clients[i].wire);
    live_stop(&live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_reload_changes_nothing_and_says_why_until_one_succeeds),
        cmocka_unit_test(what_came_from_a_pipe_cannot_be_reloaded_and_goes_on_serving),
        cmocka_unit_test(
            the_old_graph_answers_during_a_reload_and_a_signal_meanwhile_earns_one_more),
        cmocka_unit_test(a_reload_keeps_the_node_order_until_the_roads_change),
        cmocka_unit_test(indexes_that_fit_only_once_come_back_after_each_reload),
        cmocka_unit_test(
            through_100_reloads_under_load_every_reply_is_of_one_version_and_nothing_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
