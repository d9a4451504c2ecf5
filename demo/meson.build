subdir('cli')
subdir('viewer')
subdir('examples')
