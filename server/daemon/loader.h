/* Loads the files on a thread of its own, so that the loop goes on answering, or hears a signal. */
#pragma once

#include "server/daemon/options.h"
#include "server/rpc/service.h"

#include <uv.h>

enum loader_work {
    LOADER_READS_FILES,
    LOADER_INDEXES_AGAIN, /* the catalog being served, once no older one is held */
};

struct loader {
    uv_async_t wake_loop;
    const struct options *options;
    struct service *service;
    /* On the loop. It takes over `catalog`, which is NULL where `error` says why. */
    void (*on_loaded)(struct loader *loader);
    enum loader_work work;
    bool is_running;
    pthread_t thread;
    struct catalog *catalog;
    struct error error;
    int64_t elapsed_ns;
};

void loader_init(struct loader *loader, uv_loop_t *loop, const struct options *options,
                 struct service *service, void (*on_loaded)(struct loader *loader));

/* Only while none is running. A load cannot be cut short: the process may simply exit. */
void loader_start(struct loader *loader, enum loader_work work);

/* Only while none is running. The loop must run once more, to close the handle. */
void loader_finish(struct loader *loader);
