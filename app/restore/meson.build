app_sources += files(
  'noise.c',
  'picture-problem.c',
  'picture-raster.c',
  'pixel-planes.c',
  'preview.c',
  'psf.c',
  'tile-grid.c',
  'weight.c',
)
