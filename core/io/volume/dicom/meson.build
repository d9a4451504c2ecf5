core_sources += files('vlx-dicom.c')
