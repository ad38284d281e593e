#include "server/daemon/loader.h"

#include "server/base/parallel.h"
#include "server/base/progress.h"
#include "server/rpc/info.h"

#include <string.h>
#include <unistd.h>

enum { RETIRING_PAUSE_US = 2000 };

static struct catalog *read_files(struct loader *loader, const struct catalog *previous) {
    progress_enable(!previous);
    struct catalog *catalog = catalog_load(loader->options->sources, loader->options->source_count,
                                           previous, &loader->error);
    progress_enable(false);
    return catalog;
}

/* The requests that hold older catalogs end within the time limit. */
static struct catalog *index_again(struct loader *loader, const struct catalog *crowded) {
    while (catalog_count() > 1)
        usleep(RETIRING_PAUSE_US);
    return catalog_index_again(crowded, &loader->error);
}

static void *load(void *argument) {
    struct loader *loader = argument;
    int64_t start_ns = clock_now_ns();
    struct catalog *previous = service_catalog(loader->service, NULL);
    if (previous)
        parallel_step_back();
    loader->catalog = loader->work == LOADER_READS_FILES ? read_files(loader, previous)
                                                         : index_again(loader, previous);
    catalog_release(previous);
    if (loader->catalog)
        info_log_catalog(loader->catalog);
    memory_give_back();
    loader->elapsed_ns = clock_now_ns() - start_ns;
    uv_async_send(&loader->wake_loop);
    return NULL;
}

static void on_woken(uv_async_t *handle) {
    struct loader *loader = handle->data;
    if (!pthread_equal(loader->thread, pthread_self()))
        pthread_join(loader->thread, NULL);
    loader->is_running = false;
    loader->on_loaded(loader);
}

void loader_init(struct loader *loader, uv_loop_t *loop, const struct options *options,
                 struct service *service, void (*on_loaded)(struct loader *loader)) {
    *loader = (struct loader){.options = options, .service = service, .on_loaded = on_loaded};
    uv_async_init(loop, &loader->wake_loop, on_woken);
    loader->wake_loop.data = loader;
}

void loader_start(struct loader *loader, enum loader_work work) {
    loader->work = work;
    loader->is_running = true;
    loader->catalog = NULL;
    int failure = pthread_create(&loader->thread, NULL, load, loader);
    if (!failure)
        return;
    loader->thread = pthread_self();
    error_format(&loader->error, "cannot start a thread to load the files: %s; try again",
                 strerror(failure));
    uv_async_send(&loader->wake_loop);
}

void loader_finish(struct loader *loader) {
    uv_close((uv_handle_t *)&loader->wake_loop, NULL);
}
