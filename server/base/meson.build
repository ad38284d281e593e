server_sources += files(
  'buffer.c',
  'cpu.c',
  'error.c',
  'log.c',
  'machine.c',
  'memory.c',
  'parallel.c',
  'progress.c',
  'search.c',
  'sort.c',
)
