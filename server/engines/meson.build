server_sources += files(
  'closure.c',
  'closure_lookup.c',
  'curfew_lookup.c',
  'curfew_search.c',
  'curfew_sweep.c',
  'curfew_tables.c',
  'route.c',
  'upgrade.c',
  'walks.c',
)
