harness_library = static_library('harness', 'harness.c',
  c_args: [
    '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
    '-DBUILD_ROOT="@0@"'.format(meson.project_build_root()),
  ],
  dependencies: [app, toolkit])
harness = declare_dependency(link_with: harness_library, dependencies: ui)

window_test_options = test_options + {
  'suite': 'ui',
  'depends': [schemas, command],
  'env': test_environment + {
    'G_SLICE': 'always-malloc',
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.project_source_root() / 'tests/lsan.supp',
  },
}

test('worker', executable('test-worker', 'test-worker.c', dependencies: app),
  suite: 'threads',
  kwargs: test_options)

executable('bench-window', 'bench-window.c', dependencies: harness)

foreach name : ['solving', 'exploring', 'files', 'crashes', 'lessons', 'teaching', 'walk']
  test('window-' + name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: harness),
    kwargs: window_test_options)
endforeach
