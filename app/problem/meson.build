app_sources += files(
  'mask.c',
  'patterns.c',
  'planes.c',
  'problem.c',
  'set.c',
  'source.c',
)
