executable('example', 'example.c', dependencies: [solver, math])
install_data('example.c', 'command-line.md', 'formats.md', 'pictures.md', 'mri.md', 'ct.md',
  'library.md', 'python.md',
  install_dir: get_option('datadir') / 'doc/pdncg')

manual = custom_target(
  input: 'pdncg.1.in',
  output: 'pdncg.1',
  command: [find_program('../build-aux/fill-manual.py'), '@INPUT@', command],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1')
install_man('pdncg-workbench.1')
