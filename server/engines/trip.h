/* One query of `curfew`. */
#pragma once

#include <stdint.h>

enum trip_given { GIVEN_DEPARTURE, GIVEN_ARRIVAL };

struct trip {
    uint32_t from;
    uint32_t to;
    int64_t time; /* of departure or of arrival: from 0 to the day, both included */
};
