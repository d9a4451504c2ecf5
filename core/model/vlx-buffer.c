/**
 * VlxBuffer:
 *
 * An array of voxels in memory, with its place in the world. Buffers hold all bulk data: scalar,
 * label and RGBA volumes, gradients, transfer-function tables, vertex and face arrays, height maps
 * and pictures.
 *
 * A buffer has a size in x, y and z, and 1 to 4 interleaved components; x runs fastest. A real
 * value is the stored one times [property@Buffer:value-scale] plus [property@Buffer:value-offset].
 * Its matrix takes a voxel's centre to the world, in RAS millimetres.
 *
 * Components are wired by giving them the same buffer, which tells them of each change through
 * [signal@Buffer::changed]. Use a buffer from one thread; changing it while a frame is being
 * rendered from it is safe.
 */
#include "model/vlx-storage-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "model/vlx-provenance-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

struct _VlxBuffer {
  GObject parent_instance;
  VlxVoxels voxels;  /* never locked */
  double matrix[16]; /* what vlx_buffer_get_matrix() last returned */
};

enum {
  PROP_SIZE_X = 1,
  PROP_SIZE_Y,
  PROP_SIZE_Z,
  PROP_COMPONENTS,
  PROP_ELEMENT_TYPE,
  PROP_VALUE_SCALE,
  PROP_VALUE_OFFSET,
  PROP_ORIENTED,
  PROP_DOMAIN,
  PROP_OPACITY_UNIT,
  PROP_UNITS,
  PROP_DPI,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint changed_signal;

#define EMPTY_VOXELS ((VlxVoxels){.components = 1, .scale = 1, .matrix = VLX_AFFINE_IDENTITY})

static VlxRegion *
region_copy(const VlxRegion *region)
{
  return g_memdup2(region, sizeof *region);
}

G_DEFINE_BOXED_TYPE(VlxRegion, vlx_region, region_copy, g_free)
G_DEFINE_FINAL_TYPE(VlxBuffer, vlx_buffer, G_TYPE_OBJECT)

static void
emit_all_changed(VlxBuffer *self)
{
  VlxRegion all = {0, 0, 0, self->voxels.size[0], self->voxels.size[1], self->voxels.size[2]};
  g_signal_emit(self, changed_signal, 0, &all);
}

static double
dpi_of(const VlxVoxels *voxels)
{
  double dpi;

  return vlx_notes_get_fact(&voxels->notes, "dpi", "d", &dpi) ? dpi : 0;
}

/* Takes over the storage of @voxels, and tells of what differs. */
static void
replace(VlxBuffer *self, VlxVoxels voxels)
{
  VlxVoxels old = self->voxels;
  const gboolean differs[N_PROPS] = {
      [PROP_SIZE_X] = old.size[0] != voxels.size[0],
      [PROP_SIZE_Y] = old.size[1] != voxels.size[1],
      [PROP_SIZE_Z] = old.size[2] != voxels.size[2],
      [PROP_COMPONENTS] = old.components != voxels.components,
      [PROP_ELEMENT_TYPE] = old.type != voxels.type,
      [PROP_VALUE_SCALE] = old.scale != voxels.scale,
      [PROP_VALUE_OFFSET] = old.offset != voxels.offset,
      [PROP_ORIENTED] = old.oriented != voxels.oriented,
      [PROP_DOMAIN] = old.domain != voxels.domain,
      [PROP_OPACITY_UNIT] = old.opacity_unit != voxels.opacity_unit,
      [PROP_UNITS] = g_strcmp0(old.notes.units, voxels.notes.units) != 0,
      [PROP_DPI] = dpi_of(&old) != dpi_of(&voxels),
  };
  g_autoptr(VlxBuffer) held = g_object_ref(self);

  held->voxels = voxels;
  vlx_voxels_clear(&old);
  for (int i = 1; i < N_PROPS; i++)
    if (differs[i])
      g_object_notify_by_pspec(G_OBJECT(self), props[i]);
  emit_all_changed(self);
}

static void
vlx_buffer_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const VlxVoxels *v = &VLX_BUFFER(object)->voxels;

  switch (id) {
  case PROP_SIZE_X:
  case PROP_SIZE_Y:
  case PROP_SIZE_Z:
    g_value_set_uint64(value, v->size[id - PROP_SIZE_X]);
    break;
  case PROP_COMPONENTS:
    g_value_set_uint(value, v->components);
    break;
  case PROP_ELEMENT_TYPE:
    g_value_set_enum(value, v->type);
    break;
  case PROP_VALUE_SCALE:
    g_value_set_double(value, v->scale);
    break;
  case PROP_VALUE_OFFSET:
    g_value_set_double(value, v->offset);
    break;
  case PROP_ORIENTED:
    g_value_set_boolean(value, v->oriented);
    break;
  case PROP_DOMAIN:
    g_value_set_enum(value, v->domain);
    break;
  case PROP_OPACITY_UNIT:
    g_value_set_double(value, v->opacity_unit);
    break;
  case PROP_UNITS:
    g_value_set_string(value, v->notes.units);
    break;
  case PROP_DPI:
    g_value_set_double(value, dpi_of(v));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, pspec);
  }
}

static void
vlx_buffer_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxBuffer *self = VLX_BUFFER(object);
  VlxVoxels *v = &self->voxels;
  g_auto(GValue) old = G_VALUE_INIT;

  vlx_buffer_get_property(object, id, g_value_init(&old, pspec->value_type), pspec);
  if (g_param_values_cmp(pspec, &old, value) == 0)
    return;

  switch (id) {
  case PROP_VALUE_SCALE:
    v->scale = g_value_get_double(value);
    break;
  case PROP_VALUE_OFFSET:
    v->offset = g_value_get_double(value);
    break;
  case PROP_ORIENTED:
    v->oriented = g_value_get_boolean(value);
    break;
  case PROP_DOMAIN:
    v->domain = g_value_get_enum(value);
    break;
  case PROP_OPACITY_UNIT:
    v->opacity_unit = g_value_get_double(value);
    break;
  case PROP_UNITS:
    vlx_notes_set_units(&v->notes, g_value_get_string(value));
    break;
  case PROP_DPI:
    vlx_notes_set_fact(&v->notes, "dpi", g_variant_new_double(g_value_get_double(value)));
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, pspec);
  }
  g_object_notify_by_pspec(object, pspec);
  emit_all_changed(self);
}

static void
vlx_buffer_finalize(GObject *object)
{
  vlx_voxels_clear(&VLX_BUFFER(object)->voxels);
  G_OBJECT_CLASS(vlx_buffer_parent_class)->finalize(object);
}

static void
vlx_buffer_class_init(VlxBufferClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  const GParamFlags fixed = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  const GParamFlags settable = fixed | G_PARAM_WRITABLE | G_PARAM_EXPLICIT_NOTIFY;

  object_class->get_property = vlx_buffer_get_property;
  object_class->set_property = vlx_buffer_set_property;
  object_class->finalize = vlx_buffer_finalize;

  /**
   * VlxBuffer:size-x:
   *
   * The number of columns; 0 when empty.
   */
  props[PROP_SIZE_X] =
      g_param_spec_uint64("size-x", "Size x", "The number of columns", 0, G_MAXUINT64, 0, fixed);
  /**
   * VlxBuffer:size-y:
   *
   * The number of rows; 0 when empty.
   */
  props[PROP_SIZE_Y] =
      g_param_spec_uint64("size-y", "Size y", "The number of rows", 0, G_MAXUINT64, 0, fixed);
  /**
   * VlxBuffer:size-z:
   *
   * The number of slices; 0 when empty.
   */
  props[PROP_SIZE_Z] =
      g_param_spec_uint64("size-z", "Size z", "The number of slices", 0, G_MAXUINT64, 0, fixed);
  /**
   * VlxBuffer:components:
   *
   * The number of values in each voxel.
   */
  props[PROP_COMPONENTS] =
      g_param_spec_uint("components", "Components", "Values in each voxel", 1, 4, 1, fixed);
  /**
   * VlxBuffer:element-type:
   *
   * How each value is stored.
   */
  props[PROP_ELEMENT_TYPE] =
      g_param_spec_enum("element-type", "Element type", "How each value is stored",
                        VLX_TYPE_ELEMENT_TYPE, VLX_ELEMENT_TYPE_UINT8, fixed);
  /**
   * VlxBuffer:value-scale:
   *
   * What a stored value is multiplied by to give the real one.
   */
  props[PROP_VALUE_SCALE] =
      g_param_spec_double("value-scale", "Value scale", "Real value = stored × scale + offset",
                          -G_MAXFLOAT, G_MAXFLOAT, 1, settable);
  /**
   * VlxBuffer:value-offset:
   *
   * What is added to a scaled value to give the real one.
   */
  props[PROP_VALUE_OFFSET] =
      g_param_spec_double("value-offset", "Value offset", "Real value = stored × scale + offset",
                          -G_MAXFLOAT, G_MAXFLOAT, 0, settable);
  /**
   * VlxBuffer:oriented:
   *
   * Whether the matrix places the data in the patient, rather than giving its spacing alone.
   */
  props[PROP_ORIENTED] = g_param_spec_boolean(
      "oriented", "Oriented", "Whether the matrix places the data in the patient", FALSE, settable);
  /**
   * VlxBuffer:domain:
   *
   * Whether the values of a transfer-function table are real values or shares of the data's range.
   * It applies only to a buffer that holds such a table, and whose matrix maps each column to a
   * value.
   */
  props[PROP_DOMAIN] = g_param_spec_enum(
      "domain", "Domain", "Whether a transfer-function table is over real or relative values",
      VLX_TYPE_DOMAIN, VLX_DOMAIN_REAL, settable);
  /**
   * VlxBuffer:opacity-unit:
   *
   * The thickness of material, in mm, that has the opacities given in a transfer-function table or
   * an RGBA volume. With 0 it is 1/256 of the volume's longest side.
   */
  props[PROP_OPACITY_UNIT] = g_param_spec_double("opacity-unit", "Opacity unit",
                                                 "The thickness in mm that opacities hold for", 0,
                                                 G_MAXFLOAT, 0, settable);
  /**
   * VlxBuffer:units:
   *
   * What the real values are measured in, such as "HU", "SUV" or "Gy"; %NULL if that is not known.
   */
  props[PROP_UNITS] =
      g_param_spec_string("units", "Units", "What the real values are measured in", NULL, settable);
  /**
   * VlxBuffer:dpi:
   *
   * The resolution that a picture is saved with, in dots per inch. It says how large the picture is
   * in print, and changes no pixel. With 0, a PNG or a JPEG has none, and a TIFF has 300.
   */
  props[PROP_DPI] = g_param_spec_double(
      "dpi", "Resolution", "A picture's dots per inch; 0 for none", 0, G_MAXUINT16, 0, settable);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxBuffer::changed:
   * @self: the buffer
   * @region: the voxels that changed: all of them for new contents, a new matrix or a new property
   *
   * Emitted after each change.
   */
  changed_signal = g_signal_new("changed", VLX_TYPE_BUFFER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, VLX_TYPE_REGION | G_SIGNAL_TYPE_STATIC_SCOPE);
}

static void
vlx_buffer_init(VlxBuffer *self)
{
  self->voxels = EMPTY_VOXELS;
}

static gboolean
count_bytes(VlxElementType type, guint64 x, guint64 y, guint64 z, guint components, guint64 *bytes,
            GError **error)
{
  if (type > VLX_ELEMENT_TYPE_FLOAT32 || components < 1 || components > 4 || x == 0 || y == 0 ||
      z == 0)
    return vlx_fail(
        error, INVALID,
        _("A buffer needs a known element type, 1 to 4 components and sizes of 1 or more"));
  *bytes = vlx_element_size(type) * components;
  if (!g_uint64_checked_mul(bytes, *bytes, x) || !g_uint64_checked_mul(bytes, *bytes, y) ||
      !g_uint64_checked_mul(bytes, *bytes, z))
    return vlx_fail(error, TOO_LARGE, _("The size of the buffer is more than any memory can hold"));
  return TRUE;
}

static VlxBuffer *
new_with_storage(GBytes *bytes, gboolean ours, VlxElementType type, guint64 x, guint64 y, guint64 z,
                 guint components)
{
  VlxBuffer *self = vlx_buffer_new();

  self->voxels.storage = vlx_storage_new(bytes, ours);
  self->voxels.type = type;
  self->voxels.size[0] = x;
  self->voxels.size[1] = y;
  self->voxels.size[2] = z;
  self->voxels.components = components;
  return self;
}

VlxBuffer *
vlx_buffer_new_take(gpointer data, VlxElementType type, guint64 size_x, guint64 size_y,
                    guint64 size_z, guint components, GError **error)
{
  guint64 bytes;

  if (!count_bytes(type, size_x, size_y, size_z, components, &bytes, error)) {
    g_free(data);
    return NULL;
  }
  return new_with_storage(g_bytes_new_take(data, bytes), TRUE, type, size_x, size_y, size_z,
                          components);
}

const VlxVoxels *
vlx_buffer_peek(VlxBuffer *self)
{
  return &self->voxels;
}

void
vlx_buffer_assign(VlxBuffer *self, const VlxVoxels *voxels)
{
  VlxVoxels copy;

  vlx_voxels_copy(voxels, &copy);
  replace(self, copy);
}

const VlxNotes *
vlx_buffer_get_notes(VlxBuffer *self)
{
  return &self->voxels.notes;
}

void
vlx_buffer_set_notes(VlxBuffer *self, const VlxNotes *notes)
{
  VlxVoxels noted;

  vlx_buffer_snapshot(self, &noted);
  vlx_notes_clear(&noted.notes);
  vlx_notes_copy(notes, &noted.notes);
  replace(self, noted);
}

void
vlx_buffer_snapshot(VlxBuffer *buffer, VlxVoxels *out)
{
  vlx_voxels_copy(buffer != NULL ? &buffer->voxels : &EMPTY_VOXELS, out);
}

/**
 * vlx_buffer_new:
 *
 * Makes an empty buffer, for a reader to fill and a view to show.
 *
 * Returns: (transfer full): the buffer
 */
VlxBuffer *
vlx_buffer_new(void)
{
  return g_object_new(VLX_TYPE_BUFFER, NULL);
}

/**
 * vlx_buffer_new_sized:
 * @type: how values are stored
 * @size_x: the number of columns
 * @size_y: the number of rows
 * @size_z: the number of slices
 * @components: values in each voxel, 1 to 4
 * @error: a place for the error
 *
 * Makes a buffer of zeros.
 *
 * Returns: (transfer full): the buffer, or %NULL if the memory cannot hold it
 */
VlxBuffer *
vlx_buffer_new_sized(VlxElementType type, guint64 size_x, guint64 size_y, guint64 size_z,
                     guint components, GError **error)
{
  guint64 bytes;

  if (!count_bytes(type, size_x, size_y, size_z, components, &bytes, error))
    return NULL;
  gpointer data = vlx_try_alloc(bytes, 1, error);
  return data != NULL ? vlx_buffer_new_take(data, type, size_x, size_y, size_z, components, error)
                      : NULL;
}

/**
 * vlx_buffer_new_from_bytes:
 * @bytes: the values, x fastest, in the host's byte order
 * @type: how values are stored
 * @size_x: the number of columns
 * @size_y: the number of rows
 * @size_z: the number of slices
 * @components: values in each voxel, 1 to 4
 * @error: a place for the error
 *
 * Wraps @bytes with no copy, unless they are misaligned for @type. They are never written to: the
 * first edit copies them.
 *
 * Returns: (transfer full): the buffer, or %NULL if @bytes has the wrong length
 */
VlxBuffer *
vlx_buffer_new_from_bytes(GBytes *bytes, VlxElementType type, guint64 size_x, guint64 size_y,
                          guint64 size_z, guint components, GError **error)
{
  g_return_val_if_fail(bytes != NULL, NULL);

  gsize given;
  gconstpointer data = g_bytes_get_data(bytes, &given);
  guint64 needed;

  if (!count_bytes(type, size_x, size_y, size_z, components, &needed, error))
    return NULL;
  if (needed != given) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A buffer of this size and type needs %llu bytes, but %zu were given"),
                (unsigned long long)needed, given);
    return NULL;
  }
  if ((guintptr)data % vlx_element_size(type) == 0)
    return new_with_storage(g_bytes_ref(bytes), FALSE, type, size_x, size_y, size_z, components);

  gpointer aligned = vlx_try_alloc(given, 1, error);
  if (aligned == NULL)
    return NULL;
  return vlx_buffer_new_take(memcpy(aligned, data, given), type, size_x, size_y, size_z, components,
                             error);
}

/**
 * vlx_buffer_copy:
 * @self: a buffer
 *
 * Makes an independent buffer with the same contents. The two share their memory until one is
 * edited.
 *
 * Returns: (transfer full): the copy
 */
VlxBuffer *
vlx_buffer_copy(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);

  VlxBuffer *copy = vlx_buffer_new();
  copy->voxels = self->voxels;
  vlx_notes_copy(&self->voxels.notes, &copy->voxels.notes);
  if (self->voxels.storage != NULL) {
    g_autoptr(VlxProvenance) provenance = vlx_storage_ref_provenance(self->voxels.storage);
    copy->voxels.storage = vlx_storage_new(vlx_storage_export(self->voxels.storage), FALSE);
    vlx_storage_set_provenance(copy->voxels.storage, provenance);
  }
  return copy;
}

/**
 * vlx_buffer_get_matrix:
 * @self: a buffer
 *
 * Gets the 4×4 matrix that takes a voxel's centre (x, y, z, 1) to RAS millimetres.
 *
 * Returns: (transfer none) (array fixed-size=16): the matrix, row by row, valid until it changes
 */
const double *
vlx_buffer_get_matrix(VlxBuffer *self)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);

  return vlx_affine_to_rows(&self->voxels.matrix, self->matrix);
}

static gboolean
place(VlxBuffer *self, const VlxAffine *matrix, gboolean oriented, GError **error)
{
  VlxAffine inverse;
  VlxVoxels placed;

  if (!vlx_affine_invert(matrix, &inverse))
    return vlx_fail(error, INVALID, _("The voxel-to-world matrix is singular or not finite"));
  vlx_buffer_snapshot(self, &placed);
  placed.matrix = *matrix;
  placed.oriented = oriented;
  replace(self, placed);
  return TRUE;
}

/**
 * vlx_buffer_set_matrix:
 * @self: a buffer
 * @matrix: (array fixed-size=16): the 4×4 matrix, row by row, from a voxel's centre to RAS mm
 * @error: a place for the error
 *
 * Places the data in the patient, and so makes it [property@Buffer:oriented]. Rotation, mirroring
 * and shear are all allowed.
 *
 * Returns: %FALSE if @matrix is singular, not finite or not affine
 */
gboolean
vlx_buffer_set_matrix(VlxBuffer *self, const double matrix[16], GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self) && matrix != NULL, FALSE);

  VlxAffine affine;
  return vlx_affine_from_rows(matrix, &affine, error) && place(self, &affine, TRUE, error);
}

/**
 * vlx_buffer_get_spacing:
 * @self: a buffer
 * @x: (out) (optional): the distance between columns
 * @y: (out) (optional): the distance between rows
 * @z: (out) (optional): the distance between slices
 *
 * Gets the lengths of the matrix's first three columns, in mm.
 */
void
vlx_buffer_get_spacing(VlxBuffer *self, double *x, double *y, double *z)
{
  g_return_if_fail(VLX_IS_BUFFER(self));

  double *out[3] = {x, y, z};
  for (int i = 0; i < 3; i++)
    if (out[i] != NULL)
      *out[i] = vlx_affine_spacing(&self->voxels.matrix, i);
}

/**
 * vlx_buffer_set_spacing:
 * @self: a buffer
 * @x: the distance between columns, in mm
 * @y: the distance between rows, in mm
 * @z: the distance between slices, in mm
 * @error: a place for the error
 *
 * Sets the size of the voxels, keeping the directions of the axes and the place of the first voxel.
 *
 * Returns: %FALSE unless each distance is finite and above 0
 */
gboolean
vlx_buffer_set_spacing(VlxBuffer *self, double x, double y, double z, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), FALSE);

  const VlxAffine *old = &self->voxels.matrix;
  if (!(x > 0 && y > 0 && z > 0 && isfinite(x + y + z)))
    return vlx_fail(error, INVALID, _("The spacing must be finite and above 0, not %g × %g × %g"),
                    x, y, z);
  VlxAffine matrix = vlx_affine_from_columns(
      vlx_vec3_scale(vlx_vec3_unit(vlx_affine_column(old, 0)), x),
      vlx_vec3_scale(vlx_vec3_unit(vlx_affine_column(old, 1)), y),
      vlx_vec3_scale(vlx_vec3_unit(vlx_affine_column(old, 2)), z), vlx_affine_column(old, 3));
  return place(self, &matrix, self->voxels.oriented, error);
}

/**
 * vlx_buffer_clear:
 * @self: a buffer
 *
 * Makes the buffer empty, as it was when new.
 */
void
vlx_buffer_clear(VlxBuffer *self)
{
  g_return_if_fail(VLX_IS_BUFFER(self));
  replace(self, EMPTY_VOXELS);
}

/**
 * vlx_buffer_take_contents:
 * @self: a buffer
 * @source: the buffer to take from, which is left empty
 *
 * Takes over another buffer's data, matrix and properties, with no copy. Everything wired to @self
 * then shows the new contents.
 */
void
vlx_buffer_take_contents(VlxBuffer *self, VlxBuffer *source)
{
  g_return_if_fail(VLX_IS_BUFFER(self) && VLX_IS_BUFFER(source));

  VlxVoxels taken;
  if (self == source)
    return;
  vlx_buffer_snapshot(source, &taken);
  vlx_buffer_clear(source);
  replace(self, taken);
}
