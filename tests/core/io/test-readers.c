/* The readers as components: when they start, what they emit, and how long they live. */
#include "common.h"

#include <gtk/gtk.h>
#include <volumex.h>

/* Two frames of 2×1×1. */
static const char nrrd[] = "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 1 1 2\nencoding: text\n"
                           "kinds: domain domain domain time\n\n1 2 3 4\n";

typedef struct {
  GThread *thread;
  guint finished, errors, steps;
  double fraction;
} Events;

static void
on_progress(GObject *reader, double fraction, Events *events)
{
  g_assert_true(g_thread_self() == events->thread);
  g_assert_cmpfloat(fraction, >=, events->fraction);
  events->fraction = fraction;
  events->steps++;
}

static void
on_finished(GObject *reader, Events *events)
{
  g_assert_true(g_thread_self() == events->thread);
  g_assert_cmpfloat(events->fraction, ==, 1);
  events->fraction = 0;
  events->finished++;
}

static void
on_error(GObject *reader, GError *error, Events *events)
{
  events->fraction = 0;
  events->errors++;
}

static void
watch(gpointer reader, Events *events)
{
  *events = (Events){.thread = g_thread_self()};
  g_signal_connect(reader, "progress", G_CALLBACK(on_progress), events);
  g_signal_connect(reader, "succeeded", G_CALLBACK(on_finished), events);
  g_signal_connect(reader, "error", G_CALLBACK(on_error), events);
}

static void
wait_while_busy(gpointer reader)
{
  gboolean busy;

  for (g_object_get(reader, "busy", &busy, NULL); busy; g_object_get(reader, "busy", &busy, NULL))
    g_main_context_iteration(NULL, TRUE);
}

/* Lets go of @object, and waits until whatever else holds it has too. */
static void
wait_until_gone(gpointer object)
{
  g_object_add_weak_pointer(object, &object);
  g_object_unref(object);
  while (object != NULL)
    g_main_context_iteration(NULL, FALSE);
}

static double
first_value(VlxBuffer *buffer)
{
  return vlx_buffer_get_value(buffer, 0, 0, 0, 0);
}

static void
test_starts_by_itself(void)
{
  g_autofree char *path = write_file("a", nrrd, -1);
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new();
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  Events events;

  watch(reader, &events);
  g_object_set(reader, "path", "half-typed", "frame", 1, NULL);
  vlx_reader_set_path(VLX_READER(reader), path);
  vlx_volume_reader_set_buffer(reader, buffer);
  g_assert_true(vlx_buffer_is_empty(buffer));
  wait_while_busy(reader);
  g_assert_cmpfloat(first_value(buffer), ==, 3);
  g_assert_cmpuint(vlx_volume_reader_get_frames(reader), ==, 2);
  g_assert_true(events.finished == 1 && events.errors == 0);

  vlx_reader_set_path(VLX_READER(reader), path);
  g_assert_false(vlx_producer_get_busy(VLX_PRODUCER(reader)));
  vlx_reader_set_path(VLX_READER(reader), "absent");
  wait_while_busy(reader);
  g_assert_true(events.finished == 1 && events.errors == 1);
  g_assert_cmpfloat(first_value(buffer), ==, 3);
}

static void
test_cancelling(void)
{
  g_autofree char *path = write_file("a", nrrd, -1);
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, NULL);
  Events events;

  watch(reader, &events);
  for (int way = 0; way < 4; way++) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GAsyncResult) result = NULL;
    g_autoptr(GError) error = NULL;

    vlx_reader_load_async(VLX_READER(reader), cancellable, keep_result, &result);
    if (way == 0)
      g_cancellable_cancel(cancellable);
    else if (way == 1)
      vlx_producer_cancel(VLX_PRODUCER(reader));
    else if (way == 2)
      g_object_set(reader, "frame", 1, NULL);
    while (result == NULL)
      g_main_context_iteration(NULL, TRUE);
    g_assert_cmpint(vlx_reader_load_finish(VLX_READER(reader), result, &error), ==, way == 3);
    g_assert_cmpint(g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED), ==, way < 3);
    wait_while_busy(reader);
    g_assert_cmpint(vlx_buffer_is_empty(vlx_volume_reader_get_buffer(reader)), ==, way < 2);
  }
  g_assert_true(events.finished == 2 && events.errors == 0);
}

static void
test_blocking_progress_and_cancel(void)
{
  g_autofree char *zeros = g_malloc0(4 << 20);
  g_autofree char *path = write_file("zeros_256x256x64.raw", zeros, 4 << 20);
  g_autoptr(VlxRawReader) reader = g_object_new(VLX_TYPE_RAW_READER, "path", path, NULL);
  g_autoptr(GError) error = NULL;
  Events events;

  watch(reader, &events);
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  g_assert_cmpuint(events.steps, >, 4);
  g_assert_false(vlx_producer_get_busy(VLX_PRODUCER(reader)));

  events.steps = 0;
  g_signal_connect(reader, "progress", G_CALLBACK(vlx_producer_cancel), NULL);
  g_assert_false(vlx_reader_load(VLX_READER(reader), NULL, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_cmpuint(events.steps, ==, 1);
}

static void
test_dropped_or_destroyed_at_any_moment(void)
{
  g_autofree char *path = write_file("a", nrrd, -1);

  for (int moment = 0; moment < 4; moment++) {
    g_autoptr(VlxBuffer) buffer = vlx_buffer_new();
    GObject *reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, "buffer", buffer, NULL);
    if (moment / 2)
      g_main_context_iteration(NULL, FALSE);
    if (moment % 2)
      g_object_run_dispose(reader);
    wait_until_gone(reader);
    g_assert_cmpint(vlx_buffer_is_empty(buffer), ==, moment % 2);
  }
}

static void
test_built_reader_lives_as_long_as_its_buffer(void)
{
  g_autofree char *path = write_file("a", nrrd, -1);
  const char *parts[] = {"<object class='VlxBuffer' id='buffer'/>",
                         "<object class='VlxVolumeReader' id='reader'>"
                         "<property name='buffer'>buffer</property></object>"};

  for (int order = 0; order < 2; order++) {
    g_autofree char *ui =
        g_strconcat("<interface>", parts[order], parts[!order], "</interface>", NULL);
    GtkBuilder *builder = gtk_builder_new_from_string(ui, -1);
    gpointer buffer = g_object_ref(gtk_builder_get_object(builder, "buffer"));
    gpointer reader = gtk_builder_get_object(builder, "reader");

    g_object_add_weak_pointer(reader, &reader);
    g_object_add_weak_pointer(buffer, &buffer);
    g_object_unref(builder);
    g_assert_nonnull(reader);
    vlx_reader_set_path(VLX_READER(reader), path);
    wait_while_busy(reader);
    g_assert_cmpfloat(first_value(buffer), ==, 1);

    /* Either one keeps the other, and nothing else does. */
    g_object_ref(reader);
    g_object_unref(buffer);
    g_assert_nonnull(buffer);
    g_object_unref(reader);
    g_assert_true(reader == NULL && buffer == NULL);
  }
}

static void
test_files_and_streams(void)
{
  g_autofree char *path = write_file("a", nrrd, -1);
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GInputStream) memory = g_memory_input_stream_new_from_data(nrrd, strlen(nrrd), NULL);
  g_autoptr(GZlibCompressor) gzip = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
  g_autoptr(GInputStream) once = g_converter_input_stream_new(memory, G_CONVERTER(gzip));
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "file", file, NULL);
  VlxBuffer *buffer = vlx_volume_reader_get_buffer(reader);
  g_autoptr(GError) error = NULL;

  g_assert_null(vlx_reader_get_path(VLX_READER(reader)));
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL) && first_value(buffer) == 1);
  for (guint frame = 0; frame < 2; frame++) {
    g_object_set(reader, "stream", memory, "frame", frame, NULL);
    g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL) &&
                  first_value(buffer) == 1 + 2 * frame);
  }
  g_seekable_seek(G_SEEKABLE(memory), 0, G_SEEK_SET, NULL, NULL);
  g_object_set(reader, "stream", once, "frame", 0, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL) && first_value(buffer) == 1);
  g_assert_false(vlx_reader_load(VLX_READER(reader), NULL, &error));
  g_assert_nonnull(strstr(error->message, "already"));
}

static void
test_segment_names(void)
{
  g_autofree char *path = write_file(
      "a.seg.nrrd",
      "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 1\nencoding: text\nSegment0_Name:=côte: left\n"
      "Segment0_LabelValue:=7\nSegment0_Color:=1 0.5 0\n\n7",
      -1);
  g_autoptr(VlxTransferFunction) labels = vlx_transfer_function_new();
  g_autoptr(VlxReader) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "path", path, "transfer-function", labels, NULL);
  VlxColor color;

  vlx_transfer_function_set_name(labels, 8, "kept");
  g_assert_true(vlx_reader_load(reader, NULL, NULL));
  g_assert_cmpstr(vlx_transfer_function_get_name(labels, 8), ==, "kept");
  g_assert_cmpstr(vlx_transfer_function_get_name(labels, 7), ==, "côte: left");
  vlx_transfer_function_evaluate(labels, 7, 0, &color);
  g_assert_true(color.red == 1 && color.green == 0.5 && color.blue == 0);
}

static void
test_raw_waits_for_its_size(void)
{
  g_autofree char *path = write_file("a_int8.raw", "\x01\x02\x03\xff", 4);
  g_autoptr(VlxRawReader) reader =
      g_object_new(VLX_TYPE_RAW_READER, "path", path, "size-x", 2, "size-y", 1, NULL);
  VlxBuffer *buffer = vlx_raw_reader_get_buffer(reader);

  g_assert_false(vlx_producer_get_busy(VLX_PRODUCER(reader)));
  g_object_set(reader, "size-z", 2, NULL);
  wait_while_busy(reader);
  g_assert_cmpfloat(vlx_buffer_get_value(buffer, 1, 0, 1, 0), ==, -1);
  g_object_set(reader, "element-type", VLX_ELEMENT_TYPE_UINT8, NULL);
  wait_while_busy(reader);
  g_assert_cmpfloat(vlx_buffer_get_value(buffer, 1, 0, 1, 0), ==, 255);
}

static void
test_raw_table(void)
{
  g_autofree char *path = write_file("table", "\xff\0\0\0\0\0\xff\xff", 8);
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  g_autoptr(VlxRawReader) reader =
      g_object_new(VLX_TYPE_RAW_READER, "path", path, "transfer-function", function, NULL);
  VlxColor color;

  wait_while_busy(reader);
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_raw_reader_get_buffer(reader)), ==, 2);
  vlx_transfer_function_evaluate(function, VLX_DEFAULT_ROW, 1, &color);
  g_assert_true(color.red == 0 && color.blue == 1 && color.alpha == 1);
}

static void
test_raw_ase(void)
{
  static const char ase[] =
      "*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*MESH {\n*MESH_NUMVERTEX 3\n*MESH_NUMFACES 1\n"
      "*MESH_VERTEX_LIST {\n*MESH_VERTEX 0 7.5 0 0\n*MESH_VERTEX 1 0 1 0\n*MESH_VERTEX 2 0 0 1\n}\n"
      "*MESH_FACE_LIST {\n*MESH_FACE 0: A: 0 B: 1 C: 2\n}\n}\n}\n";
  g_autofree char *path = write_file("a.ASE", ase, -1);
  g_autofree char *damaged = write_file("b.ase", ase, 130);
  g_autoptr(VlxBuffer) vertices = vlx_buffer_new();
  g_autoptr(VlxBuffer) faces = vlx_buffer_new();
  g_autoptr(VlxRawReader) reader =
      g_object_new(VLX_TYPE_RAW_READER, "path", path, "vertices", vertices, "faces", faces, NULL);
  g_autoptr(GError) error = NULL;

  wait_while_busy(reader);
  vlx_reader_set_path(VLX_READER(reader), damaged);
  g_assert_false(vlx_reader_load(VLX_READER(reader), NULL, &error));
  g_assert_true(g_str_has_prefix(error->message, damaged));
  g_assert_true(vlx_buffer_get_size_x(vertices) == 3 && vlx_buffer_get_size_x(faces) == 1);
  g_assert_cmpfloat(first_value(vertices), ==, 7.5);
}

static void
test_save_async_takes_a_snapshot(void)
{
  g_autofree char *path = write_file("a.nii.gz", "", 0);
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_INT16, 3, 2, 1, 1, NULL);
  g_autoptr(GAsyncResult) result = NULL;

  g_object_set(buffer, "value-offset", 5.0, NULL);
  vlx_buffer_save_async(buffer, path, NULL, keep_result, &result);
  vlx_buffer_clear(buffer);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);
  g_assert_true(vlx_buffer_save_finish(buffer, result, NULL));

  g_autoptr(VlxVolumeReader) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "path", path, "buffer", buffer, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL) && first_value(buffer) == 5);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  vlx_init();
  g_test_add_func("/reader/starts-by-itself", test_starts_by_itself);
  g_test_add_func("/reader/blocking-progress-and-cancel", test_blocking_progress_and_cancel);
  g_test_add_func("/reader/cancelling", test_cancelling);
  g_test_add_func("/reader/dropped-or-destroyed", test_dropped_or_destroyed_at_any_moment);
  g_test_add_func("/reader/built", test_built_reader_lives_as_long_as_its_buffer);
  g_test_add_func("/reader/files-and-streams", test_files_and_streams);
  g_test_add_func("/reader/segment-names", test_segment_names);
  g_test_add_func("/raw/waits-for-its-size", test_raw_waits_for_its_size);
  g_test_add_func("/raw/table", test_raw_table);
  g_test_add_func("/raw/ase", test_raw_ase);
  g_test_add_func("/save/async", test_save_async_takes_a_snapshot);
  return g_test_run();
}
