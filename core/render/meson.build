core_headers += ['render/vlx-fit.h', 'render/vlx-pick.h', 'render/vlx-render-enums.h',
  'render/vlx-renderer.h']
core_api_sources += files('vlx-fit.c', 'vlx-pick.c', 'vlx-renderer-jobs.c', 'vlx-renderer-points.c',
  'vlx-renderer.c')
core_sources += files(
  'vlx-ambient-occlusion.c',
  'vlx-engine.c',
  'vlx-exposures.c',
  'vlx-film.c',
  'vlx-frame.c',
  'vlx-occupancy.c',
  'vlx-outlines.c',
  'vlx-pixels.c',
  'vlx-preparation.c',
  'vlx-ranges.c',
  'vlx-shadows.c',
  'vlx-visibility.c',
  'vlx-visible-points.c',
  'vlx-volume-sheet.c',
)
core_types += ['vlx_renderer']

subdir('stage')
subdir('stream')
subdir('cpu')
subdir('trace')
subdir('gl')
subdir('denoise')
