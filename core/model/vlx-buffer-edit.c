/* VlxBuffer: overwriting a region. */
#include "model/vlx-storage-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

/* The values of @source as @target stores them. */
static GBytes *
convert(VlxBuffer *source, const VlxVoxels *target, GError **error)
{
  const VlxVoxels *from = vlx_buffer_peek(source);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(source);

  if (from->type == target->type && from->scale == target->scale && from->offset == target->offset)
    return g_steal_pointer(&bytes);

  gconstpointer in = g_bytes_get_data(bytes, NULL);
  gsize count = vlx_voxels_count(from) * from->components;
  g_autofree guint8 *out = vlx_try_alloc(count, vlx_element_size(target->type), error);
  static const double limits[][2] = {{0, G_MAXUINT8},  {G_MININT8, G_MAXINT8},
                                     {0, G_MAXUINT16}, {G_MININT16, G_MAXINT16},
                                     {0, G_MAXUINT32}, {G_MININT32, G_MAXINT32}};

  if (out == NULL)
    return NULL;
  for (gsize i = 0; i < count; i++) {
    double real = vlx_element_get(from->type, in, i) * from->scale + from->offset;
    double stored = (real - target->offset) / target->scale;
    if (target->type != VLX_ELEMENT_TYPE_FLOAT32) {
      stored = round(stored);
      if (!(stored >= limits[target->type][0] && stored <= limits[target->type][1])) {
        g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                    _("The value %g does not fit the element type of the buffer"), real);
        return NULL;
      }
    }
    switch (target->type) {
#define STORE(tag, T)          \
  case tag:                    \
    ((T *)out)[i] = (T)stored; \
    break;
      VLX_FOR_ELEMENT_TYPES(STORE)
#undef STORE
    }
  }
  return g_bytes_new_take(g_steal_pointer(&out), count * vlx_element_size(target->type));
}

/**
 * vlx_buffer_edit:
 * @self: a buffer
 * @source: the new values, with as many components as @self
 * @x: the column that @source starts at
 * @y: the row that it starts at
 * @z: the slice that it starts at
 * @error: a place for the error
 *
 * Overwrites a region with the real values of @source, rounded to what @self can store. It costs in
 * proportion to the region, here and in whatever shows the buffer, and never waits for a frame.
 *
 * Returns: %FALSE, with nothing changed, if the region or one of its values does not fit
 */
gboolean
vlx_buffer_edit(VlxBuffer *self, VlxBuffer *source, guint64 x, guint64 y, guint64 z, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && VLX_IS_BUFFER(source), FALSE);

  const VlxVoxels *target = vlx_buffer_peek(self), *given = vlx_buffer_peek(source);
  const gsize *size = target->size, *part = given->size;
  const guint64 start[3] = {x, y, z};
  VlxRegion region = {x, y, z, part[0], part[1], part[2]};

  if (vlx_buffer_is_empty(source))
    return TRUE;
  for (int i = 0; i < 3; i++)
    if (start[i] > size[i] || part[i] > size[i] - start[i])
      return vlx_fail(
          error, INVALID,
          _("A region of %zu×%zu×%zu at %zu, %zu, %zu does not fit a buffer of %zu×%zu×%zu"),
          part[0], part[1], part[2], (gsize)x, (gsize)y, (gsize)z, size[0], size[1], size[2]);
  if (given->components != target->components)
    return vlx_fail(error, INVALID, _("The region has %u components and the buffer %u"),
                    given->components, target->components);

  g_autoptr(GBytes) packed = convert(source, target, error);
  if (packed == NULL || !vlx_storage_edit(target, &region, packed, error))
    return FALSE;
  g_signal_emit_by_name(self, "changed", &region);
  return TRUE;
}
