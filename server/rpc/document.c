#include "server/rpc/document.h"

#include "protocol/number.h"
#include "server/base/memory.h"

#include <pthread.h>

static _Thread_local bool ran_out;

static void *allocate(size_t bytes) {
    void *block = memory_alloc(MEMORY_BUFFER, bytes, 1);
    ran_out |= !block;
    return block;
}

void document_set_up(void) {
    cJSON_InitHooks(&(cJSON_Hooks){allocate, memory_free});
}

cJSON *document_parse(const char *text, size_t length) {
    /* Every parse writes a global of cJSON's. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    cJSON *document = cJSON_ParseWithLength(text, length);
    pthread_mutex_unlock(&lock);
    return document;
}

cJSON *document_begin(void) {
    ran_out = false;
    return cJSON_CreateObject();
}

void document_add_number(cJSON *object, const char *name, int64_t value, int decimals) {
    cJSON_AddRawToObject(object, name, number_text(value, decimals).text);
}

void document_add_count(cJSON *object, const char *name, uint64_t count) {
    document_add_number(object, name, count < INT64_MAX ? (int64_t)count : INT64_MAX, 0);
}

cJSON *document_append(cJSON *array, cJSON *item) {
    if (cJSON_AddItemToArray(array, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

bool document_write(cJSON *document, struct buffer *out) {
    char *text = ran_out ? NULL : cJSON_PrintUnformatted(document);
    cJSON_Delete(document);
    if (!text)
        return false;
    buffer_append_text(out, text);
    cJSON_free(text);
    return true;
}
