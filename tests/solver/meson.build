glib = dependency('glib-2.0', include_type: 'system')
solver_test_dependencies = solver_dependencies + [glib]
solver_support = static_library('support', 'support.c', 'dense-minimiser.c', 'promise.c',
  include_directories: solver_include,
  dependencies: solver_test_dependencies)

# The library takes the widest vectors that the processor has. Copies held to narrower ones run the
# other paths. A sanitized build has only one.
vector_paths = {'': solver_objects}
if host_machine.cpu_family() == 'x86_64' and get_option('b_sanitize') == 'none'
  foreach path, bits : {'-avx2': '256', '-baseline': '128'}
    vector_paths += {path: static_library('solver' + path, solver_sources,
      c_args: solver_arguments + ['-UWIDEST_VECTORS', '-DWIDEST_VECTORS=' + bits],
      link_whole: kernels,
      kwargs: solver_options)}
  endforeach
endif

foreach name : ['maps', 'operators', 'dictionaries', 'cholesky', 'newton', 'general', 'convergence',
                'work', 'analysis', 'radon']
  test_code = static_library('cases-' + name, 'test-' + name + '.c',
    include_directories: solver_include,
    dependencies: solver_test_dependencies)
  foreach path, library : vector_paths
    test(name + path,
      executable('test-' + name + path,
        link_whole: test_code,
        link_with: [solver_support, library],
        dependencies: solver_test_dependencies),
      suite: name == 'convergence' ? ['solver', 'long'] : 'solver',
      kwargs: test_options)
  endforeach
endforeach

subdir('released')
