/* cJSON, made safe to use here: within the budget, on any thread, and with exact numbers. */
#pragma once

#include "server/base/buffer.h"

#include <cJSON.h>
#include <stdint.h>

/* Once, before any thread starts. */
void document_set_up(void);

/* For text that is known to be valid, so NULL means that memory ran out. */
cJSON *document_parse(const char *text, size_t length);

/* Starts an object to be filled on this thread. cJSON's functions and those below take NULL for
 * a parent, so filling needs no checks: document_write notices anything that failed. */
cJSON *document_begin(void);

void document_add_number(cJSON *object, const char *name, int64_t value, int decimals);
void document_add_count(cJSON *object, const char *name, uint64_t count);

/* Puts `item` at the end of `array` and returns it; or deletes it, and returns NULL. */
cJSON *document_append(cJSON *array, cJSON *item);

/* Appends the document to `out`, and deletes it. False if memory ran out since it began. */
bool document_write(cJSON *document, struct buffer *out);
