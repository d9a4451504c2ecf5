core_sources += files('../vlx-job.c', 'vlx-text.c')

subdir('volume')
subdir('tf')
subdir('mesh')
