app_sources += files(
  'result-folder.c',
  'sweep-folder.c',
  'volume-folder.c',
  'volume-stack.c',
  'volume.c',
)
