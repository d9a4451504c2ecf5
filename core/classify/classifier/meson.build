core_headers += 'classify/classifier/vlx-software-classifier.h'
core_api_sources += files('vlx-software-classifier.c')
core_sources += files('vlx-classify-memo.c', 'vlx-classify.c')
core_types += ['vlx_software_classifier']
