# The sanitizers' library must be loaded first, and Python itself does not free all that it holds.
sanitizer_runtime = get_option('b_sanitize').contains('address') ? run_command(
  cc.cmd_array(), '-print-file-name=libasan.so', check: true).stdout().strip() : ''
python_environment = test_environment + {
  'PYTHONPATH': python_path + ':' + meson.current_source_dir(),
  'PYTHONDONTWRITEBYTECODE': '1',
  'OPENBLAS_NUM_THREADS': '1',
  'CC': ' '.join(cc.cmd_array()),
}
if sanitizer_runtime != ''
  python_environment += {'LD_PRELOAD': sanitizer_runtime, 'ASAN_OPTIONS': 'detect_leaks=0'}
endif
python_test_options = {
  'depends': [python_package, command],
  'env': python_environment,
  'protocol': 'tap',
  'timeout': 600,
}

foreach name : ['declarations', 'solve', 'operators', 'control', 'save']
  test('python-' + name, python, args: files('test-' + name + '.py'), suite: 'python',
    kwargs: python_test_options)
endforeach
