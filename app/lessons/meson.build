app_sources += files(
  'lesson-player.c',
  'lesson-text.c',
  'lesson.c',
  'quantities.c',
)
