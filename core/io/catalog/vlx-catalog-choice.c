#include "io/catalog/vlx-catalog-choice-private.h"

#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

gboolean
vlx_entry_outranks(const VlxEntry *a, const VlxEntry *b)
{
  return b == NULL                    ? TRUE
         : a->named != b->named       ? a->named
         : a->standing != b->standing ? a->standing > b->standing
                                      : a->bulk > b->bulk;
}

/* How well @entry serves what the reading is for, apart from its standing. */
static int
suitability(const VlxEntry *entry, const VlxLoad *load)
{
  if (entry->named)
    return G_MAXINT;
  if (load->as_labels && entry->kind == VLX_SERIES_KIND_LABELS)
    return 1 + (entry->form == VLX_ENTRY_DICOM) +
           2 * (entry->image != NULL && vlx_grid_equal(&entry->image->grid, &load->reference));
  if (load->units == VLX_UNITS_SUV && entry->listed && g_str_equal(entry->modality, "PT"))
    return 1 + entry->has_suv;
  return 0;
}

/* Of those with @uid, or of all. */
static const VlxEntry *
find_best(const VlxCatalog *self, const char *uid, const VlxLoad *load)
{
  const VlxEntry *best = NULL;

  for (guint i = 0; i < self->entries->len; i++) {
    const VlxEntry *entry = vlx_catalog_get(self, i);
    int lead = best != NULL ? VLX_COMPARE(suitability(entry, load), suitability(best, load)) : 1;
    if ((uid == NULL || g_strcmp0(entry->uid, uid) == 0) &&
        (lead > 0 || (lead == 0 && vlx_entry_outranks(entry, best))))
      best = entry;
  }
  return best;
}

const VlxEntry *
vlx_catalog_choose(const VlxCatalog *self, const VlxLoad *load, GError **error)
{
  guint last = self->entries->len - 1;
  gint64 number;

  for (guint i = 0; i <= last; i++)
    if (g_strcmp0(vlx_catalog_get(self, i)->id, load->series) == 0)
      return vlx_catalog_get(self, i);

  const VlxEntry *best = find_best(self, load->series, load);
  if (best != NULL)
    return best;
  if (vlx_text_parse_int(load->series, 0, last, &number))
    return vlx_catalog_get(self, number);
  g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
              _("There is no series “%s”: give the id of one, or a number from 0 to %u"),
              load->series, last);
  return NULL;
}

/* Labels, and files that lie beside DICOM, are not what anyone would expect in its place. Nor are
 * the labels of another image, when labels are read for this one, or a CT, when SUV is asked for.
 */
static gboolean
is_rival(const VlxEntry *other, const VlxEntry *entry, const VlxLoad *load)
{
  if (suitability(other, load) < suitability(entry, load))
    return FALSE;
  return other != entry && other->listed && other->form == entry->form &&
         (other->kind == VLX_SERIES_KIND_LABELS) == (entry->kind == VLX_SERIES_KIND_LABELS) &&
         (entry->uid == NULL || !g_str_equal(other->uid, entry->uid));
}

static void
warn_of_others(const VlxCatalog *self, const VlxEntry *entry, VlxLoad *load)
{
  guint listed = 0, rivals = 0;

  for (guint i = 0; i < self->entries->len; i++) {
    const VlxEntry *other = vlx_catalog_get(self, i);
    listed += other->listed;
    rivals += is_rival(other, entry, load);
    if (other->fault != NULL && other->standing == VLX_STANDING_IMAGE && other != entry &&
        other->bulk > entry->bulk)
      vlx_run_warn(load->run, _("A larger series cannot be read: %s"), other->fault->message);
  }
  /* Whoever brings the catalog has the list before them. */
  if (rivals > 0 && !load->knows_series)
    vlx_run_warn(load->run,
                 self->is_archive ? _("The archive holds %u series; the main one, %s, was read")
                 : self->is_store ? _("The store holds %u series; the first, %s, was read")
                                  : _("The folder holds %u series; the main one, %s, was read"),
                 listed, entry->id);
}

gboolean
vlx_catalog_check_choice(const VlxCatalog *self, const VlxEntry *entry, VlxLoad *load,
                         GError **error)
{
  gboolean by_uid = entry->n_parts > 1 && g_strcmp0(load->series, entry->uid) == 0;

  if (load->series != NULL && !by_uid)
    return TRUE;
  if (entry->n_parts > 1 && !entry->named && !entry->is_whole)
    return vlx_fail(error, INVALID,
                    _("The slices are not parallel or not of one size, so they are no volume; "
                      "choose one of their %u groups as the series"),
                    entry->n_parts);
  if (entry->is_pass)
    vlx_run_warn(load->run, _("The series holds acquisitions that overlap; only %s was read"),
                 entry->id);
  else if (entry->n_parts > 1 && entry->kind != VLX_SERIES_KIND_LABELS)
    vlx_run_warn(load->run,
                 _("Images of the series with another orientation or size were left out"));
  if (!by_uid && !entry->named)
    warn_of_others(self, entry, load);
  return TRUE;
}
