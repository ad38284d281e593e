server_sources += files(
  'byte_stream.c',
  'complete.c',
  'decoder.c',
  'dimacs.c',
  'graph_options.c',
  'load.c',
  'role.c',
  'scale.c',
  'signature.c',
  'source.c',
  'whole_text.c',
)
