app_sources += files(
  'engine.c',
  'metrics.c',
  'report.c',
  'run.c',
  'solver-cache.c',
  'sweep-folder.c',
  'sweep.c',
)
