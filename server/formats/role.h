/* What a column of a file can mean: the names that --column takes. */
#pragma once

#include "server/graph/graph.h"

#include <stddef.h>

enum role {
    ROLE_FROM,
    ROLE_TO,
    ROLE_ID,
    ROLE_TWO_WAY,
    ROLE_REVERSE_COST,
    /* From here on, each fills one of the graph's columns. */
    ROLE_LENGTH,
    ROLE_TIME,
    ROLE_CLOSURE_COST,
    ROLE_UPGRADE_GAIN,
    ROLE_TEMPERATURE,
    ROLE_OPENS,
    ROLE_CLOSES,
    ROLE_COUNT,
    ROLE_FIRST_VALUE = ROLE_LENGTH,
};

const char *role_name(enum role role);

/* For the roles from ROLE_FIRST_VALUE on. */
enum column role_column(enum role role);

/* In any case; ROLE_COUNT if there is none of that name. */
enum role role_find(const char *name, size_t length);

/* The values that a road may go without. */
static inline bool role_has_blanks(enum role role) {
    return role == ROLE_UPGRADE_GAIN || role == ROLE_OPENS || role == ROLE_CLOSES;
}
