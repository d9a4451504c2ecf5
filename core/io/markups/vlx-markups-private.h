/* 3D Slicer's markups files, .mrk.json, after version 1.0.3 of their schema.
 *
 * The schema allows more members than it names. What it has no place for is kept in one of our own,
 * which Slicer ignores: that an ROI is a sphere, that a curve is linear, and on-top. */
#pragma once

#include "base/vlx-job-private.h"
#include "model/vlx-scene.h"

#define VLX_MARKUPS_EXTRAS "volumex"
#define VLX_MAX_MARKUPS 10000 /* measurements and markers together */

/* The measurements and markers of a file, in no scene. @text is changed. The only markup of a file is
 * called @file_name if it has no name, as in Slicer. On any thread. */
GPtrArray *vlx_markups_parse(VlxRun *run, char *text, const char *file_name, GError **error);

/* NULL if the file could not be read back, for its size. */
char *vlx_markups_write(VlxScene *scene, GError **error);
