#include "server/engines/upgrade.h"

#include "server/base/macros.h"
#include "server/base/memory.h"
#include "server/base/sort.h"

enum { PREFETCH_AHEAD = 16 };

/* The lower hull as it grows, by rising gain. */
struct hull {
    struct upgrade_line *lines;
    int64_t *starts;
    size_t count;
};

struct upgrade_ceiling upgrade_find_ceiling(const struct graph *graph) {
    struct upgrade_ceiling ceiling = {UPGRADES_MAX, ID_NONE};
    for (uint32_t road = 0; road < graph->roads.count && ceiling.largest_k > 0; road++) {
        int64_t gain = graph->values[COLUMN_UPGRADE_GAIN][road];
        int64_t time = graph->values[COLUMN_TIME][road];
        if (graph->backward[COLUMN_TIME] && graph->ways[road] == WAYS_BOTH)
            time = MIN(time, graph->backward[COLUMN_TIME][road]);
        if ((__int128)gain * ceiling.largest_k >= time && gain > 0 &&
            graph->ways[road] != WAYS_NONE)
            ceiling = (struct upgrade_ceiling){MAX(time - 1, 0) / gain, road};
    }
    return ceiling;
}

/* Up to the largest k, gain × k is less than a road's time, so this stays inside 64 bits. */
static int64_t time_at(struct upgrade_line line, int64_t k) {
    return line.base - line.gain * k;
}

/* Lists the roads' lines, less those that the best so far is no worse than at both ends of the
 * range: on most graphs that leaves a few hundred to sort. No branch waits for a distance. */
static size_t gather_lines(const struct walks *walks, int64_t largest_k,
                           struct upgrade_line *lines) {
    const int64_t *gains = walks->graph->values[COLUMN_UPGRADE_GAIN];
    int64_t shortest = walks_shortest(walks);
    int64_t best_start = shortest;
    int64_t best_end = shortest;
    size_t count = 0;
    for (uint32_t road = 0, road_count = walks->graph->roads.count; road < road_count; road++) {
        uint32_t leg;
        uint64_t walk = walks_through(walks, road, &leg);
        int64_t start = (int64_t)MIN(walk, (uint64_t)DISTANCE_NONE);
        int64_t end = start - (gains[road] & -(int64_t)(start < DISTANCE_NONE)) * largest_k;
        lines[count] = (struct upgrade_line){start, gains[road], leg};
        count += (end < best_end) | ((start < best_start) & (end < shortest));
        best_start ^= (best_start ^ start) & -(int64_t)(end < best_end);
        best_end = MIN(best_end, end);
    }
    return count;
}

/* Lines are compared only at whole k, which is exact where crossing points would be fractions.
 * The first line, with no gain, is never beaten at 0. */
static void hull_add(struct hull *hull, struct upgrade_line line, int64_t largest_k) {
    size_t top = hull->count - 1;
    if (time_at(line, largest_k) >= time_at(hull->lines[top], largest_k))
        return;
    while (top > 0 &&
           time_at(line, hull->starts[top]) <= time_at(hull->lines[top], hull->starts[top]))
        top--;
    struct upgrade_line below = hull->lines[top];
    hull->lines[top + 1] = line;
    hull->starts[top + 1] = (line.base - below.base) / (line.gain - below.gain) + 1;
    hull->count = top + 2;
}

static bool in_line(struct point first, struct point middle, struct point last) {
    return (__int128)(middle.y - first.y) * (last.x - middle.x) ==
           (__int128)(last.y - middle.y) * (middle.x - first.x);
}

static void add_point(struct upgrade *upgrade, struct upgrade_line line, int64_t k) {
    struct point point = {k, time_at(line, k)};
    struct point *points = upgrade->points;
    size_t count = upgrade->point_count;
    if (count > 0 && points[count - 1].x == k)
        return;
    if (count > 1 && in_line(points[count - 2], points[count - 1], point))
        count--;
    points[count] = point;
    upgrade->point_count = count + 1;
}

static struct upgrade *pack(const struct hull *hull, int64_t largest_k) {
    size_t count = hull->count;
    size_t piece_size =
        2 * sizeof(int64_t) + sizeof(struct upgrade_line) + 2 * sizeof(struct point);
    struct upgrade *upgrade =
        memory_alloc(MEMORY_GRAPH, sizeof *upgrade + sizeof(int64_t) + count * piece_size, 1);
    if (!upgrade)
        return NULL;
    *upgrade = (struct upgrade){.piece_count = count, .starts = (int64_t *)(upgrade + 1)};
    upgrade->savings = upgrade->starts + count + 1;
    upgrade->lines = (struct upgrade_line *)(upgrade->savings + count);
    upgrade->points = (struct point *)(upgrade->lines + count);
    upgrade->starts[count] = largest_k + 1;
    for (size_t piece = 0; piece < count; piece++) {
        struct upgrade_line line = upgrade->lines[piece] = hull->lines[piece];
        int64_t start = upgrade->starts[piece] = hull->starts[piece];
        upgrade->savings[piece] = hull->lines[0].base - time_at(line, start);
        add_point(upgrade, line, start);
        add_point(upgrade, line, piece + 1 < count ? hull->starts[piece + 1] - 1 : largest_k);
    }
    return upgrade;
}

static struct upgrade *from_lines(const struct upgrade_line *lines, size_t count, int64_t shortest,
                                  int64_t largest_k) {
    struct keyed *by_gain = memory_alloc(MEMORY_GRAPH, count, 2 * sizeof *by_gain);
    struct hull hull = {memory_alloc(MEMORY_GRAPH, count + 1, sizeof *hull.lines),
                        memory_alloc(MEMORY_GRAPH, count + 1, sizeof *hull.starts), 1};
    struct upgrade *upgrade = NULL;
    if (by_gain && hull.lines && hull.starts) {
        for (uint32_t i = 0; i < count; i++)
            by_gain[i] = (struct keyed){lines[i].gain, i};
        sort_keyed(by_gain, by_gain + count, count);
        hull.lines[0] = (struct upgrade_line){shortest, 0, LEG_NONE};
        hull.starts[0] = 0;
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(&lines[by_gain[MIN(i + PREFETCH_AHEAD, count - 1)].item]);
            hull_add(&hull, lines[by_gain[i].item], largest_k);
        }
        upgrade = pack(&hull, largest_k);
    }
    memory_free(by_gain);
    memory_free(hull.lines);
    memory_free(hull.starts);
    return upgrade;
}

struct upgrade *upgrade_create(const struct walks *walks, int64_t largest_k) {
    if (walks_shortest(walks) >= DISTANCE_NONE)
        return pack(&(struct hull){0}, largest_k);
    struct upgrade_line *lines =
        memory_alloc(MEMORY_GRAPH, walks->graph->roads.count, sizeof *lines);
    if (!lines)
        return NULL;
    struct upgrade *upgrade =
        from_lines(lines, gather_lines(walks, largest_k, lines), walks_shortest(walks), largest_k);
    memory_free(lines);
    return upgrade;
}

static bool answered_as_unreachable(const struct upgrade *upgrade, size_t count, int64_t *answers) {
    for (size_t i = 0; upgrade->piece_count == 0 && i < count; i++)
        answers[i] = ANSWER_NONE;
    return upgrade->piece_count == 0;
}

void upgrade_times(const struct upgrade *upgrade, const int64_t *ks, size_t count, int64_t *times) {
    if (answered_as_unreachable(upgrade, count, times))
        return;
    uint32_t pieces[ENGINE_BATCH];
    search_last(upgrade->starts, upgrade->piece_count, ks, count, pieces);
    for (size_t i = 0; i < count; i++)
        times[i] = time_at(upgrade->lines[pieces[i]], ks[i]);
}

void upgrade_fewest(const struct upgrade *upgrade, const int64_t *targets, size_t count,
                    int64_t *ks) {
    if (answered_as_unreachable(upgrade, count, ks))
        return;
    /* Find the last piece that starts too slow: the target is met inside it, or at the next. */
    int64_t *too_little = ks;
    for (size_t i = 0; i < count; i++)
        too_little[i] = upgrade->lines[0].base - targets[i] - 1;
    uint32_t pieces[ENGINE_BATCH];
    search_last(upgrade->savings, upgrade->piece_count, too_little, count, pieces);
    for (size_t i = 0; i < count; i++) {
        struct upgrade_line line = upgrade->lines[pieces[i]];
        int64_t k = upgrade->starts[pieces[i] + 1];
        if (too_little[i] < 0)
            k = 0;
        else if (line.gain > 0)
            k = MIN(k, (line.base - targets[i] - 1) / line.gain + 1);
        ks[i] = k < upgrade->starts[upgrade->piece_count] ? k : ANSWER_NONE;
    }
}

uint32_t upgrade_leg(const struct upgrade *upgrade, int64_t k) {
    uint32_t piece;
    search_last(upgrade->starts, upgrade->piece_count, &k, 1, &piece);
    return upgrade->lines[piece].leg;
}
