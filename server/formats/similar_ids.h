/* Finds one place that was typed in two ways, and so became two nodes. */
#pragma once

#include "server/graph/ids.h"

/* Larger tables are written by programs, and the search would only slow their start. */
enum { SIMILAR_IDS_NODES_MAX = 100000 };

/* Logs one warning if some ids differ only in the case of Latin-1 letters, in full-width forms, in
 * the kind or count of spaces, or in a last full stop. Linear in the ids' text. False for want of
 * memory. */
bool similar_ids_warn(const struct ids *nodes, const char *file_name);
