support_sources += files(
  'distances.c',
  'questions.c',
  'trips.c',
)
