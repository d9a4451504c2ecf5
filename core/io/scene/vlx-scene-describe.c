/* From a scene to its JSON tree, and to the assets whose records are still to be filled in. */
#include "io/scene/vlx-scene-saving-private.h"

#include "io/json/vlx-json-build-private.h"
#include "io/json/vlx-json-print-private.h"
#include "io/study/vlx-automatic-name-private.h"
#include "io/tf/vlx-tf-native-private.h"
#include "model/time/vlx-sequence-private.h"
#include "model/vlx-scene-private.h"
#include "model/vlx-storage-private.h"

static void
describe_matrix(JsonObject *out, const double matrix[16])
{
  for (int i = 0; i < 16; i++)
    if (matrix[i] != (i % 5 == 0)) {
      vlx_json_set_numbers(out, "matrix", matrix, 16);
      return;
    }
}

static void
add_buffer(VlxSaving *self, VlxBuffer *buffer, JsonObject *record)
{
  vlx_saving_add(self, (VlxAsset){VLX_ASSET_BUFFER, record,
                                  vlx_storage_ref_provenance(vlx_buffer_peek(buffer)->storage),
                                  .buffer = vlx_buffer_copy(buffer)});
}

static void
describe_buffer(VlxSaving *self, gpointer owner, VlxBuffer *buffer, JsonObject *out,
                const char *name)
{
  if (buffer != NULL && !vlx_buffer_is_empty(buffer))
    add_buffer(self, buffer, vlx_json_add_object(out, name));
  else
    vlx_saving_describe_missing(self, owner, out, name);
}

static gboolean
has_levels(VlxVolumeSource *source)
{
  return source != NULL && vlx_volume_source_get_levels(source) > 0;
}

static void
describe_labels(VlxSaving *self, VlxVolume *volume, guint frame, JsonObject *out)
{
  VlxVolumeSource *source = vlx_volume_get_label_source(volume);

  if (has_levels(source)) {
    vlx_saving_add(self, (VlxAsset){VLX_ASSET_SOURCE, vlx_json_add_object(out, "label-source"),
                                    .source = g_object_ref(source), .is_one_frame = TRUE,
                                    .index = MIN(frame, vlx_volume_source_get_frames(source) - 1)});
    return;
  }
  describe_buffer(self, volume, volume->labels, out, "labels");
  if (volume->labels == NULL)
    vlx_saving_describe_missing(self, volume, out, "label-source");
}

static void
describe_values(VlxSaving *self, VlxVolume *volume, JsonObject *out)
{
  VlxVolumeSource *source = vlx_volume_get_source(volume);
  VlxSequence *sequence = volume->sequence;

  if (has_levels(source)) {
    JsonObject *record = vlx_json_add_object(out, "source");
    if (sequence != NULL)
      vlx_settings_describe(sequence, record);
    vlx_saving_add(self, (VlxAsset){VLX_ASSET_SOURCE, record, .source = g_object_ref(source)});
    return;
  }
  if (sequence != NULL && vlx_sequence_get_frames(sequence) > 0) {
    JsonObject *record = vlx_json_add_object(out, "sequence");
    vlx_settings_describe(sequence, record);
    vlx_saving_add(self, (VlxAsset){VLX_ASSET_SEQUENCE, record,
                                    vlx_provenance_ref(vlx_sequence_get_provenance(sequence)),
                                    .frames = vlx_sequence_ref_frames(sequence)});
    return;
  }
  describe_buffer(self, volume, volume->buffer, out, "buffer");
  if (!vlx_volume_has_values(volume)) {
    vlx_saving_describe_missing(self, volume, out, "sequence");
    vlx_saving_describe_missing(self, volume, out, "source");
  }
}

static void
describe_volume(VlxSaving *self, VlxScene *scene, guint index)
{
  VlxVolume **volumes = (VlxVolume **)scene->volumes->pdata, *volume = volumes[index];
  JsonObject *out = vlx_json_append_object_to(self->root, "volumes");
  guint first = 0;

  describe_values(self, volume, out);
  describe_labels(self, volume, scene->frame, out);
  vlx_settings_describe(volume, out);
  if (vlx_has_automatic_name(volume))
    json_object_set_boolean_member(out, "automatic-name", TRUE);
  describe_matrix(out, vlx_volume_get_matrix(volume));

  while (volumes[first]->transfer_function != volume->transfer_function)
    first++;
  json_object_set_int_member(out, "transfer-function", first);
  g_ptr_array_add(self->looks, first == index
                                   ? vlx_transfer_function_snapshot(volume->transfer_function)
                                   : NULL);
}

static void
describe_mesh(VlxSaving *self, gpointer shape, VlxMesh *mesh, JsonObject *out)
{
  if (mesh != NULL && mesh->n_faces > 0)
    vlx_saving_add(self,
                   (VlxAsset){VLX_ASSET_MESH, vlx_json_add_object(out, "mesh"),
                              vlx_provenance_ref(mesh->provenance), .mesh = vlx_mesh_ref(mesh)});
  else
    vlx_saving_describe_missing(self, shape, out, "mesh");
}

static void
describe_shape(VlxSaving *self, gpointer shape)
{
  JsonObject *out = vlx_json_append_object_to(self->root, "shapes");

  json_object_set_string_member(out, "type",
                                VLX_IS_CLIP(shape)      ? "clip"
                                : VLX_IS_SURFACE(shape) ? "surface"
                                                        : "marker");
  if (VLX_IS_CLIP(shape)) {
    describe_mesh(self, shape, VLX_CLIP(shape)->data.mesh, out);
  } else if (VLX_IS_SURFACE(shape)) {
    describe_mesh(self, shape, VLX_SURFACE(shape)->data.mesh, out);
    describe_matrix(out, vlx_surface_get_matrix(shape));
  } else {
    g_autoptr(VlxBuffer) picture = vlx_marker_get_picture(shape);
    describe_buffer(self, shape, picture, out, "picture");
  }
  vlx_settings_describe(shape, out);
}

static void
describe_gradients(VlxSaving *self, VlxGradientEdit *edit)
{
  const VlxRegion *r = &edit->region;
  JsonObject *out = vlx_json_append_object_to(self->root, "gradient-edits");
  g_autoptr(GBytes) bytes =
      g_bytes_new_with_free_func(edit->values, r->size_x * r->size_y * r->size_z * sizeof(float[3]),
                                 g_atomic_rc_box_release, g_atomic_rc_box_acquire(edit));
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32,
                                                          r->size_x, r->size_y, r->size_z, 3, NULL);

  json_object_set_int_member(out, "x", (gint64)r->x);
  json_object_set_int_member(out, "y", (gint64)r->y);
  json_object_set_int_member(out, "z", (gint64)r->z);
  add_buffer(self, buffer, vlx_json_add_object(out, "buffer"));
}

static void
describe_views(VlxSaving *self, VlxScene *scene)
{
  g_auto(GStrv) names = vlx_scene_list_views(scene);

  for (char **name = names; *name != NULL; name++) {
    JsonObject *view = vlx_json_append_object_to(self->root, "views");
    json_object_set_string_member(view, "name", *name);
    vlx_settings_describe(vlx_scene_get_view(scene, *name), view);
  }
}

/* What another program attached stays in the file. */
static void
describe_attachments(VlxSaving *self, VlxScene *scene, const GPtrArray *attachments,
                     const char *loaded)
{
  g_autoptr(JsonNode) old = vlx_json_reparse(loaded);
  g_autoptr(JsonObject) all = old != NULL ? json_node_dup_object(old) : json_object_new();

  for (guint i = 0; i < attachments->len; i++) {
    VlxAttachment *attachment = attachments->pdata[i];
    g_autoptr(GObject) object = g_weak_ref_get(&attachment->object);
    if (object != NULL)
      vlx_attached_describe(object, scene, vlx_json_add_object(all, attachment->name));
  }
  if (json_object_get_size(all) > 0)
    json_object_set_object_member(self->root, "attached", g_steal_pointer(&all));
}

void
vlx_saving_describe(VlxSaving *self, VlxScene *scene, const GPtrArray *attachments,
                    const char *attached)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);

  json_object_set_string_member(self->root, "format", VLX_SCENE_FORMAT);
  json_object_set_int_member(self->root, "version", VLX_SCENE_VERSION);
  for (guint i = 0; i < scene->volumes->len; i++)
    describe_volume(self, scene, i);
  if (scene->edited_contents == scene->first->contents)
    for (guint i = 0; i < scene->gradient_edits->len; i++)
      describe_gradients(self, scene->gradient_edits->pdata[i]);
  for (guint i = 0; i < scene->shapes->len; i++)
    describe_shape(self, scene->shapes->pdata[i]);
  for (GList *l = measurements; l != NULL; l = l->next)
    vlx_measurement_describe(l->data, vlx_json_append_object_to(self->root, "measurements"));

  JsonObject *settings = vlx_json_add_object(self->root, "settings");
  vlx_settings_describe(scene, settings);
  vlx_saving_describe_environment(self, scene, settings);
  vlx_settings_describe(scene->camera, vlx_json_add_object(self->root, "camera"));
  vlx_cursor_describe(scene->cursor, scene, vlx_json_add_object(self->root, "cursor"));
  describe_views(self, scene);
  describe_attachments(self, scene, attachments, attached);
}

/* A look is the whole of a .vlxtf file. */
static gboolean
print_look(JsonObject *volume, const GPtrArray *rows, GError **error)
{
  g_autoptr(GString) text = vlx_tf_write_native(rows, (VlxTFVolumeSettings){0}, error);
  JsonNode *look = text != NULL ? vlx_json_parse(NULL, text->str, error) : NULL;

  if (look != NULL)
    json_object_set_member(volume, "transfer-function", look);
  return look != NULL;
}

/* A program may list the names of files in what it attaches. */
static void
blank_patient(JsonObject *object, const char *name, JsonNode *node, gpointer saving)
{
  if (JSON_NODE_HOLDS_OBJECT(node))
    json_object_foreach_member(json_node_get_object(node), blank_patient, saving);
  for (guint i = 0; i < vlx_json_length(node); i++) {
    const char *text = vlx_json_string(vlx_json_element(node, i));
    if (text != NULL && vlx_text_names_patient(text, ((VlxSaving *)saving)->patient))
      json_node_set_string(vlx_json_element(node, i), "");
  }
}

gboolean
vlx_saving_print(VlxSaving *self, GError **error)
{
  if (json_object_has_member(self->root, "attached"))
    blank_patient(self->root, "attached", json_object_get_member(self->root, "attached"), self);
  for (guint i = 0; i < self->looks->len; i++) {
    JsonObject *volume =
        json_array_get_object_element(json_object_get_array_member(self->root, "volumes"), i);
    const char *name = vlx_json_string(json_object_get_member(volume, "name"));

    /* A volume is named after its file or its folder. */
    if (name != NULL && vlx_text_names_patient(name, self->patient))
      json_object_set_null_member(volume, "name");
    if (self->looks->pdata[i] != NULL && !print_look(volume, self->looks->pdata[i], error))
      return FALSE;
  }
  self->text = vlx_json_print_object(self->root);
  return strlen(self->text) <= VLX_MAX_SCENE_BYTES ||
         vlx_fail(error, TOO_LARGE, _("The scene is past the limit of %zu MiB of text"),
                  VLX_MAX_SCENE_BYTES >> 20);
}
