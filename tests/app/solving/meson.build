cases = declare_dependency(
  link_with: static_library('cases', 'cases.c', dependencies: app),
  dependencies: app,
  include_directories: '.')
