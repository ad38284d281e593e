#include "tests/deploy/schema.h"

#include "tests/support/check.h"

#include <stdio.h>

const cJSON *member(const cJSON *object, const char *name) {
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

const cJSON *schema_resolve(const cJSON *document, const cJSON *item) {
    const char *reference = cJSON_GetStringValue(member(item, "$ref"));
    char group[64];
    char name[64];
    if (!reference)
        return item;
    assert_int_equal(sscanf(reference, "#/components/%63[^/]/%63s", group, name), 2);
    item = member(member(member(document, "components"), group), name);
    if (!item)
        fail_msg("%s leads nowhere", reference);
    return item;
}

static bool has_type(const cJSON *document, const cJSON *type, const cJSON *value) {
    (void)document;
    const char *name = cJSON_IsString(value)   ? "string"
                       : cJSON_IsNumber(value) ? "number"
                       : cJSON_IsBool(value)   ? "boolean"
                       : cJSON_IsArray(value)  ? "array"
                       : cJSON_IsObject(value) ? "object"
                                               : "null";
    bool is_whole =
        cJSON_IsNumber(value) && value->valuedouble == (double)(int64_t)value->valuedouble;
    return strcmp(type->valuestring, name) == 0 ||
           (is_whole && strcmp(type->valuestring, "integer") == 0);
}

static bool equals(const cJSON *document, const cJSON *choice, const cJSON *value) {
    (void)document;
    return cJSON_Compare(choice, value, true);
}

/* `choices` is a list, or a single one, or absent and then no constraint. */
static bool any_holds(const cJSON *document, const cJSON *choices, const cJSON *value,
                      bool (*holds)(const cJSON *, const cJSON *, const cJSON *)) {
    if (!cJSON_IsArray(choices))
        return !choices || holds(document, choices, value);
    for (const cJSON *choice = choices->child; choice; choice = choice->next)
        if (holds(document, choice, value))
            return true;
    return false;
}

static bool allows_items(const cJSON *document, const cJSON *schema, const cJSON *array) {
    const cJSON *items = member(schema, "items");
    bool is_tuple = cJSON_IsArray(items);
    if (is_tuple && cJSON_GetArraySize(items) != cJSON_GetArraySize(array))
        return false;
    int position = 0;
    for (const cJSON *item = array->child; item; item = item->next, position++)
        if (!schema_allows(document, is_tuple ? cJSON_GetArrayItem(items, position) : items, item))
            return false;
    return true;
}

static bool allows_members(const cJSON *document, const cJSON *schema, const cJSON *object) {
    const cJSON *item;
    cJSON_ArrayForEach(item, member(schema, "required")) {
        if (!member(object, item->valuestring))
            return false;
    }
    cJSON_ArrayForEach(item, object) {
        const cJSON *own = member(member(schema, "properties"), item->string);
        if (!schema_allows(document, own ? own : member(schema, "additionalProperties"), item))
            return false;
    }
    return true;
}

bool schema_allows(const cJSON *document, const cJSON *schema, const cJSON *value) {
    schema = schema_resolve(document, schema);
    if (!schema || !value)
        return false;
    if (member(schema, "anyOf"))
        return any_holds(document, member(schema, "anyOf"), value, schema_allows);
    return any_holds(document, member(schema, "type"), value, has_type) &&
           any_holds(document, member(schema, "enum"), value, equals) &&
           (!cJSON_IsArray(value) || allows_items(document, schema, value)) &&
           (!cJSON_IsObject(value) || allows_members(document, schema, value));
}
