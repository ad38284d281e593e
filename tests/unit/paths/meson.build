names = [
  'cities',
  'curfew_search',
  'dijkstra',
  'label_kernels',
  'metis_failure',
  'network',
  'order',
  'router',
  'window',
]
extra = [declare_dependency(link_with: static_library('answers', 'answers.c', dependencies: support))]
