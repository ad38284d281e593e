/* The one way in: pipes, gzip, encodings, foreign files and limits. */
#include "protocol/digits.h"
#include "server/formats/input_limits.h"
#include "server/formats/whole_text.h"
#include "tests/support/files.h"
#include "tests/unit/formats/loading.h"

#include <fcntl.h>
#include <iconv.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define TABLE "from,to,length\nCafé,€uro,5\n"
#define ROADS "'Café'>'€uro' length=5"
#define BOM "\xef\xbb\xbf"
#define GRUFF "2 1 1 2\n1 2 5 7\n1\n9\n"

enum { BLOCK = 65536 }; /* what a source reads at a time */

#define assert_bytes_refused(bytes, part)                                                          \
    assert_contains(outcome_of_bytes(bytes, sizeof(bytes) - 1, ""), part)

static const char *write_encoded(const char *text, const char *encoding, size_t dropped) {
    size_t left = strlen(text);
    size_t room = 4 * left;
    char *bytes = malloc(room);
    char *in = (char *)text;
    char *out = bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    const char *path = scratch_write_bytes("encoded.csv", bytes, (size_t)(out - bytes) - dropped);
    free(bytes);
    return path;
}

/* `before`, then `count` times `filler`, then `after`, until the next call. */
static const char *padded(const char *before, char filler, size_t count, const char *after) {
    static char *text;
    free(text);
    text = malloc(strlen(before) + count + strlen(after) + 1);
    assert_non_null(text);
    char *middle = memset(stpcpy(text, before), filler, count);
    stpcpy(middle + count, after);
    return text;
}

static void *write_to_pipe(void *text) {
    FILE *pipe = fopen(scratch_path("pipe"), "we");
    fputc(*(char *)text, pipe);
    fflush(pipe);
    fputs((char *)text + 1, pipe);
    fclose(pipe);
    return NULL;
}

static const char *outcome_of_pipe(const char *text) {
    const char *path = scratch_path("pipe");
    pthread_t writer;
    unlink(path);
    assert_int_equal(mkfifo(path, 0600), 0);
    assert_int_equal(pthread_create(&writer, NULL, write_to_pipe, (void *)text), 0);
    const char *outcome = outcome_of_file(path, "");
    pthread_join(writer, NULL);
    return outcome;
}

static void redirect_input(const char *path, off_t offset) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    assert_int_equal(lseek(descriptor, offset, SEEK_SET), offset);
    assert_int_equal(dup2(descriptor, STDIN_FILENO), STDIN_FILENO);
    if (descriptor != STDIN_FILENO)
        close(descriptor);
}

TEST(every_encoding_gives_the_same_roads) {
    assert_roads(TABLE, "", ROADS);
    assert_not_logged("UTF");
    assert_roads(BOM TABLE, "", ROADS);
    static const char *const wide[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (int i = 0; i < 4; i++) {
        assert_string_equal(outcome_of_file(write_encoded(BOM TABLE, wide[i], 0), ""), ROADS);
        assert_logged(wide[i]);
        if (i < 2)
            assert_string_equal(outcome_of_file(write_encoded(TABLE, wide[i], 0), ""), ROADS);
    }
    assert_string_equal(outcome_of_file(write_encoded(TABLE, "Windows-1252", 0), ""), ROADS);
    assert_logged("is read as Windows-1252");
    assert_string_equal(outcome_of_file(write_encoded(GRUFF, "UTF-16LE", 0), ""),
                        "1>2 length=5 closure_cost=7");
    assert_contains(outcome_of_file(write_encoded(TABLE, "UTF-16LE", 1), ""),
                    "line 2: the UTF-16LE text is broken or cut short");
}

TEST(a_name_reads_the_same_in_a_file_of_two_encodings) {
    assert_roads(TABLE "Caf\xe9,\x80uro,5\n", "", ROADS "; " ROADS);
    assert_logged("warning: parts of it are UTF-8");
    assert_roads("from,to,length,note\n1,2,5,\x81\x8d\xe2\x82", "", "1>2 length=5");
}

TEST(a_pipe_may_be_ascii_for_a_megabyte_and_then_windows_1252) {
    const char *text =
        padded("from,to,note,length\n1,2,", 'x', 1 << 20, ",5\nCaf\xe9,\x80uro,,5\n");
    assert_string_equal(outcome_of_pipe(text), "1>2 length=5; " ROADS);
    assert_logged("Windows-1252");
}

TEST(characters_and_line_ends_survive_the_edge_of_a_block) {
    for (size_t count = BLOCK - 40; count < BLOCK - 18; count++) {
        const char *text = padded("u,v,note,time\r\n1,2,", 'x', count, ",5\r\né€,😀,,5\r\n");
        assert_roads(text, "", "1>2 time=5; 'é€'>'😀' time=5");
        assert_not_logged("1252");
        text = padded("u,v,note,time\r\n1,2,", 'x', count - BLOCK / 2, ",5\r\né€,😀,,5\r\n1\r\n");
        assert_contains(outcome_of_file(write_encoded(text, "UTF-16LE", 0), ""), "line 4: the row");
    }
}

TEST(standard_input_is_a_dash) {
    redirect_input(scratch_write("input", TABLE), 0);
    assert_string_equal(outcome_of_file("-", ""), ROADS);
    assert_logged("standard input: csv");
}

TEST(any_file_may_be_gzipped_in_several_members) {
    scratch_append_gzip("a.gz", "from,to,length\nCaf");
    scratch_append_gzip("a.gz", "");
    assert_string_equal(outcome_of_file(scratch_append_gzip("a.gz", "é,€uro,5\n"), ""), ROADS);
    assert_string_equal(outcome_of_file(scratch_append_gzip("b.gz", "p sp 2 1\na 1 2 5"), ""),
                        "1>2 length=5");
    const char *problem = padded("2 1 1 2\n", '\n', 10 * BLOCK, "1 2 5 7\n1\n9\n");
    assert_string_equal(outcome_of_file(scratch_append_gzip("c.gz", problem), ""),
                        "1>2 length=5 closure_cost=7");
    assert_string_equal(outcome_of_pipe(problem), "1>2 length=5 closure_cost=7");
}

TEST(a_gzip_stream_that_is_cut_or_damaged_is_refused) {
    size_t length;
    char *bytes = file_read(scratch_append_gzip("d.gz", TABLE), &length);
    for (size_t kept = 2; kept < length; kept++)
        assert_contains(outcome_of_bytes(bytes, kept, ""), "the gzip stream is cut short");
    assert_string_equal(outcome_of_bytes(bytes, length + 1, ""), ROADS);
    bytes[length] = 'x';
    assert_contains(outcome_of_bytes(bytes, length + 1, ""), "the gzip stream is");
    bytes[length - 6] ^= 1;
    assert_contains(outcome_of_bytes(bytes, length, ""), "the gzip stream is damaged");
    free(bytes);
    bytes = file_read(scratch_append_gzip("e.gz", padded(TABLE, '\n', 2 * BLOCK, "")), &length);
    assert_contains(outcome_of_bytes(bytes, length - 4, ""), "line 131075: the gzip stream is cut");
    free(bytes);
}

TEST(a_foreign_file_is_named_for_what_it_is) {
    assert_bytes_refused("PK\3\4\x14\0", "roads.csv: this is a zip archive or an .xlsx");
    assert_bytes_refused("\xd0\xcf\x11\xe0\xa1\xb1", "an .xls workbook; save the sheet as CSV");
    assert_bytes_refused("BZh91AY&SY", "bunzip2");
    assert_bytes_refused("\xfd\x37zXZ\0", "unxz");
    assert_bytes_refused("\x28\xb5\x2f\xfd", "unzstd");
    assert_bytes_refused("SQLite format 3\0", "GeoPackage");
    assert_bytes_refused("<?xml version=\"1.0\"?>", "this is XML");
    assert_bytes_refused("{\"type\":\"FeatureCollection\"}", "this is JSON");
    assert_bytes_refused("\177ELF\2\1\1\0\0\0\0\0", "this is binary data");
    assert_bytes_refused("", "the file is empty");
    assert_bytes_refused(BOM " \r\n", "the file is empty");
    assert_contains(outcome_of_file(scratch_path(""), ""), "this is a folder");
    assert_contains(outcome_of_file(scratch_path("none"), ""),
                    "none: cannot be opened: No such file");
}

TEST(a_cell_a_line_and_a_row_have_limits) {
    const char *start = "u,v,time,note\n1,2,5,";
    assert_roads(padded(start, 'x', INPUT_CELL_MAX, "\n"), "", "1>2 time=5");
    assert_refused(padded(start, 'x', INPUT_CELL_MAX + 1, "\n"), "",
                   "line 2: the cell in column 4 passes the limit of 16 MiB");
    assert_refused(padded(start, 'x', INPUT_LINE_MAX, ""), "",
                   "line 2: the line passes the limit of 64 MiB");
    assert_refused(padded(start, ',', INPUT_COLUMNS_MAX, "\n"), "", "limit of 16384 columns");
}

TEST(a_file_has_a_limit_packed_or_not) {
    const char *path = scratch_write("sparse.csv", padded(TABLE, '\n', BLOCK, ""));
    assert_int_equal(truncate(path, (off_t)INPUT_FILE_MAX + 1), 0);
    assert_contains(outcome_of_file(path, ""), "passes the limit of 64 GiB");
    assert_int_equal(truncate(path, (off_t)INPUT_WHOLE_TEXT_MAX + 1), 0);
    assert_contains(outcome_of_file(path, "--format gruff"), "may hold at most 2 GiB");
    size_t length;
    char *member =
        file_read(scratch_append_gzip("member.gz", padded("c", 'x', 1 << 20, "\n")), &length);
    FILE *bomb = fopen(scratch_append_gzip("bomb.gz", "p sp 1 0\n"), "ae");
    assert_non_null(bomb);
    for (int i = 0; i < 1000; i++)
        fwrite(member, 1, length, bomb);
    fclose(bomb);
    free(member);
    assert_contains(outcome_of_file(scratch_path("bomb.gz"), ""), "unpacks to over 250 times");
}

static void assert_whole_text(const char *path, const char *expected, bool mapped) {
    static const char zeros[DIGITS_PADDING];
    struct whole_text whole;
    struct error error;
    assert_true(whole_text_map(path, &whole, &error));
    assert_int_equal(whole.mapped_length > 0, mapped);
    assert_int_equal(whole.length, strlen(expected));
    assert_memory_equal(whole.text, expected, whole.length);
    assert_memory_equal(whole.text + whole.length, zeros, sizeof zeros);
    whole_text_finish(&whole);
}

TEST(whole_text_is_padded_wherever_the_file_ends_in_its_page) {
    for (size_t size = BLOCK - DIGITS_PADDING - 2; size < BLOCK + 2; size++) {
        const char *text = padded("", '7', size, "");
        assert_whole_text(scratch_write("whole", text), text, true);
    }
}

TEST(whole_text_is_mapped_only_where_it_is_plain) {
    assert_whole_text(scratch_write("whole", BOM GRUFF), GRUFF, true);
    assert_whole_text(write_encoded(BOM GRUFF, "UTF-16BE", 0), GRUFF, false);
    assert_whole_text(scratch_append_gzip("whole.gz", GRUFF), GRUFF, false);
    redirect_input(scratch_write("whole", GRUFF), 0);
    assert_whole_text("-", GRUFF, true);
    redirect_input(scratch_write("whole", "skip" GRUFF), 4);
    assert_whole_text("-", GRUFF, false);
    struct whole_text whole;
    struct error error;
    assert_false(whole_text_map(scratch_write("whole", "PK\3\4"), &whole, &error));
    assert_contains(error.message, "zip");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_roads),
        cmocka_unit_test(a_name_reads_the_same_in_a_file_of_two_encodings),
        cmocka_unit_test(a_pipe_may_be_ascii_for_a_megabyte_and_then_windows_1252),
        cmocka_unit_test(characters_and_line_ends_survive_the_edge_of_a_block),
        cmocka_unit_test(standard_input_is_a_dash),
        cmocka_unit_test(any_file_may_be_gzipped_in_several_members),
        cmocka_unit_test(a_gzip_stream_that_is_cut_or_damaged_is_refused),
        cmocka_unit_test(a_foreign_file_is_named_for_what_it_is),
        cmocka_unit_test(a_cell_a_line_and_a_row_have_limits),
        cmocka_unit_test(a_file_has_a_limit_packed_or_not),
        cmocka_unit_test(whole_text_is_padded_wherever_the_file_ends_in_its_page),
        cmocka_unit_test(whole_text_is_mapped_only_where_it_is_plain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
