/* GIF89a. The palette depends on all the frames, so they wait in the spool until the last has come.
 */
#include "movie/vlx-encoder-private.h"

#include "base/vlx-memory-private.h"
#include "io/vlx-replace-private.h"
#include "movie/vlx-gif-colors-private.h"
#include "movie/vlx-gif-lzw-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define FASTEST_RATE 50 /* browsers slow down a GIF that asks for more */
#define WORD(number) (number) & 255, (number) >> 8

enum {
  EXTENSION = 0x21,
  GRAPHIC_CONTROL = 0xf9,
  IMAGE = 0x2c,
  TRAILER = 0x3b,

  FULL_GLOBAL_PALETTE = 0xf7,
  KEEP_FRAME = 1 << 2,
  ERASE_FRAME = 2 << 2,
  HAS_TRANSPARENT_INDEX = 1,
};

typedef struct {
  VlxEncoder encoder;
  VlxGifColors colors;
  guint n_frames;
  guint8 (*pixels)[4];
  guint8 *indices;
} Gif;

static gboolean
start(VlxEncoder *encoder, GError **error)
{
  Gif *self = (Gif *)encoder;
  gsize count = vlx_encoder_count_pixels(encoder);

  self->pixels = vlx_try_alloc(count, sizeof *self->pixels, error);
  if (self->pixels != NULL)
    self->indices = vlx_try_alloc(count, 1, error);
  return self->indices != NULL && vlx_gif_colors_init(&self->colors, error);
}

static gboolean
add(VlxEncoder *encoder, const guint8 (*pixels)[4], GCancellable *cancellable, GError **error)
{
  Gif *self = (Gif *)encoder;
  gsize count = vlx_encoder_count_pixels(encoder);

  vlx_gif_colors_count(&self->colors, pixels, count);
  self->n_frames++;
  if (g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(encoder->spool)), pixels,
                                4 * count, NULL, cancellable, error))
    return TRUE;
  if (!g_cancellable_is_cancelled(cancellable))
    g_prefix_error(error, _("The frames could not be kept in %s: "), g_get_tmp_dir());
  return FALSE;
}

static void
append_header(const Gif *self, GByteArray *out)
{
  static const guint8 loop_for_ever[] = "\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0";
  const VlxMovieSettings *settings = &self->encoder.settings;
  const guint8 screen[] = {WORD(settings->width), WORD(settings->height), FULL_GLOBAL_PALETTE,
                           self->colors.has_transparency ? VLX_GIF_COLORS - 1 : 0, 0};

  g_byte_array_append(out, (const guint8 *)"GIF89a", 6);
  g_byte_array_append(out, screen, sizeof screen);
  g_byte_array_append(out, (const guint8 *)self->colors.palette, sizeof self->colors.palette);
  g_byte_array_append(out, loop_for_ever, sizeof loop_for_ever); /* whose NUL ends the block */
}

/* Delays are whole hundredths of a second, and are rounded so that their sum stays true. */
static void
append_frame(Gif *self, guint frame, GByteArray *out)
{
  const VlxMovieSettings *settings = &self->encoder.settings;
  double period = 100 / fmin(settings->rate, FASTEST_RATE);
  guint delay = lround((frame + 1) * period) - lround(frame * period);
  guint8 flags = self->colors.has_transparency ? ERASE_FRAME | HAS_TRANSPARENT_INDEX : KEEP_FRAME;
  const guint8 control[] = {EXTENSION,   GRAPHIC_CONTROL,    4, flags,
                            WORD(delay), VLX_GIF_COLORS - 1, 0};
  const guint8 image[] = {IMAGE, WORD(0), WORD(0), WORD(settings->width), WORD(settings->height),
                          0};

  g_byte_array_append(out, control, sizeof control);
  g_byte_array_append(out, image, sizeof image);
  vlx_gif_colors_map(&self->colors, (gconstpointer)self->pixels, settings->width, settings->height,
                     self->indices);
  vlx_gif_compress(self->indices, vlx_encoder_count_pixels(&self->encoder), out);
}

static gboolean
write_file(GOutputStream *stream, gpointer data, GCancellable *cancellable, GError **error)
{
  Gif *self = data;
  GInputStream *frames = g_io_stream_get_input_stream(G_IO_STREAM(self->encoder.spool));
  g_autoptr(GByteArray) out = g_byte_array_new();
  gsize count = vlx_encoder_count_pixels(&self->encoder), n_read;

  /* LZW makes at most 12 bits of a pixel, and the array doubles as it grows. */
  if (!vlx_check_allocation(count, 3, error) ||
      !g_seekable_seek(G_SEEKABLE(self->encoder.spool), 0, G_SEEK_SET, cancellable, error))
    return FALSE;
  append_header(self, out);
  for (guint frame = 0; frame < self->n_frames; frame++) {
    if (!g_input_stream_read_all(frames, self->pixels, 4 * count, &n_read, cancellable, error))
      return FALSE;
    append_frame(self, frame, out);
    if (!g_output_stream_write_all(stream, out->data, out->len, NULL, cancellable, error))
      return FALSE;
    g_byte_array_set_size(out, 0);
  }
  return g_output_stream_write_all(stream, (guint8[]){TRAILER}, 1, NULL, cancellable, error);
}

static gboolean
finish(VlxEncoder *encoder, GCancellable *cancellable, GError **error)
{
  vlx_gif_colors_choose(&((Gif *)encoder)->colors);
  return vlx_replace_file(encoder->path, write_file, encoder, cancellable, error);
}

static void
clear(VlxEncoder *encoder)
{
  Gif *self = (Gif *)encoder;

  vlx_gif_colors_clear(&self->colors);
  g_free(self->pixels);
  g_free(self->indices);
}

const VlxEncoderFuncs vlx_gif_encoder = {sizeof(Gif), start, add, finish, clear};
