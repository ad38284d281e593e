#include "server/formats/decoder.h"

#include "protocol/text.h"
#include "server/base/log.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

enum { UTF8_LENGTH_MAX = 4 };

static bool prepare(struct decoder *decoder, struct error *error) {
    if (decoder->has_converter)
        return true;
    const char *encoding = decoder->encoding ? decoder->encoding : "Windows-1252";
    decoder->converter = iconv_open("UTF-8", encoding);
    decoder->has_converter = (intptr_t)decoder->converter != -1;
    if (!decoder->has_converter)
        return error_set(error, "this system cannot read %s (%s); save the file as UTF-8", encoding,
                         strerror(errno));
    log_event("%s: is not UTF-8, and is read as %s", decoder->name, encoding);
    return true;
}

static bool convert(struct decoder *decoder, char **in, size_t length, char **out) {
    size_t room = length * DECODER_GROWTH_MAX;
    return iconv(decoder->converter, in, &length, out, &room) != (size_t)-1;
}

static void convert_legacy_byte(struct decoder *decoder, char **in, char **out) {
    if (convert(decoder, in, 1, out))
        return;
    /* Five bytes have no character. As Windows does, take each for the control of that number. */
    *(*out)++ = '\xc2';
    *(*out)++ = *(*in)++;
}

static size_t ascii_length(const char *text, const char *end) {
    const char *at = text;
    for (uint64_t words[2]; end - at >= (ptrdiff_t)sizeof words; at += sizeof words) {
        memcpy(words, at, sizeof words);
        if ((words[0] | words[1]) & UINT64_C(0x8080808080808080))
            break;
    }
    while (at < end && (unsigned char)*at < 0x80)
        at++;
    return (size_t)(at - text);
}

static bool run_narrow(struct decoder *decoder, char **in, const char *end, bool last, char **out,
                       struct error *error) {
    while (*in < end) {
        size_t length = ascii_length(*in, end);
        if (length == 0) {
            if (!last && end - *in < UTF8_LENGTH_MAX)
                break;
            length = utf8_character_length(*in, end);
            decoder->saw_utf8 |= length > 0;
        }
        if (length > 0) {
            *out = mempcpy(*out, *in, length);
            *in += length;
        } else if (prepare(decoder, error)) {
            convert_legacy_byte(decoder, in, out);
        } else {
            return false;
        }
    }
    if (decoder->saw_utf8 && decoder->has_converter && !decoder->said_mixed) {
        decoder->said_mixed = true;
        log_event("%s: warning: parts of it are UTF-8 after all, and are read as that; if names "
                  "look wrong, save it as UTF-8",
                  decoder->name);
    }
    return true;
}

bool decoder_run(struct decoder *decoder, char **in, const char *end, bool last, char **out,
                 struct error *error) {
    if (!decoder->encoding)
        return run_narrow(decoder, in, end, last, out, error);
    if (!prepare(decoder, error))
        return false;
    const char *start = *in;
    if (convert(decoder, in, (size_t)(end - start), out) || *in > start ||
        (errno == EINVAL && !last))
        return true;
    return error_set(error, "the %s text is broken or cut short; save the file again, as UTF-8",
                     decoder->encoding);
}

void decoder_finish(struct decoder *decoder) {
    if (decoder->has_converter)
        iconv_close(decoder->converter);
    *decoder = (struct decoder){0};
}
