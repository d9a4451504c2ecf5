core_headers += ['model/history/vlx-history.h']
core_api_sources += files('vlx-history-scene.c', 'vlx-history.c')
core_sources += files('vlx-fact-values.c', 'vlx-facts.c', 'vlx-step.c', 'vlx-tracker.c')
core_types += ['vlx_history']
