#include "io/volume/vlx-tiff-private.h"

#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#if VLX_HAVE_TIFF

/* A strip or a tile: where it goes, and how it is stored. */
typedef struct {
  gsize x, y, width, height;
  guint components;            /* as stored */
  guint skipped, taken, place; /* of each pixel's: those left out, those kept, and where they go */
  gsize row_bytes;
  gboolean flip_x, flip_y;
} Piece;

static int
on_error(TIFF *tiff, void *data, const char *module, const char *format, va_list arguments)
{
  VlxTiff *self = data;

  if (self->complaint == NULL)
    self->complaint = g_strdup_vprintf(format, arguments);
  return 1;
}

static int
on_warning(TIFF *tiff, void *data, const char *module, const char *format, va_list arguments)
{
  return 1;
}

static tmsize_t
on_read(thandle_t data, void *out, tmsize_t size)
{
  gsize got;

  return vlx_source_read_some(((VlxTiff *)data)->source, out, size, &got, NULL) ? (tmsize_t)got
                                                                                : -1;
}

static tmsize_t
on_write(thandle_t data, void *in, tmsize_t size)
{
  return -1;
}

static toff_t
on_seek(thandle_t data, toff_t offset, int whence)
{
  VlxTiff *self = data;

  offset += whence == SEEK_CUR   ? vlx_source_tell(self->source)
            : whence == SEEK_END ? self->size
                                 : 0;
  return vlx_source_seek(self->source, offset, NULL) ? offset : (toff_t)-1;
}

static int
on_close(thandle_t data)
{
  return 0;
}

static toff_t
on_size(thandle_t data)
{
  return ((VlxTiff *)data)->size;
}

static gboolean
refuse(VlxTiff *self, GError **error)
{
  return vlx_run_check(self->load->run, error) &&
         vlx_fail(error, CORRUPT, _("The TIFF is truncated or corrupt: %s"),
                  self->complaint != NULL ? self->complaint : _("data is missing"));
}

static guint16
get_short(VlxTiff *self, guint32 tag, guint16 initial)
{
  TIFFGetField(self->tiff, tag, &initial);
  return initial;
}

static guint32
get_long(VlxTiff *self, guint32 tag, guint32 initial)
{
  TIFFGetField(self->tiff, tag, &initial);
  return initial;
}

static VlxTiffShape
get_shape(VlxTiff *self)
{
  return (VlxTiffShape){
      get_long(self, TIFFTAG_IMAGEWIDTH, 0), get_long(self, TIFFTAG_IMAGELENGTH, 0),
      get_short(self, TIFFTAG_SAMPLESPERPIXEL, 1), get_short(self, TIFFTAG_BITSPERSAMPLE, 1),
      get_short(self, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)};
}

static gboolean
check_shape(VlxTiff *self, GError **error)
{
  VlxTiffShape shape = get_shape(self);

  return (shape.width == self->shape.width && shape.height == self->shape.height &&
          shape.samples == self->shape.samples && shape.bits == self->shape.bits &&
          shape.format == self->shape.format) ||
         vlx_fail(error, UNSUPPORTED, _("The pages differ in size or type, so they are no volume"));
}

/* Thumbnails and masks are left out. */
static gboolean
list_pages(VlxTiff *self, GError **error)
{
  for (;;) {
    guint64 offset = TIFFCurrentDirOffset(self->tiff);
    if ((get_long(self, TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
      if (self->pages->len == 0)
        self->shape = get_shape(self);
      if (!check_shape(self, error))
        return FALSE;
      g_array_append_val(self->pages, offset);
    }
    if (TIFFLastDirectory(self->tiff))
      break;
    g_clear_pointer(&self->complaint, g_free);
    if (!TIFFReadDirectory(self->tiff))
      return refuse(self, error);
  }
  if (self->pages->len == 0)
    return vlx_fail(error, UNSUPPORTED, _("The TIFF holds only a thumbnail"));
  return TIFFSetSubDirectory(self->tiff, g_array_index(self->pages, guint64, 0)) ||
         refuse(self, error);
}

static gboolean
choose_sample(VlxTiff *self, GError **error)
{
  guint bits = self->shape.bits, format = self->shape.format;
  gboolean whole_bytes = bits == 8 || bits == 16 || bits == 32 || bits == 64;
  VlxSample natural = bits <= 8    ? VLX_SAMPLE_UINT8
                      : bits <= 16 ? VLX_SAMPLE_UINT16
                      : bits <= 32 ? VLX_SAMPLE_UINT32
                                   : VLX_SAMPLE_UINT64;

  if (format == SAMPLEFORMAT_IEEEFP && whole_bytes && bits >= 16)
    self->sample = bits == 64 ? VLX_SAMPLE_FLOAT64 : VLX_SAMPLE_FLOAT32;
  else if (format == SAMPLEFORMAT_INT && whole_bytes)
    self->sample = natural + 1;
  else if ((format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID) &&
           (whole_bytes || (bits >= 1 && bits < 16)))
    self->sample = natural;
  else
    return vlx_fail(error, UNSUPPORTED, _("TIFF samples of %u bits in format %u are not supported"),
                    bits, format);
  return TRUE;
}

gboolean
vlx_tiff_check_page(VlxTiff *self, GError **error)
{
  guint16 photometric = get_short(self, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);

  if (photometric == PHOTOMETRIC_YCBCR &&
      get_short(self, TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG &&
      get_short(self, TIFFTAG_PLANARCONFIG, 1) == PLANARCONFIG_CONTIG)
    TIFFSetField(self->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  else if (photometric > PHOTOMETRIC_PALETTE)
    return vlx_fail(error, UNSUPPORTED,
                    _("Only grey, palette and RGB TIFF is supported, and this has colour space %u"),
                    photometric);
  if (photometric == PHOTOMETRIC_PALETTE)
    vlx_run_warn(
        self->load->run,
        _("The values are the indices into the file's palette, whose colours were not applied"));
  if (photometric == PHOTOMETRIC_MINISWHITE)
    vlx_run_warn(self->load->run,
                 _("The file means its least values to be white; they were kept as they are"));
  if (get_long(self, TIFFTAG_IMAGEDEPTH, 1) > 1)
    return vlx_fail(error, UNSUPPORTED,
                    _("TIFF pages with a depth of their own are not supported"));
  if (get_short(self, TIFFTAG_ORIENTATION, 1) > ORIENTATION_BOTLEFT)
    return vlx_fail(error, UNSUPPORTED,
                    _("TIFF with its rows and columns exchanged is not supported"));

  /* The best of TIFF's usual codecs, on a blank page, stay far below this ratio. */
  double ratio =
      get_short(self, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE ? 1 : 40000;
  const VlxTiffShape *s = &self->shape;
  double bytes = MAX((double)s->width * s->height * s->samples * s->bits / 8 * self->pages->len,
                     TIFFIsTiled(self->tiff) ? TIFFTileSize64(self->tiff) : 0);
  return bytes <= ratio * self->size ||
         vlx_fail(error, CORRUPT,
                  _("The file is truncated: its header calls for more data than it can hold"));
}

/* @out is aligned, and has room for @count samples. */
static void
unpack_row(const VlxTiff *self, const guint8 *in, gsize count, gpointer out)
{
  guint bits = self->shape.bits;

  if (bits == 8 * vlx_sample_size(self->sample)) {
    memcpy(out, in, count * bits / 8);
    return;
  }
  for (gsize i = 0; i < count; i++) {
    if (self->sample == VLX_SAMPLE_FLOAT32) {
      ((float *)out)[i] = vlx_half_to_float(((const guint16 *)in)[i]);
      continue;
    }
    guint value = 0;
    for (gsize bit = i * bits; bit < (i + 1) * bits; bit++)
      value = value << 1 | (in[bit / 8] >> (7 - bit % 8) & 1);
    if (bits < 8)
      ((guint8 *)out)[i] = value;
    else
      ((guint16 *)out)[i] = value;
  }
}

static gboolean
store_piece(VlxTiff *self, const Piece *piece, const guint8 *in, guint8 *slice, GError **error)
{
  VlxLoad *load = self->load;
  gsize size = vlx_element_size(load->type), voxel = size * load->components,
        count = piece->width * piece->components;
  g_autofree guint8 *row = g_malloc(count * vlx_sample_size(self->sample));

  for (gsize y = piece->y; y < piece->y + piece->height; y++, in += piece->row_bytes) {
    guint8 *out = slice + (piece->flip_y ? load->size[1] - 1 - y : y) * load->size[0] * voxel +
                  piece->place * size;
    unpack_row(self, in, count, row);
    if (!vlx_load_convert(load, row, count, error))
      return FALSE;
    if (!piece->flip_x && piece->components == load->components &&
        piece->taken == piece->components) {
      memcpy(out + piece->x * voxel, row, count * size);
      continue;
    }
    for (gsize i = 0, x = piece->x; i < piece->width; i++, x++)
      memcpy(out + (piece->flip_x ? load->size[0] - 1 - x : x) * voxel,
             row + (i * piece->components + piece->skipped) * size, piece->taken * size);
  }
  return TRUE;
}

static gboolean
read_page(VlxTiff *self, int only_sample, guint8 *slice, GError **error)
{
  TIFF *tiff = self->tiff;
  const VlxTiffShape *shape = &self->shape;
  gboolean tiled = TIFFIsTiled(tiff),
           planar = get_short(self, TIFFTAG_PLANARCONFIG, 1) == PLANARCONFIG_SEPARATE;
  guint orientation = get_short(self, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  gsize across = tiled ? get_long(self, TIFFTAG_TILEWIDTH, 0) : shape->width;
  gsize down = tiled ? get_long(self, TIFFTAG_TILELENGTH, 0)
                     : MIN(get_long(self, TIFFTAG_ROWSPERSTRIP, shape->height), shape->height);
  Piece piece = {.components = planar ? 1 : shape->samples,
                 .flip_x =
                     orientation == ORIENTATION_TOPRIGHT || orientation == ORIENTATION_BOTRIGHT,
                 .flip_y = orientation >= ORIENTATION_BOTRIGHT};

  if (across == 0 || down == 0)
    return refuse(self, error);
  piece.taken = only_sample < 0 ? piece.components : 1;
  piece.skipped = only_sample < 0 || planar ? 0 : only_sample;
  piece.row_bytes = (across * piece.components * shape->bits + 7) / 8;

  g_autofree guint8 *bytes = vlx_try_alloc(down, piece.row_bytes, error);
  if (bytes == NULL)
    return FALSE;
  guint first = only_sample >= 0 && planar ? only_sample : 0;
  for (guint plane = first; plane < first + self->load->components; plane += piece.components)
    for (piece.y = 0; piece.y < shape->height; piece.y += down)
      for (piece.x = 0; piece.x < shape->width; piece.x += across) {
        piece.place = plane - first;
        piece.width = MIN(across, shape->width - piece.x);
        piece.height = MIN(down, shape->height - piece.y);
        tmsize_t got =
            tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, piece.x, piece.y, 0, plane),
                                        bytes, down * piece.row_bytes)
                  : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, piece.y, plane), bytes,
                                         down * piece.row_bytes);
        if (got < (tmsize_t)(piece.height * piece.row_bytes))
          return refuse(self, error);
        if (!store_piece(self, &piece, bytes, slice, error))
          return FALSE;
      }
  return TRUE;
}

VlxTiff *
vlx_tiff_open(VlxSource *source, VlxLoad *load, GError **error)
{
  if (!vlx_source_make_seekable(source, error))
    return NULL;

  VlxTiff *self = g_new(VlxTiff, 1);
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  *self = (VlxTiff){.source = vlx_source_ref(source),
                    .size = vlx_source_left(source),
                    .load = load,
                    .pages = g_array_new(FALSE, FALSE, sizeof(guint64))};
  TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, self);
  TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, self);
  self->tiff = TIFFClientOpenExt("", "rm", self, on_read, on_write, on_seek, on_close, on_size,
                                 NULL, NULL, options);
  TIFFOpenOptionsFree(options);
  if (self->tiff != NULL ? list_pages(self, error) && choose_sample(self, error)
                         : refuse(self, error))
    return self;
  vlx_tiff_close(self);
  return NULL;
}

void
vlx_tiff_close(VlxTiff *self)
{
  g_clear_pointer(&self->tiff, TIFFClose);
  vlx_source_unref(self->source);
  g_array_unref(self->pages);
  g_free(self->complaint);
  g_free(self);
}

void
vlx_tiff_set_load(VlxTiff *self, VlxLoad *load)
{
  self->load = load;
  vlx_source_set_run(self->source, load->run);
}

gboolean
vlx_tiff_read_page(VlxTiff *self, guint64 page, int only_sample, guint8 *slice, GError **error)
{
  g_clear_pointer(&self->complaint, g_free);
  if (page >= self->pages->len ||
      !TIFFSetSubDirectory(self->tiff, g_array_index(self->pages, guint64, page)))
    return refuse(self, error);
  return check_shape(self, error) && vlx_tiff_check_page(self, error) &&
         read_page(self, only_sample, slice, error);
}

#endif
