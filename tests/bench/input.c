#include "tests/bench/input.h"

#include "server/base/macros.h"
#include "tests/bench/process.h"
#include "tests/bench/settings.h"
#include "tests/bench/util.h"

#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static long long changed_at(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        fail("cannot read %s: %s", path, strerror(errno));
    return status.st_mtime;
}

/* What the files depend on. It is written beside them, last. */
static const char *stamp_of(const struct input *input) {
    glob_t sources;
    if (glob(format("%s/tests/bench/*.[ch]", settings.source), 0, NULL, &sources) != 0)
        fail("ROADQ_SOURCE is %s, which has no tests/bench", settings.source);
    long long newest = 0;
    for (size_t i = 0; i < sources.gl_pathc; i++)
        newest = MAX(newest, changed_at(sources.gl_pathv[i]));
    globfree(&sources);
    const char *source = input->source ? *input->source : NULL;
    return format("%lld %s %lld\n", newest, source ? source : "", source ? changed_at(source) : 0);
}

const char *input_folder(const struct input *input) {
    const char *folder = format("%s/%s", settings.inputs, input->name);
    const char *stamp_path = format("%s/stamp", folder);
    const char *stamp = stamp_of(input);
    if (access(stamp_path, R_OK) == 0 && strcmp(file_text(stamp_path), stamp) == 0)
        return folder;

    fprintf(stderr, "Writing %s\n", folder);
    process_run(ARGS("mkdir", "-p", folder), NULL, NULL);
    unlink(stamp_path);
    struct process writer = process_fork(format("writing %s", folder));
    if (!writer.pid) {
        if (chdir(folder) != 0)
            fail("cannot enter %s: %s", folder, strerror(errno));
        input->write();
        exit(0);
    }
    process_wait(writer);
    FILE *file = file_open(stamp_path, "w");
    fputs(stamp, file);
    file_close(file);
    return folder;
}

const char *input_file(const struct input *input, const char *name) {
    return format("%s/%s", input_folder(input), name);
}
