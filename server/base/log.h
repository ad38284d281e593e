/* The log: one printable line for each event, from any thread, with no allocation. */
#pragma once

#include <stdbool.h>

/* Events go to standard error as "roadqd: ..." unless that is switched off, and with the time in
 * front to `descriptor` unless it is -1. The caller keeps the descriptor open. */
void log_direct(bool to_standard_error, int descriptor);

__attribute__((format(printf, 1, 2))) void log_event(const char *format, ...);
