app_sources += files(
  'examples.c',
  'reduce.c',
  'sampling.c',
  'scenes.c',
)
