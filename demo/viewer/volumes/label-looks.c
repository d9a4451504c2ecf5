#include "volumes/label-looks.h"

#include "volumes/source.h"

#include <glib/gi18n-lib.h>

#define SEE_THROUGH 0.35

void
viewer_welcome_labels(VlxVolume *volume, gboolean thin_out)
{
  double surroundings;

  g_object_get(volume, "surroundings", &surroundings, NULL);
  g_object_set(volume, "color-all-labels", TRUE, "surroundings",
               thin_out && surroundings == 1 ? SEE_THROUGH : surroundings, NULL);
}

void
viewer_write_label_colors(VlxTransferFunction *copy, VlxVolume *volume)
{
  const GArray *ids = viewer_label_ids(volume);

  if (ids != NULL)
    vlx_transfer_function_color_labels(copy, (const gint64 *)(gpointer)ids->data, ids->len);
}

gboolean
viewer_has_color(VlxTransferFunction *look, gint64 id)
{
  gsize count;
  g_free(vlx_transfer_function_get_curve(look, id, VLX_CHANNEL_OPACITY, &count));
  return count > 0;
}

char *
viewer_name_label(VlxTransferFunction *look, gint64 id)
{
  const char *name = vlx_transfer_function_get_name(look, id);

  if (name == NULL || *name == '\0')
    return g_strdup_printf(_("Label %lld"), (long long)id);
  return g_strdelimit(g_strdup(name), "_\n\r\t", ' ');
}

gint64
viewer_highlighted_label(VlxVolume *volume)
{
  gint64 id;

  g_object_get(volume, "highlighted-label", &id, NULL);
  return id;
}

void
viewer_end_highlight(VlxVolume *volume)
{
  g_object_set(volume, "highlighted-label", G_GINT64_CONSTANT(0), NULL);
}
