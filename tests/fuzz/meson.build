fuzz_targets = static_library('fuzz-targets', 'mri.c', 'seeds.c', 'sinogram.c', 'targets.c',
  link_with: data_helpers, dependencies: app)
fuzz_entry = static_library('fuzz-entry', 'fuzzer.c', dependencies: app)

test('mutations',
  executable('test-mutations', 'test-mutations.c', link_with: fuzz_targets, dependencies: app),
  suite: 'app', kwargs: test_options)

# See the script `run`.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  executable('fuzzer', link_whole: fuzz_entry, link_with: fuzz_targets, dependencies: app,
    link_args: '-fsanitize=fuzzer')
endif
