#include "server/daemon/outbox.h"

enum { GATHERED_MAX = 32 << 10, UNSENT_MAX = 1 << 20 };

static void on_written(uv_write_t *write, int status) {
    struct outbox *outbox = write->data;
    buffer_finish(&outbox->sending);
    outbox->failed |= status != 0;
    outbox->on_sent(outbox->stream);
}

static void send_waiting(struct outbox *outbox) {
    outbox->sending = buffer_take(&outbox->waiting);
    outbox->waiting = buffer_take(&outbox->held);
    uv_buf_t rest = {outbox->sending.data, outbox->sending.length};
    /* uv_try_write counts in an int. */
    int count = rest.len <= UNSENT_MAX ? uv_try_write(outbox->stream, &rest, 1) : 0;
    outbox->failed = count < 0 && count != UV_EAGAIN;
    if (count > 0)
        rest = (uv_buf_t){rest.base + count, rest.len - (size_t)count};
    outbox->write.data = outbox;
    if (rest.len > 0 && !outbox->failed)
        outbox->failed = uv_write(&outbox->write, outbox->stream, &rest, 1, on_written) != 0;
    if (rest.len == 0 || outbox->failed)
        buffer_finish(&outbox->sending);
}

void outbox_flush(struct outbox *outbox) {
    while (outbox->sending.length == 0 && outbox->waiting.length > 0 && !outbox->failed)
        send_waiting(outbox);
}

static bool is_backed_up(const struct outbox *outbox) {
    return outbox->held.length > 0 || outbox->waiting.length >= GATHERED_MAX;
}

bool outbox_has_room(struct outbox *outbox) {
    if (is_backed_up(outbox))
        outbox_flush(outbox);
    return !outbox->failed && !is_backed_up(outbox) &&
           uv_stream_get_write_queue_size(outbox->stream) < UNSENT_MAX;
}

void outbox_post(struct outbox *outbox, struct buffer reply) {
    struct buffer *waiting = &outbox->waiting;
    if (reply.length == 0 || (waiting->length > 0 && reply.length < GATHERED_MAX &&
                              buffer_room(waiting, reply.length))) {
        buffer_append(waiting, reply.data, reply.length);
        buffer_finish(&reply);
        return;
    }
    waiting->refused = 0;
    *(waiting->length == 0 ? waiting : &outbox->held) = reply;
}

void outbox_finish(struct outbox *outbox) {
    buffer_finish(&outbox->sending);
    buffer_finish(&outbox->waiting);
    buffer_finish(&outbox->held);
}
