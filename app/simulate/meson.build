app_sources += files(
  'coil-scene.c',
  'examples.c',
  'sampling.c',
  'scenes.c',
)
