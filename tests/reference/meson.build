support_sources += files(
  'distances.c',
  'trips.c',
)
