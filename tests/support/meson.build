support_sources += files(
  'daemon.c',
  'files.c',
  'process.c',
  'random_graph.c',
  'wire.c',
)
