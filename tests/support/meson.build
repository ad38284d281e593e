support_sources += files(
  'files.c',
)
