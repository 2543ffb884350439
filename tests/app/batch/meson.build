test('result-folder',
  executable('test-result-folder', 'test-result-folder.c', link_with: data_helpers, dependencies: app),
  suite: 'app',
  kwargs: test_options)
