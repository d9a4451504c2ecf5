/* The list of segments that the readers of segmentations and structure sets fill. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMED 5 /* segments in one warning */

static gboolean
is_number(double number)
{
  return fabs(number) <= G_MAXINT32 && number == round(number);
}

VlxSegment *
vlx_label_reading_find(const VlxLabelReading *self, double number)
{
  return is_number(number) ? g_hash_table_lookup(self->by_number, &(gint64){number}) : NULL;
}

VlxSegment *
vlx_label_reading_add(VlxLabelReading *self, double number)
{
  if (!is_number(number) || vlx_label_reading_find(self, number) != NULL)
    return NULL;

  VlxSegment *segment = g_new0(VlxSegment, 1);
  segment->number = number;
  segment->id = MAX(number, 0);
  self->greatest_id = MAX(self->greatest_id, segment->id);
  g_ptr_array_add(self->segments, segment);
  g_hash_table_insert(self->by_number, &segment->number, segment);
  return segment;
}

void
vlx_label_reading_give_ids(VlxLabelReading *self)
{
  for (guint i = 0; i < self->segments->len; i++) {
    VlxSegment *segment = self->segments->pdata[i];
    if (segment->id == 0)
      segment->id = ++self->greatest_id;
  }
}

gboolean
vlx_label_reading_set_grid(VlxLabelReading *self, const VlxGrid *grid, GError **error)
{
  memcpy(self->load->size, grid->size, sizeof grid->size);
  if (!vlx_load_set_matrix(self->load, grid->matrix))
    return vlx_fail(error, CORRUPT, _("The positions or spacings in the file make no grid"));
  return vlx_load_check(self->load, VLX_SAMPLE_UINT8, error);
}

gboolean
vlx_label_reading_start_painting(VlxLabelReading *self, GError **error)
{
  const guint64 *size = self->load->size;

  self->painter = vlx_painter_new(size[0] * size[1] * size[2], error);
  return self->painter != NULL;
}

void
vlx_label_reading_warn(const VlxLabelReading *self, const GPtrArray *list, const char *what)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < MIN(list->len, MOST_NAMED); i++) {
    const VlxSegment *segment = list->pdata[i];
    g_string_append(names, i > 0 ? ", " : "");
    if (segment->name != NULL && segment->name[0] != '\0')
      g_string_append_printf(names, "%.64s", segment->name);
    else
      g_string_append_printf(names, "%u", segment->id);
  }

  g_autofree char *valid = g_utf8_make_valid(names->str, -1);
  if (list->len > 0)
    vlx_run_warn(self->load->run, "%s: %s%s", what, valid, list->len > MOST_NAMED ? ", …" : "");
}
