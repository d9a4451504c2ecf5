/* What a figure holds, and a snapshot of it too. */
#pragma once

#include "figure/vlx-figure.h"

typedef struct {
  guint number;
  double x, y;
  gboolean has_color;
  VlxColor color;
  char *text; /* a GRefString */
} VlxFigureText;

typedef struct {
  gboolean show_color_bar, show_scale_bar, show_orientation, right_to_left;
  double text_scale;
  VlxColor ink_color;
  char *title, *font; /* GRefStrings, or NULL */
  GArray *texts;      /* of VlxFigureText, by number; replaced, never changed */
} VlxFigureData;

void vlx_figure_snapshot(VlxFigure *self, VlxFigureData *out);
void vlx_figure_data_clear(VlxFigureData *self);
