test('settings',
  executable('test-settings', 'test-settings.c', link_with: data_helpers, dependencies: app),
  suite: 'app', kwargs: test_options)
