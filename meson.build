project('pdncg', 'c',
  version: '1.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'b_ndebug=false'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="pdncg"',
  '-DPDNCG_VERSION="@0@"'.format(meson.project_version()),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  language: 'c')
add_project_arguments(cc.get_supported_arguments(
  '-Wconversion', '-Wno-sign-conversion', '-Wformat=2', '-Wmissing-prototypes', '-Wold-style-definition',
  '-Wpointer-arith', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
  '-Wno-missing-field-initializers'), language: 'c')

root_include = include_directories('.')
math = cc.find_library('m')
# Installed elsewhere than in /usr, the programs must be told where libpdncg is.
install_rpath = get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir')

subdir('solver')
subdir('solver/python/pdncg')
subdir('app')
subdir('resources')
subdir('ui')
subdir('docs')
subdir('tests')

# `ninja pot` writes pdncg.pot, the template for translators, into the build folder.
run_target('pot', command: [find_program('build-aux/extract-messages'),
  meson.project_build_root() / 'pdncg.pot', meson.project_version()])
