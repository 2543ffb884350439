app_dependencies += [fftw, cc.find_library('fftw3_threads')]

app_sources += files(
  'coil-data.c',
  'coil-import.c',
  'coil-maps.c',
  'coil-mixing.c',
  'evidence.c',
  'kspace-file.c',
  'kspace-flags.c',
  'thinning.c',
)
