core_headers += [
  'model/vlx-buffer.h',
  'model/vlx-camera.h',
  'model/vlx-color.h',
  'model/vlx-cursor.h',
  'model/vlx-scene-enums.h',
  'model/vlx-scene.h',
  'model/vlx-transfer-function.h',
  'model/vlx-volume.h',
]
core_api_sources += files(
  'vlx-buffer-edit.c',
  'vlx-buffer-overlaps.c',
  'vlx-buffer-read.c',
  'vlx-buffer.c',
  'vlx-camera.c',
  'vlx-color.c',
  'vlx-cursor.c',
  'vlx-scene-first-volume.c',
  'vlx-scene-gradients.c',
  'vlx-scene-places.c',
  'vlx-scene-settings.c',
  'vlx-scene-snapshot.c',
  'vlx-scene-time.c',
  'vlx-scene-views.c',
  'vlx-scene-volumes.c',
  'vlx-scene.c',
  'vlx-transfer-function-rows.c',
  'vlx-transfer-function-table.c',
  'vlx-transfer-function.c',
  'vlx-volume-settings.c',
  'vlx-volume-snapshot.c',
  'vlx-volume-voxels.c',
  'vlx-volume.c',
)
core_sources += files(
  'vlx-notes.c',
  'vlx-property.c',
  'vlx-provenance.c',
  'vlx-rays.c',
  'vlx-row.c',
  'vlx-statistics.c',
  'vlx-storage.c',
)
core_types += ['vlx_buffer', 'vlx_camera', 'vlx_color', 'vlx_cursor', 'vlx_scene',
  'vlx_transfer_function', 'vlx_volume']

subdir('shapes')
subdir('time')
subdir('source')
subdir('measurements')
subdir('history')
