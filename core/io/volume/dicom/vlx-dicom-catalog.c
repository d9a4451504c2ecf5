#include "io/volume/dicom/vlx-dicom-catalog-private.h"

#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-catalog-relations-private.h"
#include "io/catalog/vlx-folder-private.h"
#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

#define SCAN_BATCH 64 /* headers take about as long as starting a helper */

/* The headers of some files. */
struct VlxDicomScan {
  VlxHelpers *helpers;
  GPtrArray *files;
  GPtrArray *stacks; /* NULL until the last file has been scanned */
};

static VlxDicomScan *
scan_new(VlxRun *run, GError **error)
{
  VlxDicomScan self = {vlx_dicom_helpers_new(run, error)};

  if (self.helpers == NULL)
    return NULL;
  self.files = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_dicom_file_free);
  return g_memdup2(&self, sizeof self);
}

static void
scan_free(VlxDicomScan *self)
{
  for (guint i = 0; i < self->files->len; i++)
    vlx_dicom_file_drop_copy(self->files->pdata[i]);
  vlx_helpers_free(self->helpers);
  g_clear_pointer(&self->stacks, g_ptr_array_unref);
  g_ptr_array_unref(self->files);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxDicomScan, scan_free)

typedef struct {
  VlxLoad *load;
  GPtrArray *files;
  guint first;
} Scanning;

static gboolean
scan_file(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  Scanning *self = data;

  vlx_load_progress(self->load, VLX_DICOM_SCAN_SHARE * index / self->files->len);
  return vlx_dicom_file_scan(self->files->pdata[self->first + index], helper, error);
}

static gboolean
scan_from(VlxDicomScan *self, guint first, VlxLoad *load, GError **error)
{
  return vlx_helpers_foreach(self->helpers, self->files->len - first, SCAN_BATCH, scan_file,
                             &(Scanning){load, self->files, first}, error);
}

static gboolean
add_file(VlxDicomScan *self, GFile *origin, VlxSource *source, VlxRun *run, GError **error)
{
  VlxDicomFile *file = vlx_dicom_file_new(origin, source, run, error);

  vlx_run_note_file(run, origin);
  if (file != NULL)
    g_ptr_array_add(self->files, file);
  return file != NULL;
}

static gboolean
scan_files(VlxDicomScan *self, GPtrArray *origins, GFile *except, VlxLoad *load, GError **error)
{
  guint first = self->files->len;

  for (guint i = 0; i < origins->len; i++)
    if ((except == NULL || !g_file_equal(origins->pdata[i], except)) &&
        !add_file(self, origins->pdata[i], NULL, load->run, error))
      return FALSE;
  return scan_from(self, first, load, error);
}

/* Takes over @scan. */
static gboolean
list_series(VlxCatalog *catalog, VlxDicomScan *scan, GFile *top, VlxRun *run, GError **error)
{
  catalog->scan = scan;
  catalog->free_scan = scan_free;
  catalog->maker = run;
  scan->stacks = vlx_dicom_group(scan->files);
  vlx_dicom_list(catalog, scan->files, scan->stacks, top);
  return catalog->entries->len > 0 ||
         vlx_dicom_report_fault(scan->files->pdata[scan->files->len - 1], error);
}

gboolean
vlx_dicom_add_files(VlxCatalog *catalog, GPtrArray *files, GFile *top, VlxLoad *load,
                    GError **error)
{
  g_autoptr(VlxDicomScan) scan = scan_new(load->run, error);

  return scan != NULL && scan_files(scan, files, NULL, load, error) &&
         list_series(catalog, g_steal_pointer(&scan), top, load->run, error);
}

static gboolean
scan_folder(VlxDicomScan *self, GFile *folder, VlxLoad *load, GError **error)
{
  g_auto(VlxFinds) finds = vlx_finds_new();

  if (!vlx_folder_search(folder, FALSE, load->run, &finds, NULL))
    vlx_run_warn(load->run, _("The folder could not be searched for the other slices"));
  return scan_files(self, finds.dicom, load->file, load, error);
}

/* 2 if @file is of the series that @named refers to, 1 if it is a scan in its frame, or else 0. */
static int
measure_kinship(const VlxDicomFile *named, const VlxDicomFile *file)
{
  if (file->fault != NULL || file->kind != VLX_DICOM_IMAGE)
    return 0;
  if (named->referenced_series[0] != '\0' && g_str_equal(named->referenced_series, file->series))
    return 2;
  return named->frame_of_reference[0] != '\0' && !g_str_equal(named->series, file->series) &&
         g_str_equal(named->frame_of_reference, file->frame_of_reference);
}

/* Archives of studies keep each series in a folder of its own. One file of each tells which it is.
 */
static gboolean
scan_neighbours(VlxDicomScan *self, GFile *folder, VlxLoad *load, GError **error)
{
  const VlxDicomFile *named = self->files->pdata[0];
  guint first = self->files->len;
  int best = 0;

  for (guint i = 1; i < first; i++)
    if (measure_kinship(named, self->files->pdata[i]) > (named->referenced_series[0] != '\0'))
      return TRUE;

  g_autoptr(GPtrArray) neighbours = vlx_folder_list_neighbours(folder, load->run);
  for (guint i = 0; i < neighbours->len; i++) {
    g_autoptr(GFile) sample = vlx_folder_find_dicom(neighbours->pdata[i], load->run);
    if (sample != NULL && !add_file(self, sample, NULL, NULL, error))
      return FALSE;
  }
  if (!scan_from(self, first, load, error))
    return FALSE;

  g_ptr_array_set_size(neighbours, 0);
  for (guint i = first; i < self->files->len; i++) {
    const VlxDicomFile *sample = self->files->pdata[i];
    int kinship = measure_kinship(named, sample);
    if (kinship > best)
      g_ptr_array_set_size(neighbours, 0);
    best = MAX(best, kinship);
    if (kinship > 0 && kinship == best)
      g_ptr_array_add(neighbours, g_file_get_parent(sample->origin));
  }
  g_ptr_array_set_size(self->files, (int)first);
  for (guint i = 0; i < neighbours->len; i++)
    if (!scan_folder(self, neighbours->pdata[i], load, error))
      return FALSE;
  return TRUE;
}

static gboolean
scan_around(VlxDicomScan *self, GFile *folder, gboolean widely, VlxLoad *load, GError **error)
{
  const VlxDicomFile *named = self->files->pdata[0];
  gboolean is_labels = vlx_dicom_is_labels(named);

  if (named->fault != NULL)
    return vlx_dicom_report_fault(named, error);
  /* An image with no position is part of no volume. */
  if (folder == NULL || !(is_labels || g_array_index(named->slices, VlxSlice, 0).placed))
    return TRUE;
  return scan_folder(self, folder, load, error) &&
         (!widely || !(is_labels || vlx_dicom_is_overlay(named)) ||
          scan_neighbours(self, folder, load, error));
}

VlxCatalog *
vlx_dicom_open(VlxSource *source, GFile *folder, gboolean widely, VlxLoad *load, GError **error)
{
  g_autoptr(VlxDicomScan) scan = scan_new(load->run, error);
  g_autoptr(VlxCatalog) catalog = vlx_catalog_new();
  /* A gzipped file that is named may hold a whole time series, and is unpacked just once. */
  gboolean is_plain = folder != NULL && !vlx_source_is_decoded(source);
  if (scan == NULL || !add_file(scan, load->file, is_plain ? NULL : source, load->run, error))
    return NULL;
  ((VlxDicomFile *)scan->files->pdata[0])->named = TRUE;
  if (!scan_from(scan, 0, load, error) || !scan_around(scan, folder, widely, load, error) ||
      !list_series(catalog, g_steal_pointer(&scan), folder, load->run, error))
    return NULL;
  vlx_catalog_complete(catalog);
  return g_steal_pointer(&catalog);
}

/* The headers of the entry's series alone, and of the files that might be damaged slices of it. */
static VlxDicomScan *
scan_again(const VlxCatalog *catalog, const VlxEntry *entry, VlxLoad *load, GError **error)
{
  if (entry->files->len == 0) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("The stream has been read already, and cannot go back"));
    return NULL;
  }

  g_autoptr(VlxDicomScan) scan = scan_new(load->run, error);
  if (scan == NULL || !scan_files(scan, entry->files, NULL, load, error) ||
      !scan_files(scan, catalog->strays, NULL, load, error))
    return NULL;
  ((VlxDicomFile *)scan->files->pdata[0])->named =
      load->file != NULL && g_file_equal(load->file, entry->files->pdata[0]);
  scan->stacks = vlx_dicom_group(scan->files);
  return g_steal_pointer(&scan);
}

gboolean
vlx_dicom_read_entry(const VlxCatalog *catalog, const VlxEntry *entry, VlxLoad *load,
                     GError **error)
{
  const VlxDicomScan *kept = catalog->maker == load->run ? catalog->scan : NULL;
  g_autoptr(VlxDicomScan) fresh = kept == NULL ? scan_again(catalog, entry, load, error) : NULL;
  const VlxDicomScan *scan = kept != NULL ? kept : fresh;

  if (scan == NULL)
    return FALSE;
  for (guint i = 0; i < scan->stacks->len; i++) {
    VlxDicomStack *stack = scan->stacks->pdata[i];
    g_autofree char *id = g_utf8_make_valid(stack->id, -1);
    if (g_str_equal(id, entry->id))
      return vlx_dicom_read_stack(scan->files, scan->stacks, stack, scan->helpers, load, error);
  }
  return vlx_fail(error, INVALID, _("The files of the series have changed since they were found"));
}

gboolean
vlx_dicom_read_place(const VlxSlicePlace *place, VlxLoad *load, GError **error)
{
  g_autoptr(VlxDicomScan) scan = scan_new(load->run, error);
  g_autoptr(GPtrArray) one = g_ptr_array_new();

  if (scan == NULL || !add_file(scan, place->file, NULL, load->run, error) ||
      !scan_from(scan, 0, load, error))
    return FALSE;

  const VlxDicomFile *file = scan->files->pdata[0];
  if (file->fault != NULL)
    return vlx_dicom_report_fault(file, error);
  g_ptr_array_add(one,
                  &g_array_index(file->slices, VlxSlice, MIN(place->slice, file->slices->len - 1)));
  load->size[0] = file->columns / file->tiles_across;
  load->size[1] = file->rows / file->tiles_across;
  load->components = file->components;
  return vlx_dicom_decode(one, FALSE, 0, scan->helpers, load, error);
}
