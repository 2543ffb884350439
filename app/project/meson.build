app_sources += files(
  'load.c',
  'manifest.c',
  'project.c',
  'save.c',
)
