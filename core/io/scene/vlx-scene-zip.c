/* Saves a scene and all its data as one zip archive, with libarchive. Unpacked, it is an ordinary
 * scene with its folder. */
#include "io/scene/vlx-scene-saving-private.h"

#include "io/vlx-replace-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>

#if VLX_HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>

/* The members of an archive, one after another, as a stream. */
G_DECLARE_FINAL_TYPE(VlxZipStream, vlx_zip_stream, VLX, ZIP_STREAM, GOutputStream)

struct _VlxZipStream {
  GOutputStream parent_instance;
  struct archive *writer;
  GOutputStream *target;
  GCancellable *cancellable;
  GError *fault; /* the target's, which libarchive cannot carry */
};

G_DEFINE_FINAL_TYPE(VlxZipStream, vlx_zip_stream, G_TYPE_OUTPUT_STREAM)

static gboolean
refuse(VlxZipStream *self, GError **error)
{
  const char *cause = archive_error_string(self->writer);

  if (self->fault == NULL)
    return vlx_fail(error, INVALID, _("Could not save: %s"), cause != NULL ? cause : "libarchive");
  g_propagate_error(error, g_error_copy(self->fault));
  return FALSE;
}

static la_ssize_t
write_packed(struct archive *writer, void *data, const void *bytes, size_t size)
{
  VlxZipStream *self = data;

  /* After a failure the rest is dropped, since libarchive leaks if its own closing fails. */
  if (self->fault == NULL)
    g_output_stream_write_all(self->target, bytes, size, NULL, self->cancellable, &self->fault);
  return (la_ssize_t)size;
}

static gssize
write_plain(GOutputStream *stream, const void *bytes, gsize size, GCancellable *cancellable,
            GError **error)
{
  VlxZipStream *self = VLX_ZIP_STREAM(stream);
  la_ssize_t written = archive_write_data(self->writer, bytes, size);

  return (written > 0 && self->fault == NULL) || refuse(self, error) ? written : -1;
}

static void
vlx_zip_stream_class_init(VlxZipStreamClass *klass)
{
  G_OUTPUT_STREAM_CLASS(klass)->write_fn = write_plain;
}

static void
vlx_zip_stream_init(VlxZipStream *self)
{
}

static gboolean
begin_member(VlxZipStream *self, const char *name, GError **error)
{
  struct archive_entry *entry = archive_entry_new();

  archive_entry_set_pathname(entry, name);
  archive_entry_set_mode(entry, AE_IFREG | 0644);
  archive_entry_set_mtime(entry, g_get_real_time() / G_USEC_PER_SEC, 0);
  int status = archive_write_header(self->writer, entry);
  archive_entry_free(entry);
  return status == ARCHIVE_OK || refuse(self, error);
}

static gboolean
write_members(VlxZipStream *zip, const VlxSaving *saving, GError **error)
{
  g_autoptr(GHashTable) written = g_hash_table_new(g_str_hash, g_str_equal);
  GOutputStream *stream = G_OUTPUT_STREAM(zip);

  if (!begin_member(zip, VLX_SCENE_MEMBER, error) ||
      !g_output_stream_write_all(stream, saving->text, strlen(saving->text), NULL, NULL, error))
    return FALSE;
  for (guint i = 0; i < saving->assets->len; i++) {
    const VlxAsset *asset = saving->assets->pdata[i];
    if (asset->name == NULL || !g_hash_table_add(written, asset->name))
      continue;

    g_autofree char *name = g_build_filename(saving->data_folder, asset->name, NULL);
    if (!begin_member(zip, name, error) || !vlx_asset_write(asset, stream, zip->cancellable, error))
      return FALSE;
  }
  return (archive_write_close(zip->writer) == ARCHIVE_OK && zip->fault == NULL) ||
         refuse(zip, error);
}

static gboolean
write_archive(GOutputStream *target, gpointer saving, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxZipStream) zip = g_object_new(vlx_zip_stream_get_type(), NULL);

  zip->writer = archive_write_new();
  zip->target = target;
  zip->cancellable = cancellable;
  archive_write_set_format_zip(zip->writer);
  /* The voxels are compressed already. */
  archive_write_zip_set_compression_store(zip->writer);
  archive_write_set_bytes_in_last_block(zip->writer, 1);

  gboolean ok = archive_write_open(zip->writer, zip, NULL, write_packed, NULL) == ARCHIVE_OK
                    ? write_members(zip, saving, error)
                    : refuse(zip, error);
  archive_write_free(zip->writer);
  g_clear_error(&zip->fault);
  return ok;
}

#else

static gboolean
write_archive(GOutputStream *target, gpointer saving, GCancellable *cancellable, GError **error)
{
  return vlx_fail(error, UNSUPPORTED,
                  _("Volumex was built without libarchive, and cannot save a scene as an archive"));
}

#endif

gboolean
vlx_saving_write_archive(VlxSaving *self, GCancellable *cancellable, GError **error)
{
  if (vlx_replace_file(self->path, write_archive, self, cancellable, error))
    return TRUE;
  vlx_prefix_error(error, self->path);
  return FALSE;
}
