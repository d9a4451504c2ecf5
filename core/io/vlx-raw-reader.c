/**
 * VlxRawReader:
 *
 * Reads a file with no header, plain or compressed with gzip, into a [class@Buffer].
 *
 * The reading starts by itself once the path and the three sizes are known. A name such as
 * `foot_256x256x256_uint8.raw` gives the sizes and the type. A file of any other length than they
 * call for is an error. [method@Reader.load] reads at once, and takes a missing y or z size
 * as 1.
 *
 * It also reads a raw table into a [property@RawReader:transfer-function], and a mesh, such as a
 * 3ds Max ASCII Scene Export (.ase), into [property@RawReader:vertices] and
 * [property@RawReader:faces].
 */
#include "io/vlx-raw-reader.h"

#include "io/vlx-reader-private.h"
#include "io/vlx-recipe-private.h"
#include "io/volume/vlx-raw-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

struct _VlxRawReader {
  VlxReader parent_instance;
  VlxRawSettings settings;
  VlxTransferFunction *transfer_function;
  VlxBuffer *mesh[2]; /* vertices, faces */
};

enum {
  PROP_BUFFER = 1,
  PROP_SIZE_X,
  PROP_SIZE_Y,
  PROP_SIZE_Z,
  PROP_ELEMENT_TYPE,
  PROP_COMPONENTS,
  PROP_BYTE_ORDER,
  PROP_HEADER_BYTES,
  PROP_SPACING_X,
  PROP_SPACING_Y,
  PROP_SPACING_Z,
  PROP_TRANSFER_FUNCTION,
  PROP_VERTICES,
  PROP_FACES,
};

G_DEFINE_FINAL_TYPE(VlxRawReader, vlx_raw_reader, VLX_TYPE_READER)

typedef struct {
  VlxOrigin *origin;
  VlxRawSettings settings;
  VlxRun *run;
  VlxBuffer *results[2]; /* the volume or table alone, or vertices and faces */
} Work;

VlxRawSettings
vlx_raw_reader_peek_settings(gpointer reader)
{
  return VLX_RAW_READER(reader)->settings;
}

static VlxRawSettings
settle(VlxRawReader *self)
{
  VlxRawSettings settings = self->settings;

  settings.table = self->transfer_function != NULL;
  vlx_raw_settings_take_name(&settings, vlx_origin_get_file(vlx_reader_origin(self)));
  return settings;
}

static gboolean
is_ready(gpointer owner)
{
  VlxRawReader *self = owner;
  VlxRawSettings s = settle(self);

  return vlx_reader_origin(self) != NULL &&
         (s.table || s.mesh || (s.size[0] > 0 && s.size[1] > 0 && s.size[2] > 0));
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxRawReader *self = owner;
  Work work = {.origin = vlx_origin_ref(vlx_reader_origin(self), error), .settings = settle(self)};

  return work.origin != NULL ? g_memdup2(&work, sizeof work) : NULL;
}

static gboolean
read_source(VlxSource *source, gpointer data, GError **error)
{
  Work *work = data;

  return vlx_raw_read(&work->settings, source, work->run, work->results, error);
}

static gboolean
read_file(gpointer data, VlxRun *run, GError **error)
{
  Work *work = data;

  work->run = run;
  if (!vlx_origin_read(work->origin, run, read_source, work, error)) {
    vlx_prefix_error(error, vlx_origin_get_name(work->origin));
    return FALSE;
  }
  if (!work->settings.table && work->results[1] == NULL)
    vlx_buffer_note_raw(work->results[0], work->origin, &work->settings);
  return TRUE;
}

static VlxBuffer *
get_mesh_part(VlxRawReader *self, guint index)
{
  if (self->mesh[index] == NULL)
    self->mesh[index] = vlx_buffer_new();
  return self->mesh[index];
}

static gboolean
commit(gpointer owner, gpointer data, GError **error)
{
  VlxRawReader *self = owner;
  Work *work = data;

  if (work->results[1] != NULL) {
    /* No face may point past the vertices in between. */
    vlx_buffer_clear(get_mesh_part(self, 1));
    vlx_buffer_take_contents(get_mesh_part(self, 0), work->results[0]);
    vlx_buffer_take_contents(get_mesh_part(self, 1), work->results[1]);
    return TRUE;
  }
  if (self->transfer_function != NULL &&
      !vlx_transfer_function_load_table(self->transfer_function, work->results[0], error)) {
    vlx_prefix_error(error, vlx_origin_get_name(work->origin));
    return FALSE;
  }
  vlx_buffer_take_contents(vlx_producer_get_model(self), work->results[0]);
  return TRUE;
}

static void
work_free(gpointer data)
{
  Work *work = data;

  vlx_origin_unref(work->origin);
  g_clear_object(&work->results[0]);
  g_clear_object(&work->results[1]);
  g_free(work);
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_buffer_get_type,
    .model_property = "buffer",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = read_file,
    .commit = commit,
    .free_snapshot = work_free,
};

static void
vlx_raw_reader_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxRawReader *self = VLX_RAW_READER(object);
  const VlxRawSettings *s = &self->settings;

  switch (id) {
  case PROP_BUFFER:
    g_value_set_object(value, vlx_producer_get_model(self));
    break;
  case PROP_SIZE_X:
  case PROP_SIZE_Y:
  case PROP_SIZE_Z:
    g_value_set_uint(value, s->size[id - PROP_SIZE_X]);
    break;
  case PROP_ELEMENT_TYPE:
    g_value_set_enum(value, s->sample);
    break;
  case PROP_COMPONENTS:
    g_value_set_uint(value, s->components);
    break;
  case PROP_BYTE_ORDER:
    g_value_set_enum(value, s->big_endian);
    break;
  case PROP_HEADER_BYTES:
    g_value_set_int64(value, s->header_bytes);
    break;
  case PROP_SPACING_X:
  case PROP_SPACING_Y:
  case PROP_SPACING_Z:
    g_value_set_double(value, s->spacing[id - PROP_SPACING_X]);
    break;
  case PROP_TRANSFER_FUNCTION:
    g_value_set_object(value, self->transfer_function);
    break;
  case PROP_VERTICES:
  case PROP_FACES:
    g_value_set_object(value, get_mesh_part(self, id - PROP_VERTICES));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, pspec);
  }
}

static void
store_setting(VlxRawReader *self, guint id, const GValue *value)
{
  VlxRawSettings *s = &self->settings;

  switch (id) {
  case PROP_SIZE_X:
  case PROP_SIZE_Y:
  case PROP_SIZE_Z:
    s->size[id - PROP_SIZE_X] = g_value_get_uint(value);
    break;
  case PROP_ELEMENT_TYPE:
    s->sample = g_value_get_enum(value);
    s->sample_given = TRUE;
    break;
  case PROP_COMPONENTS:
    s->components = g_value_get_uint(value);
    break;
  case PROP_BYTE_ORDER:
    s->big_endian = g_value_get_enum(value) == VLX_BYTE_ORDER_BIG_ENDIAN;
    break;
  case PROP_HEADER_BYTES:
    s->header_bytes = g_value_get_int64(value);
    break;
  case PROP_SPACING_X:
  case PROP_SPACING_Y:
  case PROP_SPACING_Z:
    s->spacing[id - PROP_SPACING_X] = g_value_get_double(value);
    break;
  case PROP_TRANSFER_FUNCTION:
    g_set_object(&self->transfer_function, g_value_get_object(value));
    break;
  default:
    g_set_object(&self->mesh[id == PROP_FACES], g_value_get_object(value));
  }
}

static void
vlx_raw_reader_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxRawReader *self = VLX_RAW_READER(object);
  g_auto(GValue) old = G_VALUE_INIT;

  if (id == PROP_BUFFER) {
    vlx_raw_reader_set_buffer(self, g_value_get_object(value));
    return;
  }
  vlx_raw_reader_get_property(object, id, g_value_init(&old, pspec->value_type), pspec);
  if (g_param_values_cmp(pspec, &old, value) == 0 &&
      (id != PROP_ELEMENT_TYPE || self->settings.sample_given))
    return;
  store_setting(self, id, value);
  g_object_notify_by_pspec(object, pspec);
  vlx_producer_schedule(self);
}

static void
vlx_raw_reader_finalize(GObject *object)
{
  VlxRawReader *self = VLX_RAW_READER(object);

  g_clear_object(&self->transfer_function);
  g_clear_object(&self->mesh[0]);
  g_clear_object(&self->mesh[1]);
  G_OBJECT_CLASS(vlx_raw_reader_parent_class)->finalize(object);
}

static void
install_settings(GObjectClass *object_class)
{
  /**
   * VlxRawReader:size-x:
   *
   * The number of columns; 0 takes it from the name of the file.
   */
  g_object_class_install_property(
      object_class, PROP_SIZE_X,
      g_param_spec_uint("size-x", "Size x", "The number of columns; 0 takes it from the name", 0,
                        G_MAXINT32, 0, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:size-y:
   *
   * The number of rows; 0 takes it from the name of the file.
   */
  g_object_class_install_property(object_class, PROP_SIZE_Y,
                                  g_param_spec_uint("size-y", "Size y",
                                                    "The number of rows; 0 takes it from the name",
                                                    0, G_MAXINT32, 0, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:size-z:
   *
   * The number of slices; 0 takes it from the name of the file.
   */
  g_object_class_install_property(
      object_class, PROP_SIZE_Z,
      g_param_spec_uint("size-z", "Size z", "The number of slices; 0 takes it from the name", 0,
                        G_MAXINT32, 0, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:element-type:
   *
   * How each value is stored. Until it is set, a type in the name of the file comes first.
   */
  g_object_class_install_property(
      object_class, PROP_ELEMENT_TYPE,
      g_param_spec_enum("element-type", "Element type", "How each value is stored",
                        VLX_TYPE_ELEMENT_TYPE, VLX_ELEMENT_TYPE_UINT8, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:components:
   *
   * The number of values in each voxel: 3 for RGB, and 4 for RGBA.
   */
  g_object_class_install_property(object_class, PROP_COMPONENTS,
                                  g_param_spec_uint("components", "Components",
                                                    "Values in each voxel", 1, 4, 1,
                                                    VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:byte-order:
   *
   * The order of the bytes within a value.
   */
  g_object_class_install_property(
      object_class, PROP_BYTE_ORDER,
      g_param_spec_enum("byte-order", "Byte order", "The order of the bytes within a value",
                        VLX_TYPE_BYTE_ORDER, VLX_BYTE_ORDER_LITTLE_ENDIAN, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:header-bytes:
   *
   * The bytes to skip ahead of the data; −1 takes the data from the end of the file.
   */
  g_object_class_install_property(
      object_class, PROP_HEADER_BYTES,
      g_param_spec_int64("header-bytes", "Header bytes",
                         "The bytes ahead of the data; -1 for all that it leaves", -1,
                         G_MAXINT64 / 2, 0, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:spacing-x:
   *
   * The distance between columns, in mm.
   */
  g_object_class_install_property(object_class, PROP_SPACING_X,
                                  g_param_spec_double("spacing-x", "Spacing x",
                                                      "The distance between columns, in mm", 1e-9,
                                                      1e9, 1, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:spacing-y:
   *
   * The distance between rows, in mm.
   */
  g_object_class_install_property(object_class, PROP_SPACING_Y,
                                  g_param_spec_double("spacing-y", "Spacing y",
                                                      "The distance between rows, in mm", 1e-9, 1e9,
                                                      1, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:spacing-z:
   *
   * The distance between slices, in mm.
   */
  g_object_class_install_property(object_class, PROP_SPACING_Z,
                                  g_param_spec_double("spacing-z", "Spacing z",
                                                      "The distance between slices, in mm", 1e-9,
                                                      1e9, 1, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:transfer-function:
   *
   * If set, the file is an RGBA table of uint8 or float32, and is loaded into this as well as into
   * the buffer. It has one row unless [property@RawReader:size-y] says more, and as many columns as
   * the file holds unless [property@RawReader:size-x] is set.
   */
  g_object_class_install_property(
      object_class, PROP_TRANSFER_FUNCTION,
      g_param_spec_object("transfer-function", "Transfer function", "What a table is loaded into",
                          VLX_TYPE_TRANSFER_FUNCTION, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:vertices:
   *
   * The buffer that gets the vertices of a mesh. The reader makes one if it is given none.
   */
  g_object_class_install_property(object_class, PROP_VERTICES,
                                  g_param_spec_object("vertices", "Vertices",
                                                      "The buffer that gets a mesh's vertices",
                                                      VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS));
  /**
   * VlxRawReader:faces:
   *
   * The buffer that gets the triangles of a mesh. The reader makes one if it is given none.
   */
  g_object_class_install_property(object_class, PROP_FACES,
                                  g_param_spec_object("faces", "Faces",
                                                      "The buffer that gets a mesh's triangles",
                                                      VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS));
}

static void
vlx_raw_reader_class_init(VlxRawReaderClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_raw_reader_get_property;
  object_class->set_property = vlx_raw_reader_set_property;
  object_class->finalize = vlx_raw_reader_finalize;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxRawReader:buffer:
   *
   * The buffer that is filled. The reader makes one if it is given none.
   */
  g_object_class_install_property(object_class, PROP_BUFFER,
                                  g_param_spec_object("buffer", "Buffer",
                                                      "The buffer that is filled", VLX_TYPE_BUFFER,
                                                      VLX_PROPERTY_FLAGS));
  install_settings(object_class);
}

static void
vlx_raw_reader_init(VlxRawReader *self)
{
  self->settings = (VlxRawSettings){.components = 1, .spacing = {1, 1, 1}};
}

/**
 * vlx_raw_reader_new:
 *
 * Makes a reader with nothing to read yet.
 *
 * Returns: (transfer full): the reader
 */
VlxRawReader *
vlx_raw_reader_new(void)
{
  return g_object_new(VLX_TYPE_RAW_READER, NULL);
}

/**
 * vlx_raw_reader_get_buffer:
 * @self: a reader
 *
 * Gets [property@RawReader:buffer].
 *
 * Returns: (transfer none): the buffer
 */
VlxBuffer *
vlx_raw_reader_get_buffer(VlxRawReader *self)
{
  g_return_val_if_fail(VLX_IS_RAW_READER(self), NULL);
  return vlx_producer_get_model(self);
}

/**
 * vlx_raw_reader_set_buffer:
 * @self: a reader
 * @buffer: (nullable): the buffer to fill, or %NULL for a new one
 *
 * Sets [property@RawReader:buffer].
 */
void
vlx_raw_reader_set_buffer(VlxRawReader *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_RAW_READER(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));
  vlx_producer_set_model(self, buffer);
}
