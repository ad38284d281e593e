#include "server/daemon/options.h"

#include "protocol/number.h"
#include "server/base/parallel.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum flag {
    FLAG_FILE = 1, /* getopt's own */
    FLAG_HELP = 'h',
    FLAG_VERSION = 256,
    FLAG_SOLVE,
    FLAG_THREADS,
    FLAG_MEMORY,
    FLAG_FORMAT,
    /* The rest mean nothing to --solve. */
    FLAG_GRAPH_OPTION,
    FLAG_SOCKET,
    FLAG_SOCKET_MODE,
    FLAG_DETACH,
    FLAG_LOG,
    FLAG_MAX_REQUEST,
    FLAG_MAX_ANSWERS,
    FLAG_MAX_CONNECTIONS,
    FLAG_TIMEOUT,
};

static const struct option flags[] = {
    {"help", no_argument, NULL, FLAG_HELP},
    {"version", no_argument, NULL, FLAG_VERSION},
    {"solve", no_argument, NULL, FLAG_SOLVE},
    {"threads", required_argument, NULL, FLAG_THREADS},
    {"memory", required_argument, NULL, FLAG_MEMORY},
    {"format", required_argument, NULL, FLAG_FORMAT},
    {"column", required_argument, NULL, FLAG_GRAPH_OPTION},
    {"no-header", no_argument, NULL, FLAG_GRAPH_OPTION},
    {"two-way", no_argument, NULL, FLAG_GRAPH_OPTION},
    {"day", required_argument, NULL, FLAG_GRAPH_OPTION},
    {"decimals", required_argument, NULL, FLAG_GRAPH_OPTION},
    {"nodes", required_argument, NULL, FLAG_GRAPH_OPTION},
    {"socket", required_argument, NULL, FLAG_SOCKET},
    {"socket-mode", required_argument, NULL, FLAG_SOCKET_MODE},
    {"detach", no_argument, NULL, FLAG_DETACH},
    {"log", required_argument, NULL, FLAG_LOG},
    {"max-request", required_argument, NULL, FLAG_MAX_REQUEST},
    {"max-answers", required_argument, NULL, FLAG_MAX_ANSWERS},
    {"max-connections", required_argument, NULL, FLAG_MAX_CONNECTIONS},
    {"timeout", required_argument, NULL, FLAG_TIMEOUT},
    {0},
};

#define SIZE_LIMIT (INT64_C(1) << 50)
#define TIMEOUT_LIMIT_SECONDS INT64_C(1000000000)

struct parsing {
    struct options *options;
    struct graph_options graph;
    const char *unused_graph_option; /* one that no file has followed yet */
    const char *serving_option;      /* one that --solve would ignore */
    struct error *error;
};

/* K, M and G are powers of 1024, and may have a B or an iB after them. */
static bool read_size(const char *name, const char *text, int64_t largest, size_t *size,
                      struct error *error) {
    static const char units[] = "KkMmGg";
    size_t length = strspn(text, "0123456789.");
    const char *unit = text[length] ? strchr(units, text[length]) : NULL;
    const char *rest = text + length + (unit != NULL);
    int shift = unit ? 10 * (int)((unit - units) / 2 + 1) : 0;
    struct decimal number;
    int64_t thousandths;
    if (decimal_parse(text, length, '.', &number) && decimal_places(&number) <= (unit ? 3 : 0) &&
        decimal_scale(&number, 3, ROUND_DOWN, &thousandths) &&
        (!*rest || (unit && (strcmp(rest, "B") == 0 || strcmp(rest, "iB") == 0)))) {
        __int128 value = ((__int128)thousandths << shift) / 1000;
        *size = (size_t)value;
        if (value >= 1 && value <= largest)
            return true;
    }
    return error_set(error, "--%s takes a number from 1 to %s%s, not \"%s\"", name,
                     number_text(largest, 0).text, largest == SIZE_LIMIT ? ", such as 64M" : "",
                     text);
}

static bool read_timeout(const char *text, int64_t *timeout_ns, struct error *error) {
    size_t length = strlen(text);
    length -= length > 0 && text[length - 1] == 's';
    struct decimal seconds;
    if (decimal_parse(text, length, '.', &seconds) && !seconds.negative &&
        decimal_scale(&seconds, 9, ROUND_UP, timeout_ns) && *timeout_ns > 0 &&
        *timeout_ns <= TIMEOUT_LIMIT_SECONDS * NS_PER_SECOND)
        return true;
    return error_set(error, "--timeout takes seconds above 0, such as 60 or 0.5, not \"%s\"", text);
}

static bool read_mode(const char *text, mode_t *mode, struct error *error) {
    char *end;
    unsigned long value = strtoul(text, &end, 8);
    *mode = (mode_t)value;
    return (text[0] >= '0' && text[0] <= '7' && !*end && value <= 0777) ||
           error_set(error, "--socket-mode takes an octal mode such as 0660, not \"%s\"", text);
}

/* A file whose own name has an equals sign is still a file. */
static bool add_file(struct parsing *parsing, char *argument) {
    struct graph_source *source = &parsing->options->sources[parsing->options->source_count++];
    *source = (struct graph_source){.path = argument, .options = parsing->graph};
    parsing->unused_graph_option = NULL;
    char *equals = argument + strcspn(argument, "=/");
    if (*equals != '=' || access(argument, F_OK) == 0)
        return true;
    if (equals == argument || !equals[1])
        return error_set(parsing->error, "\"%s\" lacks a part; write NAME=FILE", argument);
    *equals = '\0';
    source->name = argument;
    source->path = equals + 1;
    return true;
}

static bool apply(struct parsing *parsing, const struct option *flag, const char *value) {
    struct options *options = parsing->options;
    struct limits *limits = &options->limits;
    struct error *error = parsing->error;
    if (flag->val >= FLAG_GRAPH_OPTION)
        parsing->serving_option = flag->name;
    switch (flag->val) {
    case FLAG_SOLVE:
        options->action = ACTION_SOLVE;
        return true;
    case FLAG_THREADS:
        return read_size(flag->name, value, PARALLEL_THREADS_MAX, &options->threads, error);
    case FLAG_MEMORY:
        return read_size(flag->name, value, SIZE_LIMIT, &options->memory, error);
    case FLAG_SOCKET:
        options->socket_path = value;
        return true;
    case FLAG_SOCKET_MODE:
        return read_mode(value, &options->socket_mode, error);
    case FLAG_DETACH:
        options->detach = true;
        return true;
    case FLAG_LOG:
        options->log_path = value;
        return true;
    case FLAG_MAX_REQUEST:
        return read_size(flag->name, value, SIZE_LIMIT, &limits->max_request, error);
    case FLAG_MAX_ANSWERS:
        return read_size(flag->name, value, SIZE_LIMIT, &limits->max_answers, error);
    case FLAG_MAX_CONNECTIONS:
        return read_size(flag->name, value, INT32_MAX, &limits->max_connections, error);
    case FLAG_TIMEOUT:
        return read_timeout(value, &limits->timeout_ns, error);
    default:
        parsing->unused_graph_option = flag->name;
        return graph_options_set(&parsing->graph, flag->name, value, error);
    }
}

static bool check_solve(struct parsing *parsing) {
    struct options *options = parsing->options;
    if (parsing->serving_option)
        return error_set(parsing->error, "--solve does not take --%s; leave it out",
                         parsing->serving_option);
    if (options->source_count > 1)
        return error_set(parsing->error, "--solve takes one file; run it once for each");
    if (parsing->graph.format != FORMAT_UNKNOWN && !format_is_problem(parsing->graph.format))
        return error_set(
            parsing->error,
            "a %s file has no queries of its own to solve; serve it, and ask with roadq",
            format_name(parsing->graph.format));
    const char *path = options->source_count > 0 ? options->sources[0].path : "-";
    options->sources[0] = (struct graph_source){.path = path, .options = parsing->graph};
    options->source_count = 1;
    return true;
}

static bool check_serve(const struct parsing *parsing) {
    if (parsing->options->source_count == 0)
        return error_set(parsing->error, "no file to serve; name one, as in: roadqd roads.csv");
    return !parsing->unused_graph_option ||
           error_set(parsing->error,
                     "--%s holds for the files after it, and none follows; move it "
                     "before the file",
                     parsing->unused_graph_option);
}

/* getopt would take any unique start of a name, which a later flag could make ambiguous. */
static bool is_spelled_out(const char *argument, const struct option *flag) {
    return strcspn(argument + 2, "=") == strlen(flag->name);
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error) {
    *options = (struct options){.socket_mode = 0600, .limits = LIMITS_DEFAULT};
    options->sources = memory_alloc(MEMORY_GRAPH, (size_t)argc + 1, sizeof *options->sources);
    if (!options->sources)
        return error_out_of_memory(error);
    struct parsing parsing = {.options = options, .graph = graph_options_default(), .error = error};
    for (;;) {
        int index = 0;
        const char *argument = argv[optind];
        int flag = getopt_long(argc, argv, "-:h", flags, &index);
        if (flag == -1)
            break;
        if (flag == ':')
            return error_set(error, "%s needs a value", argument);
        if (flag == '?' && optopt >= FLAG_VERSION)
            return error_set(error, "%.*s takes no value", (int)strcspn(argument, "="), argument);
        if (flag == '?' || (flag >= FLAG_VERSION && !is_spelled_out(argument, &flags[index])))
            return error_set(error, "unknown option %s", argument);
        if (flag == FLAG_HELP || flag == FLAG_VERSION) {
            options->action = flag == FLAG_HELP ? ACTION_HELP : ACTION_VERSION;
            return true;
        }
        if (!(flag == FLAG_FILE ? add_file(&parsing, optarg)
                                : apply(&parsing, &flags[index], optarg)))
            return false;
    }
    for (; optind < argc; optind++)
        if (!add_file(&parsing, argv[optind]))
            return false;
    return options->action == ACTION_SOLVE ? check_solve(&parsing) : check_serve(&parsing);
}

void options_finish(struct options *options) {
    memory_free(options->sources);
    *options = (struct options){0};
}
