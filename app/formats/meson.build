foreach name : ['hdf5', 'liblzf', 'libzip', 'matio', 'sndfile', 'zlib']
  app_dependencies += dependency(name, include_type: 'system')
endforeach

app_sources += files(
  'cfl.c',
  'data-file.c',
  'hdf5/hdf5-dataset.c',
  'hdf5/hdf5-file.c',
  'hdf5/hdf5-lzf.c',
  'input.c',
  'hdf5/ismrmrd-header.c',
  'hdf5/ismrmrd-readouts.c',
  'hdf5/ismrmrd.c',
  'mat-layout.c',
  'mat.c',
  'npy.c',
  'npz.c',
  'read-file.c',
  'sound.c',
  'text-file.c',
  'write-file.c',
)
