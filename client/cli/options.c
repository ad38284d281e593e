#include "client/cli/options.h"

#include "client/cli/output.h"
#include "protocol/number.h"
#include "protocol/text.h"

#include <stdio.h>

static const struct {
    const char *name;
    const char *value; /* NULL for a switch */
    const char *meaning;
} table[OPTION_COUNT] = {
    [OPTION_GRAPH] = {"--graph", "NAME", "the graph to ask, where several are loaded"},
    [OPTION_FROM] = {"--from", "NODE", "where trips start (default: the file's own)"},
    [OPTION_TO] = {"--to", "NODE", "where trips end (default: the file's own)"},
    [OPTION_BY] = {"--by", "WEIGHT", "length (the default) or time"},
    [OPTION_GIVEN] = {"--given", "WHAT", "ask the question backwards"},
    [OPTION_EXPLAIN] = {"--explain", NULL, "print each answer as JSON, with its roads"},
    [OPTION_GEOJSON] = {"--geojson", NULL, "print each answer's roads as GeoJSON"},
    [OPTION_HEAT] = {"--heat", NULL, "the least heat, in place of the shortest route"},
    [OPTION_PLOT] = {"--plot", NULL, "draw the curve in the terminal"},
    [OPTION_SEED] = {"--seed", "N", "the same seed gives the same queries"},
    [OPTION_CONNECTIONS] = {"--connections", "N", "each keeps one request in flight (default: 1)"},
    [OPTION_BATCH] = {"--batch", "N", "queries in each request (default: 1000)"},
    [OPTION_DURATION] = {"--duration", "S", "seconds to run for (default: 5)"},
    [OPTION_RATE] = {"--rate", "N", "requests a second in all (default: as many as possible)"},
    [OPTION_QUERIES] = {"--queries", "FILE", "replay these queries, in place of random ones"},
    [OPTION_JSON] = {"--json", NULL, "print the summary as one JSON object"},
    [OPTION_PROMETHEUS] = {"--prometheus", NULL, "print in Prometheus's text format"},
    [OPTION_SOCKET] = {"--socket", "PATH", "the daemon's socket (default: as for roadqd)"},
    [OPTION_TIMEOUT] = {"--timeout", "S",
                        "seconds to wait for a reply (default: 120; 0: no limit)"},
    [OPTION_HELP] = {"--help", NULL, "show this help"},
    [OPTION_VERSION] = {"--version", NULL, "show the version"},
};

static bool is_option(const char *word) {
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

static enum option find_option(const char *word) {
    size_t length = strcspn(word, "=");
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (json_span_is((struct json_span){word, length}, table[option].name))
            return option;
    if (strcmp(word, "-h") == 0)
        return OPTION_HELP;
    die(STATUS_USAGE, "unknown option %s; see roadq --help, or put -- before a value like this",
        text_excerpt(word, length).text);
}

struct options options_parse(int count, char **arguments) {
    struct options options = {.words = arguments + 1};
    bool only_words = false;
    for (int i = 1; i < count; i++) {
        char *word = arguments[i];
        if (only_words || !is_option(word)) {
            options.words[options.word_count++] = word;
            continue;
        }
        only_words = strcmp(word, "--") == 0;
        if (only_words)
            continue;
        enum option option = find_option(word);
        const char *equals = strchr(word, '=');
        if (!table[option].value && equals)
            die(STATUS_USAGE, "%s takes no value", table[option].name);
        if (table[option].value && !equals && i + 1 == count)
            die(STATUS_USAGE, "%s needs a value: %s %s", word, word, table[option].value);
        options.given[option] = equals ? equals + 1 : table[option].value ? arguments[++i] : "";
    }
    return options;
}

void options_restrict(const struct options *options, unsigned allowed, const char *who) {
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (options->given[option] && !(allowed >> option & 1))
            die(STATUS_USAGE, "%s does not take %s; see roadq %s --help", who, table[option].name,
                who);
}

void options_require_either(const struct options *options, enum option option, const char *one,
                            const char *other) {
    const char *value = options->given[option];
    if (value && strcmp(value, one) != 0 && strcmp(value, other) != 0)
        die(STATUS_USAGE, "%s must be %s or %s, not \"%s\"", table[option].name, one, other,
            text_excerpt(value, strlen(value)).text);
}

int64_t word_number(const char *word, const char *what, int decimals, int64_t least, int64_t most) {
    struct decimal number;
    int64_t value;
    if (!decimal_parse(word, strlen(word), '.', &number) || number.negative ||
        decimal_places(&number) > decimals ||
        !decimal_scale(&number, decimals, ROUND_DOWN, &value) || value < least || value > most)
        die(STATUS_USAGE, "%s must be a %snumber from %s to %s, not \"%s\"", what,
            decimals ? "" : "whole ", number_text(least, decimals).text,
            number_text(most, decimals).text, text_excerpt(word, strlen(word)).text);
    return value;
}

int64_t options_number(const struct options *options, enum option option, int decimals,
                       int64_t least, int64_t most, int64_t fallback) {
    const char *value = options->given[option];
    return value ? word_number(value, table[option].name, decimals, least, most) : fallback;
}

void options_describe(unsigned set) {
    output_format("\nOptions:\n");
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        char spelling[32];
        snprintf(spelling, sizeof spelling, "%s %s", table[option].name,
                 table[option].value ? table[option].value : "");
        if (set >> option & 1)
            output_format("  %-17s %s\n", spelling, table[option].meaning);
    }
}
