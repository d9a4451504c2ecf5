#include "io/catalog/vlx-catalog-private.h"

static void
entry_free(gpointer data)
{
  VlxEntry *self = data;

  g_free(self->id);
  g_free(self->description);
  g_free(self->modality);
  g_free(self->name);
  g_clear_error(&self->fault);
  g_clear_pointer(&self->files, g_ptr_array_unref);
  g_free(self->location);
  g_free(self->path);
  g_free(self->uid);
  g_free(self->study);
  g_free(self->frame_of_reference);
  g_free(self->referenced_uid);
  g_strfreev(self->patient);
  g_clear_pointer(&self->places, g_array_unref);
  g_free(self);
}

VlxCatalog *
vlx_catalog_new(void)
{
  VlxCatalog *self = g_atomic_rc_box_new0(VlxCatalog);

  self->entries = g_ptr_array_new_with_free_func(entry_free);
  return self;
}

VlxCatalog *
vlx_catalog_ref(VlxCatalog *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
vlx_catalog_settle(VlxCatalog *self)
{
  if (self->scan != NULL)
    self->free_scan(g_steal_pointer(&self->scan));
}

static void
catalog_clear(gpointer data)
{
  VlxCatalog *self = data;

  vlx_catalog_settle(self);
  g_ptr_array_unref(self->entries);
  g_clear_pointer(&self->strays, g_ptr_array_unref);
}

void
vlx_catalog_unref(VlxCatalog *self)
{
  g_atomic_rc_box_release_full(self, catalog_clear);
}

VlxEntry *
vlx_catalog_add(VlxCatalog *self, VlxEntryForm form, const char *id, const char *description)
{
  VlxEntry *entry = g_new(VlxEntry, 1);

  *entry = (VlxEntry){.form = form,
                      .id = g_utf8_make_valid(id, -1),
                      .description = g_utf8_make_valid(description, -1),
                      .modality = g_strdup(""),
                      .name = g_strdup(""),
                      .listed = TRUE};
  g_ptr_array_add(self->entries, entry);
  return entry;
}

gboolean
vlx_catalog_has_dicom(const VlxCatalog *self)
{
  for (guint i = 0; i < self->entries->len; i++)
    if (vlx_catalog_get(self, i)->form == VLX_ENTRY_DICOM)
      return TRUE;
  return FALSE;
}

gboolean
vlx_catalog_is_loose(const VlxCatalog *self)
{
  return !self->is_archive && !self->is_store && !vlx_catalog_has_dicom(self) &&
         (self->main->form == VLX_ENTRY_FILE || self->main->form == VLX_ENTRY_STORE);
}
