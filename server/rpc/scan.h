/* The first pass over one call. It validates the JSON, lifts out what must stay exact, and leaves
 * a small outline for cJSON, in which every number is 0 and every list is empty.
 *
 * It can stop anywhere in a list and go on later, so that a huge line is worked in slices. The
 * text is followed by a newline or a NUL, and DIGITS_PADDING readable bytes in all. */
#pragma once

#include "protocol/json.h"
#include "server/base/buffer.h"
#include "server/rpc/parameter.h"

enum { LIST_MARK_STRIDE = 256 };

/* A valid JSON array, marked so that slices can start anywhere in it. */
struct list {
    size_t count;
    struct buffer marks; /* where every LIST_MARK_STRIDE-th element starts */
    const char *end;
};

enum scan_place { SCAN_AT_START, SCAN_IN_ENVELOPE, SCAN_IN_PARAMS };
enum scan_step { SCAN_MORE, SCAN_DONE, SCAN_INVALID };

struct scan {
    struct json_cursor cursor;
    struct buffer outline;
    struct json_span id;
    bool names_a_method;
    struct json_span values[PARAMETER_UNKNOWN + 1]; /* of a list, only the bracket */
    struct list lists[LIST_COUNT + 1];              /* the last is any other array */

    int depth;
    enum scan_place place;
    size_t members_seen[SCAN_IN_PARAMS + 1];
    struct list *open_list;
};

/* For the value at the cursor, which stands inside `depth` arrays. */
void scan_init(struct scan *scan, struct json_cursor cursor, int depth);
void scan_finish(struct scan *scan);

/* Takes some tens of kilobytes more. After SCAN_INVALID the cursor says where and why. Running out
 * of memory does not stop it, so that the id is still found: see scan_refused. */
enum scan_step scan_some(struct scan *scan);
bool scan_refused(const struct scan *scan);

/* A cursor at or just before an element. */
struct json_cursor list_seek(const struct list *list, size_t index);

/* Takes the element at the cursor, and moves to the next. */
struct json_span list_take(struct json_cursor *cursor);
