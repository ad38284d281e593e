support_sources += files(
  'files.c',
  'random_graph.c',
)
