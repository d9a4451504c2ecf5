/**
 * VlxScene:
 *
 * The model that views and renderers draw. It holds the volumes, the camera, the cursor, clips,
 * surfaces, markers and measurements, and the settings for sampling and light.
 *
 * A scene draws nothing itself. A [class@Renderer] turns it into a picture, and any number
 * of views may show it. It follows the changes of whatever it is given.
 */
#include "model/vlx-scene-private.h"

#include "base/vlx-parallel-private.h"
#include "model/vlx-property-private.h"

#define AUTOMATIC_PATHS 64

enum {
  PROP_BUFFER = 1,
  PROP_LABELS,
  PROP_TRANSFER_FUNCTION,
  PROP_CAMERA,
  PROP_CURSOR,
  PROP_FRAME,
  N_PROPS,
  PROP_PRIMARY = N_PROPS,
  PROP_SECONDARY,
  PROP_SLICES,
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxScene, vlx_scene, G_TYPE_OBJECT)

static void
emit_changed(VlxScene *self)
{
  g_signal_emit(self, changed_signal, 0);
}

static void
renew_serial(VlxScene *self)
{
  if (!self->annotating)
    self->serial = vlx_next_serial();
  self->annotating = FALSE;
}

void
vlx_scene_annotations_changed(VlxScene *self)
{
  self->annotating = TRUE;
  emit_changed(self);
}

static void
on_cursor_changed(VlxScene *self)
{
  self->annotating = !vlx_settings_cursor_in_depth(&self->settings);
  emit_changed(self);
}

static gpointer *
model_field(VlxScene *self, guint id)
{
  gpointer fields[N_PROPS] = {
      [PROP_BUFFER] = &self->first->buffer,
      [PROP_LABELS] = &self->first->labels,
      [PROP_TRANSFER_FUNCTION] = &self->first->transfer_function,
      [PROP_CAMERA] = &self->camera,
      [PROP_CURSOR] = &self->cursor,
  };
  return fields[id];
}

static void
set_model(VlxScene *self, guint id, gpointer model)
{
  if (id == PROP_BUFFER) {
    vlx_volume_set_buffer(self->first, model);
  } else if (id == PROP_LABELS) {
    vlx_volume_set_labels(self->first, model);
  } else if (id == PROP_TRANSFER_FUNCTION) {
    vlx_volume_set_transfer_function(self->first, model);
  } else {
    g_autoptr(GObject) own = model == NULL ? g_object_new(props[id]->value_type, NULL) : NULL;
    if (vlx_hold_model(self, model_field(self, id), model != NULL ? model : own,
                       id == PROP_CURSOR ? G_CALLBACK(on_cursor_changed)
                                         : G_CALLBACK(vlx_scene_annotations_changed))) {
      g_object_notify_by_pspec(G_OBJECT(self), props[id]);
      emit_changed(self);
    }
  }
}

static void
vlx_scene_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxScene *self = VLX_SCENE(object);

  if (pspec->flags & VLX_PARAM_ALIAS)
    vlx_alias_get(object, value, pspec);
  else if (id == PROP_FRAME)
    g_value_set_uint(value, self->frame);
  else if (id < N_PROPS)
    g_value_set_object(value, *model_field(self, id));
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
follow_illumination(VlxScene *self)
{
  guint samples = self->settings.illumination == VLX_ILLUMINATION_PATH_TRACED ? AUTOMATIC_PATHS : 1;

  if (self->pixel_samples_set || self->settings.pixel_samples == samples)
    return;
  self->settings.pixel_samples = samples;
  g_object_notify(G_OBJECT(self), "pixel-samples");
}

/* The blend mode and the pixel samples are automatic until they are set. Each changes together with
 * its flag and with what it follows, in one "changed". */
static void
set_with_followers(VlxScene *self, guint id, const GValue *value, GParamSpec *pspec)
{
  g_object_freeze_notify(G_OBJECT(self));
  gboolean changed = vlx_fields_store(G_OBJECT(self), id, value, pspec);
  if (g_str_equal(pspec->name, "blend-mode") && !self->blend_mode_set) {
    changed = self->blend_mode_set = TRUE;
    g_object_notify(G_OBJECT(self), "blend-mode-set");
  }
  if (g_str_equal(pspec->name, "pixel-samples") && !self->pixel_samples_set) {
    changed = self->pixel_samples_set = TRUE;
    g_object_notify(G_OBJECT(self), "pixel-samples-set");
  }
  vlx_scene_follow_looks(self);
  follow_illumination(self);
  g_object_thaw_notify(G_OBJECT(self));
  if (changed)
    emit_changed(self);
}

static void
vlx_scene_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (pspec->flags & VLX_PARAM_ALIAS)
    vlx_alias_set(object, value, pspec);
  else if (id == PROP_FRAME)
    vlx_scene_move_to_frame(VLX_SCENE(object), g_value_get_uint(value));
  else if (id < N_PROPS)
    set_model(VLX_SCENE(object), id, g_value_get_object(value));
  else if (g_str_has_prefix(pspec->name, "blend-mode") ||
           g_str_has_prefix(pspec->name, "pixel-samples") ||
           g_str_equal(pspec->name, "illumination"))
    set_with_followers(VLX_SCENE(object), id, value, pspec);
  else
    vlx_fields_set(object, id, value, pspec);
}

static void
vlx_scene_finalize(GObject *object)
{
  VlxScene *self = VLX_SCENE(object);

  vlx_hold_model(self, &self->camera, NULL, G_CALLBACK(vlx_scene_annotations_changed));
  vlx_hold_model(self, &self->cursor, NULL, G_CALLBACK(on_cursor_changed));
  vlx_scene_volumes_clear(self);
  for (guint i = 0; i < self->shapes->len; i++)
    g_signal_handlers_disconnect_by_func(self->shapes->pdata[i], emit_changed, self);
  g_ptr_array_unref(self->shapes);
  vlx_scene_views_clear(self);
  g_ptr_array_unref(self->gradient_edits);
  G_OBJECT_CLASS(vlx_scene_parent_class)->finalize(object);
}

static void
install_aliases(GObjectClass *klass)
{
  /**
   * VlxScene:primary:
   *
   * Another name for [property@Scene:buffer].
   */
  vlx_install_alias(klass, PROP_PRIMARY, "primary", "Primary", "buffer");
  /**
   * VlxScene:secondary:
   *
   * Another name for [property@Scene:labels].
   */
  vlx_install_alias(klass, PROP_SECONDARY, "secondary", "Secondary", "labels");
  /**
   * VlxScene:slices:
   *
   * Another name for [property@Scene:ray-samples].
   */
  vlx_install_alias(klass, PROP_SLICES, "slices", "Slices", "ray-samples");
}

static void
vlx_scene_class_init(VlxSceneClass *scene_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(scene_class);

  klass->get_property = vlx_scene_get_property;
  klass->set_property = vlx_scene_set_property;
  klass->finalize = vlx_scene_finalize;

  /**
   * VlxScene:buffer:
   *
   * The scalar, RGB or RGBA voxels of the first volume, which are its [property@Volume:buffer].
   * Setting it on a scene with no volume makes one. For a second image, use
   * [method@Scene.add_volume].
   */
  props[PROP_BUFFER] =
      g_param_spec_object("buffer", "Buffer", "The scalar, RGB or RGBA voxels of the first volume",
                          VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:labels:
   *
   * The label of each voxel of the first volume, which is its [property@Volume:labels].
   */
  props[PROP_LABELS] = g_param_spec_object("labels", "Labels", "The labels of the first volume",
                                           VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:transfer-function:
   *
   * The first volume's [property@Volume:transfer-function]. Setting %NULL makes a new, empty one.
   */
  props[PROP_TRANSFER_FUNCTION] =
      g_param_spec_object("transfer-function", "Transfer function", "The colours and opacities",
                          VLX_TYPE_TRANSFER_FUNCTION, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:camera:
   *
   * The camera that the scene is seen through, unless a view or a renderer has its own. Setting
   * %NULL makes a new one.
   */
  props[PROP_CAMERA] = g_param_spec_object("camera", "Camera", "Where the scene is seen from",
                                           VLX_TYPE_CAMERA, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:cursor:
   *
   * The cursor that the scene's slices pass through, unless a view or a renderer has its own.
   * Setting %NULL makes a new one.
   */
  props[PROP_CURSOR] = g_param_spec_object("cursor", "Cursor", "Where the scene's slices are cut",
                                           VLX_TYPE_CURSOR, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:frame:
   *
   * The frame that every volume with a [property@Volume:sequence] shows, counted from 0. A shorter
   * sequence stays at its last frame. While a sequence plays, this follows it.
   */
  props[PROP_FRAME] = g_param_spec_uint("frame", "Frame", "The frame that time series show, from 0",
                                        0, G_MAXINT32, 0, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(klass, N_PROPS, props);
  vlx_scene_install_settings(klass);
  install_aliases(klass);

  /**
   * VlxScene::changed:
   * @self: the scene
   *
   * Emitted after anything that decides the picture has changed, in the scene or in what it holds.
   */
  changed_signal =
      g_signal_new_class_handler("changed", VLX_TYPE_SCENE, G_SIGNAL_RUN_FIRST,
                                 G_CALLBACK(renew_serial), NULL, NULL, NULL, G_TYPE_NONE, 0);
  /**
   * VlxScene::volumes-changed:
   * @self: the scene
   *
   * Emitted after a volume was added, removed or moved in the list, or when
   * [method@Scene.get_sequence] has another answer.
   */
  g_signal_new("volumes-changed", VLX_TYPE_SCENE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  /**
   * VlxScene::views-changed:
   * @self: the scene
   *
   * Emitted after a saved view was added, removed or changed. See [method@Scene.add_view].
   */
  g_signal_new("views-changed", VLX_TYPE_SCENE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void
vlx_scene_init(VlxScene *self)
{
  g_autoptr(VlxCamera) camera = vlx_camera_new();
  g_autoptr(VlxCursor) cursor = vlx_cursor_new();

  vlx_fields_init(G_OBJECT(self));
  vlx_scene_volumes_init(self);
  vlx_hold_model(self, &self->camera, camera, G_CALLBACK(vlx_scene_annotations_changed));
  vlx_hold_model(self, &self->cursor, cursor, G_CALLBACK(on_cursor_changed));
  self->shapes = g_ptr_array_new_with_free_func(g_object_unref);
  self->views = g_ptr_array_new_with_free_func(g_object_unref);
  self->gradient_edits = g_ptr_array_new();
  renew_serial(self);
}

void
vlx_scene_add_shape(VlxScene *self, GObject *shape)
{
  if (g_ptr_array_find(self->shapes, shape, NULL))
    return;
  g_ptr_array_add(self->shapes, g_object_ref(shape));
  g_signal_connect_swapped(shape, "changed", G_CALLBACK(emit_changed), self);
  emit_changed(self);
}

void
vlx_scene_remove_shape(VlxScene *self, GObject *shape)
{
  if (g_signal_handlers_disconnect_by_func(shape, emit_changed, self) == 0)
    return;
  g_ptr_array_remove(self->shapes, shape);
  emit_changed(self);
}

/**
 * vlx_scene_new:
 *
 * Makes a scene with no volume, and a camera and an empty transfer function of its own.
 *
 * Returns: (transfer full): the scene
 */
VlxScene *
vlx_scene_new(void)
{
  return g_object_new(VLX_TYPE_SCENE, NULL);
}

/**
 * vlx_scene_get_camera:
 * @self: a scene
 *
 * Gets [property@Scene:camera].
 *
 * Returns: (transfer none): the camera
 */
VlxCamera *
vlx_scene_get_camera(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->camera;
}

/**
 * vlx_scene_set_camera:
 * @self: a scene
 * @camera: (nullable): the camera, or %NULL for a new one
 *
 * Sets [property@Scene:camera].
 */
void
vlx_scene_set_camera(VlxScene *self, VlxCamera *camera)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(camera == NULL || VLX_IS_CAMERA(camera));
  set_model(self, PROP_CAMERA, camera);
}

/**
 * vlx_scene_get_cursor:
 * @self: a scene
 *
 * Gets [property@Scene:cursor].
 *
 * Returns: (transfer none): the cursor
 */
VlxCursor *
vlx_scene_get_cursor(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->cursor;
}

/**
 * vlx_scene_set_cursor:
 * @self: a scene
 * @cursor: (nullable): the cursor, or %NULL for a new one
 *
 * Sets [property@Scene:cursor].
 */
void
vlx_scene_set_cursor(VlxScene *self, VlxCursor *cursor)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(cursor == NULL || VLX_IS_CURSOR(cursor));
  set_model(self, PROP_CURSOR, cursor);
}

/**
 * vlx_scene_get_revision:
 * @self: a scene
 *
 * Gets a number that is new after every change to what the rays meet. It stays the same when
 * [signal@Scene::changed] tells only of the camera, or of what is drawn over the picture.
 *
 * Returns: the number, which no other scene ever has
 */
guint64
vlx_scene_get_revision(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), 0);
  return self->serial;
}

/**
 * vlx_scene_set_light_direction:
 * @self: a scene
 * @x: toward the picture's right
 * @y: toward its top
 * @z: toward the eye
 *
 * Sets [property@Scene:light-azimuth] and [property@Scene:light-elevation] from the direction that
 * the light lies in. 0, 0, 1 is a headlight.
 */
void
vlx_scene_set_light_direction(VlxScene *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_SCENE(self));

  if (!isnan(x + y + z))
    g_object_set(self, "light-azimuth", VLX_DEGREES(atan2(x, z)), "light-elevation",
                 VLX_DEGREES(atan2(y, hypot(x, z))), NULL);
}
