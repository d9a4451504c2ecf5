core_headers += ['io/scene/vlx-scene-file.h']
core_api_sources += files('vlx-scene-file-save.c', 'vlx-scene-file.c')
core_sources += files(
  'vlx-scene-apply.c',
  'vlx-scene-assets.c',
  'vlx-scene-attached.c',
  'vlx-scene-build.c',
  'vlx-scene-describe.c',
  'vlx-scene-environment.c',
  'vlx-scene-fetch.c',
  'vlx-scene-folder.c',
  'vlx-scene-locate.c',
  'vlx-scene-paths.c',
  'vlx-scene-patients.c',
  'vlx-scene-properties.c',
  'vlx-scene-saving.c',
  'vlx-scene-sources.c',
  'vlx-scene-zip.c',
)
core_types += ['vlx_scene_file']
