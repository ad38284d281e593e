support_sources += files(
  'daemon.c',
  'files.c',
  'mock.c',
  'process.c',
  'random_graph.c',
  'serving.c',
  'wire.c',
)
