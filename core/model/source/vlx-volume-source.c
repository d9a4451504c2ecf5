/**
 * VlxVolumeSource:
 *
 * The voxels of a volume that is too large for the memory, which are read as they are needed.
 *
 * A source has one or more levels, which show the same image ever more coarsely, and reads any
 * region of one. Give it to a [class@Volume] as its [property@Volume:source] or
 * [property@Volume:label-source]. Pictures then start from the coarsest level and sharpen where
 * they look, within [property@VolumeSource:memory-budget].
 *
 * To make a source of your own, derive from this class and implement
 * [vfunc@VolumeSource.read_region]. Set the properties and call [method@VolumeSource.add_level]
 * before the source is first used. Only the budget can change after that.
 *
 * ```python
 * class Ramp(Volumex.VolumeSource):
 *     def __init__(self):
 *         super().__init__(element_type=Volumex.ElementType.UINT16)
 *         self.add_level([4096, 4096, 64], [64, 64, 64], numpy.eye(4).ravel())
 *
 *     def do_read_region(self, level, frame, region, cancellable):
 *         row = numpy.arange(region.x, region.x + region.size_x, dtype=numpy.uint16)
 *         return GLib.Bytes(row.tobytes() * region.size_y * region.size_z)
 * ```
 */
/**
 * VlxVolumeSourceClass::read_region:
 * @self: a source
 * @level: the level, from 0 for the finest
 * @frame: the frame in time, from 0
 * @region: the voxels, which lie within the level
 * @cancellable: (nullable): cancelled when the voxels are no longer wanted
 * @error: a place for the error
 *
 * Reads voxels, and waits for them. It is called on worker threads, up to
 * [property@VolumeSource:parallel-reads] at once. A region is one chunk, a few neighbouring chunks
 * if they are small, or a part of one that is very large.
 *
 * A failure is shown to the user and not tried again by itself, so retry what is worth it here.
 *
 * Returns: (transfer full): the stored values, x fastest and in the host's byte order; or a single
 *   value that the whole region has, as for a chunk that a sparse store leaves out
 */
#include "model/source/vlx-parts-private.h"

#include "base/vlx-error-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

#define MAX_LEVEL_SIDE (1 << 24) /* single precision still tells its voxels apart */

typedef struct {
  VlxSourceFacts facts;
  VlxPyramid *pyramid; /* atomic; made when it is first used */
  guint budget;        /* MiB; atomic */
} VlxVolumeSourcePrivate;

enum {
  PROP_NAME = 1,
  PROP_ELEMENT_TYPE,
  PROP_FRAMES,
  PROP_VALUE_SCALE,
  PROP_VALUE_OFFSET,
  PROP_UNITS,
  PROP_ORIENTED,
  PROP_HOLDS_LABELS,
  PROP_PARALLEL_READS,
  PROP_MEMORY_BUDGET,
  PROP_LEVELS,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(VlxVolumeSource, vlx_volume_source, G_TYPE_OBJECT)

#define PRIVATE(self) \
  ((VlxVolumeSourcePrivate *)vlx_volume_source_get_instance_private(VLX_VOLUME_SOURCE(self)))

static gboolean
is_in_use(gpointer self)
{
  return g_atomic_pointer_get(&PRIVATE(self)->pyramid) != NULL;
}

static void
vlx_volume_source_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const VlxSourceFacts *facts = &PRIVATE(object)->facts;

  switch (id) {
  case PROP_NAME:
    g_value_set_string(value, facts->name);
    break;
  case PROP_ELEMENT_TYPE:
    g_value_set_enum(value, facts->type);
    break;
  case PROP_FRAMES:
    g_value_set_uint(value, facts->frames);
    break;
  case PROP_VALUE_SCALE:
    g_value_set_double(value, facts->scale);
    break;
  case PROP_VALUE_OFFSET:
    g_value_set_double(value, facts->offset);
    break;
  case PROP_UNITS:
    g_value_set_string(value, facts->notes.units);
    break;
  case PROP_ORIENTED:
    g_value_set_boolean(value, facts->oriented);
    break;
  case PROP_HOLDS_LABELS:
    g_value_set_boolean(value, facts->holds_labels);
    break;
  case PROP_PARALLEL_READS:
    g_value_set_uint(value, facts->parallel_reads);
    break;
  case PROP_MEMORY_BUDGET:
    g_value_set_uint(value, g_atomic_int_get(&PRIVATE(object)->budget));
    break;
  case PROP_LEVELS:
    g_value_set_uint(value, facts->n_levels);
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, pspec);
  }
}

static void
set_fact(VlxSourceFacts *facts, guint id, const GValue *value)
{
  switch (id) {
  case PROP_NAME:
    g_free(facts->name);
    facts->name = g_value_dup_string(value);
    break;
  case PROP_ELEMENT_TYPE:
    facts->type = g_value_get_enum(value);
    break;
  case PROP_FRAMES:
    facts->frames = g_value_get_uint(value);
    break;
  case PROP_VALUE_SCALE:
    facts->scale = g_value_get_double(value);
    break;
  case PROP_VALUE_OFFSET:
    facts->offset = g_value_get_double(value);
    break;
  case PROP_UNITS:
    vlx_notes_set_units(&facts->notes, g_value_get_string(value));
    break;
  case PROP_ORIENTED:
    facts->oriented = g_value_get_boolean(value);
    break;
  case PROP_HOLDS_LABELS:
    facts->holds_labels = g_value_get_boolean(value);
    break;
  default:
    facts->parallel_reads = g_value_get_uint(value);
  }
}

static void
vlx_volume_source_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxVolumeSourcePrivate *priv = PRIVATE(object);
  g_auto(GValue) old = G_VALUE_INIT;

  vlx_volume_source_get_property(object, id, g_value_init(&old, pspec->value_type), pspec);
  if (g_param_values_cmp(pspec, &old, value) == 0)
    return;
  if (id == PROP_MEMORY_BUDGET) {
    g_atomic_int_set(&priv->budget, g_value_get_uint(value));
    if (is_in_use(object))
      vlx_pyramid_make_room(priv->pyramid, 0);
  } else if (is_in_use(object)) {
    g_critical("The %s of a VlxVolumeSource cannot change once it is in use", pspec->name);
    return;
  } else {
    set_fact(&priv->facts, id, value);
  }
  g_object_notify_by_pspec(object, pspec);
}

static void
vlx_volume_source_finalize(GObject *object)
{
  VlxVolumeSourcePrivate *priv = PRIVATE(object);

  g_clear_pointer(&priv->pyramid, vlx_pyramid_free);
  g_free(priv->facts.name);
  vlx_notes_clear(&priv->facts.notes);
  G_OBJECT_CLASS(vlx_volume_source_parent_class)->finalize(object);
}

static void
describe_values(void)
{
  /**
   * VlxVolumeSource:element-type:
   *
   * How each value is stored. A voxel has one value: channels are sources of their own.
   */
  props[PROP_ELEMENT_TYPE] =
      g_param_spec_enum("element-type", "Element type", "How each value is stored",
                        VLX_TYPE_ELEMENT_TYPE, VLX_ELEMENT_TYPE_UINT8, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:value-scale:
   *
   * What a stored value is multiplied by to give the real one.
   */
  props[PROP_VALUE_SCALE] =
      g_param_spec_double("value-scale", "Value scale", "Real value = stored × scale + offset",
                          -G_MAXFLOAT, G_MAXFLOAT, 1, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:value-offset:
   *
   * What is added to a scaled value to give the real one.
   */
  props[PROP_VALUE_OFFSET] =
      g_param_spec_double("value-offset", "Value offset", "Real value = stored × scale + offset",
                          -G_MAXFLOAT, G_MAXFLOAT, 0, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:units:
   *
   * What the real values are measured in; %NULL if that is not known.
   */
  props[PROP_UNITS] = g_param_spec_string("units", "Units", "What the real values are measured in",
                                          NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:holds-labels:
   *
   * Whether the values are labels. Where Volumex has to make a coarser level itself, it then picks
   * voxels instead of averaging them. Set it for a [property@Volume:label-source].
   */
  props[PROP_HOLDS_LABELS] = g_param_spec_boolean(
      "holds-labels", "Holds labels", "Whether the values are labels", FALSE, VLX_PROPERTY_FLAGS);
}

static void
describe_layout(void)
{
  /**
   * VlxVolumeSource:name:
   *
   * The name that messages use for the source, such as its path.
   */
  props[PROP_NAME] = g_param_spec_string("name", "Name", "What messages call the source", NULL,
                                         VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:frames:
   *
   * The number of frames in time. With more than one, the volume gets a
   * [property@Volume:sequence] that plays them.
   */
  props[PROP_FRAMES] = g_param_spec_uint("frames", "Frames", "The number of frames in time", 1,
                                         G_MAXINT32, 1, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:oriented:
   *
   * Whether the matrices place the data in the patient, rather than giving its spacing alone.
   */
  props[PROP_ORIENTED] = g_param_spec_boolean("oriented", "Oriented",
                                              "Whether the matrices place the data in the patient",
                                              FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:levels:
   *
   * The number of levels.
   */
  props[PROP_LEVELS] = g_param_spec_uint("levels", "Levels", "The number of levels", 0, G_MAXINT32,
                                         0, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
}

static void
vlx_volume_source_class_init(VlxVolumeSourceClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_volume_source_get_property;
  object_class->set_property = vlx_volume_source_set_property;
  object_class->finalize = vlx_volume_source_finalize;

  describe_values();
  describe_layout();
  /**
   * VlxVolumeSource:parallel-reads:
   *
   * The most regions that are read at once. With 0 it is the number of processors. A higher number
   * suits a source that mostly waits, as for a server, and 1 suits one that is not thread-safe.
   */
  props[PROP_PARALLEL_READS] =
      g_param_spec_uint("parallel-reads", "Parallel reads",
                        "The most regions that are read at once; 0 for one for each processor", 0,
                        256, 0, VLX_PROPERTY_FLAGS);
  /**
   * VlxVolumeSource:memory-budget:
   *
   * The most memory, in MiB, for the source's voxels and for what pictures prepare from them. A 3D
   * picture stays coarse rather than exceed it.
   */
  props[PROP_MEMORY_BUDGET] =
      g_param_spec_uint("memory-budget", "Memory budget", "The most memory for the voxels, in MiB",
                        1, G_MAXINT32, VLX_DEFAULT_BUDGET_MIB, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(object_class, N_PROPS, props);
}

static void
vlx_volume_source_init(VlxVolumeSource *self)
{
  VlxVolumeSourcePrivate *priv = PRIVATE(self);

  priv->facts.frames = 1;
  priv->facts.scale = 1;
  priv->budget = VLX_DEFAULT_BUDGET_MIB;
}

const VlxSourceFacts *
vlx_volume_source_peek(VlxVolumeSource *self)
{
  return &PRIVATE(self)->facts;
}

VlxPyramid *
vlx_volume_source_get_pyramid(VlxVolumeSource *self, GError **error)
{
  VlxVolumeSourcePrivate *priv = PRIVATE(self);

  if (priv->facts.n_levels == 0) {
    (void)vlx_fail(error, INVALID, _("The source has no level"));
    return NULL;
  }
  if (!is_in_use(self)) {
    VlxPyramid *made = vlx_pyramid_new(self);
    if (!g_atomic_pointer_compare_and_exchange(&priv->pyramid, NULL, made))
      vlx_pyramid_free(made);
  }
  return g_atomic_pointer_get(&priv->pyramid);
}

guint64
vlx_volume_source_budget(VlxVolumeSource *self)
{
  return (guint64)g_atomic_int_get(&PRIVATE(self)->budget) << 20;
}

/**
 * vlx_volume_source_add_level:
 * @self: a source that is not in use yet
 * @size: (array fixed-size=3): the level's voxels along x, y and z
 * @chunk_size: (array fixed-size=3): those of the blocks that it is stored in, which start at its
 *   first voxel
 * @matrix: (array fixed-size=16): the 4×4 matrix, row by row, from a voxel's centre to RAS mm
 * @error: a place for the error
 *
 * Adds a level that is coarser than those before it. All levels have the same axes, and cover
 * about the same box.
 *
 * Returns: %FALSE if a size is 0 or above 2²⁴, or @matrix is singular or has other axes
 */
gboolean
vlx_volume_source_add_level(VlxVolumeSource *self, const guint64 size[3],
                            const guint64 chunk_size[3], const double matrix[16], GError **error)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self) && !is_in_use(self), FALSE);
  g_return_val_if_fail(size != NULL && chunk_size != NULL && matrix != NULL, FALSE);

  VlxSourceFacts *facts = &PRIVATE(self)->facts;
  VlxStoredLevel level;

  if (facts->n_levels == VLX_MAX_LEVELS)
    return vlx_fail(error, TOO_LARGE, _("A source can have at most %d levels"), VLX_MAX_LEVELS);
  if (!vlx_affine_from_rows(matrix, &level.matrix, error))
    return FALSE;
  for (int a = 0; a < 3; a++) {
    const VlxAffine *finest = facts->n_levels > 0 ? &facts->levels[0].matrix : &level.matrix;
    VlxVec3 turn = vlx_vec3_sub(vlx_vec3_unit(vlx_affine_column(&level.matrix, a)),
                                vlx_vec3_unit(vlx_affine_column(finest, a)));
    if (size[a] == 0 || chunk_size[a] == 0)
      return vlx_fail(error, INVALID, _("Level %u or its chunks have a size of 0"),
                      facts->n_levels);
    if (size[a] > MAX_LEVEL_SIDE)
      return vlx_fail(error, TOO_LARGE, _("Level %u is past the limit of %d voxels a side"),
                      facts->n_levels, MAX_LEVEL_SIDE);
    if (vlx_vec3_length(turn) > 1e-5)
      return vlx_fail(error, INVALID, _("Level %u has other axes than level 0"), facts->n_levels);
    level.size[a] = size[a];
    level.chunk[a] = MIN(chunk_size[a], size[a]);
  }
  vlx_affine_to_rows(&level.matrix, level.rows);
  facts->levels[facts->n_levels++] = level;
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_LEVELS]);
  return TRUE;
}

/**
 * vlx_volume_source_set_value_range:
 * @self: a source that is not in use yet
 * @minimum: the least real value
 * @maximum: the greatest real value
 *
 * Tells what the values of all levels and frames span, if that is known. Otherwise the range of the
 * coarsest level stands for it, which averaging has made narrower.
 */
void
vlx_volume_source_set_value_range(VlxVolumeSource *self, double minimum, double maximum)
{
  g_return_if_fail(VLX_IS_VOLUME_SOURCE(self) && !is_in_use(self));

  VlxSourceFacts *facts = &PRIVATE(self)->facts;
  facts->has_range = minimum < maximum && isfinite(maximum - minimum);
  facts->low = minimum;
  facts->high = maximum;
}

/**
 * vlx_volume_source_get_levels:
 * @self: a source
 *
 * Gets [property@VolumeSource:levels].
 *
 * Returns: the number of levels
 */
guint
vlx_volume_source_get_levels(VlxVolumeSource *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self), 0);
  return PRIVATE(self)->facts.n_levels;
}

/**
 * vlx_volume_source_get_level_size:
 * @self: a source
 * @level: a level, from 0 for the finest
 *
 * Gets the size of a level.
 *
 * Returns: (transfer none) (array fixed-size=3): its voxels along x, y and z
 */
const guint64 *
vlx_volume_source_get_level_size(VlxVolumeSource *self, guint level)
{
  g_return_val_if_fail(level < vlx_volume_source_get_levels(self), NULL);
  return PRIVATE(self)->facts.levels[level].size;
}

/**
 * vlx_volume_source_get_chunk_size:
 * @self: a source
 * @level: a level, from 0 for the finest
 *
 * Gets the size of the blocks that a level is stored in, held to the size of the level.
 *
 * Returns: (transfer none) (array fixed-size=3): their voxels along x, y and z
 */
const guint64 *
vlx_volume_source_get_chunk_size(VlxVolumeSource *self, guint level)
{
  g_return_val_if_fail(level < vlx_volume_source_get_levels(self), NULL);
  return PRIVATE(self)->facts.levels[level].chunk;
}

/**
 * vlx_volume_source_get_level_matrix:
 * @self: a source
 * @level: a level, from 0 for the finest
 *
 * Gets the 4×4 matrix that takes the centre of one of the level's voxels to RAS millimetres.
 *
 * Returns: (transfer none) (array fixed-size=16): the matrix, row by row
 */
const double *
vlx_volume_source_get_level_matrix(VlxVolumeSource *self, guint level)
{
  g_return_val_if_fail(level < vlx_volume_source_get_levels(self), NULL);
  return PRIVATE(self)->facts.levels[level].rows;
}

/**
 * vlx_volume_source_get_element_type:
 * @self: a source
 *
 * Gets [property@VolumeSource:element-type].
 *
 * Returns: how each value is stored
 */
VlxElementType
vlx_volume_source_get_element_type(VlxVolumeSource *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self), VLX_ELEMENT_TYPE_UINT8);
  return PRIVATE(self)->facts.type;
}

/**
 * vlx_volume_source_get_frames:
 * @self: a source
 *
 * Gets [property@VolumeSource:frames].
 *
 * Returns: the number of frames in time
 */
guint
vlx_volume_source_get_frames(VlxVolumeSource *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_SOURCE(self), 0);
  return PRIVATE(self)->facts.frames;
}
