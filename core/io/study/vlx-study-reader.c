/**
 * VlxStudyReader:
 *
 * Reads a file, a folder or an archive into volumes that are ready to show. Each channel becomes a
 * [class@Volume] with its name, colour and window, a time series gets a [class@Sequence], and
 * labels get their names.
 *
 * ```c
 * reader = g_object_new (VLX_TYPE_STUDY_READER, "scene", scene,
 *                        "path", "ct.nii.gz", "labels-path", "organs.nii.gz", NULL);
 * ```
 *
 * That is enough: the files are read on another thread, and then appear in the scene.
 * [method@Reader.load] reads at once instead. For PET over CT, give one scene to two readers. Their
 * volumes are in the order in which the readers were given the scene, whichever finishes first.
 *
 * With [property@StudyReader:with-related], a study's folder or archive gives its main image
 * together with the PET, the dose and the segmentation that belong to it.
 *
 * It reads what [class@VolumeReader] does, and raw files. A file that names its own labels, such as
 * a .seg.nrrd, gives labels and no values. The names of the labels in `atlas.nii.gz` are taken from
 * `atlas.nii.txt`, if there is one.
 *
 * An OME-Zarr store, in a folder or at a URL, is not read whole: each volume gets a
 * [class@VolumeSource]. [method@StudyReader.convert] makes such a store of a file that is too
 * large.
 */
#include "io/study/vlx-study-reader-private.h"

#include "io/catalog/vlx-series-private.h"
#include "io/vlx-reader-private.h"
#include "io/zarr/vlx-zarr-source-private.h"
#include "model/source/vlx-pyramid-private.h"
#include "model/source/vlx-source-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-scene.h"

enum {
  PROP_VOLUME = 1,
  PROP_SCENE,
  PROP_LABELS_PATH,
  PROP_SERIES,
  PROP_CHANNEL,
  PROP_FRAME,
  PROP_SPLIT_CHANNELS,
  PROP_WITH_RELATED,
  PROP_UNITS,
  PROP_REFERENCE,
  PROP_RAW_SETTINGS,
  PROP_MEMORY_BUDGET,
  PROP_CONTENTS, /* the first of several */
};

static GParamSpec *props[PROP_CONTENTS];

G_DEFINE_FINAL_TYPE(VlxStudyReader, vlx_study_reader, VLX_TYPE_READER)

static gboolean
is_ready(gpointer owner)
{
  return vlx_reader_origin(owner) != NULL || VLX_STUDY_READER(owner)->labels_path != NULL;
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxStudyReader *self = owner;
  const char *output = g_steal_pointer(&self->output);
  VlxOrigin *origin = vlx_origin_ref(vlx_reader_origin(self), is_ready(self) ? NULL : error);
  if (!is_ready(self))
    return NULL;

  VlxStudy *study = vlx_study_new();
  VlxStudyPart *first = origin != NULL ? &study->values : &study->labels;
  study->with_related = self->with_related;
  study->memory_budget = self->memory_budget;
  study->output = g_strdup(output);
  study->values.origin = origin;
  study->values.split_channels = self->split_channels;
  study->values.units = self->units;
  study->values.reference = study->labels.reference = vlx_grid_of(self->reference);
  if (origin == NULL)
    study->image_grid = vlx_grid_of(vlx_volume_get_typical_buffer(vlx_producer_get_model(self)));
  if (self->labels_path != NULL)
    study->labels.origin = vlx_origin_new(self->labels_path, NULL, NULL);
  first->series = g_strdup(self->series);
  first->channel = self->channel;
  first->frame = self->frame;
  first->is_raw = self->raw_settings != NULL;
  if (first->is_raw)
    first->raw = vlx_raw_reader_peek_settings(self->raw_settings);
  return study;
}

static gboolean
read_study(gpointer study, VlxRun *run, GError **error)
{
  if (((VlxStudy *)study)->output != NULL)
    return vlx_study_convert(study, run, error);
  return vlx_study_read(study, run, error);
}

/* This is also called after a failure, so that the user can pick another series. */
static void
keep_series(gpointer owner, gpointer data)
{
  VlxStudyReader *self = owner;
  const VlxStudy *study = data;

  vlx_contents_take_series(&self->contents, &study->contents);
  g_ptr_array_set_size(self->all_series, 0);
  for (guint i = 0; study->series != NULL && i < study->series->len; i++)
    g_ptr_array_add(self->all_series, g_object_ref(study->series->pdata[i]));
}

static void
unref_if_any(gpointer object)
{
  g_clear_object(&object);
}

static void
note_shown_series(VlxStudyReader *self, const VlxStudy *study)
{
  g_ptr_array_set_size(self->shown_series, 0);
  for (guint i = 0; i < 2 * study->images->len; i++) {
    const VlxStudyImage *image = &g_array_index(study->images, VlxStudyImage, i / 2);
    guint place = i % 2 == 0 ? image->values_series : image->labels_series;
    g_ptr_array_add(self->shown_series, place > 0 && place <= study->series->len
                                            ? g_object_ref(study->series->pdata[place - 1])
                                            : NULL);
  }
}

/* About the bytes that one voxel takes while it is drawn. Values may be lit, which needs gradients.
 * Labels get at least two bytes, so that statistics can read them at the level of their image. */
static guint
weigh_source(VlxVolumeSource *source)
{
  guint element = vlx_element_size(vlx_volume_source_get_element_type(source));
  gboolean holds_labels;

  g_object_get(source, "holds-labels", &holds_labels, NULL);
  return holds_labels ? MAX(element, 2) : element + VLX_GRADIENT_BYTES;
}

static void
share_budget(VlxStudyReader *self)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(self);
  g_autoptr(GPtrArray) sources = g_ptr_array_new();
  guint64 total = 0;

  for (GList *l = volumes; l != NULL; l = l->next) {
    VlxVolumeSource *both[] = {vlx_volume_get_source(l->data),
                               vlx_volume_get_label_source(l->data)};
    for (gsize i = 0; i < G_N_ELEMENTS(both); i++)
      if (VLX_IS_ZARR_SOURCE(both[i]))
        g_ptr_array_add(sources, both[i]);
  }
  for (guint i = 0; i < sources->len; i++)
    total += weigh_source(sources->pdata[i]);
  for (guint i = 0; i < sources->len; i++) {
    guint share = (guint64)self->memory_budget * weigh_source(sources->pdata[i]) / MAX(total, 1);
    g_object_set(sources->pdata[i], "memory-budget", MAX(share, 1), NULL);
  }
}

static void
set_memory_budget(VlxStudyReader *self, guint mebibytes)
{
  if (mebibytes == self->memory_budget)
    return;
  self->memory_budget = mebibytes;
  share_budget(self);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_MEMORY_BUDGET]);
}

static gboolean
commit(gpointer owner, gpointer data, GError **error)
{
  VlxStudyReader *self = owner;
  const VlxStudy *study = data;

  if (study->output != NULL)
    return TRUE;
  g_object_freeze_notify(owner);
  keep_series(self, data);
  note_shown_series(self, study);
  vlx_contents_take(&self->contents, &study->contents, owner);
  vlx_study_fill(&self->filling, study, vlx_producer_get_model(self));
  share_budget(self);
  g_object_thaw_notify(owner);
  return TRUE;
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_volume_get_type,
    .model_property = "volume",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = read_study,
    .commit = commit,
    .failed = keep_series,
    .free_snapshot = (GDestroyNotify)vlx_study_free,
};

static void
set_volume(VlxStudyReader *self, VlxVolume *volume)
{
  VlxVolume *old = vlx_producer_get_model(self);

  if (volume == old)
    return;
  if (self->scene != NULL)
    vlx_study_move(&self->filling, old, NULL);
  vlx_study_filling_clear(&self->filling);
  vlx_producer_set_model(self, volume);
  if (self->scene != NULL)
    vlx_study_move(&self->filling, vlx_producer_get_model(self), self->scene);
}

static void
set_scene(VlxStudyReader *self, VlxScene *scene)
{
  if (!g_set_weak_pointer(&self->scene, scene))
    return;
  vlx_study_move(&self->filling, vlx_producer_get_model(self), scene);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SCENE]);
}

static gboolean
store_int(int *field, int value)
{
  gboolean changed = *field != value;

  *field = value;
  return changed;
}

/* Returns whether the files must be read again. */
static gboolean
store_setting(VlxStudyReader *self, guint id, const GValue *value)
{
  switch (id) {
  case PROP_LABELS_PATH:
    return vlx_reader_store_text(&self->labels_path, value);
  case PROP_SERIES:
    return vlx_reader_store_text(&self->series, value);
  case PROP_CHANNEL:
    return store_int(&self->channel, g_value_get_int(value));
  case PROP_FRAME:
    return store_int(&self->frame, g_value_get_int(value));
  case PROP_SPLIT_CHANNELS:
    return store_int(&self->split_channels, g_value_get_boolean(value));
  case PROP_WITH_RELATED:
    return store_int(&self->with_related, g_value_get_boolean(value));
  case PROP_UNITS:
    return store_int(&self->units, g_value_get_enum(value));
  case PROP_REFERENCE:
    return vlx_reader_store_input(self, &self->reference, value, "changed");
  default:
    return vlx_reader_store_input(self, &self->raw_settings, value, "notify");
  }
}

static void
vlx_study_reader_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxStudyReader *self = VLX_STUDY_READER(object);

  if (id == PROP_VOLUME) {
    set_volume(self, g_value_get_object(value));
  } else if (id == PROP_SCENE) {
    set_scene(self, g_value_get_object(value));
  } else if (id == PROP_MEMORY_BUDGET) {
    set_memory_budget(self, g_value_get_uint(value));
  } else if (store_setting(self, id, value)) {
    g_object_notify_by_pspec(object, pspec);
    vlx_producer_schedule(self);
  }
}

static void
vlx_study_reader_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxStudyReader *self = VLX_STUDY_READER(object);

  switch (id) {
  case PROP_VOLUME:
    g_value_set_object(value, vlx_producer_get_model(self));
    break;
  case PROP_SCENE:
    g_value_set_object(value, self->scene);
    break;
  case PROP_LABELS_PATH:
    g_value_set_string(value, self->labels_path);
    break;
  case PROP_SERIES:
    g_value_set_string(value, self->series);
    break;
  case PROP_CHANNEL:
    g_value_set_int(value, self->channel);
    break;
  case PROP_FRAME:
    g_value_set_int(value, self->frame);
    break;
  case PROP_SPLIT_CHANNELS:
    g_value_set_boolean(value, self->split_channels);
    break;
  case PROP_WITH_RELATED:
    g_value_set_boolean(value, self->with_related);
    break;
  case PROP_UNITS:
    g_value_set_enum(value, self->units);
    break;
  case PROP_REFERENCE:
    g_value_set_object(value, self->reference);
    break;
  case PROP_RAW_SETTINGS:
    g_value_set_object(value, self->raw_settings);
    break;
  case PROP_MEMORY_BUDGET:
    g_value_set_uint(value, self->memory_budget);
    break;
  default:
    vlx_contents_get_property(&self->contents, id - PROP_CONTENTS, value);
  }
}

static void
vlx_study_reader_finalize(GObject *object)
{
  VlxStudyReader *self = VLX_STUDY_READER(object);

  g_free(self->labels_path);
  g_free(self->series);
  g_clear_object(&self->raw_settings);
  g_clear_object(&self->reference);
  g_clear_weak_pointer(&self->scene);
  vlx_contents_clear(&self->contents);
  g_ptr_array_unref(self->all_series);
  g_ptr_array_unref(self->shown_series);
  vlx_study_filling_clear(&self->filling);
  G_OBJECT_CLASS(vlx_study_reader_parent_class)->finalize(object);
}

static void
declare_choices(void)
{
  /**
   * VlxStudyReader:series:
   *
   * The series to read: a [property@Series:id], or a place in [method@StudyReader.list_series],
   * from "0". With %NULL the reader takes the series that the file belongs to, or the main image of
   * a folder or an archive.
   */
  props[PROP_SERIES] = g_param_spec_string(
      "series", "Series", "The id or the number of the series to read.", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:channel:
   *
   * The channel to read, from 0, or -1 to read all channels.
   */
  props[PROP_CHANNEL] = g_param_spec_int("channel", "Channel",
                                         "The channel to read, from 0, or -1 to read all channels.",
                                         VLX_ALL, G_MAXINT32, VLX_ALL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:frame:
   *
   * The frame of a time series to read, from 0, or -1 to read all frames as a [class@Sequence].
   * Each frame is then decoded once while the file is opened, to find one look for all of them.
   */
  props[PROP_FRAME] =
      g_param_spec_int("frame", "Frame", "The frame to read, from 0, or -1 to read all frames.",
                       VLX_ALL, G_MAXINT32, VLX_ALL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:split-channels:
   *
   * Whether each channel becomes a volume. If this is %FALSE and no [property@StudyReader:channel]
   * is chosen, there is one volume, whose components or frames are the channels, as for
   * [class@VolumeReader].
   */
  props[PROP_SPLIT_CHANNELS] =
      g_param_spec_boolean("split-channels", "Split channels",
                           "Whether each channel becomes a volume.", TRUE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:with-related:
   *
   * Whether the series that belong with the chosen one are read too. The first volume is then the
   * scan, even if a PET, a dose or labels were asked for. A PET and a dose follow it, and each of
   * the three gets its segmentation or structure set as labels. Of several of a kind, the one that
   * was asked for is read, or else the most fitting. For a single DICOM file, the scan is also
   * looked for in the folders next to its own.
   */
  props[PROP_WITH_RELATED] =
      g_param_spec_boolean("with-related", "With related",
                           "Whether the series that belong with the chosen one are read too.",
                           FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:units:
   *
   * The units to give the values in. With %VLX_UNITS_SUV and no [property@StudyReader:series], a
   * study gives its PET.
   */
  props[PROP_UNITS] = vlx_reader_declare_units();
  /**
   * VlxStudyReader:reference:
   *
   * The image whose grid is used for data that has no grid of its own, such as an RT structure set.
   * With %NULL, [property@StudyReader:labels-path] gets the grid of the volume's values.
   */
  props[PROP_REFERENCE] = vlx_reader_declare_reference();
  /**
   * VlxStudyReader:raw-settings:
   *
   * A [class@RawReader] with no path, whose size, element type and spacing describe a file with no
   * header. If it is set, the file is read as raw voxels. A file with a name such as
   * `foot_256x256x256_uint8.raw` does not need it.
   */
  props[PROP_RAW_SETTINGS] = g_param_spec_object(
      "raw-settings", "Raw settings", "The raw reader that describes a file with no header.",
      VLX_TYPE_RAW_READER, VLX_PROPERTY_FLAGS);
}

static void
vlx_study_reader_class_init(VlxStudyReaderClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_study_reader_get_property;
  object_class->set_property = vlx_study_reader_set_property;
  object_class->finalize = vlx_study_reader_finalize;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxStudyReader:volume:
   *
   * The volume that is filled, with the first channel if there are several. The reader makes one if
   * it is given none. A name, colour or window that you have given it stays.
   */
  props[PROP_VOLUME] = g_param_spec_object("volume", "Volume", "The volume that is filled.",
                                           VLX_TYPE_VOLUME, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:scene:
   *
   * The scene that the volumes are put in. A file with several channels sets its
   * [property@Scene:blend-mode] to maximum, so that they add, unless you have chosen a mode.
   */
  props[PROP_SCENE] =
      g_param_spec_object("scene", "Scene", "The scene that the volumes are put in.",
                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:labels-path:
   *
   * The file of labels to read into [property@StudyReader:volume]. If the reader has nothing else
   * to read, the series, channel, frame and raw settings apply to this file, and the volume keeps
   * its values.
   */
  props[PROP_LABELS_PATH] = g_param_spec_string(
      "labels-path", "Labels path", "The file of labels to read.", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:memory-budget:
   *
   * The most memory, in MiB, for the voxels of an OME-Zarr store. Its channels and labels each get
   * a share as their [property@VolumeSource:memory-budget], in proportion to the memory that one of
   * their voxels takes. Changing it reads nothing again.
   */
  props[PROP_MEMORY_BUDGET] =
      g_param_spec_uint("memory-budget", "Memory budget",
                        "The most memory for the voxels of an OME-Zarr store, in MiB.", 1,
                        G_MAXINT32, VLX_DEFAULT_BUDGET_MIB, VLX_PROPERTY_FLAGS);
  declare_choices();
  g_object_class_install_properties(object_class, PROP_CONTENTS, props);

  /**
   * VlxStudyReader:frames:
   *
   * The number of frames in the file that was last read. It is 0 until a file has been read.
   */
  /**
   * VlxStudyReader:channels:
   *
   * The number of channels in the file that was last read. It is 0 until a file has been read.
   */
  vlx_contents_install(object_class, PROP_CONTENTS);
}

static void
vlx_study_reader_init(VlxStudyReader *self)
{
  self->channel = self->frame = VLX_ALL;
  self->split_channels = TRUE;
  self->memory_budget = VLX_DEFAULT_BUDGET_MIB;
  self->all_series = g_ptr_array_new_with_free_func(g_object_unref);
  self->shown_series = g_ptr_array_new_with_free_func(unref_if_any);
}

/**
 * vlx_study_reader_new:
 *
 * Makes a reader with nothing to read yet.
 *
 * Returns: (transfer full): the reader
 */
VlxStudyReader *
vlx_study_reader_new(void)
{
  return g_object_new(VLX_TYPE_STUDY_READER, NULL);
}

/**
 * vlx_study_reader_new_for_series:
 * @series: a series
 *
 * Makes a reader that has the path and the id of @series, and so starts to read it. The folder is
 * not searched again, nor the archive unpacked, until the reader is given another path.
 *
 * Returns: (transfer full): the reader
 */
VlxStudyReader *
vlx_study_reader_new_for_series(VlxSeries *series)
{
  g_return_val_if_fail(VLX_IS_SERIES(series) && vlx_series_get_origin(series) != NULL, NULL);

  VlxStudyReader *self =
      g_object_new(VLX_TYPE_STUDY_READER, "series", vlx_series_get_id(series), NULL);
  vlx_reader_start_at(self, vlx_series_get_origin(series));
  return self;
}

/**
 * vlx_study_reader_get_volume:
 * @self: a reader
 *
 * Gets [property@StudyReader:volume].
 *
 * Returns: (transfer none): the first volume
 */
VlxVolume *
vlx_study_reader_get_volume(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);
  return vlx_producer_get_model(self);
}

/**
 * vlx_study_reader_list_volumes:
 * @self: a reader
 *
 * Lists [property@StudyReader:volume], and after it the other volumes of the last reading. The next
 * reading makes those anew, and takes the old ones out of their scene.
 *
 * Returns: (transfer container) (element-type VlxVolume): the volumes
 */
GList *
vlx_study_reader_list_volumes(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);
  return g_list_prepend(g_list_copy(self->filling.others), vlx_producer_get_model(self));
}
