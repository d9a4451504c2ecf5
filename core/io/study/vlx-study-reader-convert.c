/* VlxStudyReader: converting to OME-Zarr. A conversion is a run of the reader's own job that has an
 * output, so it reports progress and warnings and is cancelled as a load is. vlx-study-convert.c
 * does the work. */
#include "io/study/vlx-study-reader-private.h"

/**
 * vlx_study_reader_convert:
 * @self: a reader
 * @path: (type filename): the folder to make, such as `scan.ome.zarr`
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Writes what the reader would read as an OME-Zarr pyramid, in place of any reading that was
 * waiting or under way, and waits for that. No volume is filled, and progress and warnings come as
 * for [method@Reader.load]. A large NIfTI, NRRD, MetaImage, MRC, raw file or TIFF stack is in
 * memory just a slice at a time.
 *
 * [property@StudyReader:labels-path] becomes a label image in the store, or the store itself if
 * there is nothing else to read. The store gets its name only once it is whole.
 *
 * Returns: %FALSE if it failed, or if something has that name already; nothing is then changed
 */
gboolean
vlx_study_reader_convert(VlxStudyReader *self, const char *path, GCancellable *cancellable,
                         GError **error)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && path != NULL, FALSE);

  self->output = path;
  return vlx_reader_load(VLX_READER(self), cancellable, error);
}

/**
 * vlx_study_reader_convert_async:
 * @self: a reader
 * @path: (type filename): the folder to make
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@StudyReader.convert] on another thread.
 */
void
vlx_study_reader_convert_async(VlxStudyReader *self, const char *path, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_STUDY_READER(self) && path != NULL);

  self->output = path;
  vlx_reader_load_async(VLX_READER(self), cancellable, callback, user_data);
}

/**
 * vlx_study_reader_convert_finish:
 * @self: a reader
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@StudyReader.convert_async].
 *
 * Returns: %TRUE if the store was written
 */
gboolean
vlx_study_reader_convert_finish(VlxStudyReader *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), FALSE);
  return vlx_reader_load_finish(VLX_READER(self), result, error);
}
