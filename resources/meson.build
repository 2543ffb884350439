gnome = import('gnome')
application_id = 'org.pdncg.Workbench'
datadir = get_option('datadir')

resources = gnome.compile_resources('resources', 'workbench.gresource.xml')
schemas = gnome.compile_schemas(build_by_default: true, depend_files: application_id + '.gschema.xml')

install_data(application_id + '.desktop', install_dir: datadir / 'applications')
install_data(application_id + '.metainfo.xml', install_dir: datadir / 'metainfo')
install_data(application_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
install_data(application_id + '.mime.xml', rename: application_id + '.xml', install_dir: datadir / 'mime/packages')
install_data('icons' / application_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_subdir('lessons', install_dir: datadir / 'pdncg')

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', 'gtk-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found())
