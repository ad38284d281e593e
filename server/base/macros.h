/* MIN, MAX and COUNT_OF. The first two evaluate their arguments twice. */
#pragma once

#include <sys/param.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
