#include "server/base/error.h"

#include "protocol/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(struct error *error, const char *format, ...) {
    /* Apart from the message, so that the arguments may include the message that it replaces. */
    char raw[ERROR_MESSAGE_ROOM];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    text_make_printable(error->message, sizeof error->message, raw, strlen(raw));
}
