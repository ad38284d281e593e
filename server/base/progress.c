#include "server/base/progress.h"

#include "protocol/clock.h"
#include "protocol/text.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define NEVER INT64_MAX
#define QUIET_START_NS (500 * NS_PER_MS)
#define INTERVAL_NS (100 * NS_PER_MS)
#define ERASE_LINE "\r\033[K"

static _Atomic int64_t next_due_ns = NEVER;
static atomic_bool showing;

void progress_enable(bool enabled) {
    next_due_ns = enabled && isatty(STDERR_FILENO) ? clock_now_ns() + QUIET_START_NS : NEVER;
    progress_clear();
}

void progress_show(const char *action, const char *subject, uint64_t done, uint64_t total) {
    int64_t due = next_due_ns;
    if (due == NEVER)
        return;
    int64_t now = clock_now_ns();
    if (now < due || !atomic_compare_exchange_strong(&next_due_ns, &due, now + INTERVAL_NS))
        return;
    char share[32] = "...";
    if (total > 0)
        snprintf(share, sizeof share, ": %u%%", (unsigned)((unsigned __int128)done * 100 / total));
    showing = true;
    fprintf(stderr, ERASE_LINE "roadqd: %s %s%s", action,
            text_excerpt(subject, strlen(subject)).text, share);
}

void progress_clear(void) {
    if (atomic_exchange(&showing, false))
        fputs(ERASE_LINE, stderr);
}
