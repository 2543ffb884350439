test('document',
  executable('test-document', 'test-document.c', link_with: data_helpers, dependencies: app),
  suite: 'app', kwargs: test_options)
