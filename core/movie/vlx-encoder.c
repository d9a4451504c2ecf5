#include "movie/vlx-encoder-private.h"

#include "base/vlx-error-private.h"
#include "io/vlx-replace-private.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <unistd.h>

typedef struct {
  const char *suffix;
  const VlxEncoderFuncs *funcs;
} Format;

static const Format formats[] = {
    {".gif", &vlx_gif_encoder},
    {".mp4", &vlx_ffmpeg_encoder},
    {".webm", &vlx_ffmpeg_encoder},
};

GStrv
vlx_encoder_list_suffixes(void)
{
  g_autofree char *ffmpeg = vlx_find_ffmpeg();
  g_autoptr(GStrvBuilder) suffixes = g_strv_builder_new();

  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (formats[i].funcs != &vlx_ffmpeg_encoder || ffmpeg != NULL)
      g_strv_builder_add(suffixes, formats[i].suffix);
  return g_strv_builder_end(suffixes);
}

static const Format *
find_format(const char *path, GError **error)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);

  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (g_str_has_suffix(lower, formats[i].suffix))
      return &formats[i];
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                      _("The name of a movie must end in .gif, .mp4 or .webm"));
  return NULL;
}

/* Rendering may take minutes, which a mistyped folder should not waste. */
static gboolean
check_destination(const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(path);
  int code = EISDIR;

  if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
    if (access(g_file_test(path, G_FILE_TEST_EXISTS) ? path : folder, W_OK) == 0)
      return TRUE;
    code = errno;
  }
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("Could not save: %s"),
              g_strerror(code));
  return FALSE;
}

VlxEncoder *
vlx_encoder_new(const char *path, const VlxMovieSettings *settings, GError **error)
{
  const Format *format = find_format(path, error);

  if (format == NULL || !check_destination(path, error))
    return NULL;

  g_autoptr(VlxEncoder) self = g_malloc0(format->funcs->size);
  *self = (VlxEncoder){format->funcs, format->suffix, g_strdup(path), *settings,
                       vlx_open_nameless_file(error)};
  return self->spool != NULL && self->funcs->start(self, error) ? g_steal_pointer(&self) : NULL;
}

gboolean
vlx_encoder_add(VlxEncoder *self, GBytes *pixels, GCancellable *cancellable, GError **error)
{
  if (g_bytes_get_size(pixels) != 4 * vlx_encoder_count_pixels(self))
    return vlx_fail(error, INVALID, _("The frames of a movie must have 8 bits a channel"));
  return self->funcs->add(self, g_bytes_get_data(pixels, NULL), cancellable, error);
}

gboolean
vlx_encoder_finish(VlxEncoder *self, GCancellable *cancellable, GError **error)
{
  return self->funcs->finish(self, cancellable, error);
}

void
vlx_encoder_free(VlxEncoder *self)
{
  self->funcs->clear(self);
  g_clear_object(&self->spool);
  g_free(self->path);
  g_free(self);
}
