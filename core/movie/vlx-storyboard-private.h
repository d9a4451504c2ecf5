/* The plan of a movie, fixed when it starts: how many frames it has, and what each one shows. */
#pragma once

#include "movie/vlx-movie-private.h"

typedef struct VlxStoryboard VlxStoryboard;

/* NULL if the scene lacks what the movie is of. With @plain_pixels, frames are RGBA whatever the
 * renderer's pixel format is. */
VlxStoryboard *vlx_storyboard_new(VlxMovie *movie, gboolean plain_pixels, GError **error);
/* Puts the scene's time back. */
void vlx_storyboard_free(VlxStoryboard *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxStoryboard, vlx_storyboard_free)

/* The movie's, with the frames and the rate filled in. */
const VlxMovieSettings *vlx_storyboard_get_settings(const VlxStoryboard *self);

VlxBuffer *vlx_storyboard_draw(VlxStoryboard *self, guint frame, GCancellable *cancellable,
                               GError **error);
void vlx_storyboard_draw_async(VlxStoryboard *self, guint frame, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data);
VlxBuffer *vlx_storyboard_draw_finish(VlxStoryboard *self, GAsyncResult *result, GError **error);
