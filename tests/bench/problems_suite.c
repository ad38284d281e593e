/* The four problems at full size, each a whole process beside a whole peer. */
#include "server/base/macros.h"
#include "tests/bench/answers.h"
#include "tests/bench/daemon.h"
#include "tests/bench/peer.h"
#include "tests/bench/problem_inputs.h"
#include "tests/bench/report.h"
#include "tests/bench/suite.h"

/* Both of these leave their output in the scratch file "answers". */
static struct usage solve(const struct input *input) {
    const char *answers = scratch_file("answers");
    struct usage usage =
        process_run(ARGS(settings.roadqd, "--solve"), input_file(input, "problem.in"), answers);
    answers_match_key(answers, input_file(input, "key"));
    return usage;
}

static struct usage stream_curfew(const struct input *input) {
    return daemon_serve_once(input_file(input, "roads.in"), "curfew", input_file(input, "queries"),
                             input_file(input, "key"));
}

static void compare(const char *work, const struct input *input,
                    struct usage (*answer)(const struct input *), double faster, double mib) {
    struct runs ours = {0};
    struct runs theirs = {0};
    for (size_t run = 0; run < settings.runs; run++) {
        runs_add(&ours, answer(input));
        runs_add(&theirs, peer_solve(input_file(input, "problem.in"), scratch_file("answers")));
    }
    REPORT(work, UNIT_SECONDS, runs_seconds(&ours), runs_seconds(&theirs), peer_name(),
           .faster = faster);
    REPORT("peak memory", UNIT_BYTES, runs_bytes(&ours), runs_bytes(&theirs), peer_name(),
           .under = mib * MIB);
}

static void escape(void) {
    compare("Escape Route, 3 million queries, `--solve`", &escape_input, solve, 8, 300);
}

static void escape_socket(void) {
    compare("the same through `roadq curfew`, the daemon's start included", &escape_input,
            stream_curfew, 3, 300);
}

static void highway(void) {
    compare("Highway Upgrade, 600,000 roads and queries, `--solve`", &highway_input, solve, 5, 128);
}

static void gruff(void) {
    compare("King Gruff, 100,000 roads and queries, `--solve`", &gruff_input, solve, 6, 32);
}

static void thailand(void) {
    compare("Thailand, 99,999 roads, `--solve`", &thailand_input, solve, 3, 32);
}

static const struct row rows[] = {
    {"escape", escape, "escape", {&escape_input}},
    {"escape-socket", escape_socket, "escape", {&escape_input}},
    {"highway", highway, "highway", {&highway_input}},
    {"gruff", gruff, "gruff", {&gruff_input}},
    {"thailand", thailand, "thailand", {&thailand_input}},
};

const struct suite problems_suite = {"problems", "The four problems", rows, COUNT_OF(rows)};
