core_sources += files('vlx-shapes.c')
