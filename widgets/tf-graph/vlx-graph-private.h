/* The parts of TFGraph. An x is in the draft's domain, a value is what the user sees of it, a level
 * runs from 0 to 1, and pixels count within the plot widget. */
#pragma once

#include "editor/vlx-tf-editor-private.h"
#include "tf-graph/vlx-tf-graph.h"

#define VLX_NO_POINT G_MAXUINT

typedef enum {
  VLX_DRAG_NONE,
  VLX_DRAG_POINT,
  VLX_DRAG_SHIFT, /* of the whole function */
  VLX_DRAG_PAN,
} VlxDrag;

struct _VlxTFGraph {
  VlxTFEditor parent_instance;
  GtkWidget *plot, *fields, *undo, *redo, *fit;
  GtkEntry *value, *level;
  GtkColorChooser *color;
  GtkLabel *value_label;
  GtkToggleButton *buttons[VLX_DRAFT_CHANNELS];
  GBindingGroup *history;
  gboolean destroyed;

  VlxChannel channel;
  guint selected, hovered;
  GHashTable *colored; /* a set of the x of opacity points that were given a colour */

  double low, high; /* the x at each end of the axis */
  gboolean zoomed;  /* by the user, whose choice is then kept */
  VlxDomain domain; /* that those are in */
  double whole_low, whole_high;

  VlxDrag drag;
  guint drag_button;
  gboolean drag_moved;
  double pointer_x, pointer_y; /* at the last step of the drag */
  double held_x, held_y;       /* where the drag has brought the point, before any limit */
};

static inline VlxDraft *
vlx_graph_draft(VlxTFGraph *self)
{
  return vlx_tf_editor_draft(VLX_TF_EDITOR(self));
}

static inline GArray *
vlx_graph_curve(VlxTFGraph *self)
{
  return vlx_graph_draft(self)->curves[self->channel];
}

/* The channels that share the axis with the selected one. */
static inline guint
vlx_graph_axis_channels(VlxTFGraph *self)
{
  return self->channel == VLX_CHANNEL_GRADIENT_OPACITY ? 1U << self->channel : VLX_VALUE_CHANNELS;
}

/* vlx-graph-axes.c */

typedef struct {
  GdkRectangle curves, strip;
  int text_height;
  double low, high;
} VlxGraphLayout;

VlxGraphLayout vlx_graph_layout(VlxTFGraph *self);
double vlx_graph_pixel_of_x(const VlxGraphLayout *layout, double x);
double vlx_graph_x_at(const VlxGraphLayout *layout, double pixel);
double vlx_graph_pixel_of_level(const VlxGraphLayout *layout, VlxChannel channel, double level);
double vlx_graph_level_at(const VlxGraphLayout *layout, VlxChannel channel, double pixel);

/* value = x × *@scale + *@offset. FALSE if values are per cent. */
gboolean vlx_graph_units(VlxTFGraph *self, double *scale, double *offset);

/* 1, 2 or 5 times a power of ten, and no less than @least. */
double vlx_graph_round_step(double least);

/* Brings the axis in line with the draft and the volume. */
void vlx_graph_update_axis(VlxTFGraph *self, gboolean foreign);
void vlx_graph_fit(VlxTFGraph *self);
void vlx_graph_zoom(VlxTFGraph *self, double x, double factor);
void vlx_graph_pan(VlxTFGraph *self, double by);
void vlx_graph_reveal(VlxTFGraph *self, double x);

/* vlx-graph-color.c */
void vlx_graph_connect_color(VlxTFGraph *self);
void vlx_graph_show_color(VlxTFGraph *self);

/* An opacity point that was given a colour takes it along. These return the channels of the draft
 * that they have changed. */
guint vlx_graph_move_color(VlxTFGraph *self, double from, double to);
guint vlx_graph_remove_color(VlxTFGraph *self, double x);

/* Before the whole function is shifted. */
void vlx_graph_shift_colors(VlxTFGraph *self, double by);

/* vlx-graph-draw.c */
gboolean vlx_graph_draw(VlxTFGraph *self, cairo_t *cr);

/* vlx-graph-input.c */
void vlx_graph_connect_input(VlxTFGraph *self);

/* vlx-graph-fields.c */
void vlx_graph_connect_fields(VlxTFGraph *self);

/* Selects a point, or none if there is no such, and shows its numbers. */
void vlx_graph_select(VlxTFGraph *self, guint index);
