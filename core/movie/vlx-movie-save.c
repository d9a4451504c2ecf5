/* VlxMovie: drawing its frames, and handing them to an encoder. */
#include "movie/vlx-encoder-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-task-private.h"
#include "movie/vlx-storyboard-private.h"

#include <glib/gi18n-lib.h>

#define SHARE_OF_FRAMES 0.95 /* of the work; the rest is finishing the file */

typedef struct {
  VlxStoryboard *storyboard;
  VlxEncoder *encoder;
  char *path;
  guint frames, done;
  GBytes *pixels; /* on their way to the encoder; NULL once it is to finish */
} Saving;

static void
saving_free(gpointer data)
{
  Saving *self = data;

  g_clear_pointer(&self->storyboard, vlx_storyboard_free);
  g_clear_pointer(&self->encoder, vlx_encoder_free);
  g_clear_pointer(&self->pixels, g_bytes_unref);
  g_free(self->path);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Saving, saving_free)

static Saving *
saving_new(VlxMovie *movie, const char *path, GError **error)
{
  g_autoptr(Saving) self = g_new0(Saving, 1);

  self->path = g_strdup(path);
  self->storyboard = vlx_storyboard_new(movie, TRUE, error);
  if (self->storyboard == NULL)
    return NULL;

  const VlxMovieSettings *settings = vlx_storyboard_get_settings(self->storyboard);
  self->frames = settings->frames;
  self->encoder = vlx_encoder_new(path, settings, error);
  if (self->encoder != NULL)
    return g_steal_pointer(&self);
  vlx_prefix_error(error, path);
  return NULL;
}

/* On any thread: adds the frame that waits, or else finishes the file. */
static gboolean
encode(gpointer data, GCancellable *cancellable, GError **error)
{
  Saving *self = data;
  g_autoptr(GBytes) pixels = g_steal_pointer(&self->pixels);

  if (pixels != NULL ? vlx_encoder_add(self->encoder, pixels, cancellable, error)
                     : vlx_encoder_finish(self->encoder, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, self->path);
  return FALSE;
}

/* After each encode(). Returns whether the file is there. */
static gboolean
advance(Saving *self, VlxMovie *movie)
{
  gboolean is_finished = self->done++ == self->frames;

  g_signal_emit_by_name(movie, "progress",
                        is_finished ? 1.0 : SHARE_OF_FRAMES * self->done / self->frames);
  return is_finished;
}

/**
 * vlx_movie_list_suffixes:
 *
 * Lists the endings of the names that [method@Movie.save] can write on this machine: ".gif", and
 * ".mp4" and ".webm" if ffmpeg is installed.
 *
 * Returns: (transfer full): the endings
 */
GStrv
vlx_movie_list_suffixes(void)
{
  return vlx_encoder_list_suffixes();
}

/**
 * vlx_movie_count_frames:
 * @self: a movie
 * @error: a place for the error
 *
 * Tells how many frames the movie has, as the scene is now.
 *
 * Returns: the number; or 0 if the scene lacks what the movie is of, such as a time series
 */
guint
vlx_movie_count_frames(VlxMovie *self, GError **error)
{
  g_return_val_if_fail(VLX_IS_MOVIE(self), 0);

  g_autoptr(VlxStoryboard) storyboard = vlx_storyboard_new(self, FALSE, error);
  return storyboard != NULL ? vlx_storyboard_get_settings(storyboard)->frames : 0;
}

/**
 * vlx_movie_render_frame:
 * @self: a movie
 * @frame: which one, from 0
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Draws one frame, to be saved as a picture or given to an encoder of your own.
 *
 * Returns: (transfer full): the picture, or %NULL
 */
VlxBuffer *
vlx_movie_render_frame(VlxMovie *self, guint frame, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_MOVIE(self), NULL);

  g_autoptr(VlxStoryboard) storyboard = vlx_storyboard_new(self, FALSE, error);
  if (storyboard == NULL)
    return NULL;

  guint frames = vlx_storyboard_get_settings(storyboard)->frames;
  if (frame < frames)
    return vlx_storyboard_draw(storyboard, frame, cancellable, error);
  g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID, _("There is no frame %u: the last one is %u"),
              frame, frames - 1);
  return NULL;
}

/**
 * vlx_movie_save:
 * @self: a movie
 * @path: (type filename): a name that ends in .gif, .mp4 or .webm
 * @cancellable: (nullable): a way to stop it, from [signal@Movie::progress] or another thread
 * @error: a place for the error
 *
 * Draws all the frames and saves them. In a GIF a pixel is either opaque or clear, and MP4 and WebM
 * show the frames over black.
 *
 * Returns: %FALSE if it failed or was cancelled, which leaves any old file whole
 */
gboolean
vlx_movie_save(VlxMovie *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_MOVIE(self) && path != NULL, FALSE);

  g_autoptr(VlxMovie) held = g_object_ref(self);
  g_autoptr(Saving) saving = saving_new(held, path, error);
  if (saving == NULL)
    return FALSE;
  do {
    if (saving->done < saving->frames) {
      g_autoptr(VlxBuffer) picture =
          vlx_storyboard_draw(saving->storyboard, saving->done, cancellable, error);
      if (picture == NULL)
        return FALSE;
      saving->pixels = vlx_buffer_get_bytes(picture);
    }
    if (!encode(saving, cancellable, error))
      return FALSE;
  } while (!advance(saving, held));
  return TRUE;
}

static void take_next_step(GTask *task);

/* Takes @task and @error. The scene is as it was before the caller hears. */
static void
conclude(GTask *task, GError *error)
{
  g_task_set_task_data(task, NULL, NULL);
  if (error == NULL)
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
  g_object_unref(task);
}

static void
on_encoded(GObject *source, GAsyncResult *result, gpointer task)
{
  GError *error = NULL;

  if (!g_task_propagate_boolean(G_TASK(result), &error) ||
      advance(g_task_get_task_data(task), g_task_get_source_object(task)))
    conclude(task, error);
  else
    take_next_step(task);
}

/* The saving belongs to the task of the whole movie, and outlives each step. */
static void
keep_saving(gpointer saving)
{
}

static void
start_encoding(GTask *task)
{
  g_autoptr(GTask) step = g_task_new(NULL, g_task_get_cancellable(task), on_encoded, task);

  g_task_set_check_cancellable(step, FALSE);
  vlx_task_run(step, encode, NULL, g_task_get_task_data(task), keep_saving);
}

static void
on_drawn(GObject *renderer, GAsyncResult *result, gpointer task)
{
  Saving *saving = g_task_get_task_data(task);
  GError *error = NULL;
  g_autoptr(VlxBuffer) picture = vlx_storyboard_draw_finish(saving->storyboard, result, &error);

  if (picture == NULL) {
    conclude(task, error);
    return;
  }
  saving->pixels = vlx_buffer_get_bytes(picture);
  start_encoding(task);
}

static void
take_next_step(GTask *task)
{
  Saving *saving = g_task_get_task_data(task);

  if (saving->done < saving->frames)
    vlx_storyboard_draw_async(saving->storyboard, saving->done, g_task_get_cancellable(task),
                              on_drawn, task);
  else
    start_encoding(task);
}

/**
 * vlx_movie_save_async:
 * @self: a movie
 * @path: (type filename): a name that ends in .gif, .mp4 or .webm
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it has ended
 * @user_data: for @callback
 *
 * Starts the work of [method@Movie.save], which goes on while the main loop runs. The movie's
 * properties and the path of its camera are fixed now. Any other change to the scene shows in the
 * frames that are drawn after it.
 */
void
vlx_movie_save_async(VlxMovie *self, const char *path, GCancellable *cancellable,
                     GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_MOVIE(self) && path != NULL);

  GTask *task = g_task_new(self, cancellable, callback, user_data);
  GError *error = NULL;
  Saving *saving = saving_new(self, path, &error);

  g_task_set_check_cancellable(task, FALSE);
  if (saving == NULL) {
    conclude(task, error);
    return;
  }
  g_task_set_task_data(task, saving, saving_free);
  take_next_step(task);
}

/**
 * vlx_movie_save_finish:
 * @self: a movie
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@Movie.save_async].
 *
 * Returns: %TRUE if the file was saved
 */
gboolean
vlx_movie_save_finish(VlxMovie *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}
