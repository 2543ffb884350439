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

executable('screenshots', 'screenshots.c', dependencies: harness)

# Debian's own Python is the one that has pyatspi.
python = find_program('/usr/bin/python3', 'python3', required: false)
if python.found() and get_option('b_sanitize') == 'none'
  test('window-accessibility', python,
    args: [files('test-accessibility.py'), workbench],
    depends: schemas,
    protocol: 'tap',
    suite: 'ui',
    timeout: 600)
endif
