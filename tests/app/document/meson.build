test('document', executable('test-document', 'test-document.c', dependencies: app),
  suite: 'app', kwargs: test_options)
