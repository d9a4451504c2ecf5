/**
 * VlxScene:
 *
 * Everything that decides a picture: the volumes, the transfer function, the camera, clips,
 * surfaces, and how all of it is sampled and lit.
 *
 * A scene holds data and signals only. A [class@Renderer] turns it into a picture, and any number
 * of views may show it. It follows the changes of whatever it is given.
 */
#include "model/vlx-scene-private.h"

#include "model/vlx-property-private.h"
#include "vlx-parallel-private.h"

enum {
  PROP_PRIMARY = 1,
  PROP_SECONDARY,
  PROP_TRANSFER_FUNCTION,
  PROP_CAMERA,
  N_PROPS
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
  self->serial = vlx_next_serial();
}

static void
drop_gradient_edits(VlxScene *self)
{
  g_clear_pointer(&self->gradient_edits, g_ptr_array_unref);
  self->gradient_edits = g_ptr_array_new();
}

static void
on_primary_changed(VlxScene *self, const VlxRegion *region, VlxBuffer *primary)
{
  if (region->size_x == vlx_buffer_get_size_x(primary) &&
      region->size_y == vlx_buffer_get_size_y(primary) &&
      region->size_z == vlx_buffer_get_size_z(primary))
    drop_gradient_edits(self);
  emit_changed(self);
}

static gpointer *
model_field(VlxScene *self, guint id)
{
  gpointer fields[] = {NULL, &self->primary, &self->secondary, &self->transfer_function,
                       &self->camera};
  return fields[id];
}

static void
hold_model(VlxScene *self, guint id, gpointer model)
{
  gpointer *field = model_field(self, id);
  GCallback handler =
      id == PROP_PRIMARY ? G_CALLBACK(on_primary_changed) : G_CALLBACK(emit_changed);

  if (*field != NULL)
    g_signal_handlers_disconnect_by_func(*field, handler, self);
  g_set_object((GObject **)field, model);
  if (model != NULL)
    g_signal_connect_swapped(model, "changed", handler, self);
}

static void
set_model(VlxScene *self, guint id, gpointer model)
{
  if (*model_field(self, id) == model)
    return;

  gboolean needed = id == PROP_TRANSFER_FUNCTION || id == PROP_CAMERA;
  g_autoptr(GObject) own =
      model == NULL && needed ? g_object_new(props[id]->value_type, NULL) : NULL;
  hold_model(self, id, model != NULL ? model : own);
  if (id == PROP_PRIMARY)
    drop_gradient_edits(self);
  g_object_notify_by_pspec(G_OBJECT(self), props[id]);
  emit_changed(self);
}

static void
vlx_scene_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id < N_PROPS)
    g_value_set_object(value, *model_field(VLX_SCENE(object), id));
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_scene_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id < N_PROPS)
    set_model(VLX_SCENE(object), id, g_value_get_object(value));
  else
    vlx_fields_set(object, id, value, pspec);
}

static void
vlx_scene_finalize(GObject *object)
{
  VlxScene *self = VLX_SCENE(object);

  for (guint id = 1; id < N_PROPS; id++)
    hold_model(self, id, NULL);
  for (guint i = 0; i < self->shapes->len; i++)
    g_signal_handlers_disconnect_by_func(self->shapes->pdata[i], emit_changed, self);
  g_ptr_array_unref(self->shapes);
  g_ptr_array_unref(self->gradient_edits);
  G_OBJECT_CLASS(vlx_scene_parent_class)->finalize(object);
}

static void
vlx_scene_class_init(VlxSceneClass *scene_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(scene_class);

  klass->get_property = vlx_scene_get_property;
  klass->set_property = vlx_scene_set_property;
  klass->finalize = vlx_scene_finalize;

  /**
   * VlxScene:primary:
   *
   * The scalar, RGB or RGBA volume. Of two components, the first is shown.
   */
  props[PROP_PRIMARY] = g_param_spec_object("primary", "Primary", "The scalar, RGB or RGBA volume",
                                            VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:secondary:
   *
   * The label volume. It is placed by its own matrix, and may have another grid than the primary
   * one, or stand alone. Of several components, the first that is not 0 is the label.
   */
  props[PROP_SECONDARY] = g_param_spec_object("secondary", "Secondary", "The label volume",
                                              VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:transfer-function:
   *
   * The colours and opacities. While its default row has no points, one is chosen from the
   * histogram; while it is empty, labels get colours too. Setting %NULL makes a new, empty one.
   */
  props[PROP_TRANSFER_FUNCTION] =
      g_param_spec_object("transfer-function", "Transfer function", "The colours and opacities",
                          VLX_TYPE_TRANSFER_FUNCTION, VLX_PROPERTY_FLAGS);
  /**
   * VlxScene:camera:
   *
   * Where the scene is seen from. Setting %NULL makes a new one.
   */
  props[PROP_CAMERA] = g_param_spec_object("camera", "Camera", "Where the scene is seen from",
                                           VLX_TYPE_CAMERA, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(klass, N_PROPS, props);
  vlx_scene_install_settings(klass);

  /**
   * VlxScene::changed:
   * @self: the scene
   *
   * Emitted after anything that decides the picture has changed, in the scene or in what it holds.
   */
  changed_signal =
      g_signal_new_class_handler("changed", VLX_TYPE_SCENE, G_SIGNAL_RUN_FIRST,
                                 G_CALLBACK(renew_serial), NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
vlx_scene_init(VlxScene *self)
{
  g_autoptr(VlxTransferFunction) transfer_function = vlx_transfer_function_new();
  g_autoptr(VlxCamera) camera = vlx_camera_new();

  vlx_fields_init(G_OBJECT(self));
  hold_model(self, PROP_TRANSFER_FUNCTION, transfer_function);
  hold_model(self, PROP_CAMERA, camera);
  self->shapes = g_ptr_array_new_with_free_func(g_object_unref);
  drop_gradient_edits(self);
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
 * vlx_scene_get_primary:
 * @self: a scene
 *
 * Gets [property@Scene:primary].
 *
 * Returns: (transfer none) (nullable): the volume
 */
VlxBuffer *
vlx_scene_get_primary(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->primary;
}

/**
 * vlx_scene_set_primary:
 * @self: a scene
 * @primary: (nullable): the volume, or %NULL for none
 *
 * Sets [property@Scene:primary].
 */
void
vlx_scene_set_primary(VlxScene *self, VlxBuffer *primary)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(primary == NULL || VLX_IS_BUFFER(primary));
  set_model(self, PROP_PRIMARY, primary);
}

/**
 * vlx_scene_get_secondary:
 * @self: a scene
 *
 * Gets [property@Scene:secondary].
 *
 * Returns: (transfer none) (nullable): the labels
 */
VlxBuffer *
vlx_scene_get_secondary(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->secondary;
}

/**
 * vlx_scene_set_secondary:
 * @self: a scene
 * @secondary: (nullable): the labels, or %NULL for none
 *
 * Sets [property@Scene:secondary].
 */
void
vlx_scene_set_secondary(VlxScene *self, VlxBuffer *secondary)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(secondary == NULL || VLX_IS_BUFFER(secondary));
  set_model(self, PROP_SECONDARY, secondary);
}

/**
 * vlx_scene_get_transfer_function:
 * @self: a scene
 *
 * Gets [property@Scene:transfer-function].
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_scene_get_transfer_function(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);
  return self->transfer_function;
}

/**
 * vlx_scene_set_transfer_function:
 * @self: a scene
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets [property@Scene:transfer-function].
 */
void
vlx_scene_set_transfer_function(VlxScene *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_SCENE(self));
  g_return_if_fail(transfer_function == NULL || VLX_IS_TRANSFER_FUNCTION(transfer_function));
  set_model(self, PROP_TRANSFER_FUNCTION, transfer_function);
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
