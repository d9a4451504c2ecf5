#pragma once

#include "render/vlx-renderer.h"
#include "slice/vlx-slice-renderer.h"

G_BEGIN_DECLS

/**
 * VlxMovieKind:
 * @VLX_MOVIE_KIND_ORBIT: The camera goes once around the patient's long axis.
 * @VLX_MOVIE_KIND_SWEEP: A slice passes through the volumes, from one end to the other.
 * @VLX_MOVIE_KIND_TIME_SERIES: The scene's time series plays once.
 * @VLX_MOVIE_KIND_FLIGHT: The camera flies from each saved view to the next.
 *
 * What moves in a movie.
 */
typedef enum {
  VLX_MOVIE_KIND_ORBIT,
  VLX_MOVIE_KIND_SWEEP,
  VLX_MOVIE_KIND_TIME_SERIES,
  VLX_MOVIE_KIND_FLIGHT,
} VlxMovieKind;

#define VLX_TYPE_MOVIE (vlx_movie_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxMovie, vlx_movie, VLX, MOVIE, GObject)

VLX_API VlxMovie *vlx_movie_new(VlxScene *scene, VlxMovieKind kind);
VLX_API GStrv vlx_movie_list_suffixes(void);

VLX_API guint vlx_movie_count_frames(VlxMovie *self, GError **error);
VLX_API VlxBuffer *vlx_movie_render_frame(VlxMovie *self, guint frame, GCancellable *cancellable,
                                          GError **error);

VLX_API gboolean vlx_movie_save(VlxMovie *self, const char *path, GCancellable *cancellable,
                                GError **error);
VLX_API void vlx_movie_save_async(VlxMovie *self, const char *path, GCancellable *cancellable,
                                  GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_movie_save_finish(VlxMovie *self, GAsyncResult *result, GError **error);

G_END_DECLS
