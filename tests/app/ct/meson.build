test('ct',
  executable('test-ct', 'test-ct.c', link_with: data_helpers, dependencies: app),
  suite: 'app', kwargs: test_options)
