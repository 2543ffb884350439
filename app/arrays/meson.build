app_sources += files(
  'array.c',
  'filler.c',
  'raster.c',
  'sparse.c',
  'stack.c',
)
