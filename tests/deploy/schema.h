/* As much of JSON Schema as openrpc.json uses. It is stricter than the standard in one way: a
 * member that a schema does not mention is a mismatch, so nothing can go undocumented. */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

/* NULL if there is none, or no object. */
const cJSON *member(const cJSON *object, const char *name);

/* What {"$ref": ...} points to in `document`, and anything else as it is. Fails the test if the
 * reference leads nowhere. */
const cJSON *schema_resolve(const cJSON *document, const cJSON *item);

bool schema_allows(const cJSON *document, const cJSON *schema, const cJSON *value);
