app_sources += files(
  'result-check.c',
  'result-folder.c',
  'sweep-folder.c',
  'volume-folder.c',
  'volume-stack.c',
  'volume.c',
)
