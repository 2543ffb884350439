app_sources += files(
  'cells.c',
  'encoding.c',
  'table.c',
)
