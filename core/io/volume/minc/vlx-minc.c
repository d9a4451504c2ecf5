/* What a MINC file's variables mean: the image's axes, and where it lies. */
#include "io/volume/minc/vlx-minc-private.h"

#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

/* The axis of the world that a dimension belongs to, or −1. */
static int
find_world_axis(const char *name)
{
  gboolean is_spatial = name[0] >= 'x' && name[0] <= 'z' &&
                        (g_str_equal(name + 1, "space") || g_str_equal(name + 1, "frequency"));

  return is_spatial ? name[0] - 'x' : -1;
}

/* The spatial dimensions keep their order, so the fastest of them becomes x. @spatial gets the name
 * of the one for each of x, y and z. Any other dimension but a vector's counts frames. */
static gboolean
describe_axes(GStrv names, const guint64 *sizes, VlxLayout *layout, const char *spatial[3],
              GError **error)
{
  static const char *const usual[] = {"xspace", "yspace", "zspace"};
  gboolean seen[3] = {FALSE};
  guint n_spatial = 0;

  for (guint i = g_strv_length(names); i-- > 0;) {
    int axis = find_world_axis(names[i]);
    if (axis >= 0 && seen[axis])
      return vlx_fail(error, CORRUPT, _("The image has the dimension “%s” twice"), names[i]);
    if (axis >= 0) {
      seen[axis] = TRUE;
      spatial[n_spatial] = names[i];
      vlx_layout_add_axis(layout, n_spatial++, sizes[i]);
    } else if (layout->n_axes == 0 && g_str_equal(names[i], "vector_dimension")) {
      vlx_layout_add_axis(layout, sizes[i] <= 4 ? VLX_AXIS_COMPONENT : VLX_AXIS_FRAME, sizes[i]);
      if (!vlx_sample_could_be_color(layout->sample, sizes[i]))
        vlx_layout_mark_channels(layout);
    } else {
      vlx_layout_add_axis(layout, VLX_AXIS_FRAME, sizes[i]);
    }
  }
  if (n_spatial == 0)
    return vlx_fail(error, UNSUPPORTED, _("The image has no dimension in space"));
  for (guint axis = 0; axis < 3; axis++)
    if (!seen[axis])
      spatial[n_spatial++] = usual[axis];
  return TRUE;
}

static const char *
get_attribute(VlxMinc *self, const char *variable, const char *attribute)
{
  g_autofree char *field = g_strconcat(variable, ":", attribute, NULL);

  return vlx_header_get(self->fields, field);
}

static gboolean
get_numbers(VlxMinc *self, const char *variable, const char *attribute, double *numbers,
            guint count, GError **error)
{
  g_autofree char *field = g_strconcat(variable, ":", attribute, NULL);

  return vlx_header_get_numbers(self->fields, field, numbers, count, error);
}

/* An irregular dimension lists the position of each slice. */
static gboolean
measure_irregular(VlxMinc *self, const char *name, guint64 size, double *start, double *step,
                  VlxLoad *load, GError **error)
{
  g_autofree double *positions = g_new(double, size);

  if (!self->read_doubles(self, name, positions, size, error))
    return FALSE;
  *start = positions[0];
  *step = (positions[size - 1] - positions[0]) / (double)(size - 1);
  for (guint64 i = 0; i < size; i++)
    if (fabs(positions[i] - *start - (double)i * *step) > 0.01 * fabs(*step))
      vlx_run_warn(load->run,
                   _("The slices along %s are unevenly spaced, and are shown at their mean "
                     "distance"),
                   name);
  return TRUE;
}

/* Index i of a dimension lies (start + i × step) along its direction. The world is RAS. */
static gboolean
place_axis(VlxMinc *self, const char *name, guint axis, VlxAffine *matrix, VlxLoad *load,
           GError **error)
{
  const char *spacing = get_attribute(self, name, "spacing");
  const char *unit_name = get_attribute(self, name, "units");
  double unit =
      unit_name != NULL && vlx_millimetres_in(unit_name) > 0 ? vlx_millimetres_in(unit_name) : 1;
  double start = 0, step = 1;
  VlxVec3 direction = {0};

  if (!get_numbers(self, name, "start", &start, 1, error) ||
      !get_numbers(self, name, "step", &step, 1, error) ||
      !get_numbers(self, name, "direction_cosines", direction.v, 3, error))
    return FALSE;
  if (spacing != NULL && g_str_has_prefix(spacing, "irregular") && load->size[axis] > 1 &&
      !measure_irregular(self, name, load->size[axis], &start, &step, load, error))
    return FALSE;
  if (vlx_vec3_length(direction) == 0)
    direction.v[find_world_axis(name)] = 1;
  direction = vlx_vec3_scale(direction, unit / vlx_vec3_length(direction));
  for (guint row = 0; row < 3; row++) {
    matrix->m[row][axis] = direction.v[row] * (step != 0 ? step : 1) + 0.0;
    matrix->m[row][3] += direction.v[row] * start;
  }
  return TRUE;
}

gboolean
vlx_minc_describe(VlxMinc *self, VlxLayout *layout, VlxLoad *load, GError **error)
{
  const char *type = vlx_header_get(self->fields, "image:type"), *spatial[3];
  guint64 sizes[VLX_MAX_AXES];
  VlxAffine matrix = {0};

  if (type == NULL || !vlx_sample_parse(type, &layout->sample))
    return vlx_fail(error, UNSUPPORTED, _("The values of this MINC image are no plain numbers"));

  g_auto(GStrv) names = vlx_minc_get_dimensions(self, "image", sizes, error);
  if (names == NULL || !describe_axes(names, sizes, layout, spatial, error))
    return FALSE;

  /* All is held against the limits ahead of any memory for it, whichever frame is asked for. */
  VlxLoad trial = *load;
  VlxExtent extent;
  trial.frame = 0;
  if (!vlx_layout_measure(layout, &trial, &extent, error))
    return FALSE;
  memcpy(load->size, trial.size, sizeof load->size);
  for (guint axis = 0; axis < 3; axis++)
    if (!place_axis(self, spatial[axis], axis, &matrix, load, error))
      return FALSE;
  if (!vlx_load_set_matrix(load, matrix))
    return vlx_fail(error, CORRUPT,
                    _("The steps, starts or direction cosines are singular or not finite"));
  if (g_strcmp0(vlx_header_get(self->fields, "image:complete"), "false") == 0)
    vlx_run_warn(load->run, _("The program that wrote the file did not finish it"));
  return vlx_minc_describe_scaling(self, names, layout, load, error);
}
