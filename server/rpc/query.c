#include "server/rpc/query.h"

#include "protocol/text.h"
#include "server/base/memory.h"
#include "server/rpc/scan.h"

enum { QUERY_FIELDS_MAX = 3 };

/* A number as it is written, or a string's content. */
struct scalar {
    const char *text; /* NULL for any other kind of value */
    size_t length;
    bool is_string;
    char *decoded; /* only a string with escapes needs this */
};

static bool scalar_init(struct scalar *scalar, struct json_span value) {
    *scalar = (struct scalar){.is_string = value.text[0] == '"'};
    if (scalar->is_string && memchr(value.text, '\\', value.length)) {
        scalar->text = scalar->decoded = memory_alloc(MEMORY_BUFFER, value.length, 1);
        if (!scalar->decoded)
            return false;
        scalar->length = json_string_decode(value, scalar->decoded);
    } else if (scalar->is_string) {
        scalar->text = value.text + 1;
        scalar->length = value.length - 2;
    } else if (value.text[0] == '-' || (value.text[0] >= '0' && value.text[0] <= '9')) {
        scalar->text = value.text;
        scalar->length = value.length;
    }
    return true;
}

static struct text_excerpt shown(struct json_span value) {
    return text_excerpt(value.text, value.length);
}

static bool whole_value(const char *text, size_t length, int64_t *value) {
    struct decimal number;
    if (number_parse_plain(text, length, value))
        return true;
    if (!decimal_parse(text, length, '.', &number) || decimal_places(&number) > 0 ||
        !decimal_scale(&number, 0, ROUND_DOWN, value))
        return false;
    *value = number.negative ? -*value : *value;
    return true;
}

bool query_read_integer(struct json_span value, int64_t *integer) {
    size_t quotes = value.text[0] == '"';
    return whole_value(value.text + quotes, value.length - 2 * quotes, integer);
}

bool query_read_node(const struct ids *nodes, struct json_span value, size_t position,
                     uint32_t *node, struct output *faults) {
    struct scalar scalar;
    int64_t number;
    if (!scalar_init(&scalar, value))
        return false;
    *node = scalar.text ? ids_find_text(nodes, scalar.text, scalar.length) : ID_NONE;
    if (*node == ID_NONE && scalar.text && !scalar.is_string &&
        whole_value(scalar.text, scalar.length, &number))
        *node = ids_find_number(nodes, number);
    if (!scalar.text)
        output_fault(faults, REASON_MALFORMED, position, "a node is a number or a string, not %s",
                     shown(value).text);
    else if (*node == ID_NONE)
        output_fault(faults, REASON_UNKNOWN_NODE, position, "no node %s", shown(value).text);
    memory_free(scalar.decoded);
    return true;
}

static bool is_time_of_day(const struct query_shape *shape) {
    return shape->kind == VALUE_DEPARTURE || shape->kind == VALUE_ARRIVAL;
}

static bool parse_number(const struct query_shape *shape, const struct scalar *scalar,
                         struct decimal *number) {
    return scalar->text && (decimal_parse(scalar->text, scalar->length, '.', number) ||
                            (is_time_of_day(shape) &&
                             decimal_parse_clock(scalar->text, scalar->length, '.', number)));
}

/* False, with the fault noted, for a value that the shape does not take. */
static bool scale_value(const struct query_shape *shape, struct json_span written,
                        const struct scalar *scalar, size_t position, int64_t *value,
                        struct output *faults) {
    struct decimal number;
    if (!parse_number(shape, scalar, &number) ||
        (shape->kind == VALUE_COUNT && decimal_places(&number) > 0)) {
        output_fault(faults, REASON_MALFORMED, position, "the %s must be a %s, not %s", shape->name,
                     shape->kind == VALUE_COUNT ? "whole number"
                     : is_time_of_day(shape)    ? "number or a time such as \"08:30\""
                                                : "number",
                     shown(written).text);
        return false;
    }
    if (!decimal_scale(&number, shape->decimals, ROUND_DOWN, value))
        *value = INT64_MAX;
    if (!number.negative && *value <= shape->largest)
        return shape->kind != VALUE_DEPARTURE ||
               decimal_scale(&number, shape->decimals, ROUND_UP, value);
    if (is_time_of_day(shape))
        output_fault(faults, REASON_OUT_OF_RANGE, position,
                     "the %s %s is outside the day; give a time from 0 to below %s", shape->name,
                     shown(written).text, number_text(shape->largest + 1, shape->decimals).text);
    else if (number.negative)
        output_fault(faults, REASON_OUT_OF_RANGE, position, "the %s %s is negative; give 0 or more",
                     shape->name, shown(written).text);
    else
        output_fault(faults, REASON_OUT_OF_RANGE, position, "the %s %s is above the largest, %s%s",
                     shape->name, shown(written).text, number_text(shape->largest, 0).text,
                     shape->why_largest);
    return false;
}

static bool split_fields(const struct query_shape *shape, struct json_span element, size_t position,
                         struct json_span *fields, struct output *faults) {
    bool has_value = shape->kind != VALUE_NONE;
    size_t count = 0;
    struct json_cursor cursor = json_cursor_over(element);
    for (; count <= QUERY_FIELDS_MAX && json_next_element(&cursor, count == 0) == JSON_ITEM;
         count++)
        json_take_value(&cursor, 0, &fields[count]);
    if (count == 2U + has_value)
        return true;
    output_fault(faults, REASON_MALFORMED, position, "a query is [from, to%s%s], not %s",
                 has_value ? ", " : "", has_value ? shape->name : "", shown(element).text);
    return false;
}

/* Any valid JSON. Only a query's first fault is noted. False when memory runs out. */
static bool read_carefully(const struct query_shape *shape, struct json_span element,
                           struct query_block *block, size_t i, struct output *faults) {
    size_t position = block->first + i;
    struct json_span fields[QUERY_FIELDS_MAX + 1] = {[2] = element};
    uint32_t nodes[2] = {0, 0};
    int64_t value = 0;
    bool good = !shape->nodes || split_fields(shape, element, position, fields, faults);
    for (size_t end = 0; good && shape->nodes && end < 2; end++) {
        if (!query_read_node(shape->nodes, fields[end], position, &nodes[end], faults))
            return false;
        good = nodes[end] != ID_NONE;
    }
    if (good && shape->kind != VALUE_NONE) {
        struct scalar scalar;
        if (!scalar_init(&scalar, fields[2]))
            return false;
        good = scale_value(shape, fields[2], &scalar, position, &value, faults);
        memory_free(scalar.decoded);
    }
    block->pairs[i] = good ? (struct node_pair){nodes[0], nodes[1]} : (struct node_pair){0, 0};
    block->values[i] = good ? value : 0;
    block->is_bad[i] = !good;
    block->bad_count += !good;
    return true;
}

/* Takes a whole number that `stop` follows, and the space that many encoders put after a comma. */
static inline bool take_plain(const char **at, char stop, int64_t *value) {
    size_t length = digits_scan(*at, value);
    *at += length;
    if (length == 0 || *(*at)++ != stop)
        return false;
    if (__builtin_expect(stop == ',' && **at == ' ', false))
        ++*at;
    return true;
}

/* Reads good queries of whole numbers from `i` on, and returns where it stopped. */
static inline __attribute__((always_inline)) size_t
read_plain(const struct query_shape *shape, bool has_nodes, bool has_value, const char **cursor,
           struct query_block *block, size_t i) {
    int64_t unit = (int64_t)powers_of_ten[shape->decimals];
    int64_t largest = shape->largest / unit;
    const struct ids nodes = has_nodes ? *shape->nodes : (struct ids){0};
    const char *start = *cursor;
    for (size_t count = block->count; i < count; i++) {
        const char *at = start;
        int64_t from = 0;
        int64_t to = 0;
        int64_t value = 0;
        if (has_nodes && (*at++ != '[' || !take_plain(&at, ',', &from) ||
                          !take_plain(&at, has_value ? ',' : ']', &to)))
            break;
        if (has_value && (!take_plain(&at, has_nodes ? ']' : ',', &value) || value > largest))
            break;
        if (has_nodes) {
            struct node_pair pair = {ids_find_number(&nodes, from), ids_find_number(&nodes, to)};
            if (*at++ != ',' || pair.from == ID_NONE || pair.to == ID_NONE)
                break;
            if (__builtin_expect(*at == ' ', false))
                at++;
            block->pairs[i] = pair;
        }
        block->values[i] = value * unit;
        start = at;
    }
    *cursor = start;
    return i;
}

bool query_read_block(const struct query_shape *shape, struct json_cursor *cursor,
                      struct query_block *block, struct output *faults) {
    block->bad_count = 0;
    memset(block->is_bad, false, block->count);
    for (size_t i = 0; i < block->count; i++) {
        if (!shape->nodes)
            i = read_plain(shape, false, true, &cursor->at, block, i);
        else if (shape->kind == VALUE_NONE)
            i = read_plain(shape, true, false, &cursor->at, block, i);
        else
            i = read_plain(shape, true, true, &cursor->at, block, i);
        if (i < block->count && !read_carefully(shape, list_take(cursor), block, i, faults))
            return false;
    }
    return true;
}
