/**
 * VlxSceneFile:
 *
 * Saves and loads a whole [class@Scene] as a `.vlxscene` file: its volumes, looks, labels, shapes,
 * measurements, camera, cursor, views and settings.
 *
 * ```c
 * g_autoptr(VlxSceneFile) file = vlx_scene_file_new(scene);
 * vlx_scene_file_save(file, "work.vlxscene", NULL, &error);
 * ```
 *
 * Data that came from a file is named by its relative path and a fingerprint. Data that was made or
 * edited in memory is saved in a folder beside the scene.
 *
 * Setting [property@Reader:path] loads from an idle, and [method@Reader.load] at once. A load
 * replaces all that the scene held, but keeps the scene's own camera, cursor and transfer function
 * and fills those. One that fails changes nothing. Loading never writes a file, and goes to the
 * network only with [property@SceneFile:allow-network].
 */
#include "io/scene/vlx-scene-file-private.h"

#include "io/vlx-reader-private.h"
#include "io/vlx-text-private.h"
#include "model/vlx-property-private.h"

#define SNIFF_BYTES 256

enum {
  PROP_SCENE = 1,
  PROP_ALLOW_MISSING,
  PROP_ALLOW_NETWORK,
  PROP_MISSING_FILES, /* these three are in the order of VlxTrouble */
  PROP_CHANGED_FILES,
  PROP_REMOTE_FILES,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_FINAL_TYPE(VlxSceneFile, vlx_scene_file, VLX_TYPE_READER)

static gboolean
is_ready(gpointer owner)
{
  return vlx_reader_origin(owner) != NULL;
}

/* The places that the user has pointed to are for one scene. */
static void
forget_other_places(VlxSceneFile *self)
{
  VlxOrigin *origin = vlx_reader_origin(self);

  if (origin == self->places_from)
    return;
  if (self->places_from != NULL)
    g_hash_table_remove_all(self->places);
  g_clear_pointer(&self->places_from, vlx_origin_unref);
  self->places_from = vlx_origin_ref(origin, NULL);
}

static void
copy_place(gpointer name, gpointer path, gpointer places)
{
  g_hash_table_insert(places, g_strdup(name), g_strdup(path));
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxSceneFile *self = owner;
  g_autoptr(VlxOrigin) origin = vlx_origin_ref(vlx_reader_origin(self), error);

  if (origin == NULL)
    return NULL;

  VlxLoading *loading = vlx_loading_new(origin);
  loading->allow_missing = self->allow_missing;
  loading->allow_network = self->allow_network;
  forget_other_places(self);
  g_hash_table_foreach(self->places, copy_place, loading->places);
  return loading;
}

static gboolean
read_scene(gpointer data, VlxRun *run, GError **error)
{
  VlxLoading *loading = data;

  loading->run = run;
  return vlx_loading_read(loading, error);
}

/* Also after a failure, so that the user can be asked for the files. */
static void
keep_troubles(gpointer owner, gpointer data)
{
  VlxSceneFile *self = owner;
  const VlxLoading *loading = data;

  g_object_freeze_notify(owner);
  for (int i = 0; i < VLX_N_TROUBLES; i++) {
    char **names = (char **)loading->troubles[i]->pdata;
    if (g_strv_equal((const char *const *)self->troubles[i], (const char *const *)names))
      continue;
    g_strfreev(self->troubles[i]);
    self->troubles[i] = g_strdupv(names);
    g_object_notify_by_pspec(owner, props[PROP_MISSING_FILES + i]);
  }
  g_object_thaw_notify(owner);
}

static gboolean
commit(gpointer owner, gpointer loading, GError **error)
{
  VlxSceneFile *self = owner;
  g_autoptr(VlxScene) scene = g_object_ref(vlx_producer_get_model(self));
  char *attached = vlx_loading_apply(loading, scene, self->attachments);

  g_free(self->attached);
  self->attached = attached;
  keep_troubles(self, loading);
  return TRUE;
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_scene_get_type,
    .model_property = "scene",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = read_scene,
    .commit = commit,
    .failed = keep_troubles,
    .free_snapshot = (GDestroyNotify)vlx_loading_free,
};

static gboolean *
flag_field(GObject *object, guint id)
{
  VlxSceneFile *self = VLX_SCENE_FILE(object);

  return id == PROP_ALLOW_MISSING ? &self->allow_missing : &self->allow_network;
}

static void
vlx_scene_file_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_SCENE)
    g_value_set_object(value, vlx_producer_get_model(object));
  else if (id < PROP_MISSING_FILES)
    g_value_set_boolean(value, *flag_field(object, id));
  else
    g_value_set_boxed(value, VLX_SCENE_FILE(object)->troubles[id - PROP_MISSING_FILES]);
}

static void
vlx_scene_file_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_SCENE) {
    vlx_producer_set_model(object, g_value_get_object(value));
  } else if (*flag_field(object, id) != g_value_get_boolean(value)) {
    *flag_field(object, id) = g_value_get_boolean(value);
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_scene_file_finalize(GObject *object)
{
  VlxSceneFile *self = VLX_SCENE_FILE(object);

  g_ptr_array_unref(self->attachments);
  g_hash_table_unref(self->places);
  g_clear_pointer(&self->places_from, vlx_origin_unref);
  for (int i = 0; i < VLX_N_TROUBLES; i++)
    g_strfreev(self->troubles[i]);
  g_free(self->attached);
  G_OBJECT_CLASS(vlx_scene_file_parent_class)->finalize(object);
}

static void
declare_lists(void)
{
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  /**
   * VlxSceneFile:missing-files:
   *
   * The files that the last load could not find or read, as the scene names them. They are listed
   * even if the load failed. Use [method@SceneFile.locate] to say where one has moved to.
   */
  props[PROP_MISSING_FILES] = g_param_spec_boxed(
      "missing-files", "Missing files", "The files that the last load could not find or read.",
      G_TYPE_STRV, read_only);
  /**
   * VlxSceneFile:changed-files:
   *
   * The files whose data has changed since the scene was saved. They are still loaded, each with a
   * warning.
   */
  props[PROP_CHANGED_FILES] = g_param_spec_boxed(
      "changed-files", "Changed files",
      "The files whose data has changed since the scene was saved.", G_TYPE_STRV, read_only);
  /**
   * VlxSceneFile:remote-files:
   *
   * The URLs and network paths that the last load did not open, because
   * [property@SceneFile:allow-network] is off. They are listed even if the load failed.
   */
  props[PROP_REMOTE_FILES] = g_param_spec_boxed(
      "remote-files", "Remote files", "The URLs and network paths that the last load did not open.",
      G_TYPE_STRV, read_only);
}

static void
vlx_scene_file_class_init(VlxSceneFileClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_scene_file_get_property;
  object_class->set_property = vlx_scene_file_set_property;
  object_class->finalize = vlx_scene_file_finalize;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxSceneFile:scene:
   *
   * The scene that is filled and saved. The object makes one if it is given none.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene that is filled and saved.",
                                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxSceneFile:allow-missing:
   *
   * Whether a load goes on without the files that it cannot or may not read. Their volumes and
   * shapes are then empty, but keep their settings and the files' names for the next saving.
   * Otherwise such a file fails the load. Changing this starts no load.
   */
  props[PROP_ALLOW_MISSING] = g_param_spec_boolean(
      "allow-missing", "Allow missing",
      "Whether a load goes on without the files that it cannot read.", FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxSceneFile:allow-network:
   *
   * Whether a load opens the URLs that a scene names, and paths that lead to another computer. Set
   * it only for a scene that the user trusts. Changing this starts no load.
   */
  props[PROP_ALLOW_NETWORK] = g_param_spec_boolean(
      "allow-network", "Allow network", "Whether a load opens the URLs that a scene names.", FALSE,
      VLX_PROPERTY_FLAGS);
  declare_lists();
  g_object_class_install_properties(object_class, N_PROPS, props);
}

static void
attachment_free(gpointer data)
{
  VlxAttachment *attachment = data;

  g_weak_ref_clear(&attachment->object);
  g_free(attachment->name);
  g_free(attachment);
}

static void
vlx_scene_file_init(VlxSceneFile *self)
{
  self->attachments = g_ptr_array_new_with_free_func(attachment_free);
  self->places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  for (int i = 0; i < VLX_N_TROUBLES; i++)
    self->troubles[i] = g_new0(char *, 1);
}

/**
 * vlx_scene_file_new:
 * @scene: (nullable): the scene to fill or save, or %NULL for a new one
 *
 * Makes a SceneFile with no path.
 *
 * Returns: (transfer full): the object
 */
VlxSceneFile *
vlx_scene_file_new(VlxScene *scene)
{
  g_return_val_if_fail(scene == NULL || VLX_IS_SCENE(scene), NULL);
  return g_object_new(VLX_TYPE_SCENE_FILE, "scene", scene, NULL);
}

/**
 * vlx_scene_file_detect:
 * @path: (type filename): any file
 *
 * Tells from its name or its first bytes whether a file is meant as a scene or a scene's archive.
 *
 * Returns: %FALSE if it is something else
 */
gboolean
vlx_scene_file_detect(const char *path)
{
  g_return_val_if_fail(path != NULL, FALSE);

  if (vlx_path_has_suffix(path, VLX_SCENE_SUFFIX) ||
      vlx_path_has_suffix(path, VLX_SCENE_SUFFIX ".zip"))
    return TRUE;
  /* A pipe could not be read again. */
  if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
    return FALSE;

  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, NULL);
  char head[SNIFF_BYTES + 1] = {0};
  const char *first_member = head + 30; /* in a zip */

  if (stream != NULL)
    g_input_stream_read_all(G_INPUT_STREAM(stream), head, SNIFF_BYTES, NULL, NULL, NULL);
  return g_str_has_prefix(head, "PK\3\4")
             ? g_str_has_prefix(first_member, VLX_SCENE_MEMBER)
             : strchr(head, '{') != NULL && strstr(head, "\"" VLX_SCENE_FORMAT "\"") != NULL;
}

/**
 * vlx_scene_file_get_scene:
 * @self: a SceneFile
 *
 * Gets [property@SceneFile:scene].
 *
 * Returns: (transfer none): the scene
 */
VlxScene *
vlx_scene_file_get_scene(VlxSceneFile *self)
{
  g_return_val_if_fail(VLX_IS_SCENE_FILE(self), NULL);
  return vlx_producer_get_model(self);
}

/**
 * vlx_scene_file_set_scene:
 * @self: a SceneFile
 * @scene: (nullable): the scene to fill or save, or %NULL for a new one
 *
 * Sets [property@SceneFile:scene].
 */
void
vlx_scene_file_set_scene(VlxSceneFile *self, VlxScene *scene)
{
  g_return_if_fail(VLX_IS_SCENE_FILE(self) && (scene == NULL || VLX_IS_SCENE(scene)));
  vlx_producer_set_model(self, scene);
}

/**
 * vlx_scene_file_attach:
 * @self: a SceneFile
 * @name: what the file calls it. The viewer and the command use "3d", "axial", "coronal",
 *   "sagittal" and "straightened"
 * @object: (nullable): a view, a renderer or any other object; %NULL takes @name off again
 *
 * Has the settings of @object saved with the scene, and restored by each later load of a file that
 * has them. Of a view or a renderer, those are its plane, zoom, slab and the like, its figure, its
 * curve, and a camera or a cursor of its own. Of any other object, they are the properties that its
 * own class declares and that hold a number, a choice, a colour or text.
 *
 * It does not keep @object alive. Objects are restored in the order in which they were attached.
 * What a file has under other names is kept for the next saving.
 */
void
vlx_scene_file_attach(VlxSceneFile *self, const char *name, GObject *object)
{
  g_return_if_fail(VLX_IS_SCENE_FILE(self) && name != NULL);
  g_return_if_fail(object == NULL || G_IS_OBJECT(object));

  g_autofree char *valid = g_utf8_make_valid(name, -1);
  for (guint i = self->attachments->len; i-- > 0;)
    if (g_str_equal(((VlxAttachment *)self->attachments->pdata[i])->name, valid))
      g_ptr_array_remove_index(self->attachments, i);
  if (object == NULL)
    return;

  VlxAttachment *attachment = g_new(VlxAttachment, 1);
  attachment->name = g_steal_pointer(&valid);
  g_weak_ref_init(&attachment->object, object);
  g_ptr_array_add(self->attachments, attachment);
}

/**
 * vlx_scene_file_locate:
 * @self: a SceneFile
 * @name: a file as the scene names it, such as one of [property@SceneFile:missing-files]
 * @path: (type filename): where it is now
 *
 * Points the next loads to the new place of a file. Other missing files are then looked for too,
 * where they would be had they moved with it. It starts no load, and holds until another scene is
 * loaded.
 */
void
vlx_scene_file_locate(VlxSceneFile *self, const char *name, const char *path)
{
  g_return_if_fail(VLX_IS_SCENE_FILE(self) && name != NULL && path != NULL);

  forget_other_places(self);
  g_hash_table_insert(self->places, g_strdup(name), g_canonicalize_filename(path, NULL));
}
