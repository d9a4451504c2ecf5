#include "io/scene/vlx-scene-saving-private.h"

#include "base/vlx-parallel-private.h"
#include "io/json/vlx-json-parse-private.h"
#include "io/mesh/vlx-mesh-file-private.h"
#include "io/vlx-text-private.h"
#include "io/volume/vlx-writers-private.h"

static void
asset_free(VlxAsset *self)
{
  vlx_provenance_unref(self->provenance);
  g_clear_object(&self->buffer);
  g_clear_object(&self->source);
  g_clear_pointer(&self->mesh, vlx_mesh_unref);
  g_clear_pointer(&self->frames, vlx_frames_unref);
  g_clear_pointer(&self->bytes, g_bytes_unref);
  g_free(self->name);
  g_free(self);
}

static void
unref_rows(gpointer rows)
{
  if (rows != NULL)
    g_ptr_array_unref(rows);
}

VlxSaving *
vlx_saving_new(const char *path)
{
  VlxSaving *self = g_new0(VlxSaving, 1);

  self->path = g_canonicalize_filename(path, NULL);
  self->is_archive = vlx_path_has_suffix(path, ".zip");
  self->serial = vlx_next_serial();
  self->root = json_object_new();
  self->assets = g_ptr_array_new_with_free_func((GDestroyNotify)asset_free);
  self->looks = g_ptr_array_new_with_free_func(unref_rows);
  self->patient = g_ptr_array_new();
  return self;
}

void
vlx_saving_free(VlxSaving *self)
{
  g_free(self->path);
  g_free(self->data_folder);
  json_object_unref(self->root);
  g_ptr_array_unref(self->assets);
  g_ptr_array_unref(self->looks);
  g_ptr_array_unref(self->patient);
  g_free(self->text);
  g_free(self);
}

void
vlx_saving_add(VlxSaving *self, VlxAsset asset)
{
  char **words = asset.provenance != NULL ? asset.provenance->patient : NULL;

  for (; words != NULL && *words != NULL; words++)
    g_ptr_array_add(self->patient, *words);
  g_ptr_array_add(self->assets, g_memdup2(&asset, sizeof asset));
}

char *
vlx_saving_name_file(const VlxSaving *self, const char *path)
{
  g_autofree char *folder = vlx_scene_folder_of(self->path, TRUE);
  g_autofree char *relative = vlx_scene_relative_path(self->path, path);

  return vlx_path_mask(folder, relative, self->patient);
}

static void
add_missing_records(VlxSaving *self, JsonNode *node)
{
  if (vlx_json_member(node, "path") != NULL || vlx_json_member(node, "escaped-path") != NULL)
    vlx_saving_add(self, (VlxAsset){VLX_ASSET_MISSING, json_node_get_object(node)});
  if (vlx_json_member(node, "intensity-levels") != NULL)
    add_missing_records(self, vlx_json_member(node, "intensity-levels"));
  for (guint i = 0; i < vlx_json_length(vlx_json_member(node, "frames")); i++)
    add_missing_records(self, vlx_json_element(vlx_json_member(node, "frames"), i));
}

void
vlx_saving_describe_missing(VlxSaving *self, gpointer owner, JsonObject *out, const char *name)
{
  g_autofree char *key = g_strconcat(VLX_MISSING_PREFIX, name, NULL);
  JsonNode *node = vlx_json_reparse(g_object_get_data(owner, key));

  if (node == NULL)
    return;
  json_object_set_member(out, name, node);
  add_missing_records(self, node);
}

VlxBuffer *
vlx_asset_ref_voxels(const VlxAsset *self, GCancellable *cancellable, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  if (self->kind == VLX_ASSET_BUFFER)
    return g_object_ref(self->buffer);
  if (!vlx_frames_read(self->frames, self->index, cancellable, &voxels, error))
    return NULL;

  VlxBuffer *frame = vlx_buffer_new();
  vlx_buffer_assign(frame, &voxels);
  return frame;
}

gboolean
vlx_asset_write(const VlxAsset *self, GOutputStream *stream, GCancellable *cancellable,
                GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  if (self->kind == VLX_ASSET_MESH)
    return vlx_mesh_write_ply(self->mesh, stream, cancellable, error);
  if (self->kind == VLX_ASSET_PICTURE)
    return g_output_stream_write_all(stream, g_bytes_get_data(self->bytes, NULL),
                                     g_bytes_get_size(self->bytes), NULL, cancellable, error);

  g_autoptr(VlxBuffer) buffer = vlx_asset_ref_voxels(self, cancellable, error);
  if (buffer == NULL)
    return FALSE;
  /* NRRD has no scale, so it gets the values as they are stored, and the record gets the scale. */
  vlx_buffer_snapshot(buffer, &voxels);
  voxels.scale = 1;
  voxels.offset = 0;
  vlx_voxels_lock(&voxels, NULL);
  return vlx_nrrd_write(&voxels, NULL, stream, cancellable, error);
}
