/* What all requests share: the limits, the counters, and the catalog being served. Safe on any
 * thread. A process has one at a time, since it hooks into the budget and into cJSON. */
#pragma once

#include "server/catalog/catalog.h"
#include "server/rpc/limits.h"
#include "server/rpc/stats.h"

struct reload_state {
    uint64_t generation; /* 1 for the first load */
    uint64_t failures;
    bool under_way;
    struct error error; /* empty unless the last reload failed */
};

struct service {
    struct limits limits;
    struct stats stats;
    int64_t start_ns;
    atomic_size_t connections;
    _Atomic int64_t next_log_ns;
    pthread_mutex_t lock; /* over the two below; nothing allocates under it */
    struct catalog *catalog;
    struct reload_state reload;
};

/* Before any thread starts. The service must not move. */
void service_init(struct service *service, struct limits limits);
void service_finish(struct service *service);

/* A new reference to the catalog, or NULL before the first load. `reload` may be NULL; it gets
 * the state that belongs with that catalog. */
struct catalog *service_catalog(struct service *service, struct reload_state *reload);

void service_begin_reload(struct service *service);

/* Ends a load: with a catalog, which the service takes over, or with NULL and the reason. `again`
 * says that another follows at once. */
void service_end_load(struct service *service, struct catalog *catalog, const struct error *error,
                      bool again);

/* Takes over a catalog of the same graphs, which is no reload: no answer changes. */
void service_swap_indexes(struct service *service, struct catalog *catalog);

/* Logs what a client caused, but no more than ten times a second: the counters have them all. */
void service_log_refusal(struct service *service, const char *why);
