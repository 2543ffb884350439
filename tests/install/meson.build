sanitizers = get_option('b_sanitize') == 'none' ? [] : ['-fsanitize=' + get_option('b_sanitize')]

test('install', find_program('test-install'),
  args: [get_option('prefix'), get_option('libdir'), cc.cmd_array(), sanitizers],
  depends: [command, manual, workbench],
  env: test_environment, protocol: 'tap', suite: 'install', timeout: 600)
