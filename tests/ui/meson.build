harness_library = static_library('harness', 'harness.c',
  c_args: [
    '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
    '-DBUILD_ROOT="@0@"'.format(meson.project_build_root()),
  ],
  dependencies: [app, toolkit])
harness = declare_dependency(link_with: harness_library, dependencies: ui)

on_own_display = find_program('on-own-display')
window_test_options = {
  'protocol': 'tap',
  'timeout': 600,
  'depends': [schemas, command],
  'env': test_environment + {
    'G_SLICE': 'always-malloc',
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.project_source_root() / 'tests/lsan.supp',
  },
}

executable('bench-window', 'bench-window.c', dependencies: harness)

foreach name : ['solving', 'exploring', 'files', 'crashes', 'lessons', 'teaching', 'walk', 'models', 'restoring', 'volumes',
                'scans', 'honesty']
  test('window-' + name, on_own_display,
    args: [executable('test-' + name, 'test-' + name + '.c', dependencies: harness), '--tap'],
    priority: name == 'lessons' ? 1 : 0,
    suite: name == 'lessons' ? ['ui', 'long'] : 'ui',
    kwargs: window_test_options)
endforeach

x11 = dependency('gtk4-x11', required: false, include_type: 'system')
if x11.found()
  test('window-pointer', on_own_display,
    args: ['--desktop', executable('test-pointer', 'desktops/test-pointer.c', dependencies: [harness, x11]), '--tap'],
    priority: 2,
    suite: ['ui', 'long'],
    kwargs: window_test_options)
endif

test('window-wayland', on_own_display,
  args: ['--wayland', executable('test-wayland', 'desktops/test-wayland.c', dependencies: harness), '--tap'],
  suite: ['ui', 'long'],
  kwargs: window_test_options)

executable('screenshots', 'screenshots.c', dependencies: harness)

if get_option('b_sanitize') == 'none'
  test('window-accessibility', on_own_display,
    args: [python.full_path(), files('test-accessibility.py'), workbench],
    depends: schemas,
    priority: 1,
    protocol: 'tap',
    suite: 'ui',
    timeout: 600)
endif
