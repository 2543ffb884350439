app_sources += files(
  'engine.c',
  'metrics.c',
  'report.c',
  'rig.c',
  'run.c',
  'settings-table.c',
  'settings.c',
  'sweep-folder.c',
  'sweep.c')
