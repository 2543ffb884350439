test('worker', executable('test-worker', 'test-worker.c', dependencies: app),
  suite: 'threads',
  kwargs: test_options)
