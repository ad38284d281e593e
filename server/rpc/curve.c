/* `curve`: a question's whole answer between two ends. */
#include "server/rpc/asking.h"

enum { POINT_NS = 20 };

static bool write_points(struct call *call, const struct slice *slice) {
    const struct asking *asking = &call->asking;
    struct buffer *out = &slice->output->text;
    for (size_t i = slice->first; i < slice->first + slice->count; i++) {
        struct point point = asking->question->point(asking->ends, i);
        buffer_append_text(out, "[");
        output_number(out, point.x, (struct notation){asking->shape.decimals, asking->quoted});
        buffer_append_text(out, ",");
        output_number(out, point.y, (struct notation){asking->answer_decimals, asking->quoted});
        buffer_append_text(out, "],");
    }
    return true;
}

static bool begin_points(struct call *call) {
    size_t count = call->asking.question->point_count(call->asking.ends);
    buffer_append_text(call_reply(call), "{\"points\":[");
    return call_count_answers(call, count) &&
           call_stage(call, (struct stage){count, POINT_NS, write_points, call_end_answers});
}

bool curve_start(struct call *call) {
    return asking_choose_question(call, true) && asking_read(call) &&
           asking_with_ends(call, false, begin_points);
}
