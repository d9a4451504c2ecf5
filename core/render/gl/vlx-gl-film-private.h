/* The film on the GPU: it gathers the passes there, so that only the finished pixels are read back.
 * It does what vlx-film.c and vlx-outlines.c do on the CPU. */
#pragma once

#include "render/gl/vlx-gl-canvas-private.h"
#include "render/vlx-film-private.h"

/* Starts as all zeros. */
typedef struct {
  VlxGlImage sums[2];  /* for each eye */
  VlxGlImage spare[2]; /* a shader cannot read the image that it draws to */
  VlxGlImage pixels;
} VlxGlFilm;

void vlx_gl_film_clear(VlxGlFilm *self);

gboolean vlx_gl_film_expose(VlxGlFilm *self, VlxGlDevice *device, const VlxFrame *frame,
                            VlxGlResult *pass, const VlxExposure *exposure, GError **error);

/* Fills the film's pixels from @sums, of which there is one for each eye. */
gboolean vlx_gl_film_develop(VlxGlFilm *self, VlxGlDevice *device, VlxGlImage *sums,
                             const VlxDevelopment *development, GError **error);
