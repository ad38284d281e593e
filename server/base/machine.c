#include "server/base/machine.h"

#include "protocol/number.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A missing file, and one that says "max", set no limit. */
static size_t lower_to_file(size_t limit, const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return limit;
    char text[32];
    int64_t bytes;
    if (fgets(text, sizeof text, file) && number_parse_plain(text, strcspn(text, "\n"), &bytes) &&
        bytes > 0 && (size_t)bytes < limit)
        limit = (size_t)bytes;
    fclose(file);
    return limit;
}

/* Climbing to the top also finds the limit in a container that sees only its own subtree. */
static size_t lower_to_group(size_t limit, const char *root, const char *mount, char *group,
                             const char *file) {
    for (;;) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root, mount, group, file);
        limit = lower_to_file(limit, path);
        char *last = strrchr(group, '/');
        if (!last)
            return limit;
        *last = '\0';
    }
}

size_t machine_memory(const char *root) {
    size_t limit = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    if (!groups)
        return limit;
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (version_1)
            limit = lower_to_group(limit, root, "/memory", version_1 + strlen(":memory:"),
                                   "memory.limit_in_bytes");
        else if (strncmp(line, "0::", 3) == 0)
            limit = lower_to_group(limit, root, "", line + 3, "memory.max");
    }
    fclose(groups);
    return limit;
}
