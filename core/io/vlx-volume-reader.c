/**
 * VlxVolumeReader:
 *
 * Reads a volume from a file with a header into a [class@Buffer]: NIfTI, Analyze, NRRD, MetaImage,
 * DICOM, MGH, MINC, MRC, VTI, TIFF or PNG, or a folder or an archive of them. The format is told
 * from the content. An OME-Zarr store is read at full resolution, if that fits the memory.
 *
 * Setting [property@Reader:path] is enough: the file is read on another thread, and the buffer is
 * filled on the main context. [method@Reader.load] reads at once instead.
 *
 * It gives one frame of one channel. Stepping forward through [property@VolumeReader:frame] goes on
 * from where the last reading ended, unless the file has changed. [class@StudyReader] gives all
 * that a file holds.
 */
#include "io/vlx-volume-reader.h"

#include "io/vlx-contents-private.h"
#include "io/vlx-reader-private.h"
#include "io/volume/vlx-session-private.h"
#include "model/vlx-property-private.h"

struct _VlxVolumeReader {
  VlxReader parent_instance;
  guint frame;
  int channel;
  char *series;
  VlxUnits units;
  VlxBuffer *reference;
  VlxTransferFunction *transfer_function;
  VlxSession *session;

  /* Of the file that was last read: */
  VlxContents contents;
  char *loaded_series;
};

enum {
  PROP_BUFFER = 1,
  PROP_FRAME,
  PROP_CHANNEL,
  PROP_SERIES,
  PROP_UNITS,
  PROP_REFERENCE,
  PROP_TRANSFER_FUNCTION,
  PROP_LOADED_SERIES,
  PROP_CONTENTS, /* the first of several */
};

G_DEFINE_FINAL_TYPE(VlxVolumeReader, vlx_volume_reader, VLX_TYPE_READER)

typedef struct {
  VlxSession *session;
  VlxLoad load;
  VlxBuffer *result;
} Work;

static gboolean
is_ready(gpointer owner)
{
  return vlx_reader_origin(owner) != NULL;
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxVolumeReader *self = owner;
  VlxOrigin *origin = vlx_origin_ref(vlx_reader_origin(self), error);
  if (origin == NULL)
    return NULL;

  if (self->session == NULL || !vlx_session_reads(self->session, origin, self->series)) {
    g_clear_pointer(&self->session, vlx_session_unref);
    self->session = vlx_session_new(origin, self->series, FALSE);
  }
  vlx_origin_unref(origin);

  Work *work = g_new0(Work, 1);
  work->session = vlx_session_ref(self->session);
  vlx_load_init(&work->load, NULL, NULL);
  work->load.frame = self->frame;
  work->load.channel = self->channel;
  work->load.units = self->units;
  work->load.reference = vlx_grid_of(self->reference);
  return work;
}

static gboolean
read_volume(gpointer data, VlxRun *run, GError **error)
{
  Work *work = data;

  work->load.run = run;
  work->result = vlx_session_read(work->session, &work->load, error);
  return work->result != NULL;
}

/* Also after a failure, so that the user can pick another series. */
static void
keep_series(gpointer owner, gpointer data)
{
  vlx_contents_take_series(&VLX_VOLUME_READER(owner)->contents, &((Work *)data)->load);
}

static void
note_loaded_series(VlxVolumeReader *self, const VlxLoad *load)
{
  const char *id = load->series_ids->len > 0 ? load->series_ids->pdata[load->chosen] : NULL;

  if (g_strcmp0(self->loaded_series, id) == 0)
    return;
  g_free(self->loaded_series);
  self->loaded_series = g_strdup(id);
  g_object_notify(G_OBJECT(self), "loaded-series");
}

static gboolean
commit(gpointer owner, gpointer data, GError **error)
{
  VlxVolumeReader *self = owner;
  Work *work = data;

  g_object_freeze_notify(owner);
  vlx_contents_take(&self->contents, &work->load, owner);
  note_loaded_series(self, &work->load);
  if (self->transfer_function != NULL && work->load.labels != NULL)
    vlx_transfer_function_merge(self->transfer_function, work->load.labels);
  vlx_buffer_take_contents(vlx_producer_get_model(self), work->result);
  g_object_thaw_notify(owner);
  return TRUE;
}

static void
work_free(gpointer data)
{
  Work *work = data;

  vlx_load_clear(&work->load);
  vlx_session_unref(work->session);
  g_clear_object(&work->result);
  g_free(work);
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_buffer_get_type,
    .model_property = "buffer",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = read_volume,
    .commit = commit,
    .failed = keep_series,
    .free_snapshot = work_free,
};

static void
vlx_volume_reader_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxVolumeReader *self = VLX_VOLUME_READER(object);

  switch (id) {
  case PROP_BUFFER:
    g_value_set_object(value, vlx_producer_get_model(self));
    break;
  case PROP_FRAME:
    g_value_set_uint(value, self->frame);
    break;
  case PROP_SERIES:
    g_value_set_string(value, self->series);
    break;
  case PROP_CHANNEL:
    g_value_set_int(value, self->channel);
    break;
  case PROP_UNITS:
    g_value_set_enum(value, self->units);
    break;
  case PROP_REFERENCE:
    g_value_set_object(value, self->reference);
    break;
  case PROP_TRANSFER_FUNCTION:
    g_value_set_object(value, self->transfer_function);
    break;
  case PROP_LOADED_SERIES:
    g_value_set_string(value, self->loaded_series);
    break;
  default:
    vlx_contents_get_property(&self->contents, id - PROP_CONTENTS, value);
  }
}

static void
vlx_volume_reader_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxVolumeReader *self = VLX_VOLUME_READER(object);

  if (id == PROP_BUFFER) {
    vlx_producer_set_model(self, g_value_get_object(value));
    return;
  }
  if (id == PROP_FRAME) {
    if (self->frame == g_value_get_uint(value))
      return;
    self->frame = g_value_get_uint(value);
  } else if (id == PROP_CHANNEL) {
    if (self->channel == g_value_get_int(value))
      return;
    self->channel = g_value_get_int(value);
  } else if (id == PROP_SERIES) {
    if (!vlx_reader_store_text(&self->series, value))
      return;
  } else if (id == PROP_UNITS) {
    if (self->units == (VlxUnits)g_value_get_enum(value))
      return;
    self->units = g_value_get_enum(value);
  } else if (id == PROP_REFERENCE) {
    if (!vlx_reader_store_input(self, &self->reference, value, "changed"))
      return;
  } else if (!g_set_object(&self->transfer_function, g_value_get_object(value))) {
    return;
  }
  g_object_notify_by_pspec(object, pspec);
  vlx_producer_schedule(self);
}

static void
vlx_volume_reader_finalize(GObject *object)
{
  VlxVolumeReader *self = VLX_VOLUME_READER(object);

  g_free(self->series);
  g_clear_object(&self->reference);
  g_clear_pointer(&self->session, vlx_session_unref);
  g_free(self->loaded_series);
  vlx_contents_clear(&self->contents);
  g_clear_object(&self->transfer_function);
  G_OBJECT_CLASS(vlx_volume_reader_parent_class)->finalize(object);
}

static void
vlx_volume_reader_class_init(VlxVolumeReaderClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_volume_reader_get_property;
  object_class->set_property = vlx_volume_reader_set_property;
  object_class->finalize = vlx_volume_reader_finalize;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxVolumeReader:buffer:
   *
   * The buffer that is filled. The reader makes one if it is given none.
   */
  g_object_class_install_property(object_class, PROP_BUFFER,
                                  g_param_spec_object("buffer", "Buffer",
                                                      "The buffer that is filled", VLX_TYPE_BUFFER,
                                                      VLX_PROPERTY_FLAGS));
  /**
   * VlxVolumeReader:frame:
   *
   * Which volume of a time series to read, from 0. It stays as it is when the path changes.
   */
  g_object_class_install_property(object_class, PROP_FRAME,
                                  g_param_spec_uint("frame", "Frame",
                                                    "Which volume of a time series to read", 0,
                                                    G_MAXINT32, 0, VLX_PROPERTY_FLAGS));
  /**
   * VlxVolumeReader:channel:
   *
   * The channel to read, from 0. With a channel chosen, frames count time alone and an OME-TIFF has
   * its true layout. With -1, the channels are components or frames, depending on the format.
   */
  g_object_class_install_property(
      object_class, PROP_CHANNEL,
      g_param_spec_int("channel", "Channel", "The channel to read, from 0, or -1 to choose none.",
                       -1, G_MAXINT32, -1, VLX_PROPERTY_FLAGS));
  /**
   * VlxVolumeReader:series:
   *
   * Which series to read: an id from [method@VolumeReader.get_series_ids], such as a DICOM series'
   * UID, or its place in that list, from "0". %NULL takes the one that the file belongs to, or the
   * main image of a folder or an archive. It stays as it is when the path changes.
   */
  g_object_class_install_property(object_class, PROP_SERIES,
                                  g_param_spec_string("series", "Series",
                                                      "The id or the number of the series to read",
                                                      NULL, VLX_PROPERTY_FLAGS));
  /**
   * VlxVolumeReader:units:
   *
   * The units to give the values in. With %VLX_UNITS_SUV and no [property@VolumeReader:series], a
   * study gives its PET.
   */
  g_object_class_install_property(object_class, PROP_UNITS, vlx_reader_declare_units());
  /**
   * VlxVolumeReader:reference:
   *
   * The image whose grid is used for data that has no grid of its own, such as an RT structure set.
   */
  g_object_class_install_property(object_class, PROP_REFERENCE, vlx_reader_declare_reference());
  /**
   * VlxVolumeReader:frames:
   *
   * The number of frames in what was last read; 0 before that.
   */
  /**
   * VlxVolumeReader:channels:
   *
   * The number of channels in what was last read; 0 before that. Grey and RGB data have one.
   */
  vlx_contents_install(object_class, PROP_CONTENTS);
  /**
   * VlxVolumeReader:loaded-series:
   *
   * The id of the series that was last read; %NULL if its format has none.
   */
  g_object_class_install_property(object_class, PROP_LOADED_SERIES,
                                  g_param_spec_string("loaded-series", "Loaded series",
                                                      "The id of the series that was read", NULL,
                                                      G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  /**
   * VlxVolumeReader:transfer-function:
   *
   * If set, it gets a row for each label whose name and colour the file holds, as a .seg.nrrd does.
   * Its other rows stay.
   */
  g_object_class_install_property(object_class, PROP_TRANSFER_FUNCTION,
                                  g_param_spec_object("transfer-function", "Transfer function",
                                                      "What gets the names and colours of labels",
                                                      VLX_TYPE_TRANSFER_FUNCTION,
                                                      VLX_PROPERTY_FLAGS));
}

static void
vlx_volume_reader_init(VlxVolumeReader *self)
{
  self->channel = VLX_NO_CHANNEL;
}

/**
 * vlx_volume_reader_new:
 *
 * Makes a reader with nothing to read yet.
 *
 * Returns: (transfer full): the reader
 */
VlxVolumeReader *
vlx_volume_reader_new(void)
{
  return g_object_new(VLX_TYPE_VOLUME_READER, NULL);
}

/**
 * vlx_volume_reader_get_buffer:
 * @self: a reader
 *
 * Gets [property@VolumeReader:buffer].
 *
 * Returns: (transfer none): the buffer
 */
VlxBuffer *
vlx_volume_reader_get_buffer(VlxVolumeReader *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_READER(self), NULL);
  return vlx_producer_get_model(self);
}

/**
 * vlx_volume_reader_set_buffer:
 * @self: a reader
 * @buffer: (nullable): the buffer to fill, or %NULL for a new one
 *
 * Sets [property@VolumeReader:buffer].
 */
void
vlx_volume_reader_set_buffer(VlxVolumeReader *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_VOLUME_READER(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_producer_set_model(self, buffer);
}

/**
 * vlx_volume_reader_get_frames:
 * @self: a reader
 *
 * Gets [property@VolumeReader:frames].
 *
 * Returns: the number of frames
 */
guint
vlx_volume_reader_get_frames(VlxVolumeReader *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_READER(self), 0);
  return self->contents.frames;
}

/**
 * vlx_volume_reader_get_channels:
 * @self: a reader
 *
 * Gets [property@VolumeReader:channels].
 *
 * Returns: the number of channels
 */
guint
vlx_volume_reader_get_channels(VlxVolumeReader *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_READER(self), 0);
  return self->contents.channels;
}

/**
 * vlx_volume_reader_get_series_ids:
 * @self: a reader
 *
 * Lists the series that the last reading found, even if it then failed. Most formats have none.
 *
 * Returns: (transfer none) (array zero-terminated=1): values for [property@VolumeReader:series]
 */
const char *const *
vlx_volume_reader_get_series_ids(VlxVolumeReader *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_READER(self), NULL);
  return vlx_contents_get_series_ids(&self->contents);
}

/**
 * vlx_volume_reader_get_series_description:
 * @self: a reader
 * @id: one of [method@VolumeReader.get_series_ids]
 *
 * Gives a line for the user to choose a series by, with no patient's details.
 *
 * Returns: (nullable): the description, or %NULL if there is no such series
 */
const char *
vlx_volume_reader_get_series_description(VlxVolumeReader *self, const char *id)
{
  g_return_val_if_fail(VLX_IS_VOLUME_READER(self) && id != NULL, NULL);
  return vlx_contents_describe_series(&self->contents, id);
}
