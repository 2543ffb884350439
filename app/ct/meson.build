app_sources += files(
  'arc.c',
  'axis.c',
  'counts.c',
  'filtered-back-projection.c',
  'sinogram.c',
)
