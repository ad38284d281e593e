#include "server/formats/signature.h"

#include "server/base/macros.h"

#include <stdbool.h>
#include <string.h>

enum { SAMPLE_LENGTH = 256 };

#define MAGIC(text) text, sizeof(text) - 1
#define EXPORT "; export the roads as CSV"
#define JSON "this is JSON or GeoJSON" EXPORT
#define CONVERT "; make a CSV table of its roads, with OSMnx or osm2gmns"

static const struct {
    const char *magic;
    size_t length;
    const char *encoding;
} marks[] = {
    {MAGIC("\xef\xbb\xbf"), NULL},       {MAGIC("\xff\xfe\0\0"), "UTF-32LE"},
    {MAGIC("\0\0\xfe\xff"), "UTF-32BE"}, {MAGIC("\xff\xfe"), "UTF-16LE"},
    {MAGIC("\xfe\xff"), "UTF-16BE"},
};

static const struct {
    size_t offset;
    const char *magic;
    size_t length;
    const char *refusal;
} foreigners[] = {
    {0, MAGIC("PK\3\4"),
     "this is a zip archive or an .xlsx or .ods workbook; unzip the archive, or save the sheet "
     "as CSV"},
    {0, MAGIC("\xd0\xcf\x11\xe0"), "this is an .xls workbook; save the sheet as CSV"},
    {0, MAGIC("\x1f\x8b"), "this is gzipped twice; unpack it once with gunzip"},
    {4, MAGIC("1AY&SY"), "this is packed with bzip2; unpack it with bunzip2, or use gzip"},
    {0, MAGIC("\xfd\x37zXZ"), "this is packed with xz; unpack it with unxz, or use gzip"},
    {0, MAGIC("\x28\xb5\x2f\xfd"), "this is packed with zstd; unpack it with unzstd, or use gzip"},
    {0, MAGIC("7z\xbc\xaf"), "this is a 7z archive; unpack it first"},
    {257, MAGIC("ustar\0"), "this is a tar archive; unpack it first"},
    {257, MAGIC("ustar  \0"), "this is a tar archive; unpack it first"},
    {0, MAGIC("SQLite format 3\0"), "this is an SQLite database or a GeoPackage" EXPORT},
    {0, MAGIC("PAR1\x15"), "this is a Parquet file" EXPORT},
    {0, MAGIC("\0\0\x27\x0a"), "this is a shapefile" EXPORT},
    {6, MAGIC("OSMHeader"), "this is an OpenStreetMap extract" CONVERT},
    {0, MAGIC("{\""), JSON},
    {0, MAGIC("{\n"), JSON},
    {0, MAGIC("{\r"), JSON},
    {0, MAGIC("<?xml"), "this is XML, such as OpenStreetMap or GraphML" CONVERT},
};

static bool holds(const char *bytes, size_t length, size_t offset, const char *magic,
                  size_t magic_length) {
    return length >= offset + magic_length && memcmp(bytes + offset, magic, magic_length) == 0;
}

/* With no mark, UTF-16 shows in the zero that stands beside each digit and separator. */
static struct signature judge_sample(const unsigned char *bytes, size_t length) {
    size_t zeros[2] = {0, 0};
    size_t controls = 0;
    for (size_t i = 0; i < length; i++) {
        zeros[i % 2] += bytes[i] == 0;
        controls += bytes[i] < '\t' || (bytes[i] > '\r' && bytes[i] < 0x1a);
    }
    for (int side = 0; side < 2; side++)
        if (zeros[side] > length / 4 && zeros[!side] <= zeros[side] / 16)
            return (struct signature){.encoding = side ? "UTF-16LE" : "UTF-16BE"};
    if (controls > length / 32 + 1)
        return (struct signature){.refusal = "this is binary data, not text" EXPORT};
    return (struct signature){0};
}

struct signature signature_of(const char *bytes, size_t length) {
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (holds(bytes, length, 0, marks[i].magic, marks[i].length))
            return (struct signature){NULL, marks[i].encoding, marks[i].length};
    for (size_t i = 0; i < COUNT_OF(foreigners); i++)
        if (holds(bytes, length, foreigners[i].offset, foreigners[i].magic, foreigners[i].length))
            return (struct signature){.refusal = foreigners[i].refusal};
    return judge_sample((const unsigned char *)bytes, MIN(length, SAMPLE_LENGTH));
}

bool first_line_ends_in_return(const char *text) {
    const char *end = text + strcspn(text, "\r\n");
    return *end == '\r' && end[strspn(end, "\r")] != '\n';
}
