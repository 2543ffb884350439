data_helpers = static_library('data-helpers', 'array-checks.c', 'helpers.c', dependencies: app)
