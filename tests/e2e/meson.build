names = [
  'answers',
  'connections',
  'docs',
  'framing',
  'limits',
  'line_reader',
  'log',
  'memory',
  'progress',
  'reload',
  'socket',
  'stop',
  'usage',
]
extra = [
  declare_dependency(
    link_with: static_library(
      'e2e',
      files('../../server/daemon/line_reader.c', '../../server/daemon/socket_file.c', 'live.c'),
      dependencies: support,
    ),
  ),
]
