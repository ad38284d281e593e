server_sources += files(
  'curfew_search.c',
)
