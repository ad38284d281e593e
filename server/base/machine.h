/* How much memory the process may use. */
#pragma once

#include <stddef.h>

/* The machine's memory, or the least limit of the process's cgroup and those above it, version 1
 * or 2. `root` is "" but for tests, which lay out their own proc and sys under it. */
size_t machine_memory(const char *root);
