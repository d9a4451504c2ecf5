#include "pages/automatic-numbers.h"

#include "controls/controls.h"
#include "controls/figures.h"

#include <glib/gi18n-lib.h>
#include <math.h>

typedef enum {
  FOG_START,
  FOG_END,
  FOG_DENSITY,
  NEAR_PLANE,
  FAR_PLANE,
  EYE_SEPARATION,
  FOCUS_DISTANCE,
  STEP,
  RAY_SAMPLES,
  N_NUMBERS
} Number;

static const char *const names[N_NUMBERS] = {
    "fog-start",      "fog-end",        "fog-density", "near-plane",  "far-plane",
    "eye-separation", "focus-distance", "step",        "ray-samples",
};

typedef struct {
  GtkWidget *page;
  VlxScene *scene;
  GtkSpinButton *buttons[N_NUMBERS];
} Numbers;

/* In mm from the eye. */
typedef struct {
  double target, front, back;
} Depths;

static Depths
measure_depths(VlxScene *scene)
{
  double bounds[6], top[3], bottom[3], field_of_view;

  memcpy(bounds, vlx_scene_get_bounds(scene), sizeof bounds);
  g_object_get(vlx_scene_get_camera(scene), "field-of-view", &field_of_view, NULL);
  vlx_scene_unproject(scene, 1, 1, 0, 0, 0, &top[0], &top[1], &top[2]);
  vlx_scene_unproject(scene, 1, 1, 0, 1, 0, &bottom[0], &bottom[1], &bottom[2]);

  const double *back = vlx_camera_get_axes(vlx_scene_get_camera(scene)) + 6;
  double height = hypot(hypot(top[0] - bottom[0], top[1] - bottom[1]), top[2] - bottom[2]);
  double target = height / 2 / tan(field_of_view * G_PI / 360);
  Depths depths = {target, target, target};
  for (int i = 0; i < 3; i++) {
    double low = (top[i] - bounds[i]) * back[i], high = (top[i] - bounds[i + 3]) * back[i];
    depths.front += fmin(low, high);
    depths.back += fmax(low, high);
  }
  return depths;
}

static double
finest_spacing(VlxScene *scene)
{
  VlxBuffer *grid = vlx_scene_get_buffer(scene) != NULL ? vlx_scene_get_buffer(scene)
                                                        : vlx_scene_get_labels(scene);
  double x = 1, y = 1, z = 1;

  if (grid != NULL)
    vlx_buffer_get_spacing(grid, &x, &y, &z);
  return fmin(fmin(x, y), z);
}

/* @first is about what 0 stands for, and @span how far the number usefully goes. */
static void
fit_steps(GtkSpinButton *button, double first, double span, gboolean is_whole)
{
  double step = fmax(pow(10, floor(log10(span / 5))), is_whole ? 1 : 1e-6);
  double value = gtk_spin_button_get_value(button);
  guint digits = is_whole ? 0 : (guint)CLAMP(1 - log10(step), 1, 7);
  double now;

  if (!isfinite(step) || !isfinite(first))
    return;
  /* Fewer digits would round the value when the button loses the focus. */
  if (value == 0 || digits > gtk_spin_button_get_digits(button))
    gtk_spin_button_set_digits(button, digits);
  first = value == 0 ? step * fmax(ceil(first / step), 1) : step;
  gtk_spin_button_get_increments(button, &now, NULL);
  if (now != first)
    gtk_spin_button_set_increments(button, first, value == 0 ? first : 10 * step);
}

static void
fit_all(Numbers *self)
{
  if (!gtk_widget_get_mapped(self->page))
    return;

  Depths depths = measure_depths(self->scene);
  double depth = depths.back - depths.front, spacing = finest_spacing(self->scene);
  const double numbers[N_NUMBERS][2] = {
      [FOG_START] = {0, depth},
      [FOG_END] = {depth, depth},
      [FOG_DENSITY] = {2 / depth, 2 / depth},
      [NEAR_PLANE] = {depths.front, depth},
      [FAR_PLANE] = {depths.back, depth},
      [EYE_SEPARATION] = {depths.target / 30, depths.target / 30},
      [FOCUS_DISTANCE] = {depths.target, depth},
      [STEP] = {spacing / 2, spacing},
      [RAY_SAMPLES] = {depth / spacing, depth / spacing},
  };

  for (Number i = 0; i < N_NUMBERS && depth > 0; i++)
    fit_steps(self->buttons[i], numbers[i][0], numbers[i][1], i == RAY_SAMPLES);
}

static const char *
word_for_zero(GtkSpinButton *button)
{
  return g_str_has_suffix(gtk_widget_get_name(GTK_WIDGET(button)), "-plane") ? C_("plane", "None")
                                                                             : _("Auto");
}

static gboolean
write_zero(GtkSpinButton *button)
{
  if (gtk_spin_button_get_value(button) != 0)
    return FALSE;
  gtk_entry_set_text(GTK_ENTRY(button), word_for_zero(button));
  return TRUE;
}

/* Any text that is no number stands for 0. */
static int
read_number(GtkSpinButton *button, double *value)
{
  if (!viewer_parse_figure(gtk_entry_get_text(GTK_ENTRY(button)), value))
    *value = 0;
  return TRUE;
}

static void
numbers_free(Numbers *self)
{
  g_signal_handlers_disconnect_by_data(self->scene, self);
  g_signal_handlers_disconnect_by_data(self->page, self);
  g_object_unref(self->scene);
  g_free(self);
}

void
viewer_automatic_numbers_attach(GtkWidget *page, VlxScene *scene)
{
  Numbers *self = g_memdup2(&(Numbers){page, g_object_ref(scene)}, sizeof *self);

  for (Number i = 0; i < N_NUMBERS; i++) {
    self->buttons[i] = GTK_SPIN_BUTTON(viewer_controls_find(page, names[i]));
    if (i == FOG_START)
      continue;
    gtk_spin_button_set_numeric(self->buttons[i], FALSE);
    g_signal_connect(self->buttons[i], "output", G_CALLBACK(write_zero), NULL);
    g_signal_connect(self->buttons[i], "input", G_CALLBACK(read_number), NULL);
    write_zero(self->buttons[i]);
  }
  g_signal_connect_swapped(scene, "changed", G_CALLBACK(fit_all), self);
  g_signal_connect_data(page, "map", G_CALLBACK(fit_all), self, NULL,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_swapped(page, "destroy", G_CALLBACK(numbers_free), self);
}
