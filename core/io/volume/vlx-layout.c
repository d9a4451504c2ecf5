#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

#define MAX_FILES 1000000

void
vlx_layout_clear(VlxLayout *self)
{
  g_clear_pointer(&self->files, g_ptr_array_unref);
  g_clear_pointer(&self->details, g_bytes_unref);
}

void
vlx_layout_add_axis(VlxLayout *self, VlxAxisRole role, guint64 size)
{
  self->axes[self->n_axes].role = role;
  self->axes[self->n_axes++].size = size;
}

void
vlx_layout_mark_channels(VlxLayout *self)
{
  self->axes[self->n_axes - 1].is_channel = TRUE;
}

gboolean
vlx_layout_add_file(VlxLayout *self, VlxLoad *load, const char *name, GError **error)
{
  GFile *file = vlx_load_find_beside(load, name, error);

  if (file == NULL)
    return FALSE;
  if (self->files == NULL)
    self->files = g_ptr_array_new_with_free_func(g_object_unref);
  g_ptr_array_add(self->files, file);
  return TRUE;
}

gboolean
vlx_layout_add_numbered_files(VlxLayout *self, VlxLoad *load, const char *pattern, gint64 first,
                              gint64 last, gint64 step, GError **error)
{
  g_auto(GStrv) parts =
      g_regex_split_simple("^([^%]*)%(0?)([0-9]{0,2})[diu]([^%]*)$", pattern, 0, 0);

  if (g_strv_length(parts) < 5 || step == 0 || (step > 0 ? last < first : last > first) ||
      (last - first) / step >= MAX_FILES)
    return vlx_fail(error, CORRUPT, _("“%s” with its numbers names no list of data files"),
                    pattern);

  int width = g_ascii_strtoll(parts[3], NULL, 10);
  for (gint64 i = first; step > 0 ? i <= last : i >= last; i += step) {
    g_autofree char *name = g_strdup_printf(parts[2][0] == '0' ? "%s%0*d%s" : "%s%*d%s", parts[1],
                                            width, (int)i, parts[4]);
    if (!vlx_layout_add_file(self, load, name, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_layout_measure(const VlxLayout *self, VlxLoad *load, VlxExtent *extent, GError **error)
{
  gboolean fits = TRUE;
  guint64 bytes;

  *extent = (VlxExtent){.step = {1}};
  load->frames = 1;
  for (guint i = 0; i < self->n_axes; i++) {
    guint64 size = self->axes[i].size;
    VlxAxisRole role = self->axes[i].role;
    if (size == 0)
      return vlx_fail(error, CORRUPT, _("The volume is empty: one of its sizes is 0"));
    if (role <= VLX_AXIS_Z)
      load->size[role] = size;
    if (size > 1 && vlx_layout_keeps(self, i))
      load->can_pour = role == VLX_AXIS_Z && self->may_pour && self->finish == NULL;
    if (role == VLX_AXIS_COMPONENT)
      load->components = MIN(size, G_MAXUINT);
    extent->pick[i] = role == VLX_AXIS_FRAME ? load->frame / load->frames % size : self->picked;
    extent->first += vlx_layout_keeps(self, i) ? 0 : extent->pick[i] * extent->step[i];
    extent->last += (vlx_layout_keeps(self, i) ? size - 1 : extent->pick[i]) * extent->step[i];
    fits = fits && g_uint64_checked_mul(&extent->step[i + 1], extent->step[i], size);
    if (role == VLX_AXIS_FRAME && fits)
      load->frames *= size;
  }
  if (!vlx_load_check(load, self->sample, error))
    return FALSE;

  guint64 total = extent->step[self->n_axes];
  guint parts = self->files != NULL ? self->files->len : 1;
  if (!fits || !g_uint64_checked_mul(&bytes, total, 32))
    return vlx_fail(error, TOO_LARGE, _("The sizes in the header are too large for any file"));
  extent->per_part = total / parts;
  return total % parts == 0 ||
         vlx_fail(error, CORRUPT, _("The data cannot be shared evenly among %u files"), parts);
}
