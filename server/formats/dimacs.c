#include "server/formats/dimacs.h"

#include "protocol/digits.h"
#include "protocol/number.h"
#include "server/base/macros.h"
#include "server/formats/array.h"
#include "server/formats/input_limits.h"

#include <ctype.h>
#include <string.h>

enum { FIRST_ROOM = 4096, SHORTEST_ARC = sizeof "a 1 1 0" };

#define HEADER_LAYOUT "p sp NODES ARCS"

static bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

/* Takes the first word off `rest`; it is empty at the end. */
static struct span take_word(struct span *rest) {
    const char *end = rest->text + rest->length;
    const char *start = rest->text;
    while (start < end && is_blank(*start))
        start++;
    const char *stop = start;
    while (stop < end && !is_blank(*stop))
        stop++;
    *rest = (struct span){stop, (size_t)(end - stop)};
    return (struct span){start, (size_t)(stop - start)};
}

bool dimacs_recognise(struct span start) {
    const char *end = start.text + start.length;
    bool commented = false;
    for (const char *at = start.text; at < end; at++) {
        struct span line = {at, strcspn(at, "\r\n")};
        at += line.length;
        struct span first = take_word(&line);
        struct span second = take_word(&line);
        if (first.length == 0 || *first.text == 'c') {
            commented |= first.length == 1;
            continue;
        }
        if (first.length != 1 || second.length == 0)
            return false;
        if (*first.text == 'p')
            return commented || strncmp(second.text, "sp", second.length) == 0 ||
                   strncmp(second.text, "aux", second.length) == 0;
        return commented && strchr("av", *first.text) && isdigit((uint8_t)*second.text);
    }
    return commented;
}

bool dimacs_next_line(struct source *source, struct span *line, struct error *error) {
    while (source_next_line(source, line, error)) {
        if (!line->text)
            return true;
        for (; is_blank(*line->text); line->length--)
            line->text++;
        if (line->length > 0 && *line->text != 'c')
            return true;
    }
    return false;
}

/* The usual line: the layout's letter, then three numbers with one space before each. */
static bool parse_usual(struct span line, const char *layout, int64_t *numbers) {
    const char *at = line.text;
    if (*at++ != *layout || *layout == 'p')
        return false;
    for (int i = 0; i < 3; i++) {
        if (*at++ != ' ')
            return false;
        bool negative = *at == '-';
        size_t count = digits_scan(at + negative, &numbers[i]);
        if (count == 0)
            return false;
        numbers[i] = negative ? -numbers[i] : numbers[i];
        at += negative + count;
    }
    return *at == '\n';
}

static bool parse_whole(struct span word, int64_t *value) {
    struct decimal number;
    if (!decimal_parse(word.text, word.length, '.', &number) || decimal_places(&number) > 0 ||
        !decimal_scale(&number, 0, ROUND_DOWN, value))
        return false;
    *value = number.negative ? -*value : *value;
    return true;
}

bool dimacs_parse(const struct source *source, struct span line, const char *layout,
                  int64_t *numbers, struct error *error) {
    if (parse_usual(line, layout, numbers))
        return true;
    struct span words = line;
    struct span fields = {layout, strlen(layout)};
    for (;;) {
        struct span word = take_word(&words);
        struct span field = take_word(&fields);
        if (word.length > 0 && isupper((uint8_t)*field.text)) {
            if (!parse_whole(word, numbers++))
                return source_error(source, error,
                                    "\"%s\" is not a whole number that fits in 64 bits, as %.*s "
                                    "in \"%s\" must be",
                                    text_excerpt(word.text, word.length).text, (int)field.length,
                                    field.text, layout);
        } else if (word.length != field.length || memcmp(word.text, field.text, word.length) != 0) {
            return source_error(source, error, "expected \"%s\", but found \"%s\"", layout,
                                text_excerpt(line.text, line.length).text);
        } else if (word.length == 0) {
            return true;
        }
    }
}

static bool read_header(struct source *source, struct graph *graph, uint32_t *promised,
                        struct error *error) {
    struct span line;
    int64_t counts[3] = {0};
    if (!dimacs_next_line(source, &line, error))
        return false;
    if (!line.text)
        return source_error(source, error, "the file ends before its \"" HEADER_LAYOUT "\" line");
    if (strncmp(line.text, "p aux sp co", strlen("p aux sp co")) == 0)
        return source_error(
            source, error,
            "this file holds coordinates; give it with --nodes, before the .gr file");
    if (!dimacs_parse(source, line, HEADER_LAYOUT, counts, error))
        return false;
    if (counts[1] < 0 || counts[1] > GRAPH_ROADS_MAX)
        return source_error(source, error,
                            "%" PRId64 " arcs are promised; from 0 to %d can be read", counts[1],
                            GRAPH_ROADS_MAX);
    int64_t most = MIN(2 * counts[1] + INPUT_SPARE_NODES_MAX, GRAPH_NODES_MAX);
    if (counts[0] < 1 || counts[0] > most)
        return source_error(source, error,
                            "%" PRId64 " nodes are promised; with %" PRId64
                            " arcs, from 1 to %" PRId64 " can be read; give sparse ids as CSV",
                            counts[0], counts[1], most);
    graph->nodes = (struct ids){.count = (uint32_t)counts[0], .first = 1};
    graph->roads = (struct ids){.first = 1};
    *promised = (uint32_t)counts[1];
    return true;
}

static bool make_room(struct graph *graph, size_t room, struct error *error) {
    return (ARRAY_RESIZE(graph->from, room) && ARRAY_RESIZE(graph->to, room) &&
            ARRAY_RESIZE(graph->ways, room) && ARRAY_RESIZE(graph->values[COLUMN_LENGTH], room)) ||
           error_out_of_memory(error);
}

static bool add_arc(const struct source *source, struct span line, struct graph *graph,
                    struct error *error) {
    int64_t arc[3] = {0};
    if (!dimacs_parse(source, line, "a FROM TO LENGTH", arc, error))
        return false;
    for (int end = 0; end < 2; end++)
        if (arc[end] < 1 || arc[end] > graph->nodes.count)
            return source_error(source, error,
                                "there is no node %" PRId64 "; the \"p\" line allows 1 to %" PRIu32,
                                arc[end], graph->nodes.count);
    if (arc[2] < 0)
        return source_error(source, error,
                            "the length %" PRId64 " is negative; it must be zero or more", arc[2]);
    uint32_t road = graph->roads.count++;
    graph->from[road] = (uint32_t)arc[0] - 1;
    graph->to[road] = (uint32_t)arc[1] - 1;
    graph->ways[road] = WAYS_ONE;
    graph->values[COLUMN_LENGTH][road] = arc[2];
    return true;
}

bool dimacs_read(struct source *source, struct graph *graph, struct error *error) {
    uint32_t promised;
    if (!read_header(source, graph, &promised, error))
        return false;
    size_t room = MIN(promised, MAX(source->bytes.size / SHORTEST_ARC, FIRST_ROOM));
    if (!make_room(graph, room, error))
        return false;
    struct span line;
    while (dimacs_next_line(source, &line, error)) {
        uint32_t count = graph->roads.count;
        if (!line.text)
            return count == promised ||
                   source_error(source, error,
                                "the file ends after %" PRIu32 " of the %" PRIu32
                                " arcs that it promises; copy it again, or correct the \"p\" line",
                                count, promised);
        if (count == promised)
            return source_error(source, error,
                                "\"%s\" follows the %" PRIu32
                                " arcs that the file promises; correct the \"p\" line",
                                text_excerpt(line.text, line.length).text, promised);
        if (count == room) {
            room = MIN(promised, room * 2);
            if (!make_room(graph, room, error))
                return false;
        }
        if (!add_arc(source, line, graph, error))
            return false;
    }
    return false;
}
