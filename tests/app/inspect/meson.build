test('layers', executable('test-layers', 'test-layers.c', dependencies: app),
  suite: 'app', kwargs: test_options)
