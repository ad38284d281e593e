#include "tests/support/files.h"

#include "tests/support/check.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

struct kept_path {
    struct kept_path *next;
    char text[];
};

static struct kept_path *kept_paths;
static char folder[] = "/tmp/roadq-test-XXXXXX"; /* short, since sockets live here */
static pid_t folder_owner;

static const char *join(const char *parent, const char *name) {
    assert_non_null(parent);
    size_t room = strlen(parent) + strlen(name) + 2;
    struct kept_path *path = malloc(sizeof *path + room);
    assert_non_null(path);
    snprintf(path->text, room, "%s/%s", parent, name);
    path->next = kept_paths;
    kept_paths = path;
    return path->text;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    if (getpid() == folder_owner)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!folder_owner) {
        assert_non_null(mkdtemp(folder));
        folder_owner = getpid();
        atexit(remove_folder);
    }
    return join(folder, name);
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t length) {
    const char *draft = scratch_path(".draft");
    FILE *file = fopen(draft, "wbe");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
    const char *path = scratch_path(name);
    assert_int_equal(rename(draft, path), 0);
    return path;
}

const char *scratch_write(const char *name, const char *text) {
    return scratch_write_bytes(name, text, strlen(text));
}

const char *source_path(const char *relative) {
    return join(getenv("ROADQ_SOURCE"), relative);
}

const char *build_path(const char *relative) {
    return join(getenv("ROADQ_BUILD"), relative);
}

const char *data_path_or_skip(const char *relative) {
    const char *data = getenv("ROADQ_DATA");
    if (!data || !*data)
        skip();
    return join(data, relative);
}

char *file_read(const char *path, size_t *length) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        fail_msg("cannot open %s", path);
    char *text = NULL;
    size_t size = 0;
    FILE *copy = open_memstream(&text, &size);
    assert_non_null(copy);
    char block[65536];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
        assert_int_equal(fwrite(block, 1, count, copy), count);
    fclose(file);
    fclose(copy);
    if (length)
        *length = size;
    return text;
}
