app_sources += files(
  'mask.c',
  'patterns.c',
  'problem.c',
  'set.c',
  'source.c',
)
