/* The colour of the selected point, which is a point at its value in each of the three colour
 * curves. */
#include "tf-graph/vlx-graph-private.h"

#include <math.h>

/* The index of the last point at @x. */
static guint
find_knot(const GArray *curve, double x)
{
  guint next = vlx_curve_find(curve, x);
  return next > 0 && vlx_knot(curve, next - 1)->x == x ? next - 1 : VLX_NO_POINT;
}

/* Holds the colour at @neighbour as it is, unless a point on the way from @x does so already. */
static void
pin(VlxDraft *draft, VlxChannel channel, double x, double neighbour)
{
  GArray *curve = draft->curves[channel];

  for (guint i = 0; i < curve->len; i++) {
    double at = vlx_knot(curve, i)->x;
    if (at != x && at >= fmin(x, neighbour) && at <= fmax(x, neighbour))
      return;
  }
  if (neighbour != x)
    vlx_curve_insert(curve, (VlxKnot){neighbour, vlx_draft_evaluate(draft, channel, neighbour)});
}

/* Old values stay in the set, since Undo may bring a point back to them. */
static void
remember(VlxTFGraph *self, double x)
{
  g_hash_table_add(self->colored, g_memdup2(&x, sizeof x));
}

static void
color_set(VlxTFGraph *self)
{
  VlxDraft *draft = vlx_graph_draft(self);
  const GArray *own = vlx_graph_curve(self);
  guint at = self->selected;
  GdkRGBA color;

  if (self->destroyed || at == VLX_NO_POINT || self->channel == VLX_CHANNEL_GRADIENT_OPACITY)
    return;

  double x = vlx_knot(own, at)->x, before = vlx_knot(own, MAX(at, 1) - 1)->x;
  double after = vlx_knot(own, MIN(at + 1, own->len - 1))->x;
  gtk_color_chooser_get_rgba(self->color, &color);
  for (VlxChannel c = 0; c <= VLX_CHANNEL_BLUE; c++) {
    double level = (double[]){color.red, color.green, color.blue}[c];
    pin(draft, c, x, before);
    pin(draft, c, x, after);

    guint index = c == self->channel ? at : find_knot(draft->curves[c], x);
    if (index != VLX_NO_POINT)
      vlx_knot(draft->curves[c], index)->y = level;
    else
      vlx_curve_insert(draft->curves[c], (VlxKnot){x, level});
  }
  if (self->channel == VLX_CHANNEL_OPACITY)
    remember(self, x);
  vlx_tf_editor_commit(VLX_TF_EDITOR(self), VLX_COLOR_CHANNELS);
}

static gboolean
carries_color(VlxTFGraph *self, double x)
{
  for (VlxChannel c = 0; c <= VLX_CHANNEL_BLUE; c++)
    if (find_knot(vlx_graph_draft(self)->curves[c], x) == VLX_NO_POINT)
      return FALSE;
  return self->channel == VLX_CHANNEL_OPACITY && g_hash_table_contains(self->colored, &x);
}

guint
vlx_graph_move_color(VlxTFGraph *self, double from, double to)
{
  if (from == to || !carries_color(self, from))
    return 0;
  for (VlxChannel c = 0; c <= VLX_CHANNEL_BLUE; c++) {
    GArray *curve = vlx_graph_draft(self)->curves[c];
    guint index = find_knot(curve, from);
    vlx_curve_move(curve, index, (VlxKnot){to, vlx_knot(curve, index)->y});
  }
  remember(self, to);
  return VLX_COLOR_CHANNELS;
}

guint
vlx_graph_remove_color(VlxTFGraph *self, double x)
{
  if (!carries_color(self, x))
    return 0;
  for (VlxChannel c = 0; c <= VLX_CHANNEL_BLUE; c++) {
    GArray *curve = vlx_graph_draft(self)->curves[c];
    if (curve->len > 1)
      g_array_remove_index(curve, find_knot(curve, x));
  }
  return VLX_COLOR_CHANNELS;
}

void
vlx_graph_shift_colors(VlxTFGraph *self, double by)
{
  const GArray *curve = vlx_graph_draft(self)->curves[VLX_CHANNEL_OPACITY];

  for (guint i = 0; i < curve->len; i++)
    if (g_hash_table_contains(self->colored, &vlx_knot(curve, i)->x))
      remember(self, vlx_knot(curve, i)->x + by);
}

void
vlx_graph_show_color(VlxTFGraph *self)
{
  gboolean any = self->selected != VLX_NO_POINT && self->channel != VLX_CHANNEL_GRADIENT_OPACITY;
  GdkRGBA color = {0.5, 0.5, 0.5, 1};

  if (any)
    color =
        vlx_draft_color(vlx_graph_draft(self), vlx_knot(vlx_graph_curve(self), self->selected)->x);
  gtk_color_chooser_set_rgba(self->color, &color);
  gtk_widget_set_sensitive(GTK_WIDGET(self->color), any);
}

void
vlx_graph_connect_color(VlxTFGraph *self)
{
  self->colored = g_hash_table_new_full(g_double_hash, g_double_equal, g_free, NULL);
  g_signal_connect_swapped(self->color, "color-set", G_CALLBACK(color_set), self);
}
