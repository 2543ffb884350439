solver_test_dependencies = [solver_internals, dependency('glib-2.0', include_type: 'system')]
solver_support = static_library('support', 'support.c', 'dense-minimiser.c', dependencies: solver_test_dependencies)

foreach name : ['maps', 'general', 'operators', 'dictionaries', 'cholesky', 'newton', 'convergence', 'analysis']
  test(name,
    executable('test-' + name, 'test-' + name + '.c',
      link_with: solver_support,
      dependencies: solver_test_dependencies),
    suite: 'solver',
    kwargs: test_options)
endforeach
