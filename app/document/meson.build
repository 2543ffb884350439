app_sources += files(
  'autosave.c',
  'control-rules.c',
  'document.c',
  'live-solve.c',
  'model-choice.c',
  'painter.c',
  'recovery.c',
  'run-list.c',
  'selection.c',
  'setup.c',
  'source-job.c',
  'workbench.c',
)
