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
#include "model/source/vlx-feed-private.h"
#include "model/time/vlx-sequence-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-scene.h"
#include "vlx-enum-types.h"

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
  N_PROPS,
  PROP_HIGHLIGHTED_LABEL = N_PROPS,
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxVolume, vlx_volume, G_TYPE_OBJECT)

static void
emit_changed(VlxVolume *self)
{
  g_signal_emit(self, changed_signal, 0);
}

static void hold_feed(VlxVolume *self, guint id, VlxFeed *feed);

/* An overview that is edited stays as plain voxels. The source's own would hide the edit in some
 * pictures, and be saved in its place. */
static void
leave_source(VlxVolume *self, guint id, guint buffer_id)
{
  g_object_freeze_notify(G_OBJECT(self));
  hold_feed(self, id, NULL);
  g_object_notify_by_pspec(G_OBJECT(self), props[buffer_id]);
  g_object_thaw_notify(G_OBJECT(self));
}

static void
on_labels_changed(VlxVolume *self)
{
  if (vlx_feed_is_edited(self->label_feed))
    leave_source(self, PROP_LABEL_SOURCE, PROP_LABELS);
  emit_changed(self);
}

static void
on_buffer_changed(VlxVolume *self, const VlxRegion *region, VlxBuffer *buffer)
{
  if (vlx_feed_is_edited(self->feed))
    leave_source(self, PROP_SOURCE, PROP_BUFFER);
  if (region->size_x == vlx_buffer_get_size_x(buffer) &&
      region->size_y == vlx_buffer_get_size_y(buffer) &&
      region->size_z == vlx_buffer_get_size_z(buffer))
    self->contents = vlx_next_serial();
  emit_changed(self);
}

static gpointer *
model_field(VlxVolume *self, guint id)
{
  gpointer fields[N_PROPS] = {
      [PROP_BUFFER] = &self->buffer,
      [PROP_LABELS] = &self->labels,
      [PROP_TRANSFER_FUNCTION] = &self->transfer_function,
      [PROP_SEQUENCE] = &self->sequence,
      [PROP_SCENE] = &self->scene,
  };
  return fields[id];
}

static gboolean
hold_model(VlxVolume *self, guint id, gpointer model)
{
  return vlx_hold_model(self, model_field(self, id), model,
                        id == PROP_BUFFER   ? G_CALLBACK(on_buffer_changed)
                        : id == PROP_LABELS ? G_CALLBACK(on_labels_changed)
                                            : G_CALLBACK(emit_changed));
}

static void
hold_sequence(VlxVolume *self, VlxSequence *sequence)
{
  if (self->sequence != NULL)
    g_signal_handlers_disconnect_by_func(self->sequence, emit_changed, self);
  g_set_object(&self->sequence, sequence);
  g_clear_object(&self->typical);
  if (sequence == NULL)
    return;

  g_auto(VlxVoxels) typical = {0};
  vlx_sequence_snapshot_typical(sequence, &typical);
  self->typical = vlx_buffer_new();
  vlx_buffer_assign(self->typical, &typical);
  g_signal_connect_swapped(sequence, "notify::frame", G_CALLBACK(emit_changed), self);
}

static void
drop_feed(VlxFeed **place)
{
  if (*place != NULL)
    g_signal_handler_disconnect((*place)->source, (*place)->budget_handler);
  g_clear_pointer(place, vlx_feed_free);
}

/* Takes over @feed, which may be NULL. */
static void
hold_feed(VlxVolume *self, guint id, VlxFeed *feed)
{
  VlxFeed **place = id == PROP_SOURCE ? &self->feed : &self->label_feed;

  if (feed == *place)
    return;
  drop_feed(place);
  *place = feed;
  if (feed != NULL)
    feed->budget_handler = g_signal_connect_swapped(feed->source, "notify::memory-budget",
                                                    G_CALLBACK(emit_changed), self);
  g_object_notify_by_pspec(G_OBJECT(self), props[id]);
}

/* The two change together, since a sequence brings its buffer. */
static void
set_voxels(VlxVolume *self, VlxBuffer *buffer, VlxSequence *sequence)
{
  gboolean new_sequence = sequence != self->sequence;
  gboolean new_buffer = hold_model(self, PROP_BUFFER, buffer);

  if (!new_buffer && !new_sequence)
    return;
  self->contents = vlx_next_serial();
  hold_sequence(self, sequence);
  self->sequence_is_new = TRUE;
  if (new_sequence)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SEQUENCE]);
  if (new_buffer)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_BUFFER]);
  emit_changed(self);
  self->sequence_is_new = FALSE;
}

static void
set_model(VlxVolume *self, guint id, gpointer model)
{
  g_autoptr(VlxTransferFunction) own =
      id == PROP_TRANSFER_FUNCTION && model == NULL ? vlx_transfer_function_new() : NULL;

  if (model == *model_field(self, id))
    return;
  if (id == PROP_BUFFER || id == PROP_SEQUENCE || id == PROP_LABELS)
    hold_feed(self, id == PROP_LABELS ? PROP_LABEL_SOURCE : PROP_SOURCE, NULL);
  if (id == PROP_BUFFER) {
    set_voxels(self, model, NULL);
  } else if (id == PROP_SEQUENCE) {
    set_voxels(self, model != NULL ? vlx_sequence_get_buffer(model) : NULL, model);
  } else {
    hold_model(self, id, model != NULL ? model : own);
    g_object_notify_by_pspec(G_OBJECT(self), props[id]);
    emit_changed(self);
  }
}

static VlxVolumeSource *
get_source(VlxVolume *self, guint id)
{
  return vlx_feed_source(id == PROP_SOURCE ? self->feed : self->label_feed);
}

static void
set_source(VlxVolume *self, guint id, VlxVolumeSource *source)
{
  if (source == get_source(self, id))
    return;

  VlxFeed *feed = source != NULL ? vlx_feed_new(source, id == PROP_LABEL_SOURCE) : NULL;
  VlxBuffer *buffer = feed != NULL ? feed->buffer : NULL;
  g_object_freeze_notify(G_OBJECT(self));
  hold_feed(self, id, feed);
  if (id == PROP_SOURCE) {
    set_voxels(self, buffer, feed != NULL ? feed->sequence : NULL);
  } else {
    hold_model(self, PROP_LABELS, buffer);
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_LABELS]);
    emit_changed(self);
  }
  g_object_thaw_notify(G_OBJECT(self));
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
set_highlighted_label(VlxVolume *self, gint64 id, GParamSpec *pspec)
{
  if (self->settings.labels.highlighted == id)
    return;
  self->settings.labels.highlighted = id;
  g_object_notify_by_pspec(G_OBJECT(self), pspec);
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
  gboolean moved = self->scene != scene, recast = self->part != part;

  self->scene = scene;
  self->part = part;
  if (moved)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SCENE]);
  if (recast)
    emit_changed(self);
}

static void
vlx_volume_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxVolume *self = VLX_VOLUME(object);

  if (id == PROP_NAME)
    g_value_set_string(value, self->name);
  else if (id == PROP_HIGHLIGHTED_LABEL)
    g_value_set_int64(value, self->settings.labels.highlighted);
  else if (id == PROP_SOURCE || id == PROP_LABEL_SOURCE)
    g_value_set_object(value, get_source(self, id));
  else if (id < N_PROPS)
    g_value_set_object(value, *model_field(self, id));
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_volume_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxVolume *self = VLX_VOLUME(object);

  if (id == FIELD(threshold))
    g_object_set(object, "threshold-set", TRUE, NULL);
  if (id == FIELD(labels.trim))
    g_object_set(object, "trim-set", TRUE, NULL);
  if (id == PROP_NAME)
    set_name(self, g_value_get_string(value));
  else if (id == PROP_HIGHLIGHTED_LABEL)
    set_highlighted_label(self, g_value_get_int64(value), pspec);
  else if (id == PROP_SCENE)
    move_to_scene(self, g_value_get_object(value));
  else if (id == PROP_SOURCE || id == PROP_LABEL_SOURCE)
    set_source(self, id, g_value_get_object(value));
  else if (id < N_PROPS)
    set_model(self, id, g_value_get_object(value));
  else
    vlx_fields_set(object, id, value, pspec);
}

static void
vlx_volume_finalize(GObject *object)
{
  VlxVolume *self = VLX_VOLUME(object);

  for (guint id = PROP_BUFFER; id <= PROP_TRANSFER_FUNCTION; id++)
    hold_model(self, id, NULL);
  hold_sequence(self, NULL);
  drop_feed(&self->feed);
  drop_feed(&self->label_feed);
  g_free(self->name);
  G_OBJECT_CLASS(vlx_volume_parent_class)->finalize(object);
}

static void
install_models(GObjectClass *klass)
{
  /**
   * VlxVolume:name:
   *
   * What lists and readouts call the volume.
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
   * Where voxels that are too many for the memory come from. The volume's buffer then holds an
   * overview, which is a coarse copy of the whole, and pictures read finer voxels as they need
   * them. A source with frames brings a sequence. Setting another buffer or sequence takes it away,
   * and so does editing the voxels of an overview that is no frame of a sequence.
   */
  props[PROP_SOURCE] = g_param_spec_object("source", "Source", "Where the voxels are read from",
                                           VLX_TYPE_VOLUME_SOURCE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolume:label-source:
   *
   * What [property@Volume:source] is to the buffer, for the labels.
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
  g_object_class_install_properties(klass, N_PROPS, props);
}

static void
install_settings(GObjectClass *klass)
{
  /**
   * VlxVolume:visible:
   *
   * Whether the volume is drawn. A hidden one still counts when a camera fits the scene, so that
   * the picture stays put.
   */
  vlx_install_boolean(klass, FIELD(visible), "visible", "Visible", "Whether the volume is drawn",
                      TRUE);
  /**
   * VlxVolume:opacity:
   *
   * A factor on how much light the volume absorbs, or on how strongly it tints, adds to a
   * projection or covers a slice.
   */
  vlx_install_double(klass, FIELD(opacity), "opacity", "Opacity",
                     "A factor on how strongly the volume shows", 0, 1, 1);
  /**
   * VlxVolume:role:
   *
   * Whether the volume is seen by itself, or colours the others.
   */
  vlx_install_enum(klass, FIELD(role), "role", "Role",
                   "Whether the volume is seen by itself, or colours the others",
                   VLX_TYPE_VOLUME_ROLE, VLX_VOLUME_ROLE_MATTER);
  /**
   * VlxVolume:window:
   *
   * The width of the range of real values that the colour map spans. With 0, both this and the
   * level are chosen from the data. It is also the contrast of a channel in 3D.
   */
  vlx_install_double(klass, FIELD(window), "window", "Window",
                     "The width of the values that the colour map spans; 0 suits the data", 0,
                     G_MAXFLOAT, 0);
  /**
   * VlxVolume:level:
   *
   * The real value in the middle of the window.
   */
  vlx_install_double(klass, FIELD(level), "level", "Level", "The value in the middle of the window",
                     -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxVolume:colormap:
   *
   * The colours that slices give to the values in the window.
   */
  vlx_install_enum(klass, FIELD(colormap), "colormap", "Colour map",
                   "The colours that slices give to the values in the window", VLX_TYPE_COLORMAP,
                   VLX_COLORMAP_AUTO);
  /**
   * VlxVolume:color:
   *
   * The colour of a channel, such as one stain of a microscope's stack. While it is wholly
   * transparent, the volume is no channel.
   */
  vlx_install_color(klass, FIELD(color), "color", "Colour",
                    "The colour of a channel; transparent for a volume that is none",
                    (VlxColor){0, 0, 0, 0});
  /**
   * VlxVolume:threshold:
   *
   * The real value below which slices leave the volume clear; of a signed map, the distance from 0.
   * The look that a map gets by itself in 3D starts there too. Setting it sets
   * [property@Volume:threshold-set].
   */
  vlx_install_double(klass, FIELD(threshold), "threshold", "Threshold",
                     "The value below which slices leave the volume clear", -G_MAXFLOAT, G_MAXFLOAT,
                     0);
  /**
   * VlxVolume:threshold-set:
   *
   * Whether the threshold counts. Otherwise a map over another volume gets one from its data, and
   * other volumes have none.
   */
  vlx_install_boolean(klass, FIELD(threshold_set), "threshold-set", "Threshold set",
                      "Whether the threshold counts", FALSE);
}

static void
install_label_settings(GObjectClass *klass)
{
  /**
   * VlxVolume:highlighted-label:
   *
   * The label that is singled out, or 0 for none. It is shown even if its row is hidden, and the
   * others give way as [property@Volume:highlight-mode] says. No row is changed.
   */
  g_object_class_install_property(klass, PROP_HIGHLIGHTED_LABEL,
                                  g_param_spec_int64("highlighted-label", "Highlighted label",
                                                     "The label that is singled out, or 0 for none",
                                                     G_MININT32, G_MAXUINT32, 0,
                                                     VLX_PROPERTY_FLAGS));
  /**
   * VlxVolume:highlight-mode:
   *
   * What becomes of the other labels while one is highlighted.
   */
  vlx_install_enum(klass, FIELD(labels.highlight_mode), "highlight-mode", "Highlight mode",
                   "What becomes of the other labels while one is highlighted",
                   VLX_TYPE_HIGHLIGHT_MODE, VLX_HIGHLIGHT_MODE_ISOLATE);
  /**
   * VlxVolume:color-all-labels:
   *
   * Whether a label whose row has no points always has its automatic colour. Otherwise it has that
   * only while the default row has no points either, and then takes the default row's look.
   */
  vlx_install_boolean(klass, FIELD(labels.color_all), "color-all-labels", "Colour all labels",
                      "Whether labels with no colour of their own always get one", FALSE);
  /**
   * VlxVolume:surroundings:
   *
   * The share of its opacity that solid tissue around the labels keeps in 3D, on average over the
   * picture. What is faint already gives way less, so that the skin and bones of a CT stay in
   * sight. At about 0.35, labels show well through any look. It does nothing while there are no
   * labels.
   */
  vlx_install_double(klass, FIELD(labels.surroundings), "surroundings", "Surroundings",
                     "How opaque the tissue around the labels stays", 0, 1, 1);
  /**
   * VlxVolume:trim:
   *
   * The real value below which labels are clear in 3D. The regions of an atlas span the gaps
   * between the folds of a brain, which this brings back. Setting it sets
   * [property@Volume:trim-set].
   */
  vlx_install_double(klass, FIELD(labels.trim), "trim", "Trim",
                     "The value below which labels are clear in 3D", -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxVolume:trim-set:
   *
   * Whether the trim counts.
   */
  vlx_install_boolean(klass, FIELD(labels.trim_set), "trim-set", "Trim set",
                      "Whether the trim counts", FALSE);
}

static void
vlx_volume_class_init(VlxVolumeClass *volume_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(volume_class);

  klass->get_property = vlx_volume_get_property;
  klass->set_property = vlx_volume_set_property;
  klass->finalize = vlx_volume_finalize;
  install_models(klass);
  install_settings(klass);
  install_label_settings(klass);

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
  hold_model(self, PROP_TRANSFER_FUNCTION, transfer_function);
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
 * vlx_volume_get_buffer:
 * @self: a volume
 *
 * Gets [property@Volume:buffer].
 *
 * Returns: (transfer none) (nullable): the voxels
 */
VlxBuffer *
vlx_volume_get_buffer(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->buffer;
}

/**
 * vlx_volume_set_buffer:
 * @self: a volume
 * @buffer: (nullable): the voxels, or %NULL for none
 *
 * Sets [property@Volume:buffer].
 */
void
vlx_volume_set_buffer(VlxVolume *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  set_model(self, PROP_BUFFER, buffer);
}

/**
 * vlx_volume_get_sequence:
 * @self: a volume
 *
 * Gets [property@Volume:sequence].
 *
 * Returns: (transfer none) (nullable): the time series
 */
VlxSequence *
vlx_volume_get_sequence(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->sequence;
}

/**
 * vlx_volume_set_sequence:
 * @self: a volume
 * @sequence: (nullable): the time series, or %NULL for none
 *
 * Sets [property@Volume:sequence].
 */
void
vlx_volume_set_sequence(VlxVolume *self, VlxSequence *sequence)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(sequence == NULL || VLX_IS_SEQUENCE(sequence));
  set_model(self, PROP_SEQUENCE, sequence);
}

/**
 * vlx_volume_get_source:
 * @self: a volume
 *
 * Gets [property@Volume:source].
 *
 * Returns: (transfer none) (nullable): the source
 */
VlxVolumeSource *
vlx_volume_get_source(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return get_source(self, PROP_SOURCE);
}

/**
 * vlx_volume_set_source:
 * @self: a volume
 * @source: (nullable): the source, or %NULL for none
 *
 * Sets [property@Volume:source].
 */
void
vlx_volume_set_source(VlxVolume *self, VlxVolumeSource *source)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(source == NULL || VLX_IS_VOLUME_SOURCE(source));
  set_source(self, PROP_SOURCE, source);
}

/**
 * vlx_volume_get_label_source:
 * @self: a volume
 *
 * Gets [property@Volume:label-source].
 *
 * Returns: (transfer none) (nullable): the source
 */
VlxVolumeSource *
vlx_volume_get_label_source(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return get_source(self, PROP_LABEL_SOURCE);
}

/**
 * vlx_volume_set_label_source:
 * @self: a volume
 * @source: (nullable): the source, or %NULL for none
 *
 * Sets [property@Volume:label-source].
 */
void
vlx_volume_set_label_source(VlxVolume *self, VlxVolumeSource *source)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(source == NULL || VLX_IS_VOLUME_SOURCE(source));
  set_source(self, PROP_LABEL_SOURCE, source);
}

/**
 * vlx_volume_get_labels:
 * @self: a volume
 *
 * Gets [property@Volume:labels].
 *
 * Returns: (transfer none) (nullable): the labels
 */
VlxBuffer *
vlx_volume_get_labels(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->labels;
}

/**
 * vlx_volume_set_labels:
 * @self: a volume
 * @labels: (nullable): the labels, or %NULL for none
 *
 * Sets [property@Volume:labels].
 */
void
vlx_volume_set_labels(VlxVolume *self, VlxBuffer *labels)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(labels == NULL || VLX_IS_BUFFER(labels));
  set_model(self, PROP_LABELS, labels);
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
  set_model(self, PROP_TRANSFER_FUNCTION, transfer_function);
}
