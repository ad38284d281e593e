/* The order in which a hierarchy contracts the nodes: those with few neighbours first, then the
 * core that is left by nested dissection (METIS). It depends on no weight, and the same skeleton
 * always gets the same order.
 *
 * Safe on any thread, though METIS runs for one caller at a time. It reseeds rand(), and takes
 * over SIGTERM and SIGABRT while it runs, so a program that expects SIGTERM must block it. */
#pragma once

#include "server/paths/skeleton.h"

enum order_outcome {
    ORDER_FOUND,
    ORDER_NO_MEMORY,
    ORDER_NO_SEPARATORS, /* METIS was not tried: it would be slow, and its order useless */
    ORDER_METIS_FAILED,
};

/* Fills `order` with every node, the first to be contracted first. */
enum order_outcome order_find(const struct skeleton *skeleton, uint32_t *order);
