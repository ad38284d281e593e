protocol = declare_dependency(
  include_directories: root,
  link_with: static_library(
    'protocol',
    files('histogram.c', 'json.c', 'number.c', 'socket_path.c', 'text.c'),
    include_directories: root,
    gnu_symbol_visibility: 'hidden',
  ),
)
