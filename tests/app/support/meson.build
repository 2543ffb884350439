data_helpers = static_library('data-helpers', 'helpers.c', dependencies: app)
