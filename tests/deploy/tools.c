#include "tests/deploy/tools.h"

#include "tests/support/check.h"
#include "tests/support/files.h"

#include <stdio.h>
#include <unistd.h>

const char *text_of(const char *format, ...) {
    static char pool[1 << 18];
    static size_t used;
    char *text = pool + used;
    va_list arguments;
    va_start(arguments, format);
    used += (size_t)vsnprintf(text, sizeof pool - used, format, arguments) + 1;
    va_end(arguments);
    assert_true(used < sizeof pool);
    return text;
}

void require(const char *what, const char *probe) {
    struct run run = run_shell(NULL, "%s", probe);
    int status = run.status;
    run_finish(&run);
    if (status == 0)
        return;
    if (getenv("ROADQ_REQUIRE_TOOLS"))
        fail_msg("this test needs %s, but this fails: %s", what, probe);
    print_message("This test needs %s, which ./dev test provides.\n", what);
    skip();
}

void require_program(const char *name) {
    const char *path = getenv("PATH");
    if (path && !strstr(path, "/usr/sbin"))
        setenv("PATH", text_of("%s:/usr/sbin", path), 1);
    require(name, text_of("command -v %s", name));
}

void await_socket(const struct process *process, const char *socket) {
    for (int waited_ms = 0; !wire_can_connect(socket); waited_ms++) {
        if (process_has_ended(process) || waited_ms > PATIENCE_MS)
            fail_msg("nothing listens on %s: %.900s", socket, file_read(process->err_path, NULL));
        usleep(1000);
    }
}
