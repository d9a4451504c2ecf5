core_sources += files('vlx-dicom-labels.c')
