test_environment = {
  'G_DEBUG': 'fatal-warnings',
  'G_TEST_SRCDIR': meson.project_source_root(),
  'G_TEST_BUILDDIR': meson.project_build_root(),
}
test_options = {'protocol': 'tap', 'args': ['--tap'], 'env': test_environment, 'timeout': 600}

subdir('solver')
subdir('app')
subdir('python')
subdir('docs')
subdir('ui')
subdir('install')
subdir('build-aux')
subdir('bench')
subdir('fuzz')
