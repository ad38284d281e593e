server_dependencies = [
  protocol,
  threads,
  cjson,
  dependency('zlib'),
  cc.find_library('csv', has_headers: 'csv.h'),
  cc.find_library('metis', has_headers: 'metis.h'),
]

server_sources = []
subdir('base')
subdir('graph')
subdir('formats')
subdir('paths')
subdir('engines')
subdir('catalog')
subdir('rpc')

# Everything below the daemon, for it and for the tests.
server = declare_dependency(
  link_with: static_library('server', server_sources, dependencies: server_dependencies),
  dependencies: server_dependencies,
)

subdir('daemon')
