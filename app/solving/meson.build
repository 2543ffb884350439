app_sources += files(
  'engine.c',
  'fit-check.c',
  'metrics.c',
  'readings.c',
  'report.c',
  'response.c',
  'run.c',
  'seam.c',
  'solver-cache.c',
  'sweep-folder.c',
  'sweep.c',
)
