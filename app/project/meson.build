app_sources += files(
  'check.c',
  'load.c',
  'manifest.c',
  'picture-store.c',
  'project.c',
  'save.c',
)
