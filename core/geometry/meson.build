core_sources += files('vlx-bins.c', 'vlx-mesh-view.c', 'vlx-raster.c')

subdir('phantom')
