#include "server/formats/whole_text.h"

#include "protocol/digits.h"
#include "server/base/memory.h"
#include "server/formats/input_limits.h"
#include "server/formats/signature.h"
#include "server/formats/source.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The rest of a file's last page reads as zeros. Where that is too short for the padding, the
 * file is laid over a blank mapping that is longer. */
static void *map_padded(int descriptor, size_t size) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    int flags = MAP_PRIVATE | MAP_POPULATE;
    if ((page - size % page) % page >= DIGITS_PADDING)
        return mmap(NULL, size, PROT_READ, flags, descriptor, 0);
    void *blank = mmap(NULL, size + DIGITS_PADDING, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (blank == MAP_FAILED ||
        mmap(blank, size, PROT_READ, flags | MAP_FIXED, descriptor, 0) != MAP_FAILED)
        return blank;
    munmap(blank, size + DIGITS_PADDING);
    return MAP_FAILED;
}

/* False for all but a plain file that stands at its start and can be read as it is. */
static bool map_plain(int descriptor, const char *name, struct whole_text *text) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0 ||
        (uint64_t)status.st_size > INPUT_WHOLE_TEXT_MAX || lseek(descriptor, 0, SEEK_CUR) != 0)
        return false;
    size_t size = (size_t)status.st_size;
    char *bytes = map_padded(descriptor, size);
    if (bytes == MAP_FAILED)
        return false;
    struct signature signature = signature_of(bytes, size);
    *text = (struct whole_text){name, bytes + signature.mark_length, size - signature.mark_length,
                                bytes, size + DIGITS_PADDING};
    if (!signature.refusal && !signature.encoding && !first_line_ends_in_return(text->text))
        return true;
    whole_text_finish(text);
    return false;
}

static bool try_mapping(const char *path, struct whole_text *text) {
    if (strcmp(path, "-") == 0)
        return map_plain(STDIN_FILENO, source_name(path), text);
    /* Opening a named pipe only to look at it would hang up on its writer. */
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool mapped = map_plain(descriptor, path, text);
    close(descriptor);
    return mapped;
}

bool whole_text_map(const char *path, struct whole_text *text, struct error *error) {
    *text = (struct whole_text){0};
    if (try_mapping(path, text))
        return true;
    struct source source;
    bool ok = source_open(&source, path, error) && source_read_whole(&source, text, error);
    source_close(&source);
    return ok;
}

void whole_text_finish(struct whole_text *text) {
    if (text->mapped_length > 0)
        munmap(text->block, text->mapped_length);
    else
        memory_free(text->block);
    *text = (struct whole_text){0};
}
