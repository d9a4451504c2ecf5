#include "io/catalog/vlx-catalog-read-private.h"

#include "io/catalog/vlx-catalog-choice-private.h"
#include "io/catalog/vlx-catalog-files-private.h"
#include "io/volume/dicom/vlx-dicom-catalog-private.h"

#include <glib/gi18n-lib.h>

/* The series that the file itself has are not those of the catalog. */
static gboolean
read_among_others(const VlxEntry *entry, VlxLoad *load, GError **error)
{
  gboolean ok = vlx_entry_read_files(entry, load, error);

  g_ptr_array_set_size(load->series_ids, 0);
  g_ptr_array_set_size(load->series_descriptions, 0);
  return ok;
}

/* A layer of a segmentation, or its fractions, are asked for as a series where it is the main one.
 */
static gboolean
asks_for_layer(const VlxCatalog *self, const VlxLoad *load)
{
  return load->series != NULL &&
         (g_str_has_prefix(load->series, "layer") || g_str_equal(load->series, "fractions")) &&
         self->main->kind == VLX_SERIES_KIND_LABELS && self->main->form == VLX_ENTRY_DICOM;
}

static gboolean
read_entry(const VlxCatalog *self, const VlxEntry *entry, VlxLoad *load, GError **error)
{
  if (load->series == NULL && !load->knows_series && vlx_catalog_is_loose(self)) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("The folder holds no DICOM files, and no TIFF or PNG slices; open one of its "
                  "files, such as “%s”"),
                entry->id);
    return FALSE;
  }
  if (!entry->listed) {
    g_propagate_error(error, g_error_copy(entry->fault));
    return FALSE;
  }
  if (!vlx_catalog_check_choice(self, entry, load, error))
    return FALSE;
  if (!asks_for_layer(self, load))
    load->series = NULL;
  if (entry->form != VLX_ENTRY_DICOM)
    return read_among_others(entry, load, error);
  if (entry->kind == VLX_SERIES_KIND_LABELS && entry->image != NULL &&
      !vlx_grid_is_set(&load->reference))
    load->reference = entry->image->grid;
  return vlx_dicom_read_entry(self, entry, load, error);
}

gboolean
vlx_catalog_read(VlxCatalog *self, VlxLoad *load, GError **error)
{
  load->catalog = vlx_catalog_ref(self);
  if (self->is_transparent)
    return vlx_entry_read_files(load->entry = self->main, load, error);

  load->entry = asks_for_layer(self, load) ? self->main : vlx_catalog_choose(self, load, error);
  gboolean ok = load->entry != NULL && read_entry(self, load->entry, load, error);

  for (guint i = 0; i < self->entries->len && vlx_catalog_get(self, i)->listed; i++) {
    const VlxEntry *entry = vlx_catalog_get(self, i);
    load->chosen = entry == load->entry ? i : load->chosen;
    vlx_load_add_series(load, entry->id, entry->description);
  }
  return ok;
}
