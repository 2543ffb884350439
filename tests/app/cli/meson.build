shell_helpers = static_library('shell', 'shell.c', link_with: data_helpers, dependencies: app)

foreach name : ['command', 'solve', 'restore', 'sweep', 'volume']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: shell_helpers, dependencies: app),
    depends: command, suite: 'cli', kwargs: test_options)
endforeach
