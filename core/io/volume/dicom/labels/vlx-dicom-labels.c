/* Reads a segmentation or a structure set, and turns its segments into named labels. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include "classify/vlx-analysis.h"
#include "io/vlx-text-private.h"
#include "io/volume/vlx-label-table-private.h"

#include <glib/gi18n-lib.h>

static void
segment_free(gpointer segment)
{
  g_free(((VlxSegment *)segment)->name);
  g_free(segment);
}

static void
reading_clear(VlxLabelReading *self)
{
  g_hash_table_unref(self->by_number);
  g_ptr_array_unref(self->segments);
  g_clear_pointer(&self->painter, vlx_painter_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxLabelReading, reading_clear)

/* Once one label has a colour, the others show only if they have one too. */
static VlxTransferFunction *
name_labels(const VlxLabelReading *self, int layer)
{
  g_autoptr(GArray) table = vlx_label_table_new();
  g_autoptr(GPtrArray) missing = g_ptr_array_new();
  gboolean any_color = FALSE;

  for (guint i = 0; i < self->segments->len; i++)
    any_color |= ((VlxSegment *)self->segments->pdata[i])->color.alpha > 0;
  for (guint i = 0; i < self->segments->len; i++) {
    VlxSegment *segment = self->segments->pdata[i];
    int own_layer = vlx_painter_find_layer(self->painter, segment->id);
    g_autofree char *fallback = g_strdup_printf(_("Segment %lld"), (long long)segment->number);

    if (own_layer < 0 && segment->expected)
      g_ptr_array_add(missing, segment);
    if (any_color && segment->color.alpha == 0)
      vlx_label_get_automatic_color(segment->id, &segment->color);
    if (layer == VLX_ALL_LAYERS || layer == own_layer)
      vlx_label_table_add(table, segment->id,
                          segment->name != NULL && segment->name[0] != '\0' ? segment->name
                                                                            : fallback,
                          segment->color);
  }
  vlx_label_reading_warn(
      self, missing, _("These lie outside the image, or hold the centre of none of its voxels"));
  return vlx_label_table_to_function(table);
}

gboolean
vlx_dicom_labels_read(VlxDicomFile *file, VlxHelpers *helpers, VlxLoad *load, GError **error)
{
  g_autoptr(VlxDicomSet) set = vlx_dicom_file_read_set(file, helpers, error);
  g_auto(VlxLabelReading) self = {
      .file = file,
      .helpers = helpers,
      .set = set,
      .load = load,
      .segments = g_ptr_array_new_with_free_func(segment_free),
      .by_number = g_hash_table_new(g_int64_hash, g_int64_equal),
  };
  const char *series = load->series != NULL ? load->series : "";
  const gboolean as_fractions = g_str_equal(series, "fractions");
  gint64 layer = VLX_ALL_LAYERS;

  if (set == NULL)
    return FALSE;
  if (g_str_has_prefix(series, "layer") &&
      !vlx_text_parse_int(series + strlen("layer"), 0, G_MAXINT32, &layer))
    return vlx_fail(error, INVALID, _("There is no series “%s”"), series);
  if (as_fractions && file->kind == VLX_DICOM_STRUCTURES)
    return vlx_fail(error, INVALID, _("Only a fractional segmentation has fractions"));
  load->frames = 1;
  if (!(file->kind == VLX_DICOM_STRUCTURES ? vlx_rtstruct_read(&self, error)
                                           : vlx_seg_read(&self, as_fractions, error)))
    return FALSE;
  if (self.painter == NULL)
    return TRUE;
  load->data = vlx_painter_finish(self.painter, self.greatest_id, layer, &load->type,
                                  &load->notes.overlaps, error);
  if (load->data != NULL)
    load->labels = name_labels(&self, layer);
  return load->data != NULL;
}
