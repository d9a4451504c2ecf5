core_api_sources += files('vlx-label-edits.c', 'vlx-label-look.c')
core_sources += files('vlx-label-rows.c', 'vlx-label-veils.c', 'vlx-surroundings.c')
