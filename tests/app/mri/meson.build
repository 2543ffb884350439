mri_helpers = static_library('mri-helpers', 'model.c', dependencies: app)

foreach name : ['kspace', 'coils', 'ismrmrd']
  test(name,
    executable('test-' + name, 'test-' + name + '.c',
      link_with: [mri_helpers, data_helpers],
      dependencies: app),
    suite: 'app', kwargs: test_options)
endforeach
