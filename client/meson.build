# All of libroadq but its public functions. The command links this too, to read replies in place.
client_core = declare_dependency(
  dependencies: protocol,
  link_with: static_library(
    'client_core',
    files('lib/buffer.c', 'lib/connection.c', 'lib/reply.c', 'lib/walk.c'),
    dependencies: protocol,
    gnu_symbol_visibility: 'hidden',
  ),
)

# Raise the middle number when roadq.h gains something. The first never changes.
libroadq = shared_library(
  'roadq',
  'lib/roadq.c',
  dependencies: client_core,
  gnu_symbol_visibility: 'hidden',
  version: '1.0.0',
  install: true,
)
install_headers('lib/roadq.h')
import('pkgconfig').generate(
  name: 'roadq',
  description: 'Client of roadqd, the what-if query server for road networks',
  libraries: ['-L${libdir}', '-lroadq'],
)

client_commands = declare_dependency(
  dependencies: client_core,
  link_with: static_library(
    'client_commands',
    files(
      'cli/bench.c',
      'cli/call.c',
      'cli/commands.c',
      'cli/control.c',
      'cli/curve.c',
      'cli/input.c',
      'cli/matrix.c',
      'cli/options.c',
      'cli/output.c',
      'cli/pipeline.c',
      'cli/plain.c',
      'cli/plot.c',
      'cli/prometheus.c',
      'cli/query.c',
      'cli/query_line.c',
      'cli/report.c',
      'cli/sample.c',
      'cli/session.c',
      'cli/workload.c',
    ),
    dependencies: client_core,
  ),
)

roadq = executable('roadq', 'cli/main.c', dependencies: client_commands, install: true)
