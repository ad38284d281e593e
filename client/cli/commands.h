/* The table of commands, and the function that runs each. */
#pragma once

#include "client/cli/options.h"
#include "protocol/codes.h"

struct session;

/* What a command that is one of the five questions knows about its queries. */
struct question {
    size_t fields;
    const char *shape;   /* its fields, named */
    const char *forward; /* the two values of --given, if it takes that */
    const char *backward;
    const char *backward_null; /* what a null answer means when asked backwards */
};

struct command {
    const char *name;
    enum exit_status (*run)(struct session *session);
    unsigned options;         /* beside COMMON_OPTIONS */
    int word_count;           /* after its name; negative for any */
    bool names_method;        /* its first word is a question */
    struct question question; /* with no fields if it is not one */
    const char *usage;
    const char *summary;
    const char *help;
};

#define COMMON_OPTIONS (TAKES(SOCKET) | TAKES(TIMEOUT) | TAKES(HELP))

/* The options that depend on which question is asked. */
#define QUESTION_OPTIONS                                                                           \
    (TAKES(GRAPH) | TAKES(FROM) | TAKES(TO) | TAKES(BY) | TAKES(GIVEN) | TAKES(EXPLAIN) |          \
     TAKES(GEOJSON))

/* NULL if there is none of that name. */
const struct command *command_find(const char *name);

/* Prints one command's help, or the program's for NULL. */
void command_describe(const struct command *command);

enum exit_status query_run(struct session *session);
enum exit_status matrix_run(struct session *session);
enum exit_status curve_run(struct session *session);
enum exit_status sample_run(struct session *session);
enum exit_status bench_run(struct session *session);
enum exit_status call_run(struct session *session);
enum exit_status info_run(struct session *session);
enum exit_status stats_run(struct session *session);
enum exit_status ping_run(struct session *session);
enum exit_status reload_run(struct session *session);
enum exit_status stop_run(struct session *session);
