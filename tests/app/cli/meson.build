shell_helpers = static_library('shell', 'shell.c', link_with: data_helpers, dependencies: app)

foreach name : ['command', 'solve', 'restore', 'sweep', 'volume']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: shell_helpers, dependencies: app),
    depends: command, suite: 'cli', kwargs: test_options)
endforeach

# These make their files with h5py, Pillow and NumPy, which share no code with our readers.
foreach name, suites : {
  'safety': [], 'folders': [], 'scanners': [], 'pictures': [], 'advice': ['long'],
  'memory': ['long'], 'real-files': ['long'],
}
  test('command-' + name, python, args: files('test-' + name + '.py'), suite: ['cli'] + suites,
    depends: command, protocol: 'tap', timeout: 600, env: test_environment + {
      'PYTHONPATH': meson.project_source_root() / 'tests/python',
      'PYTHONDONTWRITEBYTECODE': '1',
      'OPENBLAS_NUM_THREADS': '1',
    })
endforeach
