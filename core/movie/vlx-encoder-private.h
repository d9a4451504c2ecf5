/* Turns frames into a movie's file. Calls may come from any thread, one at a time. Nothing appears
 * at the path until the movie is whole. Errors do not name the file. */
#pragma once

#include "movie/vlx-movie-private.h"

typedef struct VlxEncoder VlxEncoder;

typedef struct {
  gsize size; /* of the format's own struct, which starts with a VlxEncoder */
  gboolean (*start)(VlxEncoder *self, GError **error);
  /* @pixels are 8-bit RGBA with straight alpha. */
  gboolean (*add)(VlxEncoder *self, const guint8 (*pixels)[4], GCancellable *cancellable,
                  GError **error);
  /* Writes the file, with vlx_replace_file(). */
  gboolean (*finish)(VlxEncoder *self, GCancellable *cancellable, GError **error);
  void (*clear)(VlxEncoder *self);
} VlxEncoderFuncs;

struct VlxEncoder {
  const VlxEncoderFuncs *funcs;
  const char *suffix;
  char *path;
  VlxMovieSettings settings;
  GFileIOStream *spool; /* a temporary file that has no name, for the format to use */
};

extern const VlxEncoderFuncs vlx_gif_encoder, vlx_ffmpeg_encoder;

/* The ending of @path picks the format. It fails at once if the file could not be written later. */
VlxEncoder *vlx_encoder_new(const char *path, const VlxMovieSettings *settings, GError **error);
gboolean vlx_encoder_add(VlxEncoder *self, GBytes *pixels, GCancellable *cancellable,
                         GError **error);
gboolean vlx_encoder_finish(VlxEncoder *self, GCancellable *cancellable, GError **error);
void vlx_encoder_free(VlxEncoder *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxEncoder, vlx_encoder_free)

/* The endings that can be written here. */
GStrv vlx_encoder_list_suffixes(void);

/* For the formats. */

/* NULL if it is not installed. */
char *vlx_find_ffmpeg(void);

static inline gsize
vlx_encoder_count_pixels(const VlxEncoder *self)
{
  return (gsize)self->settings.width * self->settings.height;
}
