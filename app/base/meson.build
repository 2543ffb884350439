install_paths = configuration_data()
install_paths.set_quoted('LOCALE_FOLDER', get_option('prefix') / get_option('localedir'))
configure_file(output: 'install-paths.h', configuration: install_paths)

app_sources += files(
  'error.c',
  'inputs.c',
  'json-text.c',
  'memory.c',
  'number-text.c',
  'output.c',
  'portable-math.c',
  'temporary.c',
  'translation.c',
)
