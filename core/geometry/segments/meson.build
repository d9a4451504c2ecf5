core_headers += 'geometry/segments/vlx-segments.h'
core_api_sources += files('vlx-segments.c')
core_sources += files('vlx-layers.c', 'vlx-painter.c')
