foreach name : ['psf', 'pictures', 'tiles']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', 'scene.c',
      link_with: data_helpers, dependencies: app),
    suite: 'app',
    kwargs: test_options)
endforeach
