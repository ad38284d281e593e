server_sources += files('graph.c', 'ids.c')
