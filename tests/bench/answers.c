#include "tests/bench/answers.h"

#include "protocol/number.h"
#include "tests/bench/plain.h"
#include "tests/bench/util.h"

#include <stdlib.h>
#include <string.h>

enum { LINE_ROOM = 128 };

/* The next line without its end, or "nothing". */
static const char *read_line(FILE *file, char line[LINE_ROOM]) {
    if (!fgets_unlocked(line, LINE_ROOM, file))
        return "nothing";
    *strchrnul(line, '\n') = '\0';
    return line;
}

void key_add(FILE *key, size_t index, int64_t answer, int decimals) {
    struct number_text number = number_text(answer, decimals);
    fprintf(key, "%zu %s\n", index + 1, answer == NO_ROUTE ? "unreachable" : number.text);
}

void answers_match_key(const char *path, const char *key_path) {
    FILE *file = file_open(path, "r");
    FILE *key = file_open(key_path, "r");
    char line[LINE_ROOM];
    char entry[LINE_ROOM];
    size_t position = 0;
    while (read_line(key, entry) == entry) {
        char *right;
        const char *answer = "nothing";
        for (size_t wanted = strtoul(entry, &right, 10); position < wanted; position++)
            answer = read_line(file, line);
        if (strcmp(answer, right + 1) != 0)
            fail("wrong answer %zu: roadq gives %s, and a plain computation %s", position, answer,
                 right + 1);
    }
    if (!position || read_line(file, line) == line)
        fail("wrong answers: there should be %zu, by %s", position, key_path);
    file_close(key);
    file_close(file);
}

void answers_match_file(const char *path, const char *other_path, const char *other_name) {
    FILE *file = file_open(path, "r");
    FILE *other = file_open(other_path, "r");
    char lines[2][LINE_ROOM];
    for (size_t position = 1; !feof(file); position++) {
        const char *ours = read_line(file, lines[0]);
        const char *theirs = read_line(other, lines[1]);
        if (strcmp(ours, theirs) != 0)
            fail("wrong answer %zu: roadq gives %s, and %s %s", position, ours, other_name, theirs);
    }
    file_close(other);
    file_close(file);
}

uint64_t answers_sum(const char *path) {
    FILE *file = file_open(path, "r");
    char line[LINE_ROOM];
    uint64_t sum = 0;
    while (read_line(file, line) == line)
        sum += strtoull(line, NULL, 10);
    file_close(file);
    return sum;
}
