app_sources += files(
  'controls.c',
  'model.c',
  'region.c',
  'schedule.c',
  'settings-table.c',
  'settings.c',
  'warning.c',
)
