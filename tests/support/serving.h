/* The daemon less its socket: one service in process. Each function fails the test if it cannot do
 * its job. Text that is returned lasts until the next request. */
#pragma once

#include "server/rpc/service.h"
#include "tests/support/check.h"

#include <cJSON.h>

extern struct service serving;

/* Each of these ends the service before it. The first takes files with the default options, and
 * the second takes a graph over, as if it came from a file of `format`. */
void serving_start(const struct graph_source *sources, size_t count);
void serving_start_on_file(const char *path);
void serving_start_on_graph(struct graph graph, enum file_format format);
void serving_stop(void);

/* The whole reply to a line; NULL if there was no memory for any. */
const char *serving_line(const char *line);

/* The reply to one call, given the members of its params. In those and in what is expected, '
 * stands for ". */
__attribute__((format(printf, 2, 3))) const char *serving_call(const char *method,
                                                               const char *format, ...);

/* The result of the last call, which must have succeeded. */
const cJSON *serving_result(void);

/* A number that was asked for as a string, in units of 10^-decimals; -1 for null. */
int64_t quoted_number(const cJSON *item, int decimals);

#define assert_reply(reply, expected) reply_check((reply), "", (expected), "\n", __FILE__, __LINE__)
#define assert_result(reply, expected)                                                             \
    reply_check((reply), "{'jsonrpc':'2.0','id':1,'result':", (expected), "}\n", __FILE__, __LINE__)
#define assert_error(reply, code, part)                                                            \
    reply_check_error((reply), (code), (part), __FILE__, __LINE__)
void reply_check(const char *reply, const char *before, const char *expected, const char *after,
                 const char *file, int line);
void reply_check_error(const char *reply, int code, const char *part, const char *file, int line);

/* A copy with " for each ', which lasts until the next. */
const char *double_quoted(const char *text);
