/* One file, and asking the helper for its header. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"
#include "io/volume/vlx-unwrap-private.h"

#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define MAX_SENT_HEADER (256 << 20) /* bytes */

VlxHelpers *
vlx_dicom_helpers_new(VlxRun *run, GError **error)
{
#define NUMBER(name, number) number,
  static const guint32 tags[] = {VLX_DICOM_TAGS(NUMBER)};
#undef NUMBER

  return vlx_helpers_new(tags, G_N_ELEMENTS(tags), run, error);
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
  self->size = vlx_source_tell(source);
  return TRUE;
}

/* Leaves the path NULL unless the helper can read the file as it is. */
static void
find_path(VlxDicomFile *self)
{
  const char *name = g_file_peek_path(self->origin);
  /* A name like /dev/stdin would mean something else to the helper. */
  g_autofree char *path = name != NULL ? realpath(name, NULL) : NULL;
  int fd = path != NULL ? open(path, O_RDONLY | O_CLOEXEC) : -1;
  char head[3];

  if (fd < 0)
    return;
  if (read(fd, head, 3) != 3 || (memcmp(head, "\x1f\x8b", 2) != 0 && memcmp(head, "BZh", 3) != 0))
    self->path = g_steal_pointer(&path);
  off_t end = lseek(fd, 0, SEEK_END);
  self->size = MAX(end, 0);
  close(fd);
}

VlxDicomFile *
vlx_dicom_file_new(GFile *origin, VlxSource *source, VlxRun *run, GError **error)
{
  VlxDicomFile *self = g_new0(VlxDicomFile, 1);

  self->origin = origin != NULL ? g_object_ref(origin) : NULL;
  self->slices = g_array_new(FALSE, FALSE, sizeof(VlxSlice));
  if (source == NULL)
    find_path(self);
  if (source == NULL || copy_to_disk(self, source, error))
    return self;
  vlx_dicom_file_free(self);
  return NULL;
}

VlxSource *
vlx_dicom_file_open(const VlxDicomFile *self, VlxRun *run, GError **error)
{
  if (self->path == NULL)
    return vlx_unwrap_file(self->origin, run, error);

  g_autoptr(GFile) file = g_file_new_for_path(self->path);
  return vlx_source_open(file, run, error);
}

/* *@size is set, if the bytes are sent. */
static gboolean
ask(const VlxDicomFile *self, VlxHelper *helper, char request, guint64 *size, VlxDicomReply *reply,
    GError **error)
{
  if (self->path != NULL)
    return vlx_helper_ask(helper, request, self->path, reply, error);

  g_autoptr(VlxSource) source = vlx_dicom_file_open(self, vlx_helper_get_run(helper), error);
  guint64 most = request == VLX_DICOM_ASK_PIXELS ? VLX_DICOM_MAX_DECODED : MAX_SENT_HEADER, rest;
  if (source == NULL || !vlx_helper_send(helper, request, source, most, error))
    return FALSE;
  rest = vlx_source_left(source);
  if (rest == VLX_UNKNOWN_SIZE && !(vlx_source_drain(source, VLX_DICOM_MAX_DECODED, &rest, error) &&
                                    vlx_dicom_check_decoded_size(vlx_source_tell(source), error))) {
    vlx_helper_stop(helper);
    return FALSE;
  }
  *size = vlx_source_tell(source) + (vlx_source_is_decoded(source) ? 0 : rest);
  return vlx_helper_receive(helper, reply, sizeof *reply, error);
}

gboolean
vlx_dicom_file_ask(const VlxDicomFile *self, VlxHelper *helper, char request, VlxDicomReply *reply,
                   GError **error)
{
  return ask(self, helper, request, &(guint64){0}, reply, error);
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
  g_free(self->patient_name);
  g_free(self->patient_id);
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

/* A file with any other fault is sound, but cannot be shown. */
static gboolean
is_damaged(const VlxDicomFile *self)
{
  return g_error_matches(self->fault, VLX_ERROR, VLX_ERROR_CORRUPT);
}

static VlxDicomSet *
receive_set(VlxHelper *helper, const VlxDicomReply *reply, GError **error)
{
  g_autofree char *records = vlx_try_alloc(reply->length, 1, error);
  if (records != NULL && vlx_helper_receive(helper, records, reply->length, error))
    return vlx_dicom_set_new_take(g_steal_pointer(&records), reply->length, error);
  vlx_helper_stop(helper);
  return NULL;
}

typedef struct {
  const VlxDicomFile *file;
  VlxDicomSet *set;
} SetRequest;

static gboolean
read_set(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  SetRequest *request = data;
  VlxDicomReply reply;
  g_autoptr(VlxDicomSet) set =
      vlx_dicom_file_ask(request->file, helper, VLX_DICOM_ASK_ALL, &reply, error)
          ? receive_set(helper, &reply, error)
          : NULL;

  if (set != NULL && reply.status != VLX_DICOM_OK)
    return vlx_fail(error, CORRUPT, _("The DICOM header is truncated or corrupt"));
  request->set = g_steal_pointer(&set);
  return request->set != NULL;
}

VlxDicomSet *
vlx_dicom_file_read_set(const VlxDicomFile *self, VlxHelpers *helpers, GError **error)
{
  SetRequest request = {self};

  vlx_helpers_foreach(helpers, 1, 1, read_set, &request, error);
  return request.set;
}

gboolean
vlx_dicom_file_scan(VlxDicomFile *self, VlxHelper *helper, GError **error)
{
  VlxDicomReply reply;
  g_autoptr(VlxDicomSet) set =
      ask(self, helper, VLX_DICOM_ASK_HEADER, &self->size, &reply, &self->fault)
          ? receive_set(helper, &reply, &self->fault)
          : NULL;

  if (set != NULL) {
    self->plain_start = reply.header_end;
    vlx_dicom_file_describe(self, set, reply.status == VLX_DICOM_OK);
    if (!self->starved)
      return TRUE;
  }
  if (is_damaged(self))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&self->fault));
  vlx_dicom_file_blame(self, error);
  return FALSE;
}
