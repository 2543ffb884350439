test('worker', executable('test-worker', 'test-worker.c', dependencies: app),
  suite: 'threads',
  kwargs: test_options)

test('race', executable('test-race', 'test-race.c', dependencies: app),
  suite: 'app', kwargs: test_options)
