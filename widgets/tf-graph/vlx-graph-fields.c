/* The selected point, and the two fields in which its numbers can be typed. */
#include "tf-graph/vlx-graph-private.h"

#include <math.h>

#define SHOWN_KEY "vlx-shown" /* the text that a field was given, to tell what was typed */

static void
show_number(GtkEntry *field, const char *format, const double *number)
{
  char *text = number != NULL ? g_strdup_printf(format, *number + 0.0) : g_strdup("");

  gtk_entry_set_text(field, text);
  g_object_set_data_full(G_OBJECT(field), SHOWN_KEY, text, g_free);
}

void
vlx_graph_select(VlxTFGraph *self, guint index)
{
  const GArray *curve = vlx_graph_curve(self);
  gboolean any = index < curve->len;
  double scale, offset;
  gboolean real = vlx_graph_units(self, &scale, &offset);
  double value = any ? vlx_knot(curve, index)->x * scale + offset : 0;

  self->selected = any ? index : VLX_NO_POINT;
  show_number(self->value, "%.6g", any ? &value : NULL);
  show_number(self->level, "%.3g", any ? &vlx_knot(curve, index)->y : NULL);
  gtk_widget_set_sensitive(self->fields, any);
  vlx_graph_show_color(self);
  if (self->channel == VLX_CHANNEL_GRADIENT_OPACITY && vlx_graph_draft(self)->gradient_per_voxel)
    gtk_label_set_text(self->value_label, real ? _("Per voxel") : _("%/voxel"));
  else if (self->channel == VLX_CHANNEL_GRADIENT_OPACITY)
    gtk_label_set_text(self->value_label, real ? _("Per mm") : _("%/mm"));
  else
    gtk_label_set_text(self->value_label, real ? _("Value") : _("Per cent"));

  g_autofree char *text =
      any ? g_strdup_printf(_("Point %u of %u: value %s, level %s"), index + 1, curve->len,
                            gtk_entry_get_text(self->value), gtk_entry_get_text(self->level))
          : g_strdup(_("No point is selected"));
  atk_object_set_description(gtk_widget_get_accessible(self->plot), text);
  gtk_widget_queue_draw(self->plot);
}

/* With a decimal point or comma, whatever the locale, and a minus sign as the axis prints it. */
static gboolean
parse(const char *typed, double *number)
{
  g_autoptr(GString) text = g_string_new(typed);
  char *end;

  g_string_replace(text, "−", "-", 0);
  g_strstrip(g_strdelimit(text->str, ",", '.'));
  *number = g_ascii_strtod(text->str, &end);
  return end != text->str && *end == '\0' && fabs(*number) <= G_MAXFLOAT;
}

static void
apply(GtkEntry *field, VlxTFGraph *self)
{
  const char *typed = gtk_entry_get_text(field);
  double number, scale, offset;

  if (self->destroyed || self->selected == VLX_NO_POINT ||
      g_strcmp0(typed, g_object_get_data(G_OBJECT(field), SHOWN_KEY)) == 0)
    return;
  if (!parse(typed, &number)) {
    gtk_widget_error_bell(GTK_WIDGET(field));
    vlx_graph_select(self, self->selected);
    return;
  }

  VlxKnot knot = *vlx_knot(vlx_graph_curve(self), self->selected);
  vlx_graph_units(self, &scale, &offset);
  if (field == self->value)
    knot.x = (number - offset) / scale;
  else
    knot.y = CLAMP(number, 0, 1);

  guint also =
      vlx_graph_move_color(self, vlx_knot(vlx_graph_curve(self), self->selected)->x, knot.x);
  self->selected = vlx_curve_move(vlx_graph_curve(self), self->selected, knot);
  vlx_graph_reveal(self, knot.x);
  vlx_tf_editor_commit(VLX_TF_EDITOR(self), 1U << self->channel | also);
}

static gboolean
focus_left(GtkEntry *field, GdkEvent *event, VlxTFGraph *self)
{
  apply(field, self);
  return GDK_EVENT_PROPAGATE;
}

static gboolean
key_pressed(GtkEntry *field, GdkEventKey *event, VlxTFGraph *self)
{
  if (event->keyval != GDK_KEY_Escape)
    return GDK_EVENT_PROPAGATE;
  vlx_graph_select(self, self->selected);
  gtk_widget_grab_focus(self->plot);
  return GDK_EVENT_STOP;
}

void
vlx_graph_connect_fields(VlxTFGraph *self)
{
  GtkEntry *fields[] = {self->value, self->level};

  for (gsize i = 0; i < G_N_ELEMENTS(fields); i++) {
    gtk_widget_set_direction(GTK_WIDGET(fields[i]), GTK_TEXT_DIR_LTR); /* as figures run */
    g_signal_connect(fields[i], "activate", G_CALLBACK(apply), self);
    g_signal_connect_after(fields[i], "focus-out-event", G_CALLBACK(focus_left), self);
    g_signal_connect(fields[i], "key-press-event", G_CALLBACK(key_pressed), self);
  }
}
