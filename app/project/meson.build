app_sources += files(
  'check.c',
  'load.c',
  'manifest.c',
  'project.c',
  'save.c',
)
