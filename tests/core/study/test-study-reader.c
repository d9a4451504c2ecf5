/* VlxStudyReader: what it puts into volumes and scenes, and what it leaves alone. */
#include "common.h"

#include <glib/gstdio.h>
#include <volumex.h>

/* 2×2×2 voxels, in which frame t of channel c holds 100 c + 10 t + the voxel's number. */
static char *
write_series(const char *name, guint channels, guint frames)
{
  g_autoptr(GString) text = g_string_new(NULL);

  g_string_printf(text,
                  "NRRD0005\ntype: short\ndimension: 5\nsizes: %u 2 2 2 %u\nencoding: text\n"
                  "kinds: list domain domain domain time\n\n",
                  channels, frames);
  for (guint i = 0; i < frames * 8 * channels; i++)
    g_string_append_printf(text, "%u ",
                           i % channels * 100 + i / channels / 8 * 10 + i / channels % 8);
  return write_file(name, text->str, -1);
}

static char *
write_labels(const char *name, const char *fields)
{
  g_autofree char *text = g_strdup_printf(
      "NRRD0005\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: text\n%s\n0 1 1 2 2 2 0 0\n",
      fields);

  return write_file(name, text, -1);
}

static void
load(VlxStudyReader *reader)
{
  g_autoptr(GError) error = NULL;

  vlx_reader_load(VLX_READER(reader), NULL, &error);
  g_assert_no_error(error);
}

static void
assert_names(VlxScene *scene, const char *expected)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_autoptr(GString) names = g_string_new(NULL);

  for (GList *l = volumes; l != NULL; l = l->next)
    g_string_append_printf(names, "%s%s", l != volumes ? ", " : "", vlx_volume_get_name(l->data));
  g_assert_cmpstr(names->str, ==, expected);
}

static VlxBlendMode
blend_mode(VlxScene *scene)
{
  VlxBlendMode mode;

  g_object_get(scene, "blend-mode", &mode, NULL);
  return mode;
}

static double
first_value(VlxVolume *volume)
{
  return vlx_buffer_get_value(vlx_volume_get_buffer(volume), 0, 0, 0, 0);
}

static void
keep_progress(VlxStudyReader *reader, double fraction, double *last)
{
  g_assert_cmpfloat(fraction, >, *last);
  *last = fraction;
}

static void
test_channels_and_frames(void)
{
  g_autofree char *path = write_series("cells.nrrd", 3, 4);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "path", path, "scene", scene, NULL);
  double progress = 0, low, high;

  gulong handler = g_signal_connect(reader, "progress", G_CALLBACK(keep_progress), &progress);
  wait_for(reader);
  g_signal_handler_disconnect(reader, handler);
  g_assert_cmpfloat(progress, ==, 1);
  g_assert_cmpuint(vlx_study_reader_get_channels(reader), ==, 3);
  g_assert_cmpuint(vlx_study_reader_get_frames(reader), ==, 4);
  assert_names(scene, "Channel 0, Channel 1, Channel 2");
  g_assert_cmpint(blend_mode(scene), ==, VLX_BLEND_MODE_MAXIMUM);

  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(reader);
  g_object_set(scene, "frame", 2, NULL);
  g_assert_cmpfloat(first_value(volumes->next->data), ==, 120);
  vlx_volume_get_value_range(volumes->next->data, &low, &high);
  g_assert_cmpfloat(low, ==, 100);
  g_assert_cmpfloat(high, ==, 137);

  g_object_set(reader, "channel", 2, "frame", 3, NULL);
  load(reader);
  assert_names(scene, "Channel 2");
  g_assert_null(vlx_volume_get_sequence(volumes->data));
  g_assert_cmpfloat(first_value(volumes->data), ==, 230);

  g_object_set(reader, "channel", -1, "split-channels", FALSE, NULL);
  load(reader);
  assert_names(scene, "cells");
  g_assert_cmpuint(vlx_buffer_get_components(vlx_volume_get_buffer(volumes->data)), ==, 3);
  g_assert_cmpint(blend_mode(scene), ==, VLX_BLEND_MODE_COMPOSITE);
}

static void
test_readers_keep_their_order(void)
{
  g_autofree char *one = write_series("ct.nrrd", 1, 1);
  g_autofree char *two = write_series("stain.nrrd", 2, 1);
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "blend-mode", VLX_BLEND_MODE_AVERAGE, NULL);
  g_autoptr(VlxStudyReader) first =
      g_object_new(VLX_TYPE_STUDY_READER, "scene", scene, "path", two, NULL);
  g_autoptr(VlxStudyReader) second =
      g_object_new(VLX_TYPE_STUDY_READER, "scene", scene, "path", one, NULL);

  load(second);
  load(first);
  assert_names(scene, "Channel 0, Channel 1, ct");
  g_assert_cmpint(blend_mode(scene), ==, VLX_BLEND_MODE_AVERAGE);
  g_object_set(first, "scene", NULL, NULL);
  assert_names(scene, "ct");
}

static void
test_what_the_program_set_stays(void)
{
  g_autofree char *path = write_series("cells.nrrd", 2, 1);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "name", "Mine", "window", 7.0,
                                             "color", &(VlxColor){1, 0.5, 0, 1}, NULL);
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "scene", scene, "volume", volume, "path", path, NULL);
  g_autoptr(VlxColor) color = NULL;
  double window;

  load(reader);
  assert_names(scene, "Mine, Channel 1");
  g_object_get(volume, "color", &color, "window", &window, NULL);
  g_assert_cmpfloat(color->green, ==, 0.5);
  g_assert_cmpfloat(window, ==, 7);
}

static void
test_labels(void)
{
  g_autofree char *path = write_series("ct.nrrd", 1, 1);
  g_autofree char *atlas = write_labels("atlas.nrrd", "");
  g_free(write_file("atlas.nrrd.txt", "1 Liver\n2 Spleen\n3 Absent\n", -1));
  g_autofree char *named = write_labels(
      "a.seg.nrrd", "Segment0_Name:=Tumour\nSegment0_LabelValue:=2\nSegment0_Color:=0 0 1\n");
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "path", path, "labels-path", atlas, NULL);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  VlxColor color;

  load(reader);
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 1), ==, "Liver");
  g_assert_false(vlx_transfer_function_has_row(look, 3));

  g_object_set(reader, "path", named, "labels-path", NULL, NULL);
  load(reader);
  g_assert_null(vlx_volume_get_buffer(volume));
  g_assert_nonnull(vlx_volume_get_labels(volume));
  g_assert_false(vlx_transfer_function_has_row(look, 1));
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 2), ==, "Tumour");
  vlx_transfer_function_evaluate(look, 2, 0, &color);
  g_assert_true(color.blue == 1 && color.red == 0);

  g_object_set(reader, "path", path, NULL);
  load(reader);
  g_assert_null(vlx_volume_get_labels(volume));
  g_assert_true(vlx_transfer_function_is_empty(look));

  g_autoptr(VlxStudyReader) more =
      g_object_new(VLX_TYPE_STUDY_READER, "volume", volume, "labels-path", atlas, NULL);
  load(more);
  g_assert_nonnull(vlx_volume_get_buffer(volume));
  g_assert_cmpstr(vlx_volume_get_name(volume), ==, "ct");
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 2), ==, "Spleen");
}

static void
test_raw_files(void)
{
  g_autofree char *path = write_file("a_2x2x2_uint8.raw", "abcdefgh", -1);
  g_autoptr(VlxRawReader) settings =
      g_object_new(VLX_TYPE_RAW_READER, "size-x", 4, "size-y", 2, "size-z", 1, NULL);
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);

  load(reader);
  g_assert_cmpuint(vlx_buffer_get_size_z(vlx_volume_get_buffer(volume)), ==, 2);
  g_object_set(reader, "raw-settings", settings, NULL);
  wait_for(reader);
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume)), ==, 4);
  g_object_set(settings, "size-x", 2, "size-y", 4, NULL);
  wait_for(reader);
  g_assert_cmpuint(vlx_buffer_get_size_y(vlx_volume_get_buffer(volume)), ==, 4);
}

static void
test_a_failure_changes_nothing(void)
{
  g_autofree char *good = write_series("ct.nrrd", 1, 1);
  g_autofree char *other = write_series("cells.nrrd", 2, 30);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "scene", scene, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;

  g_assert_false(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  g_object_set(reader, "path", good, NULL);
  load(reader);
  g_object_set(reader, "path", other, "labels-path", "nothing.nii", NULL);
  g_assert_false(vlx_reader_load(VLX_READER(reader), NULL, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);

  g_clear_error(&error);
  g_object_set(reader, "labels-path", NULL, NULL);
  g_signal_connect_swapped(reader, "progress", G_CALLBACK(g_cancellable_cancel), cancellable);
  g_assert_false(vlx_reader_load(VLX_READER(reader), cancellable, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  assert_names(scene, "ct");
  g_assert_cmpuint(vlx_study_reader_get_frames(reader), ==, 1);
}

static gpointer
load_on_a_thread(gpointer path)
{
  g_autoptr(GMainContext) context = g_main_context_new();

  g_main_context_push_thread_default(context);
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL);
  load(reader);
  g_main_context_pop_thread_default(context);
  return g_object_ref(vlx_study_reader_get_volume(reader));
}

static void
test_a_sequence_outlives_its_reader_and_its_file(void)
{
  g_autofree char *path = write_series("run.nrrd", 1, 9);
  g_autoptr(VlxVolume) volume = g_thread_join(g_thread_new("opener", load_on_a_thread, path));
  VlxSequence *sequence = vlx_volume_get_sequence(volume);
  guint errors = 0;

  g_object_set(sequence, "memory-budget", 0, "rate", 1000.0, "loop", FALSE, "playing", TRUE, NULL);
  while (first_value(volume) != 80)
    g_main_context_iteration(NULL, TRUE);

  g_assert_cmpint(g_unlink(path), ==, 0);
  count_signal(sequence, "error", &errors);
  vlx_sequence_set_frame(sequence, 3);
  while (errors == 0)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpfloat(first_value(volume), ==, 80);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/study-reader/channels-and-frames", test_channels_and_frames);
  g_test_add_func("/study-reader/readers-keep-their-order", test_readers_keep_their_order);
  g_test_add_func("/study-reader/what-the-program-set-stays", test_what_the_program_set_stays);
  g_test_add_func("/study-reader/labels", test_labels);
  g_test_add_func("/study-reader/raw-files", test_raw_files);
  g_test_add_func("/study-reader/failure-changes-nothing", test_a_failure_changes_nothing);
  g_test_add_func("/study-reader/sequence-outlives-reader-and-file",
                  test_a_sequence_outlives_its_reader_and_its_file);
  return g_test_run();
}
