/* Writes TIFF as journals ask for it: RGB, compressed with LZW, with a resolution, and with an
 * alpha channel only if something is transparent. libtiff must seek, so the file is made in memory.
 */
#include "io/picture/vlx-picture-write-private.h"

#include "base/vlx-error-private.h"
#include "io/picture/vlx-picture-rows-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>

#if VLX_HAVE_TIFF
#include <tiffio.h>

#define DEFAULT_DPI 300

static tmsize_t
on_read(thandle_t memory, void *data, tmsize_t size)
{
  return 0;
}

static tmsize_t
on_write(thandle_t memory, void *data, tmsize_t size)
{
  return g_output_stream_write_all(memory, data, size, NULL, NULL, NULL) ? size : -1;
}

static toff_t
on_size(thandle_t memory)
{
  return g_memory_output_stream_get_data_size(memory);
}

static toff_t
on_seek(thandle_t memory, toff_t offset, int whence)
{
  toff_t base = whence == SEEK_END   ? on_size(memory)
                : whence == SEEK_CUR ? (toff_t)g_seekable_tell(memory)
                                     : 0;

  return g_seekable_seek(memory, (goffset)(base + offset), G_SEEK_SET, NULL, NULL) ? base + offset
                                                                                   : (toff_t)-1;
}

static int
on_close(thandle_t memory)
{
  return 0;
}

/* The stream is in memory, so that is all that can run out. */
static int
keep_quiet(TIFF *tiff, void *data, const char *module, const char *format, va_list arguments)
{
  return 1;
}

static gboolean
is_opaque(const VlxVoxels *voxels)
{
  double full = voxels->type == VLX_ELEMENT_TYPE_UINT8 ? G_MAXUINT8 : G_MAXUINT16;

  for (gsize i = 1; vlx_picture_has_alpha(voxels) && i <= vlx_voxels_count(voxels); i++)
    if (vlx_element_get(voxels->type, voxels->data, i * voxels->components - 1) != full)
      return FALSE;
  return TRUE;
}

static void
describe(TIFF *tiff, const VlxVoxels *voxels, int channels)
{
  double dpi = vlx_picture_dpi(voxels) > 0 ? vlx_picture_dpi(voxels) : DEFAULT_DPI;

  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)voxels->size[0]);
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)voxels->size[1]);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * (int)vlx_element_size(voxels->type));
  TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, channels);
  if (channels == 4)
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, (uint16_t[]){EXTRASAMPLE_UNASSALPHA});
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
  TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_LZW);
  TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
  TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, 32);
  TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
  TIFFSetField(tiff, TIFFTAG_XRESOLUTION, dpi);
  TIFFSetField(tiff, TIFFTAG_YRESOLUTION, dpi);
}

static gboolean
encode(TIFF *tiff, const VlxVoxels *voxels, GCancellable *cancellable)
{
  int channels = is_opaque(voxels) ? 3 : 4;
  g_autofree guint8 *row = g_malloc_n(voxels->size[0], 4 * vlx_element_size(voxels->type));

  describe(tiff, voxels, channels);
  for (gsize y = 0; y < voxels->size[1]; y++) {
    vlx_picture_read_row(voxels, y, channels, row);
    if (g_cancellable_is_cancelled(cancellable) || TIFFWriteScanline(tiff, row, y, 0) < 0)
      return FALSE;
  }
  return TIFFFlush(tiff);
}

gboolean
vlx_tiff_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
               GError **error)
{
  g_autoptr(GOutputStream) memory = g_memory_output_stream_new(NULL, 0, g_try_realloc, g_free);
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();

  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_quiet, NULL);
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_quiet, NULL);
  TIFF *tiff = TIFFClientOpenExt("", "w", memory, on_read, on_write, on_seek, on_close, on_size,
                                 NULL, NULL, options);
  TIFFOpenOptionsFree(options);

  gboolean is_whole = tiff != NULL && encode(tiff, voxels, cancellable);
  g_clear_pointer(&tiff, TIFFClose);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  if (!is_whole)
    return vlx_fail(error, TOO_LARGE, _("There is not enough memory"));
  return g_output_stream_write_all(stream,
                                   g_memory_output_stream_get_data(G_MEMORY_OUTPUT_STREAM(memory)),
                                   on_size(memory), NULL, cancellable, error);
}
#else
gboolean
vlx_tiff_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
               GError **error)
{
  return vlx_fail(error, UNSUPPORTED, _("This build has no libtiff; save the picture as .png"));
}
#endif
