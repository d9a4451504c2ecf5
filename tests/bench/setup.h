/* What the benchmark's programs share: a scene from the options that bench.py gives. */
#pragma once

#include "reference.h"
#include "scenes.h"
#include "timing.h"

extern struct Setup {
  char *volume, *labels, *words, *points, *overlay, *overlay_points;
  int size;
  gboolean clip;
} setup;

/* Each of these ends the program if it fails. */
void parse_options(int *argc, char ***argv, const GOptionEntry *more);
VlxBuffer *load_volume(const char *path);
VlxScene *make_scene(VlxBuffer *volume);
VlxRenderer *make_renderer(VlxScene *scene, VlxBackend backend);
VlxBuffer *draw(VlxRenderer *renderer);
void check(gboolean success, GError **error);

/* To the next of the orbit's 12 places. */
void turn_camera(VlxScene *scene);
