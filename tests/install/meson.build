sanitizers = get_option('b_sanitize') == 'none' ? [] : ['-fsanitize=' + get_option('b_sanitize')]

test('install', find_program('test-install'),
  args: [get_option('prefix'), get_option('libdir'), python.full_path(), python_folders[0],
    cc.cmd_array(), sanitizers],
  depends: [command, manual, workbench, python_package],
  env: test_environment + {'SANITIZER_RUNTIME': sanitizer_runtime},
  protocol: 'tap', suite: 'install', timeout: 600)
