#include "slice-view/vlx-slice-readout-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MICROSCOPIC 0.01 /* mm for each pixel, below which lengths are in µm */

/* Gives @digits significant digits, but all those before the point, and a true minus sign. */
static char *
format_number(double value, int digits)
{
  double size = fabs(value);
  const char *sign = value < 0 ? "−" : "";

  if (size < 1e10 && size >= pow(10, digits - 1))
    return g_strdup_printf("%s%.0f", sign, size);
  return g_strdup_printf("%s%.*g", sign, digits, size);
}

static void
append_label(GString *text, VlxVolume *volume, gint64 id)
{
  const char *name = vlx_transfer_function_get_name(vlx_volume_get_transfer_function(volume), id);

  if (name != NULL && *name != '\0')
    g_string_append_printf(text, "%s (%lld)", name, (long long)id);
  else
    g_string_append_printf(text, _("Label %lld"), (long long)id);
  g_string_append_c(text, '\n');
}

/* Segments that overlap get a line each. */
static void
append_labels(GString *text, VlxVolume *volume, const VlxPick *pick)
{
  gsize count;
  g_autofree gint64 *ids = vlx_pick_list_label_ids(pick, volume, &count);

  for (gsize i = 0; i < count; i++)
    append_label(text, volume, ids[i]);
}

/* @number counts from 1, and is 0 for a volume that is alone. */
static void
append_value(GString *text, VlxVolume *volume, guint number, const VlxPick *pick)
{
  double value = vlx_pick_get_value(pick, volume);
  const char *name = vlx_volume_get_name(volume);
  const char *units = vlx_buffer_get_units(vlx_volume_get_buffer(volume));
  g_autofree char *figure = isnan(value) ? g_strdup("–") : format_number(value, 4);

  if (number == 0)
    g_string_append_printf(text, _("Value: %s"), figure);
  else if (name != NULL && *name != '\0')
    g_string_append_printf(text, "%s: %s", name, figure);
  else
    g_string_append_printf(text, _("Volume %u: %s"), number, figure);
  if (units != NULL && !isnan(value))
    g_string_append_printf(text, " %s", units);
  if (vlx_pick_get_level(pick, volume) > 0 && !isnan(value))
    /* Translators: follows a value that is from a coarse level of a large volume. */
    g_string_append_printf(text, _(" (level %u)"), vlx_pick_get_level(pick, volume));
  g_string_append_c(text, '\n');
}

static void
append_position(GString *text, const double world[3], double pixel)
{
  double factor = pixel < MICROSCOPIC ? 1000 : 1;
  int decimals = pixel * factor < 0.05 ? 2 : 1;

  for (int axis = 0; axis < 3; axis++) {
    double value = world[axis] * factor;
    g_string_append_printf(text, "%c %s%.*f  ", 'x' + axis,
                           value <= -0.5 * pow(10, -decimals) ? "−" : "", decimals, fabs(value));
  }
  g_string_truncate(text, text->len - 1);
  g_string_append(text, factor > 1 ? _("µm") : _("mm"));
}

char *
vlx_slice_describe_place(VlxSliceViewport *viewport, const double world[3])
{
  VlxScene *scene = vlx_slice_renderer_get_scene(vlx_slice_viewport_get_renderer(viewport));
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  GString *text = g_string_new(NULL);
  g_autoptr(VlxPick) pick = vlx_scene_probe(scene, world[0], world[1], world[2]);
  guint number = 1;

  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_slice_shows_volume(l->data))
      append_labels(text, l->data, pick);
  for (GList *l = volumes; l != NULL; l = l->next, number++)
    if (vlx_slice_shows_values(l->data))
      append_value(text, l->data, volumes->next != NULL ? number : 0, pick);
  append_position(text, world, vlx_slice_viewport_get_pixel_size(viewport));
  return g_string_free(text, FALSE);
}

char *
vlx_slice_describe_window(VlxVolume *volume)
{
  double window, level;

  g_object_get(volume, "window", &window, "level", &level, NULL);
  if (window == 0)
    vlx_volume_get_display_window(volume, &window, &level, NULL);

  g_autofree char *width = format_number(window, 3), *middle = format_number(level, 3);
  /* Translators: the width and the level of the window of grey values. */
  return g_strdup_printf(_("W %s  L %s"), width, middle);
}

char *
vlx_slice_describe_plane(VlxSliceViewport *viewport, const char *window_text)
{
  static const struct {
    const char *name, *oblique_name;
    gsize normal; /* the axis that lies across it */
  } planes[] = {
      [VLX_SLICE_PLANE_AXIAL] = {N_("Axial"), N_("Oblique axial"), 2},
      [VLX_SLICE_PLANE_CORONAL] = {N_("Coronal"), N_("Oblique coronal"), 1},
      [VLX_SLICE_PLANE_SAGITTAL] = {N_("Sagittal"), N_("Oblique sagittal"), 0},
      [VLX_SLICE_PLANE_STRAIGHTENED] = {N_("Straightened"), N_("Straightened"), 0},
  };
  static const char *const slabs[] = {
      [VLX_SLAB_MODE_MAXIMUM] = N_("Maximum of %s mm"),
      [VLX_SLAB_MODE_MINIMUM] = N_("Minimum of %s mm"),
      [VLX_SLAB_MODE_AVERAGE] = N_("Average of %s mm"),
  };
  VlxSliceRenderer *renderer = vlx_slice_viewport_get_renderer(viewport);
  const double *axes = vlx_cursor_get_axes(vlx_slice_renderer_get_active_cursor(renderer));
  VlxSlicePlane plane;
  VlxSlabMode slab_mode;
  double thickness;

  g_object_get(renderer, "plane", &plane, "thickness", &thickness, "slab-mode", &slab_mode, NULL);

  /* Its normal has left the world's axis. */
  gboolean is_oblique = fabs(axes[4 * planes[plane].normal]) < 1 - 1e-6;
  GString *text = g_string_new(_(is_oblique ? planes[plane].oblique_name : planes[plane].name));
  if (window_text != NULL)
    g_string_append_printf(text, "\n%s", window_text);
  if (thickness > 0) {
    g_autofree char *figure = format_number(thickness, 3);
    g_string_append_c(text, '\n');
    g_string_append_printf(text, _(slabs[slab_mode]), figure);
  }
  return g_string_free(text, FALSE);
}
