data_helpers = static_library('data-helpers', 'helpers.c', dependencies: app)

foreach name : ['formats', 'import', 'project', 'sampling', 'text']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: data_helpers,
      dependencies: app),
    suite: 'app', kwargs: test_options)
endforeach
