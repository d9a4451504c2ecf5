/* VlxSequence, over frames in memory and over a decoder that the tests watch and hold up. */
#include "common.h"
#include "model/time/vlx-sequence-private.h"

#include <pthread.h>

#define SIDE 32 /* a float frame with its gradients is then a quarter of a MiB */
#define FRAMES_IN_A_MIB 4

/* Voxel 0 holds @mark, and the rest a ramp up to @height. */
static VlxBuffer *
make_frame(float mark, float height)
{
  const gsize count = (gsize)SIDE * SIDE * SIDE;
  float *values = g_new(float, count);

  for (gsize i = 0; i < count; i++)
    values[i] = i == 0 ? mark : height * i / (count - 1);
  return vlx_buffer_new_take(values, VLX_ELEMENT_TYPE_FLOAT32, SIDE, SIDE, SIDE, 1, NULL);
}

static double
shown(VlxSequence *sequence)
{
  return vlx_buffer_get_value(vlx_sequence_get_buffer(sequence), 0, 0, 0, 0);
}

static gboolean
is_playing(VlxSequence *sequence)
{
  gboolean playing;

  g_object_get(sequence, "playing", &playing, NULL);
  return playing;
}

static void
wait_until_shown(VlxSequence *sequence, guint frame)
{
  while (shown(sequence) != frame)
    g_main_context_iteration(NULL, TRUE);
}

typedef struct {
  pthread_mutex_t gate; /* a test holds it to keep the decoder busy */
  GArray *decoded;
  guint broken;
  GThread *main_thread;
  guint on_main_thread;
} Decoder;

static VlxBuffer *
decode(gpointer data, guint index, GCancellable *cancellable, GError **error)
{
  Decoder *self = data;

  pthread_mutex_lock(&self->gate);
  g_array_append_val(self->decoded, index);
  self->on_main_thread += g_thread_self() == self->main_thread;
  pthread_mutex_unlock(&self->gate);
  if (index != self->broken)
    return make_frame(index, 100);
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, "broken");
  return NULL;
}

static void
decoder_free(gpointer data)
{
  g_array_unref(((Decoder *)data)->decoded);
  g_free(data);
}

/* Only frame 0 is cached. The decoder lives as long as the sequence. */
static VlxSequence *
make_decoded(guint count, guint mebibytes, guint broken, Decoder **decoder)
{
  static const VlxDecodeFuncs funcs = {decode, decoder_free};
  g_autoptr(VlxBuffer) first = make_frame(0, 100);
  g_auto(VlxOverview) overview = {0};

  *decoder = g_new(Decoder, 1);
  **decoder = (Decoder){PTHREAD_MUTEX_INITIALIZER, g_array_new(FALSE, FALSE, sizeof(guint)), broken,
                        g_thread_self()};
  g_autoptr(VlxFrames) frames = vlx_frames_new(&funcs, *decoder, count);
  vlx_frames_offer(frames, 0, first);
  vlx_overview_add(&overview, first);
  return vlx_sequence_new_from_frames(frames, &overview, mebibytes);
}

static VlxSequence *
make_in_memory(const float *heights, guint count)
{
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < count; i++)
    g_ptr_array_add(frames, make_frame(i, heights[i]));
  return vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, count, NULL);
}

static void
test_frames_in_memory(void)
{
  g_autoptr(VlxSequence) sequence = make_in_memory((float[]){10, -300, 50, 20}, 4);
  VlxBuffer *buffer = vlx_sequence_get_buffer(sequence);
  g_auto(VlxVoxels) typical = {0};
  guint changes = 0, moves = 0;
  double low, high;

  count_signal(buffer, "changed", &changes);
  count_signal(sequence, "notify::frame", &moves);
  g_assert_cmpuint(vlx_sequence_get_frames(sequence), ==, 4);
  g_assert_true(vlx_sequence_get_value_range(sequence, &low, &high));
  g_assert_cmpfloat(low, ==, -300);
  g_assert_cmpfloat(high, ==, 50);

  vlx_sequence_set_frame(sequence, 2);
  vlx_sequence_set_frame(sequence, 2);
  g_assert_cmpfloat(shown(sequence), ==, 2);
  g_assert_null(vlx_sequence_snapshot_pending(sequence));
  vlx_sequence_set_frame(sequence, 99);
  g_assert_cmpuint(vlx_sequence_get_frame(sequence), ==, 3);
  g_assert_true(vlx_sequence_get_buffer(sequence) == buffer);
  g_assert_cmpuint(changes, ==, 2);
  g_assert_cmpuint(moves, ==, 2);

  vlx_sequence_snapshot_typical(sequence, &typical);
  vlx_voxels_lock(&typical, NULL);
  g_assert_cmpfloat(vlx_element_get(typical.type, typical.data, 0), ==, 1);
}

static void
test_a_cached_frame_keeps_what_was_prepared(void)
{
  g_autoptr(VlxSequence) sequence = make_in_memory((float[]){1, 2}, 2);
  g_auto(VlxVoxels) before = {0};
  g_auto(VlxVoxels) after = {0};

  vlx_buffer_snapshot(vlx_sequence_get_buffer(sequence), &before);
  vlx_sequence_set_frame(sequence, 1);
  vlx_sequence_set_frame(sequence, 0);
  vlx_buffer_snapshot(vlx_sequence_get_buffer(sequence), &after);
  g_assert_true(before.storage == after.storage);
}

static void
test_bad_frames(void)
{
  g_autoptr(VlxBuffer) full = make_frame(0, 1);
  g_autoptr(VlxBuffer) empty = vlx_buffer_new();
  g_autoptr(VlxSequence) bare = g_object_new(VLX_TYPE_SEQUENCE, "frame", 3, "playing", TRUE, NULL);
  g_autoptr(GError) error = NULL;

  g_assert_null(vlx_sequence_new_from_buffers((VlxBuffer *[]){full, empty}, 2, &error));
  g_assert_nonnull(strstr(error->message, "frame 1"));
  g_assert_null(vlx_sequence_new_from_buffers(NULL, 0, NULL));
  g_assert_false(is_playing(bare));
  g_assert_false(vlx_sequence_get_value_range(bare, NULL, NULL));
  g_assert_false(vlx_sequence_load_frame(bare, 0, NULL, NULL));
}

static void
record_frame(VlxSequence *sequence, GParamSpec *pspec, GString *seen)
{
  g_string_append_printf(seen, "%g ", shown(sequence));
}

static void
test_play_and_loop(void)
{
  g_autoptr(VlxSequence) sequence = make_in_memory((float[]){1, 2, 3}, 3);
  g_autoptr(GString) seen = g_string_new(NULL);

  g_signal_connect(sequence, "notify::frame", G_CALLBACK(record_frame), seen);
  g_object_set(sequence, "rate", 200.0, NULL);
  gint64 start = g_get_monotonic_time();
  vlx_sequence_play(sequence);
  while (seen->len < 8)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpint(g_get_monotonic_time() - start, >=, 4 * G_USEC_PER_SEC / 200);
  g_object_set(sequence, "loop", FALSE, NULL);
  while (is_playing(sequence))
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpstr(seen->str, ==, "1 2 0 1 2 ");

  vlx_sequence_play(sequence);
  vlx_sequence_pause(sequence);
  g_usleep(20000);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  g_assert_cmpstr(seen->str, ==, "1 2 0 1 2 0 ");
}

static void
test_playing_decodes_each_frame_once_in_order(void)
{
  Decoder *decoder;
  g_autoptr(VlxSequence) sequence = make_decoded(40, 1, G_MAXUINT, &decoder);
  guint moves = 0;

  count_signal(sequence, "notify::frame", &moves);
  g_object_set(sequence, "rate", 1000.0, "loop", FALSE, "playing", TRUE, NULL);
  while (is_playing(sequence))
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpuint(moves, ==, 39);
  g_assert_cmpuint(decoder->on_main_thread, ==, 0);
  g_assert_cmpuint(decoder->decoded->len, ==, 39);
  for (guint i = 0; i < 39; i++)
    g_assert_cmpuint(g_array_index(decoder->decoded, guint, i), ==, i + 1);

  g_autoptr(VlxFrames) frames = vlx_sequence_ref_frames(sequence);
  guint cached = 0;
  for (guint i = 0; i < 40; i++) {
    g_auto(VlxVoxels) voxels = {0};
    cached += vlx_frames_try_read(frames, i, &voxels, NULL);
  }
  g_assert_cmpuint(cached, ==, FRAMES_IN_A_MIB);
  vlx_sequence_set_frame(sequence, 38);
  g_assert_cmpfloat(shown(sequence), ==, 38);
}

static void
test_moving_never_waits(void)
{
  Decoder *decoder;
  g_autoptr(VlxSequence) sequence = make_decoded(40, 1, G_MAXUINT, &decoder);
  g_autoptr(GCancellable) cancelled = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_auto(VlxVoxels) voxels = {0};

  pthread_mutex_lock(&decoder->gate);
  vlx_sequence_set_frame(sequence, 10);
  vlx_sequence_set_frame(sequence, 20);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  g_assert_cmpfloat(shown(sequence), ==, 0);
  VlxPendingFrame *pending = vlx_sequence_snapshot_pending(sequence);
  g_cancellable_cancel(cancelled);
  g_assert_false(vlx_pending_frame_wait(pending, cancelled, &voxels, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  pthread_mutex_unlock(&decoder->gate);

  g_assert_true(vlx_pending_frame_wait(pending, NULL, &voxels, NULL));
  vlx_pending_frame_free(pending);
  vlx_voxels_lock(&voxels, NULL);
  g_assert_cmpfloat(vlx_element_get(voxels.type, voxels.data, 0), ==, 20);
  wait_until_shown(sequence, 20);
}

static void
test_a_broken_frame_pauses(void)
{
  Decoder *decoder;
  g_autoptr(VlxSequence) sequence = make_decoded(10, 1, 5, &decoder);
  g_autoptr(GError) error = NULL;
  guint errors = 0;

  count_signal(sequence, "error", &errors);
  g_object_set(sequence, "rate", 1000.0, "playing", TRUE, NULL);
  while (is_playing(sequence))
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpuint(errors, ==, 1);
  g_assert_cmpfloat(shown(sequence), ==, 4);
  g_assert_false(vlx_sequence_load_frame(sequence, 5, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_CORRUPT);
  g_assert_cmpuint(vlx_sequence_get_frame(sequence), ==, 4);
  vlx_sequence_set_frame(sequence, 6);
  wait_until_shown(sequence, 6);
}

static void
test_random_moves(void)
{
  Decoder *decoder;
  g_autoptr(VlxSequence) sequence = make_decoded(25, 2, G_MAXUINT, &decoder);
  g_autoptr(GRand) random = g_rand_new_with_seed(13);

  for (int i = 0; i < 300; i++) {
    guint frame = g_rand_int_range(random, 0, 25);
    int kind = g_rand_int_range(random, 0, 5);
    g_autoptr(VlxBuffer) other = NULL;

    if (kind == 0) {
      g_assert_true(vlx_sequence_load_frame(sequence, frame, NULL, NULL));
      g_assert_cmpfloat(shown(sequence), ==, frame);
    } else if (kind == 1) {
      other = vlx_sequence_read_frame(sequence, frame, NULL, NULL);
      g_assert_cmpfloat(vlx_buffer_get_value(other, 0, 0, 0, 0), ==, frame);
    } else if (kind == 2) {
      g_object_set(sequence, "memory-budget", frame % 4, NULL);
    } else if (kind == 3) {
      vlx_sequence_set_frame(sequence, frame);
    } else {
      wait_until_shown(sequence, vlx_sequence_get_frame(sequence));
    }
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/sequence/frames-in-memory", test_frames_in_memory);
  g_test_add_func("/sequence/cached-frame-keeps-what-was-prepared",
                  test_a_cached_frame_keeps_what_was_prepared);
  g_test_add_func("/sequence/bad-frames", test_bad_frames);
  g_test_add_func("/sequence/play-and-loop", test_play_and_loop);
  g_test_add_func("/sequence/playing-decodes-once", test_playing_decodes_each_frame_once_in_order);
  g_test_add_func("/sequence/moving-never-waits", test_moving_never_waits);
  g_test_add_func("/sequence/broken-frame-pauses", test_a_broken_frame_pauses);
  g_test_add_func("/sequence/random-moves", test_random_moves);
  return g_test_run();
}
