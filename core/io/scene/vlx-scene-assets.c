/* A scene's bulk data. What is still as its file has it is linked to that file. The rest is
 * embedded, as NRRD or PLY, under a name made of its fingerprint. */
#include "io/scene/vlx-scene-saving-private.h"

#include "io/json/vlx-json-build-private.h"
#include "model/vlx-storage-private.h"

#include <glib/gi18n-lib.h>

static JsonObject *
describe_all(const VlxVoxels *voxels)
{
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new();
  const VlxOverlaps *overlaps = voxels->notes.overlaps;
  JsonObject *out = json_object_new();

  vlx_buffer_assign(buffer, voxels);
  vlx_settings_describe(buffer, out);
  vlx_json_set_numbers(out, "matrix", vlx_buffer_get_matrix(buffer), 16);
  json_object_set_array_member(out, "overlaps", json_array_new());
  for (gsize i = 0; overlaps != NULL && i < overlaps->count; i++) {
    JsonObject *set = vlx_json_append_object_to(out, "overlaps");
    JsonArray *labels = json_array_new();
    for (gsize j = 0; j < overlaps->sets[i].count; j++)
      json_array_add_int_element(labels, overlaps->sets[i].members[j]);
    json_object_set_int_member(set, "value", overlaps->sets[i].id);
    json_object_set_array_member(set, "labels", labels);
  }
  return out;
}

/* Writes a buffer's properties, matrix and overlaps: all of them, or those that differ from @usual. */
static void
describe_voxels(const VlxVoxels *voxels, const VlxVoxels *usual, JsonObject *record)
{
  g_autoptr(JsonObject) all = describe_all(voxels);
  g_autoptr(JsonObject) known = usual != NULL ? describe_all(usual) : NULL;
  g_autoptr(GList) names = json_object_get_members(all);

  for (GList *l = names; l != NULL; l = l->next)
    if (known == NULL || !json_node_equal(json_object_get_member(all, l->data),
                                          json_object_get_member(known, l->data)))
      json_object_set_member(record, l->data, json_object_dup_member(all, l->data));
}

/* The path that @asset is linked by; NULL if it must be embedded. */
static char *
find_link(const VlxSaving *self, const VlxAsset *asset)
{
  const VlxProvenance *from = asset->provenance;
  const char *series = "";

  if (from == NULL || self->is_archive || asset->must_embed)
    return NULL;
  /* A sequence reads its frames from the file, so memory has no better ones. */
  if (asset->kind != VLX_ASSET_SEQUENCE && !vlx_provenance_is_current(from))
    return NULL;
  if (from->options != NULL)
    g_variant_lookup(from->options, "series", "&s", &series);
  /* Within an archive or a folder, a series may be called by its path. */
  return !vlx_text_names_patient(series, self->patient) ? vlx_saving_name_file(self, from->path)
                                                        : NULL;
}

static void
link_asset(VlxAsset *asset, const char *path)
{
  const VlxProvenance *from = asset->provenance;

  vlx_record_set_path(asset->record, path);
  vlx_record_set_fingerprint(
      asset->record, asset->buffer != NULL ? vlx_fingerprint_buffer(asset->buffer, &from->as_read)
                     : asset->mesh != NULL ? vlx_fingerprint_mesh(asset->mesh)
                                           : from->digest);
  if (from->options != NULL && g_variant_n_children(from->options) > 0)
    json_object_set_member(asset->record, "read", json_gvariant_serialize(from->options));
  if (asset->buffer != NULL)
    describe_voxels(vlx_buffer_peek(asset->buffer), &from->as_read, asset->record);
}

static void
name_asset(const VlxSaving *self, VlxAsset *asset, guint64 fingerprint, const char *suffix)
{
  asset->name = g_strdup_printf("%016" G_GINT64_MODIFIER "x%s", fingerprint, suffix);

  g_autofree char *path = g_build_filename(self->data_folder, asset->name, NULL);
  vlx_record_set_path(asset->record, path);
  json_object_set_boolean_member(asset->record, "embedded", TRUE);
  vlx_record_set_fingerprint(asset->record, fingerprint);
}

static void
embed_mesh(VlxSaving *self, VlxAsset *asset)
{
  VlxMesh *mesh = asset->mesh;

  name_asset(self, asset, vlx_fingerprint_mesh(mesh), ".ply");
  if (mesh->uncreased)
    json_object_set_boolean_member(asset->record, "smooth-edges", TRUE);
  if (mesh->levels == NULL)
    return;

  g_autoptr(GBytes) bytes =
      g_bytes_new_with_free_func(mesh->levels, mesh->n_vertices * sizeof *mesh->levels,
                                 (GDestroyNotify)vlx_mesh_unref, vlx_mesh_ref(mesh));
  vlx_saving_add(
      self, (VlxAsset){VLX_ASSET_BUFFER, vlx_json_add_object(asset->record, "intensity-levels"),
                       .buffer = vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32,
                                                           mesh->n_vertices, 1, 1, 1, NULL)});
}

static gboolean
embed(VlxSaving *self, VlxAsset *asset, GCancellable *cancellable, GError **error)
{
  if (asset->kind == VLX_ASSET_SOURCE && !vlx_saving_settle_source(self, asset, cancellable, error))
    return FALSE;
  if (asset->kind == VLX_ASSET_SOURCE)
    return TRUE;

  if (asset->kind == VLX_ASSET_SEQUENCE) {
    for (guint i = 0; i < vlx_frames_count(asset->frames); i++)
      vlx_saving_add(self,
                     (VlxAsset){VLX_ASSET_FRAME, vlx_json_append_object_to(asset->record, "frames"),
                                .frames = vlx_frames_ref(asset->frames), .index = i});
  } else if (asset->kind == VLX_ASSET_MESH) {
    embed_mesh(self, asset);
  } else if (asset->kind == VLX_ASSET_PICTURE) {
    name_asset(self, asset, asset->provenance->digest, ".hdr");
  } else {
    g_autoptr(VlxBuffer) buffer = vlx_asset_ref_voxels(asset, cancellable, error);
    if (buffer == NULL)
      return FALSE;
    name_asset(self, asset, vlx_fingerprint_buffer(buffer, NULL), ".nrrd");
    describe_voxels(vlx_buffer_peek(buffer), NULL, asset->record);
  }
  return TRUE;
}

/* The loading has made its path absolute, unless it is a URL or lay in an archive. */
static gboolean
keep_missing(const VlxSaving *self, VlxAsset *asset, GError **error)
{
  g_autofree char *path = vlx_record_get_path(asset->record);

  if (path == NULL || vlx_is_url(path))
    return TRUE;
  if (self->is_archive)
    return vlx_fail(error, INVALID, _("An archive cannot hold “%s”, which is missing"), path);

  g_autofree char *relative = g_path_is_absolute(path) && !vlx_path_is_remote(path, NULL)
                                  ? vlx_saving_name_file(self, path)
                                  : g_strdup(path);
  vlx_record_set_path(asset->record, relative);
  return TRUE;
}

static gboolean
is_own_target(const VlxSaving *self, const VlxAsset *asset)
{
  if (asset->provenance == NULL)
    return FALSE;

  g_autofree char *name = g_path_get_basename(self->path);
  g_autofree char *way = vlx_scene_relative_path(self->path, asset->provenance->path);
  return g_str_equal(way, name);
}

gboolean
vlx_saving_settle(VlxSaving *self, GCancellable *cancellable, GError **error)
{
  /* The list grows as sequences and meshes are taken apart. */
  for (guint i = 0; i < self->assets->len; i++) {
    VlxAsset *asset = self->assets->pdata[i];

    if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
        (asset->kind == VLX_ASSET_PICTURE &&
         !vlx_asset_read_environment(asset, cancellable, error)))
      return FALSE;
    if (is_own_target(self, asset))
      return vlx_fail(error, INVALID, _("The scene has data from this file; choose another name"));

    g_autofree char *link = find_link(self, asset);
    if (link != NULL)
      link_asset(asset, link);
    else if (asset->kind == VLX_ASSET_MISSING ? !keep_missing(self, asset, error)
                                              : !embed(self, asset, cancellable, error))
      return FALSE;
  }
  return TRUE;
}
