/* VlxTFFile: saving. */
#include "io/tf/vlx-tf-file-private.h"

#include "io/tf/vlx-tf-native-private.h"
#include "io/vlx-reader-private.h"
#include "io/vlx-replace-private.h"

/* Saving to the path that was loaded must not replace another program's file with ours. */
static gboolean
belongs_to_another_format(const char *path)
{
  static const char *const suffixes[] = {".vp",   ".vp.json", ".xml", ".clut", ".lut",
                                         ".ctbl", ".txt",     ".csv", ".tsv",  ".label"};

  for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
    if (vlx_path_has_suffix(path, suffixes[i]))
      return TRUE;
  if (!vlx_path_has_suffix(path, ".json"))
    return FALSE;

  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autofree char *text = vlx_text_read(file, VLX_MAX_TEXT_BYTES, NULL, NULL);
  g_autoptr(JsonNode) root = text != NULL ? vlx_json_parse(NULL, text, NULL) : NULL;
  return root != NULL && !vlx_tf_is_native(root);
}

static gboolean
write_file(VlxTFFile *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(GPtrArray) rows = vlx_transfer_function_snapshot(vlx_producer_get_model(self));
  g_autoptr(GString) text = NULL;

  if (belongs_to_another_format(path))
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("That format can only be read: save to a name that ends in .vlxtf"));
  else
    text = vlx_tf_write_native(rows, vlx_tf_file_get_volume_settings(self), error);
  vlx_prefix_error(error, path);
  return text != NULL && vlx_save_text(path, text->str, cancellable, error);
}

/**
 * vlx_tf_file_save:
 * @self: a TFFile
 * @path: (nullable) (type filename): where to save, or %NULL for the file that is loaded
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Saves the function as a `.vlxtf` file, which replaces any old one only once it is whole. A load
 * of that same file that is still waiting is dropped, and one from elsewhere is done first.
 *
 * Returns: whether it was saved
 */
gboolean
vlx_tf_file_save(VlxTFFile *self, const char *path, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), FALSE);

  GFile *loaded = vlx_origin_get_file(vlx_reader_origin(self));
  if (path == NULL && loaded != NULL)
    path = g_file_peek_path(loaded);
  if (path == NULL || path[0] == '\0')
    return vlx_fail(error, INVALID, _("There is no path to save to"));
  g_autofree char *target = g_strdup(path);
  g_autoptr(GFile) file = g_file_new_for_path(target);
  if (loaded != NULL && g_file_equal(file, loaded))
    vlx_producer_cancel(VLX_PRODUCER(self));
  else if (vlx_producer_get_busy(VLX_PRODUCER(self)) &&
           !vlx_reader_load(VLX_READER(self), cancellable, error))
    return FALSE;
  return write_file(self, target, cancellable, error);
}
