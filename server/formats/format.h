/* The kinds of file that roadqd reads. */
#pragma once

#include <stdbool.h>

enum file_format {
    FORMAT_GRUFF,
    FORMAT_ESCAPE,
    FORMAT_HIGHWAY,
    FORMAT_THAILAND,
    FORMAT_CSV,
    FORMAT_DIMACS,
    FORMAT_COUNT,
    FORMAT_UNKNOWN = FORMAT_COUNT, /* to be recognised from the content */
};

static inline bool format_is_problem(enum file_format format) {
    return format < FORMAT_CSV;
}

/* As --format takes it. */
static inline const char *format_name(enum file_format format) {
    static const char *const names[FORMAT_COUNT] = {"gruff",    "escape", "highway",
                                                    "thailand", "csv",    "dimacs"};
    return names[format];
}
