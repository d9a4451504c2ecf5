subdir('volume')
subdir('tf')
subdir('mesh')
