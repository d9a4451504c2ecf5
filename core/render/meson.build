subdir('stage')
subdir('cpu')
subdir('gl')
