#include "server/formats/graph_options.h"

#include "server/base/macros.h"

#include <string.h>

enum { DEFAULT_DECIMALS = 6, DEFAULT_DAY = 86400 };
#define DAY_MAX INT64_C(1000000000000000000)

struct graph_options graph_options_default(void) {
    return (struct graph_options){.format = FORMAT_UNKNOWN, .decimals = DEFAULT_DECIMALS};
}

static bool set_format(struct graph_options *options, const char *value, struct error *error) {
    for (enum file_format format = 0; format <= FORMAT_UNKNOWN; format++) {
        if (strcmp(value, format == FORMAT_UNKNOWN ? "auto" : format_name(format)) == 0) {
            options->format = format;
            return true;
        }
    }
    return error_set(error,
                     "--format takes gruff, escape, highway, thailand, csv, dimacs or auto, not "
                     "\"%s\"",
                     value);
}

static bool set_column(struct graph_options *options, const char *value, struct error *error) {
    const char *equals = strchr(value, '=');
    enum role role = equals ? role_find(value, (size_t)(equals - value)) : ROLE_COUNT;
    if (role == ROLE_COUNT)
        return error_set(error,
                         "--column takes ROLE=SOURCE, where ROLE is from, to, id, two_way, length, "
                         "reverse_cost, time, closure_cost, upgrade_gain, temperature, opens or "
                         "closes, not \"%s\"",
                         value);
    if (equals[1] == '\0' && (role == ROLE_FROM || role == ROLE_TO))
        return error_set(error, "--column %s leaves out an end of every road; name its column",
                         value);
    options->sources[role] = equals + 1;
    return true;
}

static bool set_day(struct graph_options *options, const char *value, struct error *error) {
    struct decimal day;
    int64_t whole;
    if (!decimal_parse(value, strlen(value), '.', &day) || day.negative || day.digits == 0 ||
        !decimal_scale(&day, 0, ROUND_UP, &whole) || whole > DAY_MAX)
        return error_set(error, "--day takes a number above 0 and up to 1e18, not \"%s\"", value);
    options->day = day;
    return true;
}

static bool set_decimals(struct graph_options *options, const char *value, struct error *error) {
    int64_t decimals;
    if (!number_parse_plain(value, strlen(value), &decimals) || decimals < 0 ||
        decimals > NUMBER_DECIMALS_MAX)
        return error_set(error, "--decimals takes a whole number from 0 to %d, not \"%s\"",
                         NUMBER_DECIMALS_MAX, value);
    options->decimals = (int)decimals;
    return true;
}

static bool set_nodes(struct graph_options *options, const char *value, struct error *error) {
    (void)error;
    options->nodes = *value ? value : NULL;
    return true;
}

bool graph_options_set(struct graph_options *options, const char *name, const char *value,
                       struct error *error) {
    static const struct {
        const char *name;
        bool (*set)(struct graph_options *, const char *, struct error *);
    } setters[] = {{"format", set_format},
                   {"column", set_column},
                   {"day", set_day},
                   {"decimals", set_decimals},
                   {"nodes", set_nodes}};
    for (size_t i = 0; i < COUNT_OF(setters); i++)
        if (strcmp(name, setters[i].name) == 0)
            return value ? setters[i].set(options, value, error)
                         : error_set(error, "--%s needs a value", name);
    if (strcmp(name, "no-header") == 0)
        options->no_header = true;
    else if (strcmp(name, "two-way") == 0)
        options->two_way = true;
    else
        return error_set(error, "--%s is no graph option", name);
    return true;
}

struct decimal graph_options_day(const struct graph_options *options, int64_t file_day) {
    if (options->day.digits > 0)
        return options->day;
    return (struct decimal){.digits = file_day > 0 ? (uint64_t)file_day : DEFAULT_DAY};
}
