cholmod = cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h', required: false)

executable('bench-kernels', 'bench-kernels.c',
  c_args: cholmod.found() ? ['-DHAVE_CHOLMOD'] : [],
  dependencies: [solver_test_dependencies, cholmod],
  build_by_default: false)
