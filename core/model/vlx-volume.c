/**
 * VlxVolume:
 *
 * One image and how it looks: its voxels, its labels, its transfer function for the 3D picture and
 * its window for slices.
 *
 * A [class@Scene] holds any number of volumes, each on its own grid, and mixes them sample by
 * sample. A volume whose transfer function has no points gets a look by itself. Over another volume
 * that is heat, or two colours for a signed map. With a [property@Volume:color] it is a channel in
 * that colour.
 */
#include "model/vlx-volume-private.h"

#include "base/vlx-parallel-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-scene.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxVolume, settings.name)

enum {
  PROP_NAME = 1,
  PROP_BUFFER,
  PROP_LABELS,
  PROP_TRANSFER_FUNCTION,
  PROP_SEQUENCE,
  PROP_SOURCE,
  PROP_LABEL_SOURCE,
  PROP_SCENE,
  PROP_HIGHLIGHTED_LABEL,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxVolume, vlx_volume, G_TYPE_OBJECT)

static void
emit_changed(VlxVolume *self)
{
  g_signal_emit(self, changed_signal, 0);
}

static void
set_name(VlxVolume *self, const char *name)
{
  if (g_strcmp0(self->name, name) == 0)
    return;
  g_free(self->name);
  self->name = name != NULL ? g_utf8_make_valid(name, -1) : NULL;
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_NAME]);
  emit_changed(self);
}

static void
set_highlighted_label(VlxVolume *self, gint64 id)
{
  if (self->settings.labels.highlighted == id)
    return;
  self->settings.labels.highlighted = id;
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_HIGHLIGHTED_LABEL]);
  emit_changed(self);
}

static void
move_to_scene(VlxVolume *self, VlxScene *scene)
{
  if (scene == self->scene)
    return;
  if (self->scene != NULL)
    vlx_scene_remove_volume(self->scene, self);
  if (scene != NULL)
    vlx_scene_add_volume(scene, self);
}

void
vlx_volume_set_home(VlxVolume *self, gpointer scene, VlxVolumePart part)
{
  gboolean moved = self->scene != scene, has_new_part = self->part != part;

  self->scene = scene;
  self->part = part;
  if (moved)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SCENE]);
  if (has_new_part)
    emit_changed(self);
}

static void
vlx_volume_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxVolume *self = VLX_VOLUME(object);

  switch (id) {
  case PROP_NAME:
    g_value_set_string(value, self->name);
    break;
  case PROP_BUFFER:
    g_value_set_object(value, self->buffer);
    break;
  case PROP_LABELS:
    g_value_set_object(value, self->labels);
    break;
  case PROP_TRANSFER_FUNCTION:
    g_value_set_object(value, self->transfer_function);
    break;
  case PROP_SEQUENCE:
    g_value_set_object(value, self->sequence);
    break;
  case PROP_SOURCE:
    g_value_set_object(value, vlx_volume_get_source(self));
    break;
  case PROP_LABEL_SOURCE:
    g_value_set_object(value, vlx_volume_get_label_source(self));
    break;
  case PROP_SCENE:
    g_value_set_object(value, self->scene);
    break;
  case PROP_HIGHLIGHTED_LABEL:
    g_value_set_int64(value, self->settings.labels.highlighted);
    break;
  default:
    vlx_fields_get(object, id, value, pspec);
  }
}

static void
vlx_volume_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxVolume *self = VLX_VOLUME(object);

  switch (id) {
  case PROP_NAME:
    set_name(self, g_value_get_string(value));
    break;
  case PROP_BUFFER:
    vlx_volume_set_buffer(self, g_value_get_object(value));
    break;
  case PROP_LABELS:
    vlx_volume_set_labels(self, g_value_get_object(value));
    break;
  case PROP_TRANSFER_FUNCTION:
    vlx_volume_set_transfer_function(self, g_value_get_object(value));
    break;
  case PROP_SEQUENCE:
    vlx_volume_set_sequence(self, g_value_get_object(value));
    break;
  case PROP_SOURCE:
    vlx_volume_set_source(self, g_value_get_object(value));
    break;
  case PROP_LABEL_SOURCE:
    vlx_volume_set_label_source(self, g_value_get_object(value));
    break;
  case PROP_SCENE:
    move_to_scene(self, g_value_get_object(value));
    break;
  case PROP_HIGHLIGHTED_LABEL:
    set_highlighted_label(self, g_value_get_int64(value));
    break;
  default:
    if (id == FIELD(threshold))
      g_object_set(object, "threshold-set", TRUE, NULL);
    if (id == FIELD(labels.trim))
      g_object_set(object, "trim-set", TRUE, NULL);
    vlx_fields_set(object, id, value, pspec);
  }
}

static void
vlx_volume_finalize(GObject *object)
{
  VlxVolume *self = VLX_VOLUME(object);

  vlx_volume_clear_voxels(self);
  vlx_hold_model(self, &self->transfer_function, NULL, G_CALLBACK(emit_changed));
  g_free(self->name);
  G_OBJECT_CLASS(vlx_volume_parent_class)->finalize(object);
}

static void
install_properties(GObjectClass *klass)
{
  /**
   * VlxVolume:name:
   *
   * The name that lists, readouts and colour bars show for the volume, or %NULL.
   */
  props[PROP_NAME] = g_param_spec_string("name", "Name", "What lists and readouts call the volume",
                                         NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:buffer:
   *
   * The scalar, RGB or RGBA voxels. Of two components, the first is shown.
   */
  props[PROP_BUFFER] = g_param_spec_object("buffer", "Buffer", "The scalar, RGB or RGBA voxels",
                                           VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:labels:
   *
   * Whole numbers that say which row of the transfer function each voxel takes. They are placed by
   * their own matrix, and may have another grid than the buffer, or stand alone. Of several
   * components, the first that is not 0 is the label.
   */
  props[PROP_LABELS] = g_param_spec_object("labels", "Labels", "The label of each voxel",
                                           VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:transfer-function:
   *
   * The colours and opacities in the 3D picture. While its default row has no points, one is chosen
   * that suits the data and the other volumes, and labels without points get colours too. Setting
   * %NULL makes a new, empty one.
   */
  props[PROP_TRANSFER_FUNCTION] =
      g_param_spec_object("transfer-function", "Transfer function", "The colours and opacities",
                          VLX_TYPE_TRANSFER_FUNCTION, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:sequence:
   *
   * A time series, whose buffer becomes the volume's and follows [property@Scene:frame]. The volume
   * then has one look for all frames. Setting another buffer takes the sequence away.
   */
  props[PROP_SEQUENCE] = g_param_spec_object("sequence", "Sequence", "The frames of a time series",
                                             VLX_TYPE_SEQUENCE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:source:
   *
   * The [class@VolumeSource] of an image that is too large for the memory. The volume's buffer then
   * holds an overview, which is a coarse copy of the whole, and pictures read finer voxels as they
   * need them. A source with several frames also sets the sequence. The source is dropped when
   * another buffer or sequence is set, or when the voxels of an overview with a single frame are
   * edited.
   */
  props[PROP_SOURCE] = g_param_spec_object("source", "Source", "Where the voxels are read from",
                                           VLX_TYPE_VOLUME_SOURCE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:label-source:
   *
   * The [class@VolumeSource] of labels that are too large for the memory. It feeds
   * [property@Volume:labels] just as [property@Volume:source] feeds the buffer.
   */
  props[PROP_LABEL_SOURCE] =
      g_param_spec_object("label-source", "Label source", "Where the labels are read from",
                          VLX_TYPE_VOLUME_SOURCE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:scene:
   *
   * The scene that the volume is in; of several, the one that it was added to first. Setting it
   * moves the volume to the end of that scene's list, which is how a .ui file adds one.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene that the volume is in",
                                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:highlighted-label:
   *
   * The id of the label that is singled out, or 0 for none. It is shown even if its row is hidden,
   * and [property@Volume:highlight-mode] says what becomes of the others. The transfer function is
   * not changed.
   */
  props[PROP_HIGHLIGHTED_LABEL] = g_param_spec_int64(
      "highlighted-label", "Highlighted label", "The label that is singled out, or 0 for none",
      G_MININT32, G_MAXUINT32, 0, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(klass, N_PROPS, props);
}

static void
vlx_volume_class_init(VlxVolumeClass *volume_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(volume_class);

  klass->get_property = vlx_volume_get_property;
  klass->set_property = vlx_volume_set_property;
  klass->finalize = vlx_volume_finalize;
  install_properties(klass);
  vlx_volume_install_settings(klass);

  /**
   * VlxVolume::changed:
   * @self: the volume
   *
   * Emitted after any change to the volume, to what it holds, or to the look that it gets by
   * itself.
   */
  changed_signal = vlx_install_changed(klass);
}

static void
vlx_volume_init(VlxVolume *self)
{
  g_autoptr(VlxTransferFunction) transfer_function = vlx_transfer_function_new();

  vlx_fields_init(G_OBJECT(self));
  vlx_hold_model(self, &self->transfer_function, transfer_function, G_CALLBACK(emit_changed));
  self->placement = VLX_AFFINE_IDENTITY;
  self->contents = vlx_next_serial();
}

/**
 * vlx_volume_new:
 * @buffer: (nullable): its voxels, or %NULL for none yet
 *
 * Makes a volume with an empty transfer function of its own.
 *
 * Returns: (transfer full): the volume
 */
VlxVolume *
vlx_volume_new(VlxBuffer *buffer)
{
  return g_object_new(VLX_TYPE_VOLUME, "buffer", buffer, NULL);
}

/**
 * vlx_volume_get_name:
 * @self: a volume
 *
 * Gets [property@Volume:name].
 *
 * Returns: (nullable): the name
 */
const char *
vlx_volume_get_name(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->name;
}

/**
 * vlx_volume_get_transfer_function:
 * @self: a volume
 *
 * Gets [property@Volume:transfer-function].
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_volume_get_transfer_function(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->transfer_function;
}

/**
 * vlx_volume_set_transfer_function:
 * @self: a volume
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets [property@Volume:transfer-function].
 */
void
vlx_volume_set_transfer_function(VlxVolume *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(transfer_function == NULL || VLX_IS_TRANSFER_FUNCTION(transfer_function));

  g_autoptr(VlxTransferFunction) own =
      transfer_function == NULL ? vlx_transfer_function_new() : NULL;
  if (!vlx_hold_model(self, &self->transfer_function, own != NULL ? own : transfer_function,
                      G_CALLBACK(emit_changed)))
    return;
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_TRANSFER_FUNCTION]);
  emit_changed(self);
}
