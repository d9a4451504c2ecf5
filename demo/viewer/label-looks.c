#include "label-looks.h"

#include "source.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Densities span this many powers of ten. */
#define DENSITY_DECADES 3.0
/* A trimmed label's opacity rises over this much of the volume's range, to either side. */
#define TRIM_SOFTNESS 0.04

char *
viewer_name_label(VlxTransferFunction *look, gint64 id)
{
  const char *name = vlx_transfer_function_get_name(look, id);

  if (name == NULL || *name == '\0')
    return g_strdup_printf(_("Label %lld"), (long long)id);
  return g_strdelimit(g_strdup(name), "_", ' ');
}

/* What an opacity unit of 0 stands for. */
static double
natural_unit(VlxBuffer *volume)
{
  double x, y, z;

  if (volume == NULL)
    return 1;
  vlx_buffer_get_spacing(volume, &x, &y, &z);
  return fmax(fmax(x * vlx_buffer_get_size_x(volume), y * vlx_buffer_get_size_y(volume)),
              z * vlx_buffer_get_size_z(volume)) /
         256;
}

double
viewer_get_density(VlxTransferFunction *look, VlxBuffer *volume)
{
  double unit = vlx_transfer_function_get_opacity_unit(look, VLX_DEFAULT_ROW);

  if (!vlx_transfer_function_get_visible(look, VLX_DEFAULT_ROW))
    return 0;
  return unit == 0 ? 1 : 1 - log10(unit / natural_unit(volume)) / DENSITY_DECADES;
}

gboolean
viewer_has_color(VlxTransferFunction *look, gint64 id)
{
  gsize count;
  g_free(vlx_transfer_function_get_curve(look, id, VLX_CHANNEL_OPACITY, &count));
  return count > 0;
}

void
viewer_color_labels(VlxTransferFunction *look, VlxBuffer *labels)
{
  g_autoptr(VlxTransferFunction) given = vlx_transfer_function_new();
  gsize count;
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(look, &count);

  vlx_transfer_function_assign(given, look);
  vlx_transfer_function_fill_automatic(look, NULL, labels);
  for (gsize i = 0; i < count; i++)
    if (viewer_has_color(given, ids[i]))
      vlx_transfer_function_copy_row(look, ids[i], given, ids[i]);
}

void
viewer_set_density(VlxVolume *volume, double density)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  double unit = natural_unit(viewer_values_of(volume)) * pow(10, DENSITY_DECADES * (1 - density));

  vlx_transfer_function_begin_action(look);
  if (!viewer_has_color(look, VLX_DEFAULT_ROW))
    vlx_volume_fill_automatic(volume, look);
  vlx_transfer_function_set_opacity_unit(look, VLX_DEFAULT_ROW, unit);
  vlx_transfer_function_set_visible(look, VLX_DEFAULT_ROW, density > 0);
  vlx_transfer_function_end_action(look);
}

/* The volume's least value and its range, in real values and as a row counts them. */
typedef struct {
  double least, range, row_least, row_range;
} Scale;

static Scale
scale_of(VlxTransferFunction *look, VlxBuffer *volume, gint64 id)
{
  double least = 0, greatest = 1;

  vlx_buffer_get_statistics(volume, &least, &greatest, NULL);

  double range = greatest > least ? greatest - least : 1;
  if (vlx_transfer_function_get_domain(look, id) == VLX_DOMAIN_RELATIVE)
    return (Scale){least, range, 0, 1};
  return (Scale){least, range, least, range};
}

double
viewer_get_trim(VlxTransferFunction *look, VlxBuffer *volume, gint64 id)
{
  Scale scale = scale_of(look, volume, id);
  gsize count;
  g_autofree double *curve = vlx_transfer_function_get_curve(look, id, VLX_CHANNEL_OPACITY, &count);

  if (count != 4 || curve[1] != 0)
    return scale.least;
  return scale.least +
         ((curve[0] + curve[2]) / 2 - scale.row_least) / scale.row_range * scale.range;
}

void
viewer_set_trim(VlxTransferFunction *look, VlxBuffer *volume, const gint64 *ids, gsize count,
                double value)
{
  for (gsize i = 0; i < count; i++) {
    Scale scale = scale_of(look, volume, ids[i]);
    double share = (value - scale.least) / scale.range, peak = 0;
    gsize n_numbers;
    g_autofree double *old =
        vlx_transfer_function_get_curve(look, ids[i], VLX_CHANNEL_OPACITY, &n_numbers);

    for (gsize j = 1; j < n_numbers; j += 2)
      peak = fmax(peak, old[j]);

    const double ramp[] = {scale.row_least + (share - TRIM_SOFTNESS) * scale.row_range, 0,
                           scale.row_least + (share + TRIM_SOFTNESS) * scale.row_range, peak};
    if (n_numbers > 0 && ids[i] != 0)
      vlx_transfer_function_set_curve(look, ids[i], VLX_CHANNEL_OPACITY,
                                      share > 0 ? ramp : ramp + 2, share > 0 ? 4 : 2, NULL);
  }
}

void
viewer_show_in_color(VlxTransferFunction *look, VlxTransferFunction *kept, gint64 id)
{
  if (!viewer_has_color(look, id) && viewer_has_color(kept, id))
    vlx_transfer_function_copy_row(look, id, kept, id);
  vlx_transfer_function_set_visible(look, id, TRUE);
}

/* A row with no points takes the default row's. */
void
viewer_show_plain(VlxTransferFunction *look, VlxTransferFunction *kept, gint64 id)
{
  if (viewer_has_color(look, id))
    vlx_transfer_function_copy_row(kept, id, look, id);
  for (VlxChannel channel = 0; channel <= VLX_CHANNEL_GRADIENT_OPACITY; channel++)
    vlx_transfer_function_set_curve(look, id, channel, NULL, 0, NULL);
  vlx_transfer_function_set_visible(look, id, TRUE);
}
