data_helpers = static_library('data-helpers', 'array-checks.c', 'entries.c', 'helpers.c',
  'ismrmrd-file.c',
  dependencies: app)
