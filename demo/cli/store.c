/* What the commands do with OME-Zarr stores: make one, and read one whole. */
#include "cli.h"

#include <glib-unix.h>

gboolean
cli_is_store_name(const char *path)
{
  return cli_ends_in(path, "zarr/*");
}

static void
show_progress(GObject *reader, double fraction)
{
  cli_progress(_("Converting"), fraction);
}

static gboolean
interrupt(gpointer cancellable)
{
  g_cancellable_cancel(cancellable);
  return G_SOURCE_CONTINUE;
}

static void
keep_result(GObject *reader, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

/* A signal cancels the work, which then removes what it has written. */
static gboolean
convert(VlxStudyReader *reader, const char *out, GError **error)
{
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GAsyncResult) result = NULL;
  const guint watches[] = {g_unix_signal_add(SIGINT, interrupt, cancellable),
                           g_unix_signal_add(SIGTERM, interrupt, cancellable)};

  vlx_study_reader_convert_async(reader, out, cancellable, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(watches); i++)
    g_source_remove(watches[i]);
  if (vlx_study_reader_convert_finish(reader, result, error))
    return TRUE;
  if (!g_cancellable_is_cancelled(cancellable))
    return FALSE;
  g_clear_error(error);
  return demo_fail(error, _("%s: The conversion was interrupted"), out);
}

gboolean
cli_convert_to_store(const CliInput *input, const char *values, const char *labels, const char *out,
                     GError **error)
{
  g_autoptr(VlxStudyReader) reader = cli_input_make_reader(input, CLI_READ_SERIES, error);
  int frame = -1;

  if (reader == NULL || !demo_parse_index(input->frame, "--frame", &frame, error))
    return FALSE;
  g_signal_handlers_disconnect_matched(reader, G_SIGNAL_MATCH_DATA, 0, 0, NULL, NULL, reader);
  g_signal_connect(reader, "progress", G_CALLBACK(show_progress), NULL);
  g_object_set(reader, "frame", frame, "path", values, "labels-path", labels, NULL);
  if (!convert(reader, out, error))
    return FALSE;
  cli_warn(values != NULL ? values : labels, vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  return TRUE;
}

VlxVolumeSource *
cli_get_source(VlxStudyReader *reader)
{
  VlxVolume *volume = vlx_study_reader_get_volume(reader);

  return vlx_volume_get_label_source(volume) != NULL ? vlx_volume_get_label_source(volume)
                                                     : vlx_volume_get_source(volume);
}

gboolean
cli_read_store_whole(VlxStudyReader *reader, GError **error)
{
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  VlxVolumeSource *source = cli_get_source(reader);
  g_autoptr(VlxBuffer) whole =
      source != NULL ? vlx_volume_source_read(source, 0, 0, NULL, NULL, error) : NULL;

  if (whole == NULL)
    return source == NULL;
  if (source == vlx_volume_get_source(volume))
    vlx_volume_set_buffer(volume, whole);
  else
    vlx_volume_set_labels(volume, whole);
  return TRUE;
}
