/* Volumes that read their voxels as they need them. A store is named by its path or its URL. Any
 * other source lives only in its program, so its finest level is embedded. */
#include "io/json/vlx-json-build-private.h"
#include "io/scene/vlx-scene-loading-private.h"
#include "io/scene/vlx-scene-saving-private.h"
#include "io/zarr/vlx-zarr-source-private.h"

#include <glib/gi18n-lib.h>

#define MOST_EMBEDDED_GIB 4
#define MOST_HASHED_VOXELS (1 << 22)

static guint64
count_voxels(VlxVolumeSource *source, guint level)
{
  const guint64 *size = vlx_volume_source_get_level_size(source, level);

  return (guint64)fmin((double)size[0] * (double)size[1] * (double)size[2], 0x1p60);
}

/* Of its grids, and of the voxels of its coarsest level if those are few and on this computer. */
static guint64
fingerprint(VlxVolumeSource *source, gboolean is_local, GCancellable *cancellable)
{
  guint levels = vlx_volume_source_get_levels(source);
  guint64 hash = vlx_volume_source_get_frames(source);

  for (guint level = 0; level < levels; level++)
    hash = vlx_fingerprint_bytes(hash, vlx_volume_source_get_level_size(source, level),
                                 sizeof(guint64[3]));

  g_autoptr(VlxBuffer) coarse =
      is_local && count_voxels(source, levels - 1) <= MOST_HASHED_VOXELS
          ? vlx_volume_source_read(source, levels - 1, 0, NULL, cancellable, NULL)
          : NULL;
  return hash + (coarse != NULL ? vlx_fingerprint_buffer(coarse, NULL) : 0);
}

/* A name and a password in a URL are not for whoever gets the scene. */
static char *
drop_credentials(const char *url)
{
  g_autoptr(GRegex) credentials = g_regex_new("^(\\w+://)[^/]*@", G_REGEX_RAW, 0, NULL);

  return g_regex_replace(credentials, url, -1, 0, "\\1", 0, NULL);
}

/* Returns whether it could be linked. */
static gboolean
link_store(VlxSaving *self, VlxAsset *asset, GCancellable *cancellable)
{
  guint budget;
  gboolean as_labels;

  if (!VLX_IS_ZARR_SOURCE(asset->source) || self->is_archive)
    return FALSE;
  g_object_get(asset->source, "holds-labels", &as_labels, "memory-budget", &budget, NULL);

  const VlxZarrSource *store = VLX_ZARR_SOURCE(asset->source);
  const char *location = store->image->location;
  gboolean is_local = !vlx_is_url(location);
  g_autofree char *absolute = is_local ? g_canonicalize_filename(location, NULL) : NULL;
  g_autofree char *path =
      is_local ? vlx_saving_name_file(self, absolute) : drop_credentials(location);
  if (vlx_text_names_patient(path, self->patient))
    return FALSE;

  vlx_record_set_path(asset->record, path);
  vlx_record_set_fingerprint(asset->record, fingerprint(asset->source, is_local, cancellable));

  JsonObject *read = vlx_json_add_object(asset->record, "read");
  json_object_set_string_member(read, "image", store->image->path);
  json_object_set_int_member(read, "channel", store->channel);
  json_object_set_int_member(read, "frame", store->frame);
  json_object_set_boolean_member(read, "as-labels", as_labels);
  json_object_set_int_member(read, "memory-budget", budget);
  return TRUE;
}

static VlxBuffer *
read_finest(gpointer source, guint frame, GCancellable *cancellable, GError **error)
{
  return vlx_volume_source_read(source, 0, frame, NULL, cancellable, error);
}

gboolean
vlx_saving_settle_source(VlxSaving *self, VlxAsset *asset, GCancellable *cancellable,
                         GError **error)
{
  static const VlxDecodeFuncs funcs = {read_finest, g_object_unref};
  VlxVolumeSource *source = asset->source;
  guint frames = vlx_volume_source_get_frames(source);

  if (link_store(self, asset, cancellable))
    return TRUE;
  if ((double)count_voxels(source, 0) * frames *
          (double)vlx_element_size(vlx_volume_source_get_element_type(source)) >
      MOST_EMBEDDED_GIB * 0x1p30)
    return vlx_fail(
        error, TOO_LARGE,
        _("A volume has over %d GiB of voxels, too many to save with the scene. Keep it "
          "in an OME-Zarr store, and save the scene as a file, not as an archive"),
        MOST_EMBEDDED_GIB);

  /* Labels have no sequence, so they are saved at the frame that is shown. */
  asset->kind = frames > 1 && !asset->is_one_frame ? VLX_ASSET_SEQUENCE : VLX_ASSET_FRAME;
  asset->frames = vlx_frames_new(&funcs, g_object_ref(source), frames);
  return TRUE;
}

static gboolean
open_store(VlxLoading *self, JsonNode *record, VlxVolumeSource **source, GError **error)
{
  GCancellable *cancellable = vlx_run_get_cancellable(self->run);
  JsonNode *read = vlx_json_member(record, "read");
  gint64 channel = 0, frame = -1, budget = 0;
  g_autofree char *name = NULL;
  GError *fault = NULL;

  vlx_json_warn_of_unknown_keys(
      read, VLX_KEYS("image", "channel", "frame", "as-labels", "memory-budget"), NULL, self->run);
  if (!vlx_json_get_whole(read, "channel", 0, G_MAXINT32, &channel, error) ||
      !vlx_json_get_whole(read, "frame", -1, G_MAXINT32, &frame, error) ||
      !vlx_json_get_whole(read, "memory-budget", 1, 1 << 20, &budget, error))
    return FALSE;

  g_autofree char *location = vlx_loading_locate_store(self, record, &name, error);
  if (location == NULL)
    return FALSE;

  g_autoptr(VlxVolumeSource) opened =
      vlx_zarr_source_open(location, vlx_json_string(vlx_json_member(read, "image")), channel,
                           (int)frame, vlx_json_is_true(read, "as-labels"), cancellable, &fault);
  if (opened != NULL && budget > 0)
    g_object_set(opened, "memory-budget", (guint)budget, NULL);
  if (opened == NULL || !vlx_volume_source_load(opened, cancellable, &fault)) {
    vlx_loading_leave_out(self, name, fault, error);
    return FALSE;
  }
  if (vlx_loading_verify(self, record, name,
                         fingerprint(opened, !vlx_is_url(location), cancellable)) ==
      VLX_VERDICT_REFUSED)
    return FALSE;
  *source = g_steal_pointer(&opened);
  return TRUE;
}

gboolean
vlx_loading_fetch_source(VlxLoading *self, JsonNode *record, VlxVolume *volume, gboolean of_labels,
                         GError **error)
{
  g_autoptr(VlxVolumeSource) source = NULL;
  g_autoptr(GObject) embedded = NULL;
  const char *property = of_labels ? "labels" : "buffer";

  if (vlx_json_member(record, "frames") != NULL) {
    embedded = (GObject *)vlx_loading_fetch_sequence(self, record, error);
    property = "sequence";
  } else if (vlx_json_is_true(record, "embedded")) {
    embedded = (GObject *)vlx_loading_fetch_buffer(self, record, error);
  } else if (open_store(self, record, &source, error)) {
    g_object_set(volume, of_labels ? "label-source" : "source", source, NULL);
    return vlx_settings_read(
        of_labels ? NULL : vlx_volume_get_sequence(volume), record,
        VLX_KEYS("path", "escaped-path", "fingerprint", "read", "loop", "rate"), self->run, error);
  }
  if (embedded != NULL)
    g_object_set(volume, property, embedded, NULL);
  return embedded != NULL;
}
