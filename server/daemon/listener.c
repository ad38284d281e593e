#include "server/daemon/listener.h"

#include "server/rpc/refusal.h"

#include <fcntl.h>
#include <unistd.h>

enum { ACCEPTS_PER_TURN = 64, PAUSE_MS = 50 };

static void refuse_and_close(struct service *service, int client, struct refusal refusal) {
    struct buffer reply = {0};
    refusal_write(service, &reply, NO_ID, &refusal);
    buffer_append_text(&reply, "\n");
    if (!reply.refused)
        send(client, reply.data, reply.length, MSG_NOSIGNAL);
    buffer_finish(&reply);
    close(client);
}

static int accept_client(const struct listener *listener) {
    return accept4(listener->descriptor, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
}

static void keep_a_spare(struct listener *listener) {
    if (listener->spare < 0)
        listener->spare = open("/dev/null", O_RDONLY | O_CLOEXEC);
}

/* Returns 0, or why no client was taken. */
static int accept_one(struct listener *listener) {
    struct service *service = listener->connections->service;
    keep_a_spare(listener);
    int client = accept_client(listener);
    bool is_out = client < 0 && (errno == EMFILE || errno == ENFILE) && listener->spare >= 0;
    if (is_out) {
        close(listener->spare);
        listener->spare = -1;
        client = accept_client(listener);
    }
    if (client < 0)
        return errno;
    if (is_out || service->connections >= service->limits.max_connections)
        refuse_and_close(service, client, refusal_of_connection(service, is_out));
    else if (!connections_add(listener->connections, client))
        refuse_and_close(service, client, refusal_of_memory(service, 0));
    return 0;
}

static void on_connecting(uv_poll_t *poll, int status, int events);

static void resume(uv_timer_t *timer) {
    struct listener *listener = timer->data;
    uv_poll_start(&listener->poll, UV_READABLE, on_connecting);
}

static void on_connecting(uv_poll_t *poll, int status, int events) {
    (void)events;
    struct listener *listener = poll->data;
    int failure = -status;
    for (int i = 0; i < ACCEPTS_PER_TURN && (failure == 0 || failure == ECONNABORTED); i++)
        failure = accept_one(listener);
    if (failure == 0 || failure == EAGAIN || failure == ECONNABORTED)
        return;
    /* The client still waits, so polling on would spin. */
    struct error why;
    error_format(&why, "cannot accept a connection for now: %s", strerror(failure));
    service_log_refusal(listener->connections->service, why.message);
    uv_poll_stop(poll);
    uv_timer_start(&listener->pause, resume, PAUSE_MS, 0);
}

bool listener_start(struct listener *listener, int descriptor, struct connections *connections,
                    struct error *error) {
    uv_loop_t *loop = connections->watch.loop;
    *listener = (struct listener){.descriptor = descriptor, .spare = -1};
    int failure = uv_poll_init(loop, &listener->poll, descriptor);
    if (failure) {
        close(descriptor);
        return error_set(error, "cannot watch the socket: %s", uv_strerror(failure));
    }
    uv_timer_init(loop, &listener->pause);
    listener->connections = connections;
    listener->poll.data = listener->pause.data = listener;
    keep_a_spare(listener);
    resume(&listener->pause);
    return true;
}

void listener_stop(struct listener *listener, bool take_waiting) {
    if (!listener->connections)
        return;
    for (int i = 0; take_waiting && i < SOMAXCONN; i++)
        take_waiting = accept_one(listener) == 0;
    uv_close((uv_handle_t *)&listener->poll, NULL);
    uv_close((uv_handle_t *)&listener->pause, NULL);
    close(listener->descriptor);
    if (listener->spare >= 0)
        close(listener->spare);
    listener->connections = NULL;
}
