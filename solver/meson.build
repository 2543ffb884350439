solver_include = include_directories('.')
solver = declare_dependency(include_directories: solver_include)
