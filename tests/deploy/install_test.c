/* What `meson install` gives, used from a scratch root. */
#include "tests/deploy/tools.h"
#include "tests/support/check.h"
#include "tests/support/daemon.h"
#include "tests/support/files.h"

#include <unistd.h>

#define UNITS INSTALL_PREFIX "/lib/systemd/system"

static const char *root;

static int install(void **state) {
    (void)state;
    root = scratch_path("root");
    assert_run(run_program(WORDS("meson", "install", "-C", build_path("."), "--no-rebuild",
                                 "--destdir", root),
                           NULL, NULL),
               0, NULL, "");
    return 0;
}

TEST(the_manual_and_the_configurations_are_installed) {
    const char *const *paths = WORDS(
        INSTALL_MANDIR "/man1/roadq.1", INSTALL_MANDIR "/man8/roadqd.8",
        INSTALL_DATADIR "/bash-completion/completions/roadq",
        INSTALL_DATADIR "/bash-completion/completions/roadqd",
        INSTALL_DATADIR "/roadq/openrpc.json", INSTALL_DATADIR "/roadq/haproxy/caller.cfg",
        INSTALL_DATADIR "/roadq/haproxy/server.cfg", INSTALL_PREFIX "/lib/sysusers.d/roadq.conf",
        UNITS "/roadq.service", UNITS "/roadq.socket");
    for (; *paths; paths++)
        if (access(text_of("%s%s", root, *paths), R_OK) != 0)
            fail_msg("%s was not installed", *paths);
}

TEST(the_installed_programs_answer) {
    assert_run(run_shell(NULL,
                         "PATH=%s" INSTALL_BINDIR ":/bin; export ROADQ_SOCKET=%s; "
                         "roadqd --detach fixtures/gruff-1.in && roadq closure 8 94; roadq stop",
                         root, scratch_path("installed.sock")),
               0, "16\n1066\n", "ready on");
}

TEST(a_c_program_builds_with_pkg_config_alone) {
    require_program("pkg-config");
    const char *program = scratch_path("route");
    assert_run(run_shell(NULL,
                         "export PKG_CONFIG_SYSROOT_DIR=%s PKG_CONFIG_PATH= "
                         "PKG_CONFIG_LIBDIR=%s" INSTALL_LIBDIR "/pkgconfig; " COMPILER
                         " client/examples/route.c -o %s $(pkg-config --cflags --libs roadq)",
                         root, root, program),
               0, "", NULL);
    struct daemon daemon = daemon_start(WORDS("fixtures/town.csv"));
    assert_run(run_program(WORDS(program, "Station", "Post Office"), NULL,
                           WORDS(text_of("LD_LIBRARY_PATH=%s" INSTALL_LIBDIR, root))),
               0, "274.6\n", NULL);
    daemon_stop(&daemon);
}

/* systemd-analyze wants the programs to exist, so the unit is pointed at the scratch root. It also
 * reads the machine's own units, whose faults are not ours. */
TEST(systemd_finds_no_fault_in_the_units_and_rates_the_sandbox_tight) {
    require_program("systemd-analyze");
    assert_run(run_shell(NULL,
                         "cd %s" UNITS " && sed -i -E 's|^Exec[A-Za-z]+=|&%s|' roadq.service && "
                         "systemd-analyze verify --man=no ./roadq.service ./roadq.socket 2>&1 | "
                         "sed -n /roadq/p",
                         root, root),
               0, "", NULL);
    assert_run(run_shell(NULL,
                         "systemd-analyze security --offline=yes --threshold=10 %s" UNITS
                         "/roadq.service",
                         root),
               0, NULL, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_manual_and_the_configurations_are_installed),
        cmocka_unit_test(the_installed_programs_answer),
        cmocka_unit_test(a_c_program_builds_with_pkg_config_alone),
        cmocka_unit_test(systemd_finds_no_fault_in_the_units_and_rates_the_sandbox_tight),
    };
    return cmocka_run_group_tests(tests, install, NULL);
}
