command = executable('pdncg',
  'arguments.c',
  'example.c',
  'flags.c',
  'info.c',
  'main.c',
  'replay.c',
  'sample.c',
  'solve.c',
  'spectrum.c',
  'sweep.c',
  'terminal.c',
  dependencies: app,
  install: true,
  install_rpath: install_rpath)

install_data('completion.bash', rename: 'pdncg',
  install_dir: get_option('datadir') / 'bash-completion/completions')
