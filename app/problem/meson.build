app_sources += files(
  'baseline.c',
  'mask.c',
  'operator-rules.c',
  'patterns.c',
  'planes.c',
  'problem.c',
  'repeats.c',
  'select.c',
  'set-read.c',
  'set-write.c',
  'source.c',
  'subset.c',
)
