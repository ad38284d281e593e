/* Which of the four contest formats a file has, and where its roads and queries lie.
 *
 * Only the headers are read here, and each count is held against the rows that are really there. */
#pragma once

#include "server/formats/format.h"
#include "server/formats/problem_rows.h"

struct row_run {
    struct row_cursor start;
    size_t count;
};

struct problem_case {
    uint32_t node_count;
    int64_t first_node;
    int64_t ends[2]; /* as the file names them; none for escape */
    int64_t day;     /* escape only */
    struct row_run roads;
    struct row_run queries; /* none for thailand, whose one query is its ends */
};

/* The text stays the caller's, and must outlive this. */
struct problem {
    enum file_format format;
    struct rows rows;
    struct problem_case *cases;
    size_t case_count;
};

/* `format` is one of the four, or FORMAT_UNKNOWN. Unless `needs_queries`, the file may end after
 * its roads. Finish the problem whether this succeeds or not. */
bool problem_open(struct problem *problem, const struct whole_text *text, enum file_format format,
                  bool needs_queries, struct error *error);
void problem_finish(struct problem *problem);

struct row_layout problem_road_layout(enum file_format format, const struct problem_case *item);
struct row_layout problem_query_layout(enum file_format format, const struct problem_case *item);

/* Reads rows only to see that they are right. */
bool problem_check_rows(const struct problem *problem, struct row_run run, struct row_layout layout,
                        struct error *error);
