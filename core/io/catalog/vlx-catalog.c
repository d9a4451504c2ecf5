#include "io/catalog/vlx-catalog-private.h"

#include "io/archive/vlx-archive-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/zarr/vlx-zarr-private.h"

#include <glib/gi18n-lib.h>

static void
entry_free(gpointer data)
{
  VlxEntry *self = data;

  g_free(self->id);
  g_free(self->summary);
  g_free(self->modality);
  g_free(self->description);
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
    vlx_dicom_scan_free(g_steal_pointer(&self->scan));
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
vlx_catalog_add(VlxCatalog *self, VlxEntryForm form, const char *id, const char *summary)
{
  VlxEntry *entry = g_new(VlxEntry, 1);

  *entry = (VlxEntry){.form = form,
                      .id = g_utf8_make_valid(id, -1),
                      .summary = g_utf8_make_valid(summary, -1),
                      .modality = g_strdup(""),
                      .description = g_strdup(""),
                      .listed = TRUE};
  g_ptr_array_add(self->entries, entry);
  return entry;
}

static int
listed_first(gconstpointer a, gconstpointer b)
{
  return (*(VlxEntry **)b)->listed - (*(VlxEntry **)a)->listed;
}

static gboolean
has_dicom(const VlxCatalog *self)
{
  for (guint i = 0; i < self->entries->len; i++)
    if (vlx_catalog_get(self, i)->form == VLX_ENTRY_DICOM)
      return TRUE;
  return FALSE;
}

/* Whether it is a folder in which some volumes merely happen to lie. */
static gboolean
is_loose(const VlxCatalog *self)
{
  return !self->is_archive && !self->is_store && !has_dicom(self) &&
         (self->main->form == VLX_ENTRY_FILE || self->main->form == VLX_ENTRY_STORE);
}

void
vlx_catalog_complete(VlxCatalog *self)
{
  g_ptr_array_sort(self->entries, listed_first);
  for (guint i = 0; i < self->entries->len; i++) {
    VlxEntry *entry = vlx_catalog_get(self, i);
    if (entry->form != VLX_ENTRY_STORE)
      entry->image = vlx_entry_find_image(entry, self->entries);
    self->main = vlx_entry_outranks(entry, self->main) ? entry : self->main;
  }
  self->is_transparent = self->main != NULL && !has_dicom(self) && !is_loose(self) &&
                         (self->entries->len == 1 || self->main->standing == VLX_STANDING_VOLUME);
}

static VlxCatalog *
search(GFile *folder, gboolean is_archive, VlxLoad *load, GError **error)
{
  g_autoptr(VlxCatalog) self = vlx_catalog_new();
  g_auto(VlxFinds) finds = vlx_finds_new();
  g_autoptr(GError) fault = NULL;

  self->is_archive = is_archive;
  if (!vlx_folder_search(folder, TRUE, load->run, &finds, error))
    return NULL;
  /* DICOM that cannot be read at all, as in a build without GDCM, does not hide the other files. */
  if (finds.dicom->len > 0 && !vlx_dicom_add_files(self, finds.dicom, folder, load, &fault) &&
      !g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED) &&
      !g_error_matches(fault, VLX_ERROR, VLX_ERROR_CORRUPT)) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return NULL;
  }
  if (!vlx_catalog_add_files(self, folder, &finds, load->run, error))
    return NULL;
  vlx_catalog_complete(self);
  if (self->main != NULL && fault != NULL)
    vlx_run_warn(load->run, _("The DICOM files were left out: %s"), fault->message);
  if (self->main != NULL)
    return g_steal_pointer(&self);
  if (fault != NULL)
    g_propagate_error(error, g_steal_pointer(&fault));
  else
    g_set_error_literal(
        error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
        is_archive ? _("The archive holds no DICOM files, no volume, and no TIFF or PNG slices")
                   : _("The folder holds no DICOM files, no volume, and no TIFF or PNG slices"));
  return NULL;
}

VlxCatalog *
vlx_catalog_search(GFile *folder, VlxLoad *load, GError **error)
{
  return search(folder, FALSE, load, error);
}

VlxCatalog *
vlx_catalog_unpack(VlxSource *archive, VlxLoad *load, GError **error)
{
  g_autoptr(GFile) top = vlx_archive_open(archive, load->file, load->run, error);

  return top != NULL ? search(top, TRUE, load, error) : NULL;
}

typedef struct {
  VlxLoad load;
  gboolean widely;
  VlxCatalog *result;
} Opening;

static gboolean
open_source(VlxSource *packed, gpointer data, GError **error)
{
  Opening *self = data;
  guint8 head[VLX_SNIFF_BYTES + 1] = {0};
  gsize size = VLX_SNIFF_BYTES;

  if (vlx_archive_sniff(packed, self->load.file))
    return (self->result = vlx_catalog_unpack(packed, &self->load, error)) != NULL;

  VlxCodec codec = vlx_source_sniff(packed);
  g_autoptr(VlxSource) source =
      codec != VLX_CODEC_NONE ? vlx_source_decode(packed, codec, NULL) : vlx_source_ref(packed);
  const guint8 *start = source != NULL ? vlx_source_peek(source, &size, NULL) : NULL;
  if (start != NULL)
    memcpy(head, start, size);
  if (vlx_dicom_sniff(head) && self->load.file != NULL)
    self->result = vlx_dicom_open(source, self->widely, &self->load, error);
  return self->result != NULL;
}

VlxCatalog *
vlx_catalog_open(VlxOrigin *origin, gboolean widely, VlxRun *run, GError **error)
{
  GFile *file = vlx_origin_get_file(origin);
  g_autofree char *store = vlx_zarr_locate(origin);
  Opening self = {.widely = widely};

  if (vlx_origin_get_catalog(origin) != NULL)
    return vlx_catalog_ref(vlx_origin_get_catalog(origin));
  if (!vlx_origin_can_reread(origin, run))
    return NULL;
  vlx_load_init(&self.load, run, file);
  if (store != NULL)
    self.result = vlx_zarr_catalog_open(store, run, error);
  else if (file != NULL &&
           g_file_query_file_type(file, 0, vlx_run_get_cancellable(run)) == G_FILE_TYPE_DIRECTORY)
    self.result = vlx_catalog_search(file, &self.load, error);
  else
    vlx_origin_read(origin, run, open_source, &self, error);
  vlx_load_clear(&self.load);
  vlx_prefix_error(error, vlx_origin_get_name(origin));
  return self.result;
}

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
  if (load->series == NULL && !load->knows_series && is_loose(self)) {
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
    vlx_load_add_series(load, entry->id, entry->summary);
  }
  return ok;
}
