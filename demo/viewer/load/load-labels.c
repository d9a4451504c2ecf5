#include "load/load-labels.h"

#include "load/load-reader.h"

#include <glib/gi18n-lib.h>

const ViewerShown *
viewer_load_find_host(const ViewerLoad *self, VlxSeries *series)
{
  g_autoptr(GList) candidates = NULL;

  for (guint i = self->shown->len; i-- > 0;)
    if (viewer_load_get_shown(self, i)->source->series != NULL)
      candidates = g_list_prepend(candidates, viewer_load_get_shown(self, i)->source->series);

  VlxSeries *image = series != NULL ? vlx_series_find_image(series, candidates) : NULL;
  for (guint i = 0; image != NULL && i < self->shown->len; i++)
    if (viewer_load_get_shown(self, i)->source->series == image)
      return viewer_load_get_shown(self, i);
  return NULL;
}

void
viewer_load_take_labels(ViewerLoad *self, VlxStudyReader *reader, const char *path)
{
  char *copy = g_strdup(path);

  g_free(self->labels_path);
  self->labels_path = copy;
  g_set_object(&self->labelled, vlx_study_reader_get_volume(reader));
  viewer_note_labels(self->labelled, reader);
}

/* The reader's own warning is for programmers, and names properties. */
static void
check_whole_numbers(ViewerLoad *self)
{
  g_autofree char *name = g_filename_display_basename(self->labels_path);
  g_autoptr(GError) doubt = NULL;

  if (vlx_buffer_check_labels(vlx_volume_get_labels(self->labelled), &doubt))
    return;
  for (guint i = self->warnings->len; i-- > 0;)
    if (strstr(self->warnings->pdata[i], doubt->message) != NULL)
      g_ptr_array_remove_index(self->warnings, i);
  self->labels_in_doubt = TRUE;
  g_ptr_array_add(self->warnings,
                  g_strdup_printf(_("%s is not whole numbers, so it is no label map. A PET, a dose "
                                    "or an activation map is shown as a volume of its own."),
                                  name));
}

/* A second set of labels in one load goes straight onto its volume if that is new and has none, and
 * otherwise becomes a volume of its own. */
static void
take_more_labels(ViewerLoad *self, VlxStudyReader *reader, const ViewerShown *host)
{
  VlxVolume *labelled = vlx_study_reader_get_volume(reader);

  viewer_note_labels(labelled, reader);
  for (guint i = 0; host != NULL && host->source != self->host && i < self->volumes->len; i++)
    if (viewer_source_of(self->volumes->pdata[i]) == host->source) {
      viewer_give_labels(self->volumes->pdata[i], labelled);
      return;
    }

  g_autoptr(GPtrArray) none = g_ptr_array_new();
  g_autofree char *path = NULL;
  g_object_get(reader, vlx_reader_get_path(VLX_READER(reader)) != NULL ? "path" : "labels-path",
               &path, NULL);
  g_autoptr(ViewerSource) source = viewer_source_new(path, none, NULL);
  viewer_source_attach(source, labelled);
  self->is_added |= self->volumes->len == 0;
  g_ptr_array_add(self->volumes, g_object_ref(labelled));
}

void
viewer_load_read_labels(ViewerLoad *self, const char *path, VlxSeries *series,
                        GCancellable *cancellable)
{
  const ViewerShown *host = viewer_load_find_host(self, series);
  gboolean is_foreign = host == NULL && viewer_series_has_uid(series);
  g_autoptr(VlxStudyReader) reader = viewer_load_new_reader(self, series);

  if (host == NULL && self->shown->len > 0)
    host = viewer_load_get_shown(self, 0);
  g_object_set(reader, "labels-path", series == NULL ? path : NULL, "reference",
               host != NULL ? host->grid : NULL, NULL);
  if (!viewer_load_run_reader(self, reader, cancellable, viewer_load_error_place(self)))
    return;
  if (is_foreign && host != NULL && viewer_series_has_uid(host->source->series))
    g_ptr_array_add(self->warnings,
                    g_strdup(_("The labels were not drawn on this scan, and may not fit it.")));
  if (self->labelled != NULL) {
    take_more_labels(self, reader, host);
    return;
  }
  self->host = host != NULL ? host->source : NULL;
  viewer_load_take_labels(self, reader, path);
  check_whole_numbers(self);
}
