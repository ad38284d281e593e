#include "server/base/macros.h"
#include "server/base/random.h"
#include "server/paths/label_kernels.h"
#include "tests/support/check.h"

enum { GROUPS = 5, DEPTHS = GROUPS * LABEL_GROUP, TILE_ENTRIES = DEPTHS * LABEL_GROUP };

/* Entries in either width, beside the distances that they stand for. */
struct sample {
    _Alignas(LABEL_ALIGNMENT) union {
        uint32_t narrow[TILE_ENTRIES];
        int64_t wide[TILE_ENTRIES];
    } entries;
    int64_t distances[TILE_ENTRIES];
};

struct trial {
    const struct label_kernels *kernels;
    bool wide;
    uint64_t random;
    struct sample one;
    struct sample other;
};

static int64_t largest(const struct trial *trial) {
    return trial->wide ? DISTANCE_NONE / 2 : NARROW_LIMIT - 1;
}

/* From all real to all missing, with many at the largest that an entry holds. */
static void fill(struct trial *trial, struct sample *sample) {
    int64_t missing = random_between(&trial->random, 0, 8);
    int64_t least = largest(trial) / 2 * random_between(&trial->random, 0, 2);
    for (size_t i = 0; i < TILE_ENTRIES; i++) {
        bool none = random_between(&trial->random, 0, 7) < missing;
        int64_t distance = random_between(&trial->random, least, largest(trial));
        sample->distances[i] = none ? DISTANCE_NONE : distance;
        if (trial->wide)
            sample->entries.wide[i] = sample->distances[i];
        else
            sample->entries.narrow[i] = none ? NARROW_NONE : (uint32_t)distance;
    }
}

static void for_every_kernel(void check(struct trial *)) {
    static struct trial trial;
    for (enum cpu_level level = CPU_PORTABLE; level <= CPU_AVX2; level++) {
        cpu_limit_level(level);
        for (uint64_t seed = 0; seed < 200; seed++) {
            trial.random = seed;
            trial.wide = seed % 2;
            trial.kernels = label_kernels_choose(trial.wide);
            fill(&trial, &trial.one);
            fill(&trial, &trial.other);
            check(&trial);
        }
    }
}

static int64_t least_sum(const int64_t *one, const int64_t *other, size_t stride, size_t count) {
    int64_t least = DISTANCE_NONE;
    for (size_t i = 0; i < count; i++)
        least = MIN(least, one[i] + other[i * stride]);
    return least;
}

static void check_meet(struct trial *trial) {
    struct label_meeting meetings[DEPTHS + 1];
    int64_t distances[DEPTHS + 1];
    for (size_t shared = 0; shared <= DEPTHS; shared++)
        meetings[shared] = (struct label_meeting){(const char *)&trial->one.entries,
                                                  (const char *)&trial->other.entries, shared};
    trial->kernels->meet(meetings, DEPTHS + 1, distances);
    for (size_t shared = 0; shared <= DEPTHS; shared++)
        assert_int_equal(distances[shared],
                         least_sum(trial->one.distances, trial->other.distances, 1, shared));
}

static void check_meet_tile(struct trial *trial) {
    for (size_t shared = 0; shared <= DEPTHS; shared++) {
        int64_t distances[LABEL_GROUP];
        trial->kernels->meet_tile(&trial->one.entries, &trial->other.entries, shared, distances);
        for (size_t lane = 0; lane < LABEL_GROUP; lane++)
            assert_int_equal(distances[lane],
                             least_sum(trial->one.distances, trial->other.distances + lane,
                                       LABEL_GROUP, shared));
    }
}

static void check_extend(struct trial *trial) {
    int64_t weight = random_between(&trial->random, 0, largest(trial));
    size_t groups = (size_t)random_between(&trial->random, 0, GROUPS);
    trial->kernels->extend(&trial->one.entries, &trial->other.entries, weight, groups);
    for (size_t i = 0; i < TILE_ENTRIES; i++) {
        int64_t expected = trial->one.distances[i];
        if (i < groups * LABEL_GROUP)
            expected = MIN(expected, weight + trial->other.distances[i]);
        assert_int_equal(trial->wide ? trial->one.entries.wide[i]
                                     : narrow_distance(trial->one.entries.narrow[i]),
                         expected);
    }
}

TEST(every_kernel_meets_over_the_shared_depths_alone) {
    for_every_kernel(check_meet);
}

TEST(every_kernel_meets_each_lane_of_a_tile) {
    for_every_kernel(check_meet_tile);
}

TEST(every_kernel_extends_the_groups_asked_for_alone) {
    for_every_kernel(check_extend);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_meets_over_the_shared_depths_alone),
        cmocka_unit_test(every_kernel_meets_each_lane_of_a_tile),
        cmocka_unit_test(every_kernel_extends_the_groups_asked_for_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
