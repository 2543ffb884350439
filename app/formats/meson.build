foreach name : ['gdk-pixbuf-2.0', 'hdf5', 'libpng', 'libzip', 'matio', 'sndfile', 'zlib']
  app_dependencies += dependency(name, include_type: 'system')
endforeach
app_dependencies += dependency('libtiff-4', version: '>= 4.5', include_type: 'system')

app_sources += files(
  'array.c', 'cells.c', 'data-file.c', 'encoding.c', 'filler.c', 'hdf5-file.c',
  'json-text.c', 'mat-layout.c', 'mat.c', 'npy.c',
  'npz.c', 'output.c', 'picture.c', 'pixbuf.c', 'png-file.c', 'sound.c', 'sparse.c', 'table.c',
  'text-file.c', 'tiff-file.c')
