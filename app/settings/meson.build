app_sources += files(
  'model.c',
  'region.c',
  'settings-table.c',
  'settings.c',
  'warning.c',
)
