#include "server/base/random.h"
#include "server/base/search.h"
#include "server/base/sort.h"
#include "tests/support/check.h"

static int compare(const void *left, const void *right) {
    const struct keyed *a = left;
    const struct keyed *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (int)a->item - (int)b->item;
}

/* Even, few distinct, crowded at every scale, and already in falling order. */
static int64_t key_of_kind(size_t kind, size_t index, uint64_t *seed) {
    int64_t any = random_between(seed, 0, INT64_MAX);
    int64_t keys[] = {any, any % 3, any >> random_between(seed, 0, 62), INT64_MAX - (int64_t)index};
    return keys[kind];
}

TEST(the_sort_is_stable_and_agrees_with_qsort) {
    enum { MOST = 70000 };
    static struct keyed entries[MOST];
    static struct keyed spare[MOST];
    static struct keyed expected[MOST];
    uint64_t seed = 1;
    for (size_t count = 0; count <= MOST; count += count / 3 + 1) {
        for (size_t kind = 0; kind < 4; kind++) {
            for (uint32_t i = 0; i < count; i++)
                expected[i] = entries[i] = (struct keyed){key_of_kind(kind, i, &seed), i};
            qsort(expected, count, sizeof *expected, compare);
            sort_keyed(entries, spare, count);
            for (size_t i = 0; i < count; i++)
                assert_int_equal(compare(&entries[i], &expected[i]), 0);
        }
    }
}

static uint32_t walk_to_last(const int64_t *keys, uint32_t first, uint32_t count, int64_t value) {
    uint32_t position = first;
    while (position + 1 < first + count && keys[position + 1] <= value)
        position++;
    return position;
}

TEST(batched_searches_agree_with_a_walk) {
    enum { KEYS = 300 };
    int64_t keys[KEYS];
    uint64_t seed = 2;
    for (size_t i = 0; i < KEYS; i++)
        keys[i] = (i ? keys[i - 1] : 0) + random_between(&seed, 0, 2);
    for (uint32_t key_count = 1; key_count <= KEYS; key_count++) {
        int64_t values[SEARCH_BATCH];
        uint32_t positions[SEARCH_BATCH];
        uint32_t lengths[SEARCH_BATCH];
        uint32_t expected[SEARCH_BATCH];
        size_t count = (size_t)random_between(&seed, 0, SEARCH_BATCH);
        for (size_t i = 0; i < count; i++)
            values[i] = random_between(&seed, -1, keys[key_count - 1] + 1);
        search_last(keys, key_count, values, count, positions);
        for (size_t i = 0; i < count; i++) {
            assert_int_equal(positions[i], walk_to_last(keys, 0, key_count, values[i]));
            positions[i] = (uint32_t)random_between(&seed, 0, key_count - 1);
            lengths[i] = (uint32_t)random_between(&seed, 1, key_count - positions[i]);
            expected[i] = walk_to_last(keys, positions[i], lengths[i], values[i]);
        }
        search_last_in_runs(keys, lengths, values, count, positions);
        assert_memory_equal(positions, expected, count * sizeof *positions);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sort_is_stable_and_agrees_with_qsort),
        cmocka_unit_test(batched_searches_agree_with_a_walk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
