subdir('data')
subdir('cli')
