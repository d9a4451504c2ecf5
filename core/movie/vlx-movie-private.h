/* What the files of VlxMovie share. */
#pragma once

#include "movie/vlx-movie.h"

#define VLX_MAX_MOVIE_FRAMES 100000
#define VLX_MAX_MOVIE_RATE 120

typedef struct {
  VlxMovieKind kind;
  guint frames, width, height, pixel_samples;
  double rate;
} VlxMovieSettings;

struct _VlxMovie {
  GObject parent_instance;
  VlxMovieSettings settings;
  VlxScene *scene;
  VlxRenderer *renderer; /* may be NULL, as the next two may */
  VlxSliceRenderer *slice_renderer;
  GStrv views;
  VlxRenderer *own_renderer; /* kept, since what it has prepared serves the next frame */
};
