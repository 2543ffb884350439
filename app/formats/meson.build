foreach name : ['hdf5', 'libzip', 'matio', 'sndfile', 'zlib']
  app_dependencies += dependency(name, include_type: 'system')
endforeach

app_sources += files(
  'cfl.c',
  'data-file.c',
  'hdf5-dataset.c',
  'hdf5-file.c',
  'input.c',
  'ismrmrd-header.c',
  'ismrmrd.c',
  'mat-layout.c',
  'mat.c',
  'npy.c',
  'npz.c',
  'read-file.c',
  'sound.c',
  'text-file.c',
  'write-file.c',
)
