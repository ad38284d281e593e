/* The command line. Wrong usage ends the program with a message and status 2. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum option {
    OPTION_GRAPH,
    OPTION_FROM,
    OPTION_TO,
    OPTION_BY,
    OPTION_GIVEN,
    OPTION_EXPLAIN,
    OPTION_GEOJSON,
    OPTION_HEAT,
    OPTION_PLOT,
    OPTION_SEED,
    OPTION_CONNECTIONS,
    OPTION_BATCH,
    OPTION_DURATION,
    OPTION_RATE,
    OPTION_QUERIES,
    OPTION_JSON,
    OPTION_PROMETHEUS,
    OPTION_SOCKET,
    OPTION_TIMEOUT,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
};

/* A set of options is these, or-ed. */
#define TAKES(name) (1U << OPTION_##name)

struct options {
    const char *given[OPTION_COUNT]; /* NULL if absent, and "" for a switch */
    char **words;                    /* whatever is not an option, in order */
    size_t word_count;
};

/* Reorders `arguments`, which the result points into. A negative number is a word. */
struct options options_parse(int count, char **arguments);

/* Refuses any option outside `allowed`, as one that `who` does not take. */
void options_restrict(const struct options *options, unsigned allowed, const char *who);

/* Refuses a value that is neither of the two. */
void options_require_either(const struct options *options, enum option option, const char *one,
                            const char *other);

/* An option's value in units of 10^-decimals, from `least` to `most`; `fallback` if absent. */
int64_t options_number(const struct options *options, enum option option, int decimals,
                       int64_t least, int64_t most, int64_t fallback);

/* The same for any word; `what` names it in the message. */
int64_t word_number(const char *word, const char *what, int decimals, int64_t least, int64_t most);

void options_describe(unsigned set);
