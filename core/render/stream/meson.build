core_sources += files(
  'vlx-depth-layers.c',
  'vlx-layer-passes.c',
  'vlx-part-fetch.c',
  'vlx-part-plan.c',
  'vlx-sharpener.c',
  'vlx-sight.c',
  'vlx-visible-region.c',
)
