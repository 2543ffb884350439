test('layers', executable('test-layers', 'test-layers.c', link_with: data_helpers, dependencies: app),
  suite: 'app', kwargs: test_options)
