/* An editor's working copy of a row. */
#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

#define VLX_DRAFT_CHANNELS 5

/* Sets of channels. */
#define VLX_COLOR_CHANNELS 0x07U
#define VLX_VALUE_CHANNELS 0x0fU /* those that run over the value */
#define VLX_ALL_CHANNELS 0x1fU

typedef struct {
  double x, y;
} VlxKnot;

typedef struct {
  GArray *curves[VLX_DRAFT_CHANNELS]; /* of VlxKnot, by rising x */
  VlxDomain domain;
  double opacity_unit;
  gboolean visible, robust, gradient_per_voxel;
} VlxDraft;

static inline VlxKnot *
vlx_knot(const GArray *curve, guint index)
{
  return &g_array_index(curve, VlxKnot, index);
}

void vlx_draft_init(VlxDraft *self);
void vlx_draft_clear(VlxDraft *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxDraft, vlx_draft_clear)

void vlx_draft_copy(VlxDraft *self, const VlxDraft *source);
void vlx_draft_copy_settings(VlxDraft *self, const VlxDraft *source); /* all but the curves */
void vlx_draft_read(VlxDraft *self, VlxTransferFunction *function, gint64 id);

/* Writes @channels, the domain and the units, as one change. */
void vlx_draft_write(const VlxDraft *self, guint channels, VlxTransferFunction *function,
                     gint64 id);

gboolean vlx_draft_equal(const VlxDraft *a, const VlxDraft *b);

/* The least and greatest x in @channels. FALSE if they have no points. */
gboolean vlx_draft_span(const VlxDraft *self, guint channels, double *low, double *high);
gboolean vlx_draft_has_points(const VlxDraft *self);
double vlx_draft_evaluate(const VlxDraft *self, VlxChannel channel, double x);
GdkRGBA vlx_draft_color(const VlxDraft *self, double x); /* opaque */

/* The most opaque point; 0, 0 if there is none. */
VlxKnot vlx_draft_peak(const VlxDraft *self);

/* A source for cairo with the colours from @low to @high across @area. */
void vlx_draft_set_source(const VlxDraft *self, cairo_t *cr, const GdkRectangle *area, double low,
                          double high);

gboolean vlx_curve_equal(const GArray *a, const GArray *b);
void vlx_curve_assign(GArray *curve, const GArray *source);

/* The index of the first point beyond @x. */
guint vlx_curve_find(const GArray *curve, double x);

/* These return the point's new index. */
guint vlx_curve_insert(GArray *curve, VlxKnot knot);
guint vlx_curve_move(GArray *curve, guint index, VlxKnot to);

/* Thins out a curve that has too many points to handle, as one from a table has, by those that it
 * can lose without moving by more than one step of 8 bits, or 5% of a low level. */
void vlx_curve_simplify(GArray *curve);
