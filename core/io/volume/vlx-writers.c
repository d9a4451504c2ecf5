#include "io/volume/vlx-writers-private.h"

/* Scans are noisy: higher levels take several times as long to gain a few per cent. */
#define GZIP_LEVEL 2

GOutputStream *
vlx_write_through_gzip(GOutputStream *stream)
{
  g_autoptr(GZlibCompressor) gzip =
      g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, GZIP_LEVEL);

  return g_object_new(G_TYPE_CONVERTER_OUTPUT_STREAM, "base-stream", stream, "converter", gzip,
                      "close-base-stream", FALSE, NULL);
}

gboolean
vlx_write_elements(const VlxVoxels *voxels, gsize first, gsize stride, gsize count,
                   GOutputStream *stream, GCancellable *cancellable, GError **error)
{
  gsize size = vlx_element_size(voxels->type);
  g_autofree guint8 *chunk = g_malloc(VLX_WRITE_CHUNK * size);

  for (gsize done = 0; done < count; done += VLX_WRITE_CHUNK) {
    const guint8 *from = voxels->data + (first + done * stride) * size;
    gsize now = MIN(count - done, VLX_WRITE_CHUNK);
    for (gsize i = 0; stride > 1 && i < now; i++)
      memcpy(chunk + i * size, from + i * stride * size, size);
    if (!g_output_stream_write_all(stream, stride > 1 ? chunk : from, now * size, NULL, cancellable,
                                   error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_voxels_are_scaled(const VlxVoxels *voxels)
{
  return voxels->scale != 1 || voxels->offset != 0;
}

gboolean
vlx_voxels_are_colors(const VlxVoxels *voxels)
{
  return voxels->components >= 3 && voxels->type == VLX_ELEMENT_TYPE_UINT8 &&
         !vlx_voxels_are_scaled(voxels);
}

gboolean
vlx_voxels_have_only_spacing(const VlxVoxels *voxels)
{
  for (int i = 0; i < 12; i++)
    if (i / 4 == i % 4 ? voxels->matrix.m[i / 4][i % 4] < 0 : voxels->matrix.m[i / 4][i % 4] != 0)
      return FALSE;
  return !voxels->oriented;
}
