app_dependencies = [solver, math, dependency('gio-2.0', include_type: 'system'), dependency('json-glib-1.0', include_type: 'system')]
app_sources = []

subdir('base')
subdir('settings')
subdir('arrays')
subdir('text')
subdir('images')
subdir('formats')
subdir('ct')
subdir('problem')
subdir('restore')
subdir('import')
subdir('mri')
subdir('simulate')
subdir('solving')
subdir('batch')
subdir('project')
subdir('jobs')
subdir('inspect')
subdir('document')
subdir('lessons')

# No fused multiply-add, so that a seed gives the same set on every machine.
app_library = static_library('app', app_sources,
  c_args: ['-ffp-contract=off', '-fopenmp-simd'],
  dependencies: app_dependencies,
  include_directories: root_include)
app = declare_dependency(
  link_with: app_library,
  dependencies: app_dependencies,
  include_directories: root_include)

subdir('cli')
