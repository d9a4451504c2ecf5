core_sources += files('vlx-vti-blocks.c', 'vlx-vti-data.c', 'vlx-vti-xml.c', 'vlx-vti.c')
