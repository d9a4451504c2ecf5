core_headers += 'classify/colormap/vlx-window.h'
core_api_sources += files('vlx-window.c')
core_sources += files('vlx-colormap.c', 'vlx-gray-range.c', 'vlx-slice-look.c')
