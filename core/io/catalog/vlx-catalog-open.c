#include "io/catalog/vlx-catalog-open-private.h"

#include "io/archive/vlx-archive-private.h"
#include "io/catalog/vlx-catalog-files-private.h"
#include "io/catalog/vlx-catalog-relations-private.h"
#include "io/volume/dicom/vlx-dicom-catalog-private.h"
#include "io/volume/dicom/vlx-dicom-sniff-private.h"
#include "io/volume/vlx-unwrap-private.h"
#include "io/zarr/vlx-zarr-catalog-private.h"

#include <glib/gi18n-lib.h>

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
  g_autoptr(GFile) root = vlx_archive_open(archive, load->file, load->run, error);
  /* A folder that was packed keeps the ids and the numbers of its series. */
  g_autoptr(GFile) top = root != NULL ? vlx_folder_skip_wrapper(root, load->run) : NULL;

  return top != NULL ? search(top, TRUE, load, error) : NULL;
}

VlxCatalog *
vlx_catalog_open_dicom(VlxSource *source, gboolean widely, VlxLoad *load, GError **error)
{
  gboolean is_file = load->file != NULL &&
                     g_file_query_file_type(load->file, 0, vlx_run_get_cancellable(load->run)) ==
                         G_FILE_TYPE_REGULAR;
  g_autoptr(GFile) folder = is_file ? g_file_get_parent(load->file) : NULL;

  if (folder != NULL && vlx_folder_is_indexed_by(load->file))
    return vlx_catalog_search(folder, load, error);
  return vlx_dicom_open(source, folder, widely, load, error);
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
    self->result = vlx_catalog_open_dicom(source, self->widely, &self->load, error);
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
