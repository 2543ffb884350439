app_sources += files(
  'examples.c',
  'sampling.c',
  'scenes.c',
)
