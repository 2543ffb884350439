app_sources += files(
  'array.c',
  'filler.c',
  'sparse.c',
)
