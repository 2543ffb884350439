app_sources += files(
  'changes.c',
  'mailbox.c',
  'race.c',
  'spectrum-job.c',
  'sweep-job.c',
  'task.c',
  'timeline.c',
  'worker.c',
)
