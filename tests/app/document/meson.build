foreach name : ['document', 'history']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: data_helpers, dependencies: app),
    suite: 'app', kwargs: test_options)
endforeach
