subdir('data')
subdir('cli')
subdir('solving')
