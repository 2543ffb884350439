app_sources += files(
  'changes.c',
  'lane.c',
  'mailbox.c',
  'race.c',
  'spectrum-job.c',
  'sweep-job.c',
  'timeline.c',
  'worker.c',
)
