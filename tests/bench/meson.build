cholmod = cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h', required: false)

executable('bench-kernels', 'bench-kernels.c',
  c_args: cholmod.found() ? ['-DHAVE_CHOLMOD'] : [],
  dependencies: [solver_test_dependencies, cholmod],
  build_by_default: false)

foreach name : ['solves', 'bart', 'choice']
  executable('bench-' + name, 'bench-' + name + '.c',
    dependencies: [cases, fftw],
    build_by_default: false)
endforeach
