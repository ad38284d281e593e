server_sources += files('cpu.c', 'error.c', 'log.c', 'memory.c', 'parallel.c', 'progress.c')
