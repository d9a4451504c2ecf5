/* One palette for all the frames of a GIF, so that colours do not flicker. */
#pragma once

#include "base/vlx-common.h"

#define VLX_GIF_COLORS 256

typedef struct {
  guint8 palette[VLX_GIF_COLORS][3];
  guint size;                /* of the entries that are colours */
  gboolean has_transparency; /* the last entry then stands for it */

  /* By 24-bit colour: while frames are counted, how often it came; afterwards, how it is dithered,
   * or 0 until that is needed. Most of its pages are never touched. */
  guint32 *table;
  GArray *distinct; /* the colours that were counted */
} VlxGifColors;

gboolean vlx_gif_colors_init(VlxGifColors *self, GError **error);
void vlx_gif_colors_clear(VlxGifColors *self);

/* Count every frame, choose the palette, and then map the frames. Pixels are RGBA. */
void vlx_gif_colors_count(VlxGifColors *self, const guint8 (*pixels)[4], gsize count);
void vlx_gif_colors_choose(VlxGifColors *self);
void vlx_gif_colors_map(VlxGifColors *self, const guint8 (*pixels)[4], guint width, guint height,
                        guint8 *indices);
