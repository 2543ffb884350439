app_sources += files(
  'describe.c', 'examples.c', 'import-matrix.c', 'import-options.c', 'import-roles.c',
  'import-transform.c', 'import.c', 'mask.c', 'patterns.c', 'portable.c', 'problem.c', 'reduce.c',
  'result.c', 'sampling.c', 'scenes.c', 'set.c', 'source.c', 'subset.c')
