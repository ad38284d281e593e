/* The command line of `./dev bench`, and running the rows that it names. */
#include "server/base/macros.h"
#include "tests/bench/report.h"
#include "tests/bench/suite.h"
#include "tests/bench/util.h"

#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

struct settings settings = {.runs = 5, .load_seconds = 1, .soak_seconds = 300};

static const struct suite *const suites[] = {
    &problems_suite, &load_suite, &csv_suite, &city_suite, &explain_suite, &soak_suite,
};

static const char help[] =
    "Usage: ./dev bench [OPTION...] [SUITE | ROW ...]\n"
    "\n"
    "Measures the named suites and rows, or all, and prints Markdown tables. A time is the median\n"
    "of its runs, which alternate with the peer's; memory is the highest peak. Every row checks "
    "its\n"
    "answers. The exit status is 1 for a wrong answer or a failure, not for a missed target.\n"
    "\n"
    "  --peer NAME=COMMAND  a program to measure beside; see below\n"
    "  --city FILE          a DIMACS .gr file, gzipped or not; by default one is generated\n"
    "  --city-csv FILE      any road table with lengths, for the row own-city\n"
    "  --runs N             runs of each measurement (5)\n"
    "  --duration SECONDS   of each run under steady load (1)\n"
    "  --soak SECONDS       of the soak (300)\n"
    "  --write-inputs       only write the rows' inputs, and print their folders\n"
    "\n"
    "COMMAND is split at spaces, with no shell. These peers read a problem on standard input and\n"
    "print its answers, and the whole process is timed:\n"
    "\n"
    "  escape, highway, gruff, thailand\n"
    "\n"
    "These get file names, and print `SECONDS CHECKSUM`: the time of the work alone, and the sum "
    "of\n"
    "the distances asked for, with 0 for no route. CITY is plain DIMACS. The other files have two\n"
    "nodes or one on each line, numbered as in CITY.\n"
    "\n"
    "  pairs CITY PAIRS              the distance of each pair\n"
    "  build CITY PAIRS              reading CITY and indexing it; the pairs are not timed\n"
    "  matrix CITY SOURCES TARGETS   every source to every target\n"
    "  searches CITY PAIRS           a full search from the first node, and one to the second\n"
    "  paths CITY PAIRS              the distance of each pair, and its roads\n"
    "\n"
    "Example: ./dev bench --runs 3 --city USA-road-d.NY.gr.gz --peer pairs=../hc2l gruff pairs\n"
    "\n"
    "Suites and their rows:\n";

static const char *const *peers; /* each is NAME=COMMAND */
static volatile sig_atomic_t row_pid;
static volatile sig_atomic_t interrupted;

const char *scratch_file(const char *name) {
    return format("%s/%s", settings.scratch, name);
}

static _Noreturn void refuse(const char *problem, const char *value) {
    fprintf(stderr, "bench: %s: %s; see ./dev bench --help\n", problem, value);
    exit(2);
}

static void print_help(void) {
    fputs(help, stdout);
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        printf("\n  %-9s", suites[i]->name);
        for (size_t row = 0; row < suites[i]->row_count; row++)
            printf(" %s", suites[i]->rows[row].name);
    }
    putchar('\n');
}

static bool is_named(const struct suite *suite, const struct row *row, const char *name) {
    return strcmp(name, suite->name) == 0 || strcmp(name, row->name) == 0;
}

/* The COMMAND of NAME=COMMAND, if that names this row's peer. */
static const char *command_for(const struct row *row, const char *peer) {
    size_t length = strcspn(peer, "=");
    if (!row->peer || strlen(row->peer) != length || strncmp(peer, row->peer, length) != 0)
        return NULL;
    return peer[length] && peer[length + 1 + strspn(peer + length + 1, " ")] ? peer + length + 1
                                                                             : NULL;
}

static bool is_known(const char *word, bool as_peer) {
    for (size_t i = 0; i < COUNT_OF(suites); i++) {
        for (size_t at = 0; at < suites[i]->row_count; at++) {
            const struct row *row = &suites[i]->rows[at];
            if (as_peer ? command_for(row, word) != NULL : is_named(suites[i], row, word))
                return true;
        }
    }
    return false;
}

static double read_number(const char *text, double least, double most) {
    char *end;
    double value = strtod(text, &end);
    if (*end || !(value >= least && value <= most))
        refuse(format("not a number from %g to %g", least, most), text);
    return value;
}

static const char *read_path(const char *text) {
    const char *path = realpath(text, NULL);
    if (!path)
        refuse(strerror(errno), text);
    return path;
}

/* Returns whether only the inputs are wanted. */
static bool read_options(int count, char **words) {
    static const struct option options[] = {
        {"peer", required_argument, NULL, 'p'},
        {"city", required_argument, NULL, 'c'},
        {"city-csv", required_argument, NULL, 'v'},
        {"runs", required_argument, NULL, 'r'},
        {"duration", required_argument, NULL, 'd'},
        {"soak", required_argument, NULL, 's'},
        {"write-inputs", no_argument, NULL, 'w'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    bool inputs_only = false;
    peers = allocate(1, sizeof *peers);
    for (int option; (option = getopt_long(count, words, ":h", options, NULL)) != -1;) {
        switch (option) {
        case 'p':
            if (!is_known(optarg, true))
                refuse("not a peer's NAME=COMMAND", optarg);
            peers = args_join(ARGS(optarg), peers);
            break;
        case 'c':
            settings.city = read_path(optarg);
            break;
        case 'v':
            settings.city_csv = read_path(optarg);
            break;
        case 'r':
            settings.runs = (size_t)read_number(optarg, 1, RUNS_MAX);
            break;
        case 'd':
            settings.load_seconds = read_number(optarg, 0.1, 3600);
            break;
        case 's':
            settings.soak_seconds = read_number(optarg, 1, 86400);
            break;
        case 'w':
            inputs_only = true;
            break;
        case 'h':
            print_help();
            exit(0);
        default:
            refuse(option == ':' ? "a value is missing" : "unknown option", words[optind - 1]);
        }
    }
    return inputs_only;
}

static void read_environment(void) {
    const char *build = getenv("ROADQ_BUILD");
    const char *source = getenv("ROADQ_SOURCE");
    if (!build || !source)
        refuse("not set", "ROADQ_BUILD and ROADQ_SOURCE");
    build = read_path(build);
    settings.source = read_path(source);
    settings.inputs = format("%s/tests/bench/inputs", build);
    settings.roadqd = format("%s/server/daemon/roadqd", build);
    settings.roadq = format("%s/client/roadq", build);
}

static void print_machine(void) {
    const char *model = strstr(file_text("/proc/cpuinfo"), "model name");
    model = model ? strchrnul(model, ':') + 2 : "unknown";
    printf("Processor: %.*s, %ld cores. Times are medians of %zu runs. City: %s.\n",
           (int)strcspn(model, "\n"), model, sysconf(_SC_NPROCESSORS_ONLN), settings.runs,
           settings.city ? basename(settings.city) : "generated, since none was given");
}

static void end_row(int number) {
    interrupted = number;
    kill(row_pid, SIGKILL);
}

static void on_interrupt(void (*handler)(int)) {
    signal(SIGINT, handler);
    signal(SIGTERM, handler);
}

static bool run_row(const struct row *row) {
    const char *temporary = getenv("TMPDIR");
    settings.scratch = mkdtemp(format("%s/roadq-bench-XXXXXX", temporary ? temporary : "/tmp"));
    if (!settings.scratch)
        fail("cannot make a temporary folder: %s", strerror(errno));
    settings.peer = NULL;
    for (size_t i = 0; peers[i] && !settings.peer; i++)
        settings.peer = command_for(row, peers[i]);
    report_row(row->name);

    struct process process = process_fork(row->name);
    if (!process.pid) {
        row->run();
        exit(0);
    }
    /* An interrupt ends the row first, so that this process can clear up after it. */
    row_pid = process.pid;
    on_interrupt(end_row);
    int status = 1;
    waitpid(process.pid, &status, 0);
    on_interrupt(SIG_DFL);
    process_run(ARGS("rm", "-r", settings.scratch), NULL, NULL);
    if (interrupted)
        raise(interrupted);
    if (status)
        report_note("standard error says why", "**failed**");
    return !status;
}

static bool run_suite(const struct suite *suite, char **names, bool inputs_only) {
    bool passed = true;
    bool titled = inputs_only;
    for (const struct row *row = suite->rows; row < suite->rows + suite->row_count; row++) {
        bool chosen = !names[0];
        for (size_t i = 0; names[i]; i++)
            chosen |= is_named(suite, row, names[i]);
        if (!chosen)
            continue;
        if (!titled)
            report_suite(suite->title);
        titled = true;
        for (size_t i = 0; i < COUNT_OF(row->inputs) && row->inputs[i]; i++) {
            const char *folder = input_folder(row->inputs[i]);
            if (inputs_only)
                printf("%s: %s\n", row->name, folder);
        }
        if (!inputs_only)
            passed &= run_row(row);
    }
    return passed;
}

int main(int count, char **words) {
    bool inputs_only = read_options(count, words);
    for (int i = optind; i < count; i++)
        if (!is_known(words[i], false))
            refuse("no such suite or row", words[i]);
    read_environment();
    if (!inputs_only)
        print_machine();
    bool passed = true;
    for (size_t i = 0; i < COUNT_OF(suites); i++)
        passed &= run_suite(suites[i], words + optind, inputs_only);
    return !passed;
}
