server_sources += files('bounds.c', 'graph.c', 'ids.c')
