#include "server/daemon/daemon.h"

#include "protocol/number.h"
#include "server/base/log.h"
#include "server/daemon/listener.h"
#include "server/daemon/loader.h"
#include "server/daemon/socket_file.h"
#include "server/daemon/supervisor.h"

#include <signal.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <unistd.h>

struct daemon {
    const struct options *options;
    struct error *error;
    bool has_failed;
    bool is_ready;
    bool is_stopping;
    bool owes_reload;

    struct supervisor supervisor;
    struct socket_file socket;
    int inherited_socket;
    char default_log_path[sizeof(struct sockaddr_un) + sizeof ".log"];

    struct service service;
    uv_loop_t loop;
    int signals;
    uv_poll_t signal_poll;
    uv_timer_t drain_timer;
    struct workers workers;
    struct connections connections;
    struct listener listener;
    struct loader loader;
};

static void on_drained(struct connections *connections) {
    uv_stop(connections->watch.loop);
}

static void on_drain_timeout(uv_timer_t *timer) {
    struct daemon *daemon = timer->loop->data;
    size_t count = daemon->service.connections;
    log_event("dropping %zu connection%s with unfinished requests", count, count == 1 ? "" : "s");
    connections_drop(&daemon->connections);
}

static void stop(struct daemon *daemon, int signal_number) {
    if (daemon->is_stopping) {
        on_drain_timeout(&daemon->drain_timer);
        return;
    }
    daemon->is_stopping = true;
    log_event("stopping on %s", signal_number == SIGINT ? "SIGINT" : "SIGTERM");
    supervisor_notify("STOPPING=1");
    socket_file_remove(&daemon->socket);
    /* Clients that wait on an activated socket are for the next daemon. */
    listener_stop(&daemon->listener, daemon->inherited_socket < 0);
    uint64_t timeout_ms = (uint64_t)(daemon->options->limits.timeout_ns / NS_PER_MS) + 1;
    uv_timer_start(&daemon->drain_timer, on_drain_timeout, timeout_ms, 0);
    connections_drain(&daemon->connections, on_drained);
}

/* A signal during a load asks for one more: the files may have changed since they were read. */
static void reload(struct daemon *daemon) {
    daemon->owes_reload = daemon->loader.is_running;
    if (daemon->owes_reload || daemon->is_stopping)
        return;
    struct supervisor *supervisor = &daemon->supervisor;
    struct error error;
    if (supervisor->log_path && !supervisor_open_log(supervisor, supervisor->log_path, &error))
        log_event("%s", error.message);
    log_event("reloading");
    supervisor_notify("RELOADING=1");
    service_begin_reload(&daemon->service);
    loader_start(&daemon->loader, LOADER_READS_FILES);
}

static void on_signal(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    struct daemon *daemon = poll->loop->data;
    struct signalfd_siginfo signal;
    while (read(daemon->signals, &signal, sizeof signal) == sizeof signal) {
        if (signal.ssi_signo == SIGHUP)
            reload(daemon);
        else
            stop(daemon, (int)signal.ssi_signo);
    }
}

static bool begin_serving(struct daemon *daemon) {
    if (!daemon->loader.catalog)
        return error_set(daemon->error, "%s", daemon->loader.error.message);
    int descriptor = daemon->inherited_socket;
    if (descriptor < 0)
        descriptor =
            socket_file_listen(&daemon->socket, daemon->options->socket_mode, daemon->error);
    if (descriptor < 0 ||
        !listener_start(&daemon->listener, descriptor, &daemon->connections, daemon->error))
        return false;
    log_event("ready on %s after %s s, as process %d",
              daemon->inherited_socket < 0 ? daemon->socket.address.sun_path
                                           : "the activated socket",
              number_text(daemon->loader.elapsed_ns / NS_PER_MS, 3).text, getpid());
    supervisor_ready(&daemon->supervisor);
    daemon->is_ready = true;
    return true;
}

static void log_reload(const struct daemon *daemon) {
    if (daemon->loader.catalog)
        log_event("reloaded in %s s, as generation %zu",
                  number_text(daemon->loader.elapsed_ns / NS_PER_MS, 3).text,
                  (size_t)daemon->service.reload.generation);
    else
        log_event("reload failed, and the old graphs go on serving: %s",
                  daemon->loader.error.message);
    supervisor_notify("READY=1");
}

static void end_load(struct daemon *daemon) {
    struct loader *loader = &daemon->loader;
    service_end_load(&daemon->service, loader->catalog, &loader->error, daemon->owes_reload);
    if (daemon->is_stopping)
        return;
    if (daemon->is_ready) {
        log_reload(daemon);
    } else if (!begin_serving(daemon)) {
        daemon->has_failed = daemon->is_stopping = true;
        uv_stop(&daemon->loop);
    }
}

static void index_again_if_crowded(struct daemon *daemon) {
    struct catalog *catalog = service_catalog(&daemon->service, NULL);
    bool was_crowded = catalog && catalog->was_crowded;
    catalog_release(catalog);
    if (!was_crowded || daemon->is_stopping)
        return;
    log_event("indexing again, in the memory that the old graphs give up");
    loader_start(&daemon->loader, LOADER_INDEXES_AGAIN);
}

static void end_indexing_again(struct daemon *daemon) {
    const struct loader *loader = &daemon->loader;
    if (!loader->catalog) {
        log_event("indexing again failed, and the graphs serve as they are: %s",
                  loader->error.message);
        return;
    }
    service_swap_indexes(&daemon->service, loader->catalog);
    log_event("indexed again in %s s", number_text(loader->elapsed_ns / NS_PER_MS, 3).text);
}

static void on_loaded(struct loader *loader) {
    struct daemon *daemon = loader->wake_loop.loop->data;
    if (loader->work == LOADER_READS_FILES)
        end_load(daemon);
    else
        end_indexing_again(daemon);
    if (daemon->owes_reload)
        reload(daemon);
    else if (loader->work == LOADER_READS_FILES)
        index_again_if_crowded(daemon);
}

/* METIS swaps signal handlers while it runs, so there are none: the signals are blocked before any
 * thread starts, and read from a descriptor. */
static bool take_signals(struct daemon *daemon) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    daemon->signals = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
    return daemon->signals >= 0 ||
           error_set(daemon->error, "cannot take signals: %s", strerror(errno));
}

static bool prepare_process(struct daemon *daemon) {
    const struct options *options = daemon->options;
    struct error *error = daemon->error;
    supervisor_init(&daemon->supervisor);
    memory_tune_for_serving();
    if (!supervisor_inherited_socket(&daemon->inherited_socket, error) ||
        (daemon->inherited_socket < 0 &&
         !socket_file_choose(&daemon->socket, options->socket_path, error)))
        return false;
    const char *log_path = options->log_path;
    if (options->detach && !log_path) {
        if (daemon->inherited_socket >= 0)
            return error_set(error, "--detach on an activated socket needs --log FILE");
        stpcpy(stpcpy(daemon->default_log_path, daemon->socket.address.sun_path), ".log");
        log_path = daemon->default_log_path;
    }
    return (!log_path || supervisor_open_log(&daemon->supervisor, log_path, error)) &&
           (!options->detach || supervisor_detach(&daemon->supervisor, error)) &&
           take_signals(daemon);
}

static void tear_down(struct daemon *daemon) {
    socket_file_remove(&daemon->socket);
    if (!daemon->has_failed)
        log_event("stopped");
    /* A load cannot be cut short, so its threads end with the process, unjoined on purpose. _exit
     * would first run ThreadSanitizer's closing check, which takes them for leaks. */
    if (daemon->loader.is_running)
        syscall(SYS_exit_group, STATUS_OK);
    loader_finish(&daemon->loader);
    connections_finish(&daemon->connections);
    workers_stop(&daemon->workers);
    uv_close((uv_handle_t *)&daemon->signal_poll, NULL);
    uv_close((uv_handle_t *)&daemon->drain_timer, NULL);
    uv_run(&daemon->loop, UV_RUN_DEFAULT);
    uv_loop_close(&daemon->loop);
    service_finish(&daemon->service);
}

bool daemon_run(const struct options *options, struct error *error) {
    /* Static for its size: the statistics alone are a quarter of a megabyte. */
    static struct daemon state;
    struct daemon *daemon = &state;
    daemon->options = options;
    daemon->error = error;
    if (!prepare_process(daemon))
        return false;
    uv_loop_t *loop = &daemon->loop;
    int failure = uv_loop_init(loop);
    if (failure || (failure = uv_poll_init(loop, &daemon->signal_poll, daemon->signals)))
        return error_set(error, "cannot start the event loop: %s", uv_strerror(failure));
    loop->data = daemon;
    uv_poll_start(&daemon->signal_poll, UV_READABLE, on_signal);
    uv_timer_init(loop, &daemon->drain_timer);
    service_init(&daemon->service, options->limits);
    loader_init(&daemon->loader, loop, options, &daemon->service, on_loaded);
    bool has_scratch =
        connections_init(&daemon->connections, loop, &daemon->service, &daemon->workers);
    daemon->has_failed = !workers_start(&daemon->workers, loop, error) ||
                         (!has_scratch && !error_out_of_memory(error));
    if (!daemon->has_failed) {
        loader_start(&daemon->loader, LOADER_READS_FILES);
        uv_run(loop, UV_RUN_DEFAULT);
    }
    tear_down(daemon);
    return !daemon->has_failed;
}
