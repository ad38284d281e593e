#include "server/formats/role.h"

#include <string.h>
#include <strings.h>

enum column role_column(enum role role) {
    static const enum column columns[ROLE_COUNT] = {
        [ROLE_LENGTH] = COLUMN_LENGTH,
        [ROLE_TIME] = COLUMN_TIME,
        [ROLE_CLOSURE_COST] = COLUMN_CLOSURE_COST,
        [ROLE_UPGRADE_GAIN] = COLUMN_UPGRADE_GAIN,
        [ROLE_TEMPERATURE] = COLUMN_TEMPERATURE,
        [ROLE_OPENS] = COLUMN_OPENS,
        [ROLE_CLOSES] = COLUMN_CLOSES,
    };
    return columns[role];
}

const char *role_name(enum role role) {
    static const char *const names[ROLE_FIRST_VALUE] = {"from", "to", "id", "two_way",
                                                        "reverse_cost"};
    return role < ROLE_FIRST_VALUE ? names[role] : column_name(role_column(role));
}

enum role role_find(const char *name, size_t length) {
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (strlen(role_name(role)) == length && strncasecmp(role_name(role), name, length) == 0)
            return role;
    return ROLE_COUNT;
}
