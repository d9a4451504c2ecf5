/* Subjects for the extremes that belong to a whole study: a second volume, time, slices, figures
 * and measurements. Each `make` adds what it needs to the world. */
#pragma once

#include "extremes.h"

/* A time series over the world's volume, with that VlxVolumeRole. */
gpointer study_make_overlay(World *world, int role);
gpointer study_make_channel(World *world, int variant);
gpointer study_make_sequence(World *world, int variant);
gpointer study_make_cursor(World *world, int variant);
/* Of that VlxMeasurementKind. */
gpointer study_make_measurement(World *world, int kind);
gpointer study_make_history(World *world, int variant);
gpointer study_make_table(World *world, int variant);
/* Of that VlxSlicePlane. */
gpointer study_make_slice_renderer(World *world, int plane);
gpointer study_make_figure(World *world, int variant);

/* Draws the world in 3D and on a slice with all their figures, and measures it. @object is used
 * for the slice if it is a slice renderer. */
void study_use(World *world, gpointer object);
