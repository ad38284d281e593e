#include "client/cli/commands.h"

#include "client/cli/output.h"

#define ENDS (TAKES(FROM) | TAKES(TO))
#define ANY_QUESTION (TAKES(GRAPH) | TAKES(EXPLAIN) | TAKES(GEOJSON))

static const struct command commands[] = {
    {
        .name = "closure",
        .run = query_run,
        .options = ANY_QUESTION | ENDS | TAKES(BY) | TAKES(GIVEN),
        .word_count = -1,
        .question = {1, "LIMIT", "limit", "budget", "none"},
        .usage = "[LIMIT ...]",
        .summary = "the cost of closing every road on a trip no longer than LIMIT",
        .help = "With --given budget, each value is a budget, and the answer is the highest limit\n"
                "at which the cost steps up and stays within it.\n\n"
                "Examples:\n"
                "  roadq closure 8 6 90 94\n"
                "  roadq closure --from Mill --to Harbour --given budget 5000\n",
    },
    {
        .name = "upgrade",
        .run = query_run,
        .options = ANY_QUESTION | ENDS | TAKES(GIVEN),
        .word_count = -1,
        .question = {1, "K", "upgrades", "time", "none"},
        .usage = "[K ...]",
        .summary = "the least travel time after K upgrades",
        .help = "With --given time, each value is a target time, and the answer is the fewest\n"
                "upgrades that reach it.\n\n"
                "Examples:\n"
                "  roadq upgrade 0 1 2\n"
                "  roadq upgrade --from 1 --to 4 --given time 600\n",
    },
    {
        .name = "curfew",
        .run = query_run,
        .options = ANY_QUESTION | TAKES(GIVEN),
        .word_count = -1,
        .question = {3, "FROM TO TIME", "departure", "arrival", "unreachable"},
        .usage = "[FROM TO TIME ...]",
        .summary = "how long a trip takes when roads keep hours, waits included",
        .help = "TIME is the departure: a number, or HH:MM[:SS]. With --given arrival it is the\n"
                "arrival, and the answer is how long before it one must leave.\n\n"
                "Examples:\n"
                "  roadq curfew 0 3 5\n"
                "  roadq curfew --given arrival --explain Mill Harbour 08:30\n",
    },
    {
        .name = "heat",
        .run = query_run,
        .options = ANY_QUESTION,
        .word_count = -1,
        .question = {.fields = 2, .shape = "FROM TO"},
        .usage = "[FROM TO ...]",
        .summary = "the least sum of length times temperature",
        .help = "Examples:\n"
                "  roadq heat 0 5\n"
                "  roadq heat --geojson Mill Harbour > walk.geojson\n",
    },
    {
        .name = "route",
        .run = query_run,
        .options = ANY_QUESTION | TAKES(BY),
        .word_count = -1,
        .question = {.fields = 2, .shape = "FROM TO"},
        .usage = "[FROM TO ...]",
        .summary = "the least length, or time",
        .help = "Examples:\n"
                "  roadq route --by time Mill Harbour\n"
                "  roadq route < pairs.txt > lengths.txt\n",
    },
    {
        .name = "matrix",
        .run = matrix_run,
        .options = TAKES(GRAPH) | TAKES(BY) | TAKES(HEAT),
        .word_count = 2,
        .usage = "SOURCES-FILE TARGETS-FILE",
        .summary = "route or heat from every source to every target, as CSV",
        .help = "Each file has one node a line, and one of them may be - for standard input.\n"
                "A cell is blank where there is no route.\n\n"
                "Example:\n"
                "  roadq matrix --by time homes.txt schools.txt > times.csv\n",
    },
    {
        .name = "curve",
        .run = curve_run,
        .options = TAKES(GRAPH) | ENDS | TAKES(BY) | TAKES(PLOT),
        .word_count = 1,
        .names_method = true,
        .usage = "closure|upgrade",
        .summary = "cost against limit, or time against upgrades, as CSV",
        .help = "Examples:\n"
                "  roadq curve closure > costs.csv\n"
                "  roadq curve upgrade --from Mill --to Harbour --plot\n",
    },
    {
        .name = "sample",
        .run = sample_run,
        .options = TAKES(GRAPH) | ENDS | TAKES(BY) | TAKES(SEED),
        .word_count = 2,
        .names_method = true,
        .usage = "METHOD COUNT",
        .summary = "random valid queries, one a line",
        .help = "METHOD is closure, upgrade, curfew, heat or route.\n\n"
                "Example:\n"
                "  roadq sample route 1000 --seed 7 | roadq route\n",
    },
    {
        .name = "bench",
        .run = bench_run,
        .options = QUESTION_OPTIONS | TAKES(SEED) | TAKES(CONNECTIONS) | TAKES(BATCH) |
                   TAKES(DURATION) | TAKES(RATE) | TAKES(QUERIES) | TAKES(JSON),
        .word_count = 1,
        .names_method = true,
        .usage = "METHOD",
        .summary = "put the daemon under load, and measure its speed",
        .help = "METHOD is closure, upgrade, curfew, heat or route. With --rate, latency counts\n"
                "from when a request was due. Any error makes the exit status 1.\n\n"
                "Examples:\n"
                "  roadq bench route --connections 4 --batch 10000\n"
                "  roadq bench curfew --batch 1 --rate 2000 --queries trips.txt --json\n",
    },
    {
        .name = "call",
        .run = call_run,
        .summary = "pass JSON-RPC lines from standard input, and print the replies",
        .help = "Example:\n"
                "  echo '{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}' | roadq call\n",
    },
    {
        .name = "info",
        .run = info_run,
        .summary = "the daemon's graphs, indexes and limits, as JSON",
        .help = "Example:\n  roadq info | jq -r '.graphs[].name'\n",
    },
    {
        .name = "stats",
        .run = stats_run,
        .options = TAKES(PROMETHEUS),
        .summary = "the daemon's counters and latencies, as JSON",
        .help = "Example:\n  roadq stats --prometheus > roadq.prom\n",
    },
    {
        .name = "ping",
        .run = ping_run,
        .summary = "print pong if the daemon answers",
        .help = "Example:\n  roadq ping --timeout 2 || echo down\n",
    },
    {
        .name = "reload",
        .run = reload_run,
        .summary = "have the daemon read its files again, and wait for the outcome",
        .help = "After a failed reload the old graphs go on serving, and the exit status is 1.\n\n"
                "Example:\n  mv new-roads.csv roads.csv && roadq reload\n",
    },
    {
        .name = "stop",
        .run = stop_run,
        .summary = "stop the daemon, and wait until it has gone",
        .help = "Example:\n  roadq stop --socket /tmp/town.sock\n",
    },
    {0},
};

static const char about_queries[] =
    "With no values, queries come from standard input, one a line, with fields split\n"
    "by tabs, else commas, else spaces. Each gets one line of output: the number,\n"
    "unreachable, none, or error with the cause on standard error.\n";

const struct command *command_find(const char *name) {
    for (const struct command *command = commands; command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

static void describe_program(void) {
    output_format("Usage: roadq COMMAND [OPTION ...] [VALUE ...]\n"
                  "Asks roadqd what-if questions about a road network.\n\nCommands:\n");
    for (const struct command *command = commands; command->name; command++)
        output_format("  %-8s %s\n", command->name, command->summary);
    options_describe(COMMON_OPTIONS | TAKES(VERSION));
    output_format("\n%s\n"
                  "Examples:\n"
                  "  roadqd --detach roads.csv\n"
                  "  roadq route Mill Harbour\n"
                  "  roadq curfew < trips.txt > durations.txt\n"
                  "  roadq closure --help\n"
                  "  roadq stop\n\n"
                  "Exit status: 0 success, 1 a bad file or a failed query, 2 wrong usage,\n"
                  "3 no daemon to reach.\n",
                  about_queries);
}

void command_describe(const struct command *command) {
    if (!command) {
        describe_program();
        return;
    }
    output_format("Usage: roadq %s [OPTION ...]%s%s\n  %s\n", command->name,
                  command->usage ? " " : "", command->usage ? command->usage : "",
                  command->summary);
    options_describe(command->options | COMMON_OPTIONS);
    if (command->question.fields)
        output_format("\n%s", about_queries);
    output_format("\n%s", command->help);
}
