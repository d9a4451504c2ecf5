core_sources += files('vlx-denoise-filter.c', 'vlx-denoise-oidn.c')
