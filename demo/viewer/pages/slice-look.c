#include "pages/slice-look.h"

#include "controls/controls.h"
#include "controls/resources.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define FIRST_KEY "viewer-first-window"

typedef struct {
  double width, level;
} Window;

struct _ViewerSliceLook {
  GtkBox parent_instance;

  GtkWidget *windows, *fields, *numbers, *window_width, *window_level, *has_threshold, *threshold;
  VlxVolume *volume;
  GArray *offered;      /* a Window for each item of the list but the last, which is any other */
  gboolean is_updating; /* the controls are being set, and not by the user */
};

G_DEFINE_FINAL_TYPE(ViewerSliceLook, viewer_slice_look, GTK_TYPE_BOX)

static Window
window_of(VlxVolume *volume)
{
  Window window;

  g_object_get(volume, "window", &window.width, "level", &window.level, NULL);
  return window;
}

static void
offer(ViewerSliceLook *self, const char *id, const char *title, Window window)
{
  gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(self->windows), id, title);
  g_array_append_val(self->offered, window);
}

static void
offer_windows(ViewerSliceLook *self)
{
  g_autoptr(GEnumClass) presets = g_type_class_ref(VLX_TYPE_CT_WINDOW);
  const Window *first = g_object_get_data(G_OBJECT(self->volume), FIRST_KEY);

  gtk_combo_box_text_remove_all(GTK_COMBO_BOX_TEXT(self->windows));
  g_array_set_size(self->offered, 0);
  if (first->width > 0)
    offer(self, "file", _("As opened"), *first);
  offer(self, "auto", C_("window", "Automatic"), (Window){0});
  for (guint i = 0; i < presets->n_values; i++) {
    Window window;
    vlx_ct_window_get_values(presets->values[i].value, &window.width, &window.level);
    offer(self, presets->values[i].value_nick, vlx_ct_window_get_title(presets->values[i].value),
          window);
  }
  gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(self->windows), "custom", C_("window", "Custom"));
}

static gboolean
is_offered_at(ViewerSliceLook *self, int index, Window window)
{
  if (index < 0 || index >= (int)self->offered->len)
    return FALSE;

  const Window *offered = &g_array_index(self->offered, Window, index);
  return offered->width == window.width && (window.width == 0 || offered->level == window.level);
}

/* With digits and steps that suit a window of @width, be it 2000 or 0.002. The value is rounded as
 * it is shown, or the field would take its own text for an edit when it loses the focus. */
static void
show_number(GtkWidget *field, double value, double width)
{
  double step = pow(10, floor(log10(width)) - 1), digits = CLAMP(round(1 - log10(step)), 0, 12);

  gtk_spin_button_set_digits(GTK_SPIN_BUTTON(field), (guint)digits);
  gtk_spin_button_set_increments(GTK_SPIN_BUTTON(field), step, 10 * step);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(field),
                            round(value * pow(10, digits)) / pow(10, digits));
}

static void
show_numbers(ViewerSliceLook *self)
{
  double width, level, threshold;

  if (self->is_updating || !gtk_widget_get_visible(self->numbers) ||
      !vlx_volume_get_display_window(self->volume, &width, &level, &threshold))
    return;
  self->is_updating = TRUE;
  show_number(self->window_width, width, width);
  show_number(self->window_level, level, width);
  show_number(self->threshold, threshold > -G_MAXFLOAT ? threshold : level - width / 2, width);
  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->has_threshold), threshold > -G_MAXFLOAT);
  self->is_updating = FALSE;
}

static void
follow_volume(ViewerSliceLook *self)
{
  Window window = window_of(self->volume);
  gboolean was_updating = self->is_updating;
  int index = 0;

  while (index < (int)self->offered->len && !is_offered_at(self, index, window))
    index++;
  self->is_updating = TRUE;
  if (!is_offered_at(self, gtk_combo_box_get_active(GTK_COMBO_BOX(self->windows)), window))
    gtk_combo_box_set_active(GTK_COMBO_BOX(self->windows), index);
  self->is_updating = was_updating;
  show_numbers(self);
}

static void
on_window_chosen(ViewerSliceLook *self)
{
  int index = gtk_combo_box_get_active(GTK_COMBO_BOX(self->windows));

  if (self->is_updating || index < 0)
    return;
  if (index == (int)self->offered->len) {
    gtk_popover_popup(GTK_POPOVER(self->numbers));
    return;
  }

  Window window = g_array_index(self->offered, Window, index);
  g_object_set(self->volume, "window", window.width, "level", window.level, NULL);
}

static double
number_in(GtkWidget *field)
{
  return gtk_spin_button_get_value(GTK_SPIN_BUTTON(field));
}

static void
on_window_typed(ViewerSliceLook *self)
{
  if (!self->is_updating)
    g_object_set(self->volume, "window", number_in(self->window_width), "level",
                 number_in(self->window_level), NULL);
}

/* A map has a threshold by itself, which only one below every value takes away. */
static void
on_threshold_changed(ViewerSliceLook *self, GtkWidget *control)
{
  gboolean is_on = control == self->threshold ||
                   gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->has_threshold));

  if (!self->is_updating)
    g_object_set(self->volume, "threshold", is_on ? number_in(self->threshold) : -G_MAXFLOAT,
                 "threshold-set", TRUE, NULL);
}

void
viewer_slice_look_set_volume(ViewerSliceLook *self, VlxVolume *volume)
{
  Window window = window_of(volume);

  if (g_object_get_data(G_OBJECT(volume), FIRST_KEY) == NULL)
    g_object_set_data_full(G_OBJECT(volume), FIRST_KEY, g_memdup2(&window, sizeof window), g_free);
  if (self->volume != NULL)
    g_signal_handlers_disconnect_by_data(self->volume, self);
  g_set_object(&self->volume, volume);
  g_signal_connect_swapped(volume, "notify", G_CALLBACK(follow_volume), self);
  viewer_controls_bind(self->fields, volume);
  self->is_updating = TRUE;
  offer_windows(self);
  self->is_updating = FALSE;
  follow_volume(self);
}

static void
viewer_slice_look_destroy(GtkWidget *widget)
{
  ViewerSliceLook *self = VIEWER_SLICE_LOOK(widget);

  self->is_updating = TRUE;
  if (self->volume != NULL)
    g_signal_handlers_disconnect_by_data(self->volume, self);
  g_clear_object(&self->volume);
  g_clear_pointer(&self->offered, g_array_unref);
  GTK_WIDGET_CLASS(viewer_slice_look_parent_class)->destroy(widget);
}

static void
viewer_slice_look_class_init(ViewerSliceLookClass *look_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(look_class);

  klass->destroy = viewer_slice_look_destroy;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("slice-look.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, windows);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, fields);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, numbers);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, window_width);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, window_level);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, has_threshold);
  gtk_widget_class_bind_template_child(klass, ViewerSliceLook, threshold);
  gtk_widget_class_bind_template_callback(klass, on_window_chosen);
  gtk_widget_class_bind_template_callback(klass, on_window_typed);
  gtk_widget_class_bind_template_callback(klass, on_threshold_changed);
  gtk_widget_class_bind_template_callback(klass, show_numbers);
}

static void
viewer_slice_look_init(ViewerSliceLook *self)
{
  self->offered = g_array_new(FALSE, FALSE, sizeof(Window));
  self->is_updating = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_controls_prepare(self->numbers);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->windows));
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(viewer_controls_find(self->fields, "colormap")));
}
