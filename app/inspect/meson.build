app_sources += files(
  'extra-layers.c',
  'field.c',
  'frequencies.c',
  'import-trial.c',
  'kspace-layers.c',
  'layer-cache.c',
  'layers.c',
  'penalty.c',
  'residual.c',
  'restoring.c',
  'run-picture.c',
  'run-summary.c',
)
