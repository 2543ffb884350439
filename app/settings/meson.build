app_sources += files(
  'model.c',
  'settings-table.c',
  'settings.c',
  'warning.c',
)
