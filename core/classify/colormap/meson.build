core_headers += 'classify/colormap/vlx-window.h'
core_api_sources += files('vlx-slice-look.c', 'vlx-window.c')
core_sources += files('vlx-colormap.c', 'vlx-gray-range.c')
