server_sources += files(
  'arcs.c',
  'dijkstra.c',
  'network.c',
  'pair_search.c',
  'router.c',
  'scratch.c',
  'search.c',
)
