/* VlxMovie's progress, cancelling and tidiness. test_movie_files.py reads what it writes. */
#include <glib/gstdio.h>
#include <volumex.h>

#define FRAMES 5

typedef struct {
  char *folder, *path;
  VlxScene *scene;
  VlxMovie *movie;
  GCancellable *cancellable;
  double fraction, cancel_at;
  guint reports;
} Fixture;

static void
on_progress(VlxMovie *movie, double fraction, Fixture *self)
{
  g_assert_cmpfloat(fraction, >, self->fraction);
  self->fraction = fraction;
  self->reports++;
  if (fraction > self->cancel_at)
    g_cancellable_cancel(self->cancellable);
}

/* A time series at its frame 2, over a file that is there already. */
static void
set_up(Fixture *self, gconstpointer name)
{
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);

  for (int i = 0; i < FRAMES; i++) {
    guint8 values[8] = {0, 10 * i, 50, 60, 70, 80, 90, 100};
    g_autoptr(GBytes) bytes = g_bytes_new(values, sizeof values);
    g_ptr_array_add(frames,
                    vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 2, 2, 2, 1, NULL));
  }

  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, FRAMES, NULL);
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, NULL);
  *self = (Fixture){g_dir_make_tmp("volumex-XXXXXX", NULL), .scene = vlx_scene_new(),
                    .cancellable = g_cancellable_new(), .cancel_at = 2};
  self->path = g_build_filename(self->folder, name, NULL);
  vlx_scene_add_volume(self->scene, volume);
  g_object_set(self->scene, "frame", 2, NULL);

  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", self->scene, "backend", VLX_BACKEND_CPU, NULL);
  self->movie = g_object_new(VLX_TYPE_MOVIE, "renderer", renderer, "kind",
                             VLX_MOVIE_KIND_TIME_SERIES, "width", 32, "height", 24, NULL);
  g_signal_connect(self->movie, "progress", G_CALLBACK(on_progress), self);
  g_file_set_contents(self->path, "old", -1, NULL);
}

/* The scene is as it was, and the folder holds the one file. */
static void
tear_down(Fixture *self, gconstpointer name)
{
  g_autoptr(VlxRenderer) renderer = NULL;
  g_autoptr(VlxCamera) lent = NULL;
  guint frame;

  g_object_get(self->scene, "frame", &frame, NULL);
  g_assert_cmpuint(frame, ==, 2);
  g_object_get(self->movie, "renderer", &renderer, NULL);
  g_object_get(renderer, "camera", &lent, NULL);
  g_assert_null(lent);
  g_assert_no_errno(g_unlink(self->path));
  g_assert_no_errno(g_rmdir(self->folder));
  g_object_unref(self->movie);
  g_object_unref(self->scene);
  g_object_unref(self->cancellable);
  g_free(self->folder);
  g_free(self->path);
}

static gboolean
is_old(const Fixture *self)
{
  g_autofree char *text = NULL;

  g_assert_true(g_file_get_contents(self->path, &text, NULL, NULL));
  return g_str_equal(text, "old");
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

static gboolean
save(Fixture *self, gboolean is_async, GError **error)
{
  g_autoptr(GAsyncResult) result = NULL;

  self->fraction = self->reports = 0;
  g_cancellable_reset(self->cancellable);
  if (!is_async)
    return vlx_movie_save(self->movie, self->path, self->cancellable, error);
  vlx_movie_save_async(self->movie, self->path, self->cancellable, keep_result, &result);
  g_assert_cmpuint(self->reports, ==, 0);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);
  return vlx_movie_save_finish(self->movie, result, error);
}

static void
test_cancel_then_save(Fixture *self, gconstpointer name)
{
  g_auto(GStrv) suffixes = vlx_movie_list_suffixes();

  if (!g_strv_contains((const char *const *)suffixes, strrchr(name, '.'))) {
    g_test_skip("ffmpeg is not installed");
    return;
  }
  /* In the middle, and when only the file is left to write. */
  for (int i = 0; i < 4; i++) {
    g_autoptr(GError) error = NULL;
    self->cancel_at = i < 2 ? 0.3 : 0.9;
    g_assert_false(save(self, i % 2, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_cmpuint(self->reports, ==, i < 2 ? 2 : FRAMES);
    g_assert_true(is_old(self));
  }
  self->cancel_at = 2;
  for (int is_async = 0; is_async < 2; is_async++) {
    g_file_set_contents(self->path, "old", -1, NULL);
    g_assert_true(save(self, is_async, NULL));
    g_assert_cmpuint(self->reports, ==, FRAMES + 1);
    g_assert_cmpfloat(self->fraction, ==, 1);
    g_assert_false(is_old(self));
  }
}

static void
test_refusals(Fixture *self, gconstpointer name)
{
  g_object_set(self->movie, "kind", VLX_MOVIE_KIND_FLIGHT, NULL);
  vlx_scene_add_view(self->scene, "one", NULL);
  for (int is_async = 0; is_async < 2; is_async++) {
    g_autoptr(GError) error = NULL;
    g_assert_false(save(self, is_async, &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
    g_assert_true(is_old(self));
  }
  vlx_scene_add_view(self->scene, "two", NULL);
  g_assert_cmpuint(vlx_movie_count_frames(self->movie, NULL), ==, 51);
  g_assert_null(vlx_movie_render_frame(self->movie, 51, NULL, NULL));
  g_object_set(self->movie, "views", (const char *[]){"one", "three", NULL}, NULL);
  g_assert_cmpuint(vlx_movie_count_frames(self->movie, NULL), ==, 0);
}

static void
test_playing_goes_on(Fixture *self, gconstpointer name)
{
  VlxSequence *sequence = vlx_scene_get_sequence(self->scene);
  gboolean playing;

  vlx_sequence_play(sequence);
  g_assert_true(save(self, FALSE, NULL));
  g_object_get(sequence, "playing", &playing, NULL);
  g_assert_true(playing);
  vlx_sequence_pause(sequence);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add("/movie/cancel/gif", Fixture, "a.gif", set_up, test_cancel_then_save, tear_down);
  g_test_add("/movie/cancel/mp4", Fixture, "a.mp4", set_up, test_cancel_then_save, tear_down);
  g_test_add("/movie/refusals", Fixture, "a.gif", set_up, test_refusals, tear_down);
  g_test_add("/movie/playing-goes-on", Fixture, "a.gif", set_up, test_playing_goes_on, tear_down);
  return g_test_run();
}
