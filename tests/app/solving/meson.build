cases = declare_dependency(
  link_with: static_library('cases', 'cases.c', dependencies: app),
  dependencies: app,
  include_directories: '.')

foreach name : ['engine', 'cases']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: cases),
    suite: 'app',
    kwargs: test_options)
endforeach
