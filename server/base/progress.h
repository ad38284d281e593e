/* A line on the terminal that says how a long load is going. Safe on any thread.
 *
 * Nothing shows until progress_enable, nor in the first half second after it, nor more than ten
 * times a second, so a loop may report every few thousand rows at no cost. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Has an effect only where standard error is a terminal. Disabling clears the line. */
void progress_enable(bool enabled);

/* "reading roads.csv: 40%", or without the share where `total` is 0. */
void progress_show(const char *action, const char *subject, uint64_t done, uint64_t total);

/* Call before writing anything else to standard error. */
void progress_clear(void);
