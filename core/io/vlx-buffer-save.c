#include "io/vlx-buffer-save.h"

#include "base/vlx-task-private.h"
#include "classify/vlx-analysis.h"
#include "geometry/segments/vlx-segments.h"
#include "io/picture/vlx-picture-write-private.h"
#include "io/vlx-replace-private.h"
#include "io/volume/vlx-label-table-private.h"
#include "io/volume/vlx-writers-private.h"

#include <glib/gi18n-lib.h>

static const struct {
  const char *suffix;
  VlxVolumeWriteFunc write;
} volume_formats[] = {
    {".nii", vlx_nifti_write},
    {".nii.gz", vlx_nifti_gzip_write},
    {".nrrd", vlx_nrrd_write},
};

static const char *const picture_suffixes[] = {".png", ".jpg",  ".jpeg", ".bmp",
                                               ".tif", ".tiff", NULL};

/* It holds a copy rather than a lock, so that a slow disk keeps no edit or frame waiting. */
typedef struct {
  char *path;
  VlxVolumeWriteFunc write; /* or: */
  const char *picture;      /* the name of the format */
  VlxBuffer *copy;
  GArray *labels; /* NULL unless the voxels are labels */
} Save;

static Save *
save_new(VlxBuffer *buffer, const char *path)
{
  Save *self = g_new0(Save, 1);
  g_autofree char *lower = g_ascii_strdown(path, -1);

  self->path = g_strdup(path);
  for (gsize i = 0; i < G_N_ELEMENTS(volume_formats); i++)
    if (g_str_has_suffix(lower, volume_formats[i].suffix))
      self->write = volume_formats[i].write;
  for (const char *const *suffix = picture_suffixes; *suffix != NULL; suffix++)
    if (g_str_has_suffix(lower, *suffix))
      self->picture = g_str_equal(*suffix, ".jpg")   ? "jpeg"
                      : g_str_equal(*suffix, ".tif") ? "tiff"
                                                     : *suffix + 1;
  self->copy = vlx_buffer_copy(buffer);
  if (vlx_buffer_has_overlaps(buffer))
    self->labels = vlx_label_table_new();
  return self;
}

static void
save_free(gpointer data)
{
  Save *self = data;

  g_free(self->path);
  g_clear_object(&self->copy);
  g_clear_pointer(&self->labels, g_array_unref);
  g_free(self);
}

static gboolean
write_contents(GOutputStream *stream, gpointer data, GCancellable *cancellable, GError **error)
{
  const Save *self = data;
  g_auto(VlxVoxels) voxels = {0};

  vlx_buffer_snapshot(self->copy, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  if (self->write != NULL)
    return self->write(&voxels, self->labels, stream, cancellable, error);
  return vlx_picture_write(&voxels, self->picture, stream, cancellable, error);
}

/* NRRD lists every label, and the other formats have one label in a voxel. */
static gboolean
prepare_labels(Save *self, GCancellable *cancellable, GError **error)
{
  gsize count;

  if (vlx_buffer_get_components(self->copy) > 1)
    return vlx_fail(error, INVALID, _("Labels can be saved only with one component"));
  if (self->write != vlx_nrrd_write) {
    g_autoptr(VlxBuffer) given = g_steal_pointer(&self->copy);
    self->copy = vlx_buffer_has_overlaps(given)
                     ? vlx_buffer_flatten_labels(given, cancellable, error)
                     : g_object_ref(given);
    return self->copy != NULL;
  }

  g_autofree gint64 *ids = vlx_buffer_list_labels(self->copy, &count, cancellable, error);
  if (ids == NULL)
    return FALSE;
  if (count > VLX_MAX_NAMED_LABELS)
    return vlx_fail(error, TOO_LARGE, _("There are too many labels for a NRRD segmentation"));
  vlx_label_table_complete(self->labels, ids, count);
  return TRUE;
}

static gboolean
save_run(gpointer data, GCancellable *cancellable, GError **error)
{
  Save *self = data;

  if (self->write == NULL && self->picture == NULL)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("Unknown format: the name must end in .nii, .nii.gz or .nrrd for a "
                          "volume, or in .png, .tif, .jpg or .bmp for a picture"));
  else if (vlx_buffer_is_empty(self->copy))
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("The buffer is empty"));
  else if ((self->labels == NULL || prepare_labels(self, cancellable, error)) &&
           vlx_replace_file(self->path, write_contents, self, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, self->path);
  return FALSE;
}

/**
 * vlx_buffer_save:
 * @self: a buffer
 * @path: (type filename): where to save it; its ending picks the format
 * @cancellable: (nullable): stops the saving
 * @error: a place for the error
 *
 * Saves a volume as .nii, .nii.gz or .nrrd, with its matrix and nothing about the patient; or one
 * slice of uint8, such as a rendered picture, as .png, .tif, .jpg or .bmp. A volume that came from
 * NIfTI keeps that file's sform code and intent. Labels that overlap are saved as by
 * [method@Buffer.save_labels].
 *
 * A picture may also be RGB or RGBA of uint16, and PNG and TIFF then keep all 16 bits. JPEG and BMP
 * have no transparency, and show the picture over black. All but BMP hold [property@Buffer:dpi].
 *
 * Returns: %FALSE if it failed, which leaves any old file whole
 */
gboolean
vlx_buffer_save(VlxBuffer *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && path != NULL, FALSE);

  Save *save = save_new(self, path);
  gboolean ok = save_run(save, cancellable, error);
  save_free(save);
  return ok;
}

/**
 * vlx_buffer_save_labels:
 * @self: a buffer of labels, with one component
 * @names: (nullable): has the labels' names and colours, in its rows
 * @path: (type filename): where to save it; its ending picks the format
 * @cancellable: (nullable): stops the saving
 * @error: a place for the error
 *
 * Saves labels with their names and colours. A .nii or .nii.gz gets the label intent and a Caret
 * label table, and a .nrrd becomes a 3D Slicer segmentation.
 *
 * Only .nrrd can hold labels that overlap. Any other format gets the result of
 * [method@Buffer.flatten_labels].
 *
 * Returns: %FALSE if it failed, which leaves any old file whole
 */
gboolean
vlx_buffer_save_labels(VlxBuffer *self, VlxTransferFunction *names, const char *path,
                       GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && path != NULL, FALSE);
  g_return_val_if_fail(names == NULL || VLX_IS_TRANSFER_FUNCTION(names), FALSE);

  Save *save = save_new(self, path);
  g_clear_pointer(&save->labels, g_array_unref);
  save->labels = vlx_label_table_from_function(names);

  gboolean ok = save_run(save, cancellable, error);
  save_free(save);
  return ok;
}

/**
 * vlx_buffer_save_async:
 * @self: a buffer
 * @path: (type filename): where to save it; its ending picks the format
 * @cancellable: (nullable): stops the saving
 * @callback: (scope async): called when the saving has ended
 * @user_data: for @callback
 *
 * As [method@Buffer.save], on another thread. It saves what the buffer holds now, whatever is done
 * to it meanwhile.
 */
void
vlx_buffer_save_async(VlxBuffer *self, const char *path, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_BUFFER(self) && path != NULL);

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  g_task_set_check_cancellable(task, FALSE);
  vlx_task_run(task, save_run, NULL, save_new(self, path), save_free);
}

/**
 * vlx_buffer_save_finish:
 * @self: a buffer
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@Buffer.save_async].
 *
 * Returns: %TRUE if the file was saved
 */
gboolean
vlx_buffer_save_finish(VlxBuffer *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

/**
 * vlx_get_picture_suffixes:
 *
 * Lists the endings of the names that [method@Buffer.save] saves as pictures, such as ".png". They
 * are in lower case, and match in any case.
 *
 * Returns: (transfer none) (array zero-terminated=1): the endings
 */
const char *const *
vlx_get_picture_suffixes(void)
{
  return picture_suffixes;
}
