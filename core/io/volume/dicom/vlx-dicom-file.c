/* One file, and asking the helper for its header. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#define MAX_DECODED G_MAXUINT32 /* bytes; what GDCM can count */

VlxHelpers *
vlx_dicom_helpers_new(VlxRun *run, GError **error)
{
#define NUMBER(name, number) number,
  static const guint32 tags[] = {VLX_DICOM_TAGS(NUMBER)};
#undef NUMBER

  return vlx_helpers_new(tags, G_N_ELEMENTS(tags), run, error);
}

gboolean
vlx_dicom_check_decoded_size(double bytes, GError **error)
{
  return bytes <= MAX_DECODED ||
         vlx_fail(error, TOO_LARGE,
                  _("The compressed DICOM file is past the limit of 4 GiB once decoded"));
}

static gboolean
copy_to_disk(VlxDicomFile *self, VlxSource *source, GError **error)
{
  g_autoptr(GFileIOStream) stream = NULL;
  g_autoptr(GFile) copy = g_file_new_tmp("volumex-XXXXXX", &stream, error);
  guint8 chunk[65536];

  if (copy == NULL)
    return FALSE;
  self->path = g_file_get_path(copy);
  self->temporary = TRUE;
  for (gsize got = sizeof chunk; got == sizeof chunk;)
    if (!vlx_source_read_some(source, chunk, sizeof chunk, &got, error) ||
        (vlx_source_is_decoded(source) &&
         !vlx_dicom_check_decoded_size(vlx_source_tell(source), error)) ||
        !g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(stream)), chunk, got,
                                   NULL, NULL, error))
      return FALSE;
  return TRUE;
}

VlxDicomFile *
vlx_dicom_file_new(GFile *origin, VlxSource *source, VlxRun *run, GError **error)
{
  VlxDicomFile *self = g_new0(VlxDicomFile, 1);

  self->origin = origin != NULL ? g_object_ref(origin) : NULL;
  self->slices = g_array_new(FALSE, FALSE, sizeof(VlxSlice));
  /* A name like /dev/stdin would mean something else to the helper. */
  if (source == NULL && g_file_peek_path(origin) != NULL &&
      (self->path = realpath(g_file_peek_path(origin), NULL)) != NULL)
    return self;

  g_autoptr(VlxSource) bytes =
      source != NULL ? vlx_source_ref(source) : vlx_source_open(origin, run, error);
  if (bytes != NULL && copy_to_disk(self, bytes, error))
    return self;
  vlx_dicom_file_free(self);
  return NULL;
}

void
vlx_dicom_file_drop_copy(VlxDicomFile *self)
{
  if (self->temporary && !self->gone)
    g_unlink(self->path);
  self->gone = self->temporary;
}

void
vlx_dicom_file_free(VlxDicomFile *self)
{
  vlx_dicom_file_drop_copy(self);
  g_clear_pointer(&self->decoded, g_bytes_unref);
  g_clear_object(&self->origin);
  g_clear_error(&self->fault);
  g_free(self->path);
  g_free(self->study);
  g_free(self->series);
  g_free(self->instance);
  g_free(self->sop_class);
  g_free(self->image_type);
  g_free(self->modality);
  g_free(self->description);
  g_free(self->frame_of_reference);
  g_free(self->referenced_series);
  g_free(self->unit);
  g_free(self->pet);
  g_clear_pointer(&self->tables, g_ptr_array_unref);
  g_array_unref(self->slices);
  g_free(self);
}

void
vlx_dicom_file_blame(const VlxDicomFile *self, GError **error)
{
  g_autofree char *name = self->named ? NULL : g_file_get_basename(self->origin);

  if (name != NULL)
    vlx_prefix_error(error, name);
}

gboolean
vlx_dicom_is_damaged(const VlxDicomFile *self)
{
  return g_error_matches(self->fault, VLX_ERROR, VLX_ERROR_CORRUPT);
}

gboolean
vlx_dicom_is_labels(const VlxDicomFile *self)
{
  return self->kind == VLX_DICOM_SEGMENTATION || self->kind == VLX_DICOM_STRUCTURES;
}

static VlxDicomSet *
ask_for_set(VlxHelper *helper, char request, const char *path, VlxDicomReply *reply, GError **error)
{
  if (!vlx_helper_ask(helper, request, path, reply, error))
    return NULL;

  g_autofree char *records = vlx_try_alloc(reply->length, 1, error);
  if (records != NULL && vlx_helper_receive(helper, records, reply->length, error))
    return vlx_dicom_set_new_take(g_steal_pointer(&records), reply->length, error);
  vlx_helper_stop(helper);
  return NULL;
}

typedef struct {
  const char *path;
  VlxDicomSet *set;
} SetRequest;

static gboolean
read_set(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  SetRequest *request = data;
  VlxDicomReply reply;
  g_autoptr(VlxDicomSet) set = ask_for_set(helper, VLX_DICOM_ASK_ALL, request->path, &reply, error);

  if (set != NULL && reply.status != VLX_DICOM_OK)
    return vlx_fail(error, CORRUPT, _("The DICOM header is truncated or corrupt"));
  request->set = g_steal_pointer(&set);
  return request->set != NULL;
}

VlxDicomSet *
vlx_dicom_file_read_set(const VlxDicomFile *self, VlxHelpers *helpers, GError **error)
{
  SetRequest request = {self->path};

  vlx_helpers_foreach(helpers, 1, 1, read_set, &request, error);
  return request.set;
}

gboolean
vlx_dicom_file_scan(VlxDicomFile *self, VlxHelper *helper, GError **error)
{
  VlxDicomReply reply;
  g_autoptr(VlxDicomSet) set =
      ask_for_set(helper, VLX_DICOM_ASK_HEADER, self->path, &reply, &self->fault);

  if (set != NULL) {
    self->plain_start = reply.header_end;
    vlx_dicom_file_describe(self, set, reply.status == VLX_DICOM_OK);
    if (!self->starved)
      return TRUE;
  }
  if (vlx_dicom_is_damaged(self))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&self->fault));
  vlx_dicom_file_blame(self, error);
  return FALSE;
}
