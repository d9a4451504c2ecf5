core_headers += ['geometry/phantom/vlx-phantom.h']
core_api_sources += files('vlx-phantom.c')
core_sources += files('vlx-head.c')
