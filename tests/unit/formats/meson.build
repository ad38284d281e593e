names = ['dimacs', 'ids', 'load', 'nodes', 'problem', 'roles', 'source', 'table', 'values']
extra = [declare_dependency(link_with: static_library('loading', 'loading.c', dependencies: support))]
