test('layout-check', find_program('test-layout.py'), protocol: 'tap', suite: 'build-aux')
test('messages', find_program('test-messages'),
  args: command, env: test_environment, protocol: 'tap', suite: 'build-aux', timeout: 600)
