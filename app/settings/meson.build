app_sources += files(
  'settings-table.c',
  'settings.c',
  'warning.c',
)
