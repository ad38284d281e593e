server_sources += files(
  'arcs.c',
  'dijkstra.c',
)
