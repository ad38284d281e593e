#include "client/cli/plain.h"

#include "client/cli/output.h"
#include "client/lib/marks.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { WINDOW = 32, SIGHT = 2 * WINDOW, VECTOR = 16 };

/* Whether `length` marked bytes are exactly `fields` numbers. */
static inline bool is_plain_line(struct marks marks, size_t length, size_t fields) {
    uint64_t line = (UINT64_C(1) << length) - 1;
    marks.separators &= line;
    uint64_t faults = (line & ~(marks.digits | marks.separators)) | marks_bad_starts(marks);
    uint64_t last_separator = marks.separators;
    for (size_t i = 2; i < fields; i++)
        last_separator &= last_separator - 1;
    if (fields == 1)
        return !(faults | last_separator);
    return !(faults | (last_separator & (last_separator - 1))) && last_separator;
}

/* Marks a window, and copies it with a comma for each separator. `others` are the line ends, in
 * this window and the next. */
typedef struct marks window_kernel(char *out, const char *text, char separator);

static inline struct marks copy_window(char *out, const char *text, char separator) {
    struct marks marks = marks_find(text, WINDOW, separator, '\n');
    marks.others |= marks_find(text + WINDOW, WINDOW, separator, '\n').others << WINDOW;
    sixteen_replace(out, text, separator, ',');
    sixteen_replace(out + VECTOR, text + VECTOR, separator, ',');
    return marks;
}

/* Inlined for each kernel and count of fields, so that the checks on it fold away. */
__attribute__((always_inline)) static inline size_t read_lines(struct buffer *json,
                                                               struct json_span *text,
                                                               size_t fields, size_t limit,
                                                               window_kernel *copy) {
    const char *at = text->text;
    const char *last = at + text->length - SIGHT;
    size_t digits = 0;
    while (digits < WINDOW - 1 && at[digits] >= '0' && at[digits] <= '9')
        digits++;
    char separator = (char)(at[digits] == '\t' || at[digits] == ',' ? at[digits] : ' ');
    /* No line grows to twice its length. */
    char *out = require_room(json, 2 * text->length + WINDOW);
    size_t bracket = fields > 1;
    size_t count = 0;
    /* Each line's length is found while the line before is copied, or finding it would be most of
     * the time. */
    uint64_t ends = copy(out, at, separator).others;
    for (; count < limit && at <= last && (uint32_t)ends; count++) {
        size_t length = (size_t)__builtin_ctzll(ends);
        *out = '[';
        struct marks marks = copy(out + bracket, at, separator);
        if (!is_plain_line(marks, length, fields))
            break;
        out = mempcpy(out + bracket + length, bracket ? "]," : ",", bracket + 1);
        at += length + 1;
        ends = marks.others >> (length + 1);
    }
    buffer_end_at(json, out);
    *text = (struct json_span){at, text->length - (size_t)(at - text->text)};
    return count;
}

__attribute__((always_inline)) static inline size_t read_lines_with(struct buffer *json,
                                                                    struct json_span *text,
                                                                    size_t fields, size_t limit,
                                                                    window_kernel *copy) {
    if (text->length < SIGHT)
        return 0;
    if (fields == 1)
        return read_lines(json, text, 1, limit, copy);
    if (fields == 2)
        return read_lines(json, text, 2, limit, copy);
    return fields == 3 ? read_lines(json, text, 3, limit, copy) : 0;
}

size_t plain_lines_read_portable(struct buffer *json, struct json_span *text, size_t fields,
                                 size_t limit) {
    return read_lines_with(json, text, fields, limit, copy_window);
}

#ifdef __x86_64__
#define AVX2 __attribute__((target("avx2,bmi,bmi2")))

AVX2 static inline uint64_t bits_avx2(__m256i compared) {
    return (uint32_t)_mm256_movemask_epi8(compared);
}

AVX2 static inline struct marks copy_window_avx2(char *out, const char *text, char separator) {
    __m256i bytes = _mm256_loadu_si256((const void *)text);
    __m256i following = _mm256_loadu_si256((const void *)(text + WINDOW));
    __m256i separators = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(separator));
    __m256i line_end = _mm256_set1_epi8('\n');
    _mm256_storeu_si256((void *)out, _mm256_blendv_epi8(bytes, _mm256_set1_epi8(','), separators));
    __m256i digits = _mm256_andnot_si256(_mm256_cmpgt_epi8(bytes, _mm256_set1_epi8('9')),
                                         _mm256_cmpgt_epi8(bytes, _mm256_set1_epi8('0' - 1)));
    return (struct marks){
        .digits = bits_avx2(digits),
        .zeros = bits_avx2(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('0'))),
        .separators = bits_avx2(separators),
        .others = bits_avx2(_mm256_cmpeq_epi8(bytes, line_end)) |
                  bits_avx2(_mm256_cmpeq_epi8(following, line_end)) << WINDOW,
    };
}

AVX2 static size_t read_lines_avx2(struct buffer *json, struct json_span *text, size_t fields,
                                   size_t limit) {
    return read_lines_with(json, text, fields, limit, copy_window_avx2);
}
#endif

size_t plain_lines_read(struct buffer *json, struct json_span *text, size_t fields, size_t limit) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return read_lines_avx2(json, text, fields, limit);
#endif
    return plain_lines_read_portable(json, text, fields, limit);
}

static void add_numbers(struct buffer *text, const char *numbers, size_t length, char separator) {
    char *out = require_room(text, length);
    size_t i = 0;
    for (; i + VECTOR <= length; i += VECTOR)
        sixteen_replace(out + i, numbers + i, ',', separator);
    for (; i < length; i++)
        out[i] = (char)(numbers[i] == ',' ? separator : numbers[i]);
    text->length += length;
}

void plain_answers_write(struct buffer *text, struct json_span list, char separator,
                         const char *null_word) {
    const char *at = list.text + 1;
    const char *end = list.text + list.length - 1;
    size_t null_length = strlen(null_word);
    for (const char *null; (null = memchr(at, 'n', (size_t)(end - at))); at = null + 4) {
        add_numbers(text, at, (size_t)(null - at), separator);
        buffer_add(text, null_word, null_length);
    }
    add_numbers(text, at, (size_t)(end - at), separator);
}
