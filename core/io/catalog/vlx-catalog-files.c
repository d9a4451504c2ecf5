#include "io/catalog/vlx-catalog-files-private.h"

#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-resume-private.h"
#include "io/zarr/vlx-zarr-catalog-private.h"
#include "io/zarr/vlx-zarr-load-private.h"

#include <glib/gi18n-lib.h>

#define STRAY_PICTURES 2 /* so few are more likely screenshots than slices */
#define LABELS_NAME "(^|[^a-z])(labels?|masks?|seg|segmentations?|atlas|aseg|rois?)(Tr|[^a-z])"

gboolean
vlx_name_suggests_labels(const char *name)
{
  return g_regex_match_simple(LABELS_NAME, name, G_REGEX_CASELESS, 0);
}

static gboolean
read_file(GFile *file, VlxLoad *load, GError **error)
{
  g_autoptr(VlxSource) source = vlx_source_open(file, load->run, error);

  load->file = file;
  if (load->resume != NULL)
    vlx_resume_note(load->resume, file, TRUE);
  return source != NULL && vlx_formats_read(source, load, error);
}

gboolean
vlx_entry_read_files(const VlxEntry *self, VlxLoad *load, GError **error)
{
  if (self->form == VLX_ENTRY_STORE)
    return vlx_zarr_read_entry(self, load, error);
  if (self->form == VLX_ENTRY_PICTURES)
    return vlx_slices_read_files(self->files, load, error);
  if (read_file(self->files->pdata[0], load, error))
    return TRUE;
  vlx_prefix_error(error, self->id);
  return FALSE;
}

/* Reads no more than the header, by asking for a frame that no file has. Returns the fault, if the
 * file has one. */
static GError *
probe(GFile *file, VlxRun *run, VlxLoad *load)
{
  g_autoptr(VlxRun) silent = vlx_run_new(vlx_run_get_cancellable(run));
  GError *fault = NULL;

  vlx_load_init(load, silent, file);
  load->frame = G_MAXINT32;
  load->for_study = TRUE;
  if (!read_file(file, load, &fault) && g_error_matches(fault, VLX_ERROR, VLX_ERROR_INVALID))
    g_clear_error(&fault);
  load->run = NULL;
  return fault;
}

static char *
name_below(GFile *top, GFile *file)
{
  g_autoptr(GString) name = g_string_new(NULL);

  for (g_autoptr(GFile) step = g_object_ref(file); step != NULL && !g_file_equal(step, top);) {
    g_autofree char *part = g_file_get_basename(step);
    g_autoptr(GFile) child = step;
    g_string_prepend(g_string_prepend(name, name->len > 0 ? "/" : ""), part);
    step = g_file_get_parent(child);
  }
  return g_filename_display_name(name->len > 0 ? name->str : ".");
}

static VlxEntry *
add(VlxCatalog *self, VlxEntryForm form, const char *name, const VlxLoad *header)
{
  const guint64 *size = header->size;
  g_autofree char *summary =
      g_strdup_printf("“%s”, %" G_GUINT64_FORMAT "×%" G_GUINT64_FORMAT "×%" G_GUINT64_FORMAT, name,
                      size[0], size[1], size[2]);
  VlxEntry *entry = vlx_catalog_add(self, form, name, summary);

  g_free(entry->name);
  entry->name = g_strdup(name);
  memcpy(entry->grid.size, size, sizeof entry->grid.size);
  entry->frames = MIN(header->frames, G_MAXINT32);
  return entry;
}

static void
add_volume(VlxCatalog *self, GFile *top, GFile *file, VlxRun *run)
{
  g_autofree char *name = name_below(top, file);
  g_auto(VlxLoad) header;
  GError *fault = probe(file, run, &header);
  VlxEntry *entry = add(self, VLX_ENTRY_FILE, name, &header);
  gboolean is_labels = (header.labels != NULL && !vlx_transfer_function_is_empty(header.labels)) ||
                       vlx_name_suggests_labels(name);

  entry->files = g_ptr_array_new_with_free_func(g_object_unref);
  g_ptr_array_add(entry->files, g_object_ref(file));
  entry->kind = is_labels ? VLX_SERIES_KIND_LABELS : VLX_SERIES_KIND_IMAGE;
  entry->standing = is_labels ? VLX_STANDING_LABELS : VLX_STANDING_FILE;
  entry->bulk = header.size[0] * header.size[1] * header.size[2];
  if (fault == NULL)
    return;
  g_free(entry->description);
  entry->description = g_strdup_printf("“%s”", name);
  vlx_prefix_error(&fault, name);
  entry->fault = fault;
  entry->kind = VLX_SERIES_KIND_UNREADABLE;
  entry->standing = VLX_STANDING_NONE;
  entry->listed = FALSE;
  entry->grid = (VlxGrid){0};
  entry->frames = 0;
}

static gboolean
are_numbered(GPtrArray *pictures)
{
  guint count = 0;

  for (guint i = 0; i < pictures->len; i++) {
    g_autofree char *name = g_file_get_basename(pictures->pdata[i]);
    count += strpbrk(name, "0123456789") != NULL;
  }
  return count > STRAY_PICTURES;
}

/* Beside DICOM, pictures are screenshots or the icons of a viewing program, unless they lie
 * numbered in the top folder. */
static void
add_pictures(VlxCatalog *self, GFile *top, GPtrArray *pictures, const VlxFinds *finds, VlxRun *run)
{
  g_autoptr(GFile) folder = g_file_get_parent(pictures->pdata[0]);
  gboolean on_top = g_file_equal(folder, top);
  gboolean are_slices = on_top && !finds->has_index && are_numbered(pictures) &&
                        (finds->dicom->len < 2 || !g_file_has_parent(finds->dicom->pdata[1], top));

  if (finds->dicom->len > 0 && !are_slices && self->entries->len > 0)
    return;

  g_auto(VlxLoad) header;
  g_autoptr(GError) fault = probe(pictures->pdata[0], run, &header);
  if (fault == NULL && (header.size[2] > 1 || header.frames > 1)) {
    for (guint i = 0; i < pictures->len; i++)
      add_volume(self, top, pictures->pdata[i], run);
    return;
  }
  /* Beside a volume, a picture or two are its previews. */
  if (finds->volumes->len > 0 && pictures->len <= STRAY_PICTURES)
    return;

  g_autofree char *name = name_below(top, folder);
  header.size[2] = pictures->len;
  VlxEntry *entry = add(self, VLX_ENTRY_PICTURES, name, &header);
  entry->files = g_ptr_array_ref(pictures);
  entry->standing = are_slices ? VLX_STANDING_VOLUME : VLX_STANDING_PICTURES;
  entry->bulk = (guint64)pictures->len << 30;
}

gboolean
vlx_catalog_add_files(VlxCatalog *self, GFile *top, const VlxFinds *finds, VlxRun *run,
                      GError **error)
{
  for (guint i = 0; i < finds->pictures->len && vlx_run_check(run, NULL); i++)
    add_pictures(self, top, finds->pictures->pdata[i], finds, run);
  for (guint i = 0; i < finds->volumes->len && vlx_run_check(run, NULL); i++)
    add_volume(self, top, finds->volumes->pdata[i], run);
  for (guint i = 0; i < finds->stores->len && vlx_run_check(run, NULL); i++) {
    g_autofree char *name = name_below(top, finds->stores->pdata[i]);
    vlx_zarr_add_entries(self, finds->stores->pdata[i], name, run);
  }
  return vlx_run_check(run, error);
}
