cholmod = cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h', required: false)

executable('bench-kernels', 'bench-kernels.c',
  c_args: cholmod.found() ? ['-DHAVE_CHOLMOD'] : [],
  dependencies: [solver_internals, glib, cholmod],
  build_by_default: false)

bench_inputs = static_library('bench-inputs', 'inputs.c', dependencies: app, build_by_default: false)
foreach name : ['solves', 'photos', 'bart', 'mri', 'ct', 'choice', 'volume']
  executable('bench-' + name, 'bench-' + name + '.c',
    link_with: bench_inputs,
    dependencies: [app, fftw],
    build_by_default: false)
endforeach
