/* Arrays that grow as a file is read. */
#pragma once

#include "server/base/memory.h"

#include <string.h>

/* Gives the pointer `array` room for `count` items. False, and the array as it was, on failure. */
#define ARRAY_RESIZE(array, count) array_resize(&(array), count, sizeof *(array))

static inline bool array_resize(void *pointer, size_t count, size_t size) {
    void *block;
    memcpy(&block, pointer, sizeof block);
    block = memory_resize(MEMORY_GRAPH, block, count, size);
    if (block)
        memcpy(pointer, &block, sizeof block);
    return block;
}
