cases = declare_dependency(
  link_with: static_library('cases', 'cases.c', dependencies: app),
  dependencies: app,
  include_directories: '.')

foreach name : ['engine', 'cases', 'fit-check', 'terms']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: data_helpers, dependencies: cases),
    suite: name in ['cases', 'fit-check'] ? ['app', 'long'] : 'app',
    kwargs: test_options)
endforeach

test('blur-choice',
  executable('test-blur-choice', 'test-blur-choice.c', '../restore/scene.c',
    link_with: data_helpers, dependencies: cases),
  suite: ['app', 'long'],
  kwargs: test_options)
