#include "server/base/buffer.h"

#include "server/base/macros.h"
#include "server/base/memory.h"

enum { FIRST_CAPACITY = 480 };

char *buffer_grow(struct buffer *buffer, size_t count) {
    if (buffer->refused)
        return NULL;
    size_t needed = buffer->length + count;
    size_t capacity = MAX(needed, MAX(2 * buffer->capacity, (size_t)FIRST_CAPACITY));
    /* Near the budget's end, doubling would refuse what fits. */
    size_t spare = memory_available(MEMORY_BUFFER) / 2;
    if (capacity - needed > spare)
        capacity = needed + spare;
    char *data = memory_resize(MEMORY_BUFFER, buffer->data, capacity + DIGITS_PADDING, 1);
    if (!data) {
        buffer->refused = capacity + DIGITS_PADDING;
        return NULL;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return data + buffer->length;
}

void buffer_finish(struct buffer *buffer) {
    memory_free(buffer_take(buffer).data);
}
