/**
 * VlxStudyReader:
 *
 * Opens a file or a folder as a user means it: each channel becomes a [class@Volume] with its name,
 * colour and window, a time series gets a [class@Sequence], and labels get their names.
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
 * [class@ZarrSource]. [method@StudyReader.convert] makes such a store of a file that is too large.
 */
#include "io/study/vlx-study-reader.h"

#include "io/catalog/vlx-catalog-private.h"
#include "io/study/vlx-study-private.h"
#include "io/vlx-contents-private.h"
#include "io/vlx-raw-reader.h"
#include "io/vlx-reader-private.h"
#include "io/zarr/vlx-zarr-source.h"
#include "model/source/vlx-source-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-scene.h"

struct _VlxStudyReader {
  VlxReader parent_instance;
  char *labels_path, *series;
  int channel, frame;
  gboolean split_channels, with_related;
  int units; /* a VlxUnits */
  VlxBuffer *reference;
  VlxRawReader *raw_settings;
  guint memory_budget;
  const char *output; /* while a conversion is being started */
  VlxScene *scene;    /* weak, since the scene's volume may be what keeps the reader alive */

  /* From the last reading: */
  VlxContents contents;
  VlxStudyFilling filling;
  GPtrArray *all_series;
  GPtrArray *shown_series; /* for each volume, that of its values and that of its labels */
};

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
  return (((VlxStudy *)study)->output != NULL ? vlx_study_convert : vlx_study_read)(study, run,
                                                                                    error);
}

/* Also after a failure, so that the user can pick another series. */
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

static void
share_budget(VlxStudyReader *self)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(self);
  g_autoptr(GPtrArray) sources = g_ptr_array_new();

  for (GList *l = volumes; l != NULL; l = l->next) {
    VlxVolumeSource *both[] = {vlx_volume_get_source(l->data),
                               vlx_volume_get_label_source(l->data)};
    for (gsize i = 0; i < G_N_ELEMENTS(both); i++)
      if (VLX_IS_ZARR_SOURCE(both[i]))
        g_ptr_array_add(sources, both[i]);
  }
  for (guint i = 0; i < sources->len; i++)
    g_object_set(sources->pdata[i], "memory-budget", MAX(self->memory_budget / sources->len, 1),
                 NULL);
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
   * Which series to read, as for [property@VolumeReader:series].
   */
  props[PROP_SERIES] = g_param_spec_string(
      "series", "Series", "The id or the number of the series to read", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:channel:
   *
   * The one channel to read, from 0; or -1 for all.
   */
  props[PROP_CHANNEL] =
      g_param_spec_int("channel", "Channel", "The one channel to read; -1 for all", VLX_ALL,
                       G_MAXINT32, VLX_ALL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:frame:
   *
   * The one frame of a time series to read, from 0; or -1 for all, as a [class@Sequence]. To find
   * one look for all frames, each is then decoded once while the file is opened.
   */
  props[PROP_FRAME] = g_param_spec_int("frame", "Frame", "The one frame to read; -1 for all",
                                       VLX_ALL, G_MAXINT32, VLX_ALL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:split-channels:
   *
   * Whether each channel becomes a volume. Otherwise, and with no [property@StudyReader:channel],
   * there is one volume, in which they are components or frames as for [class@VolumeReader].
   */
  props[PROP_SPLIT_CHANNELS] =
      g_param_spec_boolean("split-channels", "Split channels",
                           "Whether each channel becomes a volume", TRUE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:with-related:
   *
   * Whether the series comes with what belongs to it. The first volume is then the scan, even if a
   * PET, a dose or labels were asked for. A PET and a dose follow it, and each of the three gets
   * its segmentation or structure set as labels. Of several of a kind, the one that was asked for
   * is read, or else the most fitting. For a single DICOM file, the scan is also looked for in the
   * folders next to its own.
   */
  props[PROP_WITH_RELATED] = g_param_spec_boolean("with-related", "With related",
                                                  "Whether to read what belongs to the series too",
                                                  FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:units:
   *
   * The units to give the values in, as for [property@VolumeReader:units].
   */
  props[PROP_UNITS] = vlx_reader_declare_units();
  /**
   * VlxStudyReader:reference:
   *
   * An image whose grid is used for what has none of its own, such as an RT structure set. Without
   * it, [property@StudyReader:labels-path] gets the grid of the volume's values.
   */
  props[PROP_REFERENCE] = vlx_reader_declare_reference();
  /**
   * VlxStudyReader:raw-settings:
   *
   * A raw reader with no path of its own. If it is set, the file has no header, and has that
   * reader's size, type and spacing. A name such as `foot_256x256x256_uint8.raw` needs none.
   */
  props[PROP_RAW_SETTINGS] = g_param_spec_object("raw-settings", "Raw settings",
                                                 "The size and type of a file with no header",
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
  props[PROP_VOLUME] = g_param_spec_object("volume", "Volume", "The volume that is filled",
                                           VLX_TYPE_VOLUME, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:scene:
   *
   * The scene that the volumes are put in. So that channels add, a file that has several turns its
   * [property@Scene:blend-mode] from composite to maximum.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene that the volumes are put in",
                                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:labels-path:
   *
   * A file of labels for [property@StudyReader:volume]. If there is nothing else to read, the
   * series, channel, frame and raw settings are for this file, and the volume keeps its values.
   */
  props[PROP_LABELS_PATH] = g_param_spec_string(
      "labels-path", "Labels path", "The file of labels to read", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxStudyReader:memory-budget:
   *
   * The most memory, in MiB, for the voxels of an OME-Zarr store. Its channels and labels each get
   * an equal share as their [property@VolumeSource:memory-budget]. Changing it reads nothing again.
   */
  props[PROP_MEMORY_BUDGET] = g_param_spec_uint(
      "memory-budget", "Memory budget", "The most memory for the voxels of a store, in MiB", 1,
      G_MAXINT32, VLX_DEFAULT_BUDGET_MIB, VLX_PROPERTY_FLAGS);
  declare_choices();
  g_object_class_install_properties(object_class, PROP_CONTENTS, props);

  /**
   * VlxStudyReader:frames:
   *
   * The number of frames in the file that was last read; 0 before that.
   */
  /**
   * VlxStudyReader:channels:
   *
   * The number of channels in the file that was last read; 0 before that.
   */
  /**
   * VlxStudyReader:loaded-series:
   *
   * The id of the series that was last read; %NULL if its format has none.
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

/**
 * vlx_study_reader_get_frames:
 * @self: a reader
 *
 * Gets [property@StudyReader:frames].
 *
 * Returns: the number of frames
 */
guint
vlx_study_reader_get_frames(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), 0);
  return self->contents.frames;
}

/**
 * vlx_study_reader_get_channels:
 * @self: a reader
 *
 * Gets [property@StudyReader:channels].
 *
 * Returns: the number of channels
 */
guint
vlx_study_reader_get_channels(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), 0);
  return self->contents.channels;
}

/**
 * vlx_study_reader_get_series_ids:
 * @self: a reader
 *
 * Lists the series that the last reading found, even if it then failed. Most formats have none.
 *
 * Returns: (transfer none) (array zero-terminated=1): values for [property@StudyReader:series]
 */
const char *const *
vlx_study_reader_get_series_ids(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);
  return vlx_contents_get_series_ids(&self->contents);
}

/**
 * vlx_study_reader_get_series_description:
 * @self: a reader
 * @id: one of [method@StudyReader.get_series_ids]
 *
 * Gives a line for the user to choose a series by, with no patient's details.
 *
 * Returns: (nullable): the description, or %NULL if there is no such series
 */
const char *
vlx_study_reader_get_series_description(VlxStudyReader *self, const char *id)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && id != NULL, NULL);
  return vlx_contents_describe_series(&self->contents, id);
}

/**
 * vlx_study_reader_list_series:
 * @self: a reader
 *
 * Lists what the last reading found, even if it then failed, as a [class@SeriesReader] would.
 *
 * Returns: (transfer container) (element-type VlxSeries): the series
 */
GList *
vlx_study_reader_list_series(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);

  GList *list = NULL;
  for (guint i = self->all_series->len; i-- > 0;)
    list = g_list_prepend(list, self->all_series->pdata[i]);
  return list;
}

static VlxSeries *
find_shown_series(VlxStudyReader *self, VlxVolume *volume, guint of_labels)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(self);
  int place = g_list_index(volumes, volume);

  return place >= 0 && 2 * (guint)place < self->shown_series->len
             ? self->shown_series->pdata[2 * (guint)place + of_labels]
             : NULL;
}

/**
 * vlx_study_reader_get_values_series:
 * @self: a reader
 * @volume: one of its volumes
 *
 * Tells which series gave @volume its values.
 *
 * Returns: (transfer none) (nullable): the series, or %NULL if the file has none
 */
VlxSeries *
vlx_study_reader_get_values_series(VlxStudyReader *self, VlxVolume *volume)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && VLX_IS_VOLUME(volume), NULL);
  return find_shown_series(self, volume, 0);
}

/**
 * vlx_study_reader_get_labels_series:
 * @self: a reader
 * @volume: one of its volumes
 *
 * Tells which series gave @volume its labels.
 *
 * Returns: (transfer none) (nullable): the series, or %NULL if they are from none that it lists
 */
VlxSeries *
vlx_study_reader_get_labels_series(VlxStudyReader *self, VlxVolume *volume)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && VLX_IS_VOLUME(volume), NULL);
  return find_shown_series(self, volume, 1);
}

/**
 * vlx_study_reader_convert:
 * @self: a reader
 * @path: (type filename): the folder to make, such as `scan.ome.zarr`
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Writes what the reader would read as an OME-Zarr pyramid, in place of any reading that was
 * waiting or under way, and waits for that. No volume is filled, and progress and warnings come as
 * for [method@Reader.load]. A large NIfTI, NRRD, MetaImage, MRC, raw file or TIFF stack is in
 * memory just a slice at a time.
 *
 * [property@StudyReader:labels-path] becomes a label image in the store, or the store itself if
 * there is nothing else to read. The store gets its name only once it is whole.
 *
 * Returns: %FALSE if it failed, or if something has that name already; nothing is then changed
 */
gboolean
vlx_study_reader_convert(VlxStudyReader *self, const char *path, GCancellable *cancellable,
                         GError **error)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && path != NULL, FALSE);

  self->output = path;
  return vlx_reader_load(VLX_READER(self), cancellable, error);
}

/**
 * vlx_study_reader_convert_async:
 * @self: a reader
 * @path: (type filename): the folder to make
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@StudyReader.convert] on another thread.
 */
void
vlx_study_reader_convert_async(VlxStudyReader *self, const char *path, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_STUDY_READER(self) && path != NULL);

  self->output = path;
  vlx_reader_load_async(VLX_READER(self), cancellable, callback, user_data);
}

/**
 * vlx_study_reader_convert_finish:
 * @self: a reader
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@StudyReader.convert_async].
 *
 * Returns: %TRUE if the store was written
 */
gboolean
vlx_study_reader_convert_finish(VlxStudyReader *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), FALSE);
  return vlx_reader_load_finish(VLX_READER(self), result, error);
}
