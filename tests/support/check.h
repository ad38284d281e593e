/* cmocka, the headers that it needs first, and the assertions that it lacks. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka's assertions leave by longjmp without saying so, and the analyser then follows paths
 * that cannot happen. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_false
#undef assert_non_null
#undef fail
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_false(condition) ((condition) ? abort() : (void)0)
#define assert_non_null(pointer) ((pointer) ? (void)0 : abort())
#define fail() abort()
#endif

/* Declares a test, which takes no state. Its name should read as a sentence. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        const char *checked_text = (text);                                                         \
        if (!strstr(checked_text, (part)))                                                         \
            fail_msg("\"%s\" is not in \"%.2000s\"", (part), checked_text);                        \
    } while (0)
