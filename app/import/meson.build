app_sources += files(
  'describe.c',
  'import-matrix.c',
  'import-options.c',
  'import-roles.c',
  'import-transform.c',
  'import.c',
  'result.c',
  'subset.c',
)
