# The system's Python, rather than one that a version manager put first. The package uses none of
# its headers, so any other can import it too.
python = find_program('/usr/bin/python3', 'python3')
python_folders = run_command(python, files('../install-folders.py'),
  get_option('prefix'), get_option('libdir'), check: true).stdout().strip().split('\n')
# For PYTHONPATH, to import it from the build folder.
python_path = meson.project_build_root() / 'solver/python'

python_package = [
  shared_module('steps', 'steps.c',
    dependencies: solver,
    install: true,
    install_dir: python_folders[0],
    install_rpath: '$ORIGIN' / python_folders[1]),
]
foreach name : ['__init__.py', '_arrays.py', '_library.py', '_operators.py', '_problem.py',
                '_save.py', '_session.py', '_settings.py', '_solve.py', 'py.typed']
  python_package += import('fs').copyfile(name)
  install_data(name, install_dir: python_folders[0])
endforeach
