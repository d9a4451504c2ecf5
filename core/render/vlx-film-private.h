/* Gathers passes of rays into pixels. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct {
  guint width, height;
  float (*sums)[4]; /* Σ f·L, premultiplied */
  double weight;    /* Σ f, which is the same for every pixel */
} VlxFilm;

/* Where pass @index has its rays within the pixel, and its planes within the step: x, y and z, each
 * from −½ to ½. The first 2^n passes fall one in each of 2^n strata, along every axis and in x, y.
 */
VlxVec3 vlx_film_jitter(guint index);

gboolean vlx_film_init(VlxFilm *self, guint width, guint height, GError **error);
void vlx_film_clear(VlxFilm *self);

/* Adds a pass whose rays were @offset from the pixels' centres. */
void vlx_film_expose(VlxFilm *self, float (*colors)[4], VlxVec3 offset, VlxPixelFilter filter);

enum {
  VLX_FILM_RED = 1 << 0,
  VLX_FILM_CYAN = 1 << 1 | 1 << 2, /* green and blue */
};

/* Writes the pixels over @background, into rows @stride pixels apart. Only the channels in the bits
 * of @channels are replaced, and alpha never falls. */
void vlx_film_develop(const VlxFilm *self, const VlxColor *background, guint channels,
                      guint8 (*pixels)[4], gsize stride);

/* Draws cel style's outlines into a pass of @frame, where its depths jump. */
void vlx_draw_outlines(const VlxFrame *frame, const VlxTarget *target);
