/* The labels of a matrix's targets, laid out for whole rows (MEMORY_BUFFER).
 *
 * Sorted by rank, the targets fall into a few runs that each share the same ancestors with a
 * source. A tile holds LABEL_GROUP targets, depth by depth, so that one pass down the source's
 * label answers them all with no look-up for any one of them. */
#pragma once

#include "server/paths/labels.h"

struct label_tiles;

/* At most about what label_tiles_create allocates. */
size_t label_tiles_bytes(const struct labels *labels, size_t count);

/* A target may repeat, or be ID_NONE. NULL when memory runs out. */
struct label_tiles *label_tiles_create(const struct labels *labels, const uint32_t *targets,
                                       uint32_t count);
void label_tiles_destroy(struct label_tiles *tiles);

void label_tiles_row(const struct label_tiles *tiles, uint32_t source, int64_t *distances);
