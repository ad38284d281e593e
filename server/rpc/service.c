#include "server/rpc/service.h"

#include "server/base/log.h"
#include "server/rpc/document.h"

#define LOG_INTERVAL_NS (100 * NS_PER_MS)
#define LOG_BURST_NS (20 * LOG_INTERVAL_NS)

static void empty_cache(void *context) {
    struct service *service = context;
    struct catalog *catalog = service_catalog(service, NULL);
    if (catalog)
        stats_count(&service->stats, COUNTER_CACHE_EVICTIONS, ends_cache_clear(&catalog->cache));
    catalog_release(catalog);
}

void service_init(struct service *service, struct limits limits) {
    *service = (struct service){
        .limits = limits,
        .stats.lock = PTHREAD_MUTEX_INITIALIZER,
        .start_ns = clock_now_ns(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    document_set_up();
    memory_set_reclaimer(empty_cache, service);
}

void service_finish(struct service *service) {
    memory_set_reclaimer(NULL, NULL);
    catalog_release(service->catalog);
    service->catalog = NULL;
}

struct catalog *service_catalog(struct service *service, struct reload_state *reload) {
    pthread_mutex_lock(&service->lock);
    struct catalog *catalog = catalog_retain(service->catalog);
    if (reload)
        *reload = service->reload;
    pthread_mutex_unlock(&service->lock);
    return catalog;
}

void service_begin_reload(struct service *service) {
    pthread_mutex_lock(&service->lock);
    service->reload.under_way = true;
    pthread_mutex_unlock(&service->lock);
}

void service_end_load(struct service *service, struct catalog *catalog, const struct error *error,
                      bool again) {
    pthread_mutex_lock(&service->lock);
    struct catalog *replaced = catalog ? service->catalog : NULL;
    if (service->catalog)
        stats_count(&service->stats, catalog ? COUNTER_RELOADS : COUNTER_RELOADS_FAILED, 1);
    service->reload.under_way = again;
    if (catalog) {
        service->catalog = catalog;
        service->reload.generation++;
        service->reload.error.message[0] = '\0';
    } else {
        service->reload.failures++;
        service->reload.error = *error;
    }
    pthread_mutex_unlock(&service->lock);
    catalog_release(replaced);
}

void service_swap_indexes(struct service *service, struct catalog *catalog) {
    pthread_mutex_lock(&service->lock);
    struct catalog *replaced = service->catalog;
    service->catalog = catalog;
    pthread_mutex_unlock(&service->lock);
    catalog_release(replaced);
}

void service_log_refusal(struct service *service, const char *why) {
    int64_t now = clock_now_ns();
    int64_t due = service->next_log_ns;
    int64_t next = (due > now - LOG_BURST_NS ? due : now - LOG_BURST_NS) + LOG_INTERVAL_NS;
    if (now >= due && atomic_compare_exchange_strong(&service->next_log_ns, &due, next))
        log_event("refused: %s", why);
}
