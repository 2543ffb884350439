foreach name : ['gdk-pixbuf-2.0', 'libjpeg', 'libpng']
  app_dependencies += dependency(name, include_type: 'system')
endforeach
app_dependencies += dependency('libtiff-4', version: '>= 4.5', include_type: 'system')

app_sources += files(
  'imagej.c',
  'jpeg-file.c',
  'jpeg-write.c',
  'netpbm.c',
  'pixbuf.c',
  'png-file.c',
  'stored-image.c',
  'tiff-file.c',
  'tiff-page.c',
)
