app_sources += files(
  'error.c',
  'json-text.c',
  'output.c',
  'portable-math.c',
)
