app_sources += files(
  'cells.c',
  'encoding.c',
  'text-table.c',
)
