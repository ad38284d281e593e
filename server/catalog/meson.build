server_sources += files('catalog.c', 'ends.c', 'ends_cache.c', 'served_graph.c')
