/* The dimensions of a MINC variable, from the fields of its header. */
#include "io/volume/minc/vlx-minc-private.h"

#include "io/volume/vlx-header-private.h"

GStrv
vlx_minc_get_dimensions(VlxMinc *self, const char *variable, guint64 sizes[VLX_MAX_AXES],
                        GError **error)
{
  g_autofree char *order_field = g_strconcat(variable, ":dimorder", NULL);
  g_autofree char *sizes_field = g_strconcat(variable, ":sizes", NULL);
  const char *order = vlx_header_get(self->fields, order_field);
  g_auto(GStrv) words = vlx_header_split(vlx_header_get(self->fields, sizes_field));
  guint count = g_strv_length(words);

  /* A scalar may keep the order of the array that it once was. */
  g_auto(GStrv) names = g_strsplit(order != NULL && count > 0 ? order : "", ",", VLX_MAX_AXES + 1);
  if (count > VLX_MAX_AXES || g_strv_length(names) < count) {
    vlx_header_refuse(self->fields, order_field, error);
    return NULL;
  }
  for (guint i = 0; i < count; i++)
    g_strstrip(names[i]);
  for (guint i = g_strv_length(names); i > count; i--)
    g_clear_pointer(&names[i - 1], g_free);
  return vlx_header_get_sizes(self->fields, sizes_field, sizes, count, error)
             ? g_steal_pointer(&names)
             : NULL;
}
