foreach name : ['gdk-pixbuf-2.0', 'hdf5', 'libpng', 'libzip', 'matio', 'sndfile', 'zlib']
  app_dependencies += dependency(name, include_type: 'system')
endforeach
app_dependencies += dependency('libtiff-4', version: '>= 4.5', include_type: 'system')

app_sources += files(
  'data-file.c',
  'hdf5-file.c',
  'mat-layout.c',
  'mat.c',
  'npy.c',
  'npz.c',
  'picture.c',
  'pixbuf.c',
  'png-file.c',
  'sound.c',
  'text-file.c',
  'tiff-file.c',
)
