solver_include = include_directories('.')
fftw = dependency('fftw3', include_type: 'system')
solver_dependencies = [
  math,
  fftw,
  cc.find_library('fftw3_threads'),
  dependency('openblas', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  dependency('threads'),
]
# None of these lets the compiler assume that numbers are finite or reorder sums by itself.
solver_arguments = cc.get_supported_arguments(
  '-fopenmp-simd', '-ffp-contract=fast', '-fno-math-errno', '-fno-trapping-math',
  '-fcx-limited-range', '-mprefer-vector-width=512')
solver_options = {
  'dependencies': solver_dependencies,
  'include_directories': solver_include,
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

instruction_sets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
endif
kernels = []
foreach name, flags : instruction_sets
  kernels += static_library('kernels-' + name, 'preconditioners/kernel-table.c',
    flags.length() > 0 ? 'operators/radon-vectors.c' : [],
    c_args: solver_arguments + flags + ['-DKERNELS=kernels_' + name,
                                        '-DRADON_KERNELS=radon_kernels_' + name],
    kwargs: solver_options)
endforeach

solver_sources = files(
  'analysis/cross-validation.c',
  'analysis/freedom.c',
  'analysis/residual-search.c',
  'analysis/search.c',
  'analysis/spectrum.c',
  'core/arena.c',
  'core/base.c',
  'core/eigenvalues.c',
  'core/fft.c',
  'core/quad-fft.c',
  'core/real-fft.c',
  'core/space.c',
  'core/team.c',
  'core/vector.c',
  'dictionaries/bases.c',
  'dictionaries/callbacks.c',
  'dictionaries/curvelet.c',
  'dictionaries/dictionary.c',
  'dictionaries/gabor.c',
  'dictionaries/haar.c',
  'dictionaries/registry.c',
  'dictionaries/undecimated.c',
  'dictionaries/variation.c',
  'krylov/least-norm.c',
  'krylov/pcg.c',
  'maps/circulant.c',
  'maps/complex.c',
  'maps/compose.c',
  'maps/dft.c',
  'maps/elementary.c',
  'maps/map.c',
  'maps/rectangle.c',
  'methods/direction.c',
  'methods/line-search.c',
  'methods/newton.c',
  'methods/pdhg.c',
  'methods/scale.c',
  'methods/settings.c',
  'methods/solver.c',
  'methods/stopping.c',
  'methods/warm-up.c',
  'operators/blocks.c',
  'operators/blur.c',
  'operators/callbacks.c',
  'operators/convolution.c',
  'operators/dct.c',
  'operators/dense-rows.c',
  'operators/fourier.c',
  'operators/matrix.c',
  'operators/operator.c',
  'operators/pixels.c',
  'operators/radon-kernels.c',
  'operators/radon.c',
  'operators/registry.c',
  'operators/spectral.c',
  'operators/walsh.c',
  'preconditioners/cholesky-layout.c',
  'preconditioners/cholesky.c',
  'preconditioners/dissection.c',
  'preconditioners/factors.c',
  'preconditioners/preconditioner.c',
  'terms/bounds.c',
  'terms/data-term.c',
  'terms/penalty.c',
  'terms/problem.c',
  'terms/system.c',
  'terms/terms.c',
)
solver_objects = static_library('solver', solver_sources,
  c_args: solver_arguments,
  link_whole: kernels,
  kwargs: solver_options)

solver_library = shared_library('pdncg',
  link_whole: solver_objects,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  dependencies: solver_dependencies,
  version: meson.project_version(),
  install: true)
install_headers('pdncg.h')
import('pkgconfig').generate(
  name: 'pdncg',
  description: 'Compressed-sensing reconstruction by primal-dual Newton conjugate gradients',
  version: meson.project_version(),
  libraries: ['-L${libdir}', '-lpdncg'])

solver = declare_dependency(link_with: solver_library, include_directories: solver_include)
# For tests and benchmarks that reach behind the public header.
solver_internals = declare_dependency(
  link_with: solver_objects,
  dependencies: solver_dependencies,
  include_directories: solver_include)
