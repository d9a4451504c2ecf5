core_headers += ['slice/vlx-slice-enums.h']
core_sources += files('vlx-reslice.c', 'vlx-ribbon.c', 'vlx-sampler.c')

subdir('kernel')
