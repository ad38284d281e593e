#include "tests/bench/peer.h"

#include "tests/bench/answers.h"
#include "tests/bench/settings.h"
#include "tests/bench/util.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Split here, since starting a shell would count against the peer. */
static const char *const *peer_words(void) {
    char *rest = format("%s", settings.peer);
    const char **words = allocate(strlen(rest) + 1, sizeof *words);
    size_t count = 0;
    while ((words[count] = strtok_r(rest, " ", &rest)))
        count++;
    return words;
}

const char *peer_name(void) {
    return settings.peer ? basename(peer_words()[0]) : NULL;
}

struct usage peer_solve(const char *problem, const char *answers) {
    if (!settings.peer)
        return (struct usage){0};
    const char *output = scratch_file("peer-output");
    struct usage usage = process_run(peer_words(), problem, output);
    answers_match_file(answers, output, "the peer");
    return usage;
}

struct usage peer_measure(const char *const *files, uint64_t checksum) {
    if (!settings.peer)
        return (struct usage){0};
    const char *output = scratch_file("peer-output");
    struct usage usage = process_run(args_join(peer_words(), files), NULL, output);
    char *rest;
    usage.seconds = strtod(file_text(output), &rest);
    if (usage.seconds <= 0)
        fail("%s should print its seconds and a checksum; see --help", settings.peer);
    uint64_t theirs = strtoull(rest, NULL, 10);
    if (theirs != checksum)
        fail("wrong answers: roadq's add up to %" PRIu64 ", and the peer's to %" PRIu64, checksum,
             theirs);
    return usage;
}
