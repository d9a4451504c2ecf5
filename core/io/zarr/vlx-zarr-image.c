#include "io/zarr/vlx-zarr-image-private.h"

#include <glib/gi18n-lib.h>

VlxZarrImage *
vlx_zarr_image_ref(VlxZarrImage *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
image_clear(gpointer data)
{
  VlxZarrImage *self = data;

  g_free(self->location);
  g_free(self->path);
  vlx_zarr_node_clear(&self->node);
  for (guint i = 0; i < self->n_levels; i++)
    vlx_zarr_array_free(self->levels[i].array);
}

void
vlx_zarr_image_unref(VlxZarrImage *self)
{
  g_atomic_rc_box_release_full(self, image_clear);
}

static guint64
along(const guint64 *sizes, int axis)
{
  return axis != VLX_NO_AXIS ? sizes[axis] : 1;
}

static VlxZarrArray *
open_dataset(VlxZarrImage *self, VlxStore *store, JsonNode *dataset, VlxRun *run, GError **error)
{
  const char *path = vlx_json_string(vlx_json_member(dataset, "path"));
  g_auto(VlxZarrNode) node = {0};

  if (self->node.array != NULL)
    return vlx_zarr_array_new(store, &self->node, error);
  if (path == NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                        _("“datasets” is empty, or one of them has no “path”"));
    return NULL;
  }
  return vlx_zarr_node_open(&node, store, &self->node, path, VLX_ZARR_ARRAY, run, error)
             ? vlx_zarr_array_new(store, &node, error)
             : NULL;
}

/* Whether @array can be the next level: the same image, and nowhere finer than the last one. */
static gboolean
follows(const VlxZarrImage *self, const VlxZarrArray *array)
{
  const VlxZarrArray *last = self->levels[self->n_levels - 1].array;
  const int *space = self->axes.space;

  if (array->rank != last->rank || array->data_type.type != last->data_type.type)
    return FALSE;
  for (int i = 0; i < (int)array->rank; i++)
    if (i == space[0] || i == space[1] || i == space[2] ? array->shape[i] > last->shape[i]
                                                        : array->shape[i] != last->shape[i])
      return FALSE;
  return TRUE;
}

/* Takes over @array. */
static gboolean
add_level(VlxZarrImage *self, VlxZarrArray *array, JsonNode *dataset, GError **error)
{
  VlxZarrLevel *level = &self->levels[self->n_levels++];
  double reduction[3];

  level->array = array;
  for (int i = 0; i < 3; i++) {
    level->size[i] = along(array->shape, self->axes.space[i]);
    level->chunk[i] = along(array->chunk, self->axes.space[i]);
    reduction[i] = (double)self->levels[0].size[i] / (double)level->size[i];
  }
  if (!vlx_zarr_axes_place(&self->axes, dataset, vlx_zarr_node_get_multiscale(&self->node),
                           reduction, &level->matrix, error))
    return FALSE;
  for (int row = 0; row < 3 && self->axes.space[2] == VLX_NO_AXIS; row++)
    level->matrix.m[row][2] = self->levels[0].matrix.m[row][2];
  return TRUE;
}

/* Whether the last level lies where the first does, give or take some of its voxels. */
static gboolean
covers_image(const VlxZarrImage *self)
{
  const VlxZarrLevel *finest = &self->levels[0], *last = &self->levels[self->n_levels - 1];
  VlxAffine inverse;

  vlx_affine_invert(&last->matrix, &inverse);

  VlxAffine into_last = vlx_affine_multiply(&inverse, &finest->matrix);
  for (int i = 0; i < 3; i++) {
    double size = (double)last->size[i], slack = 2 + size / 4;
    if (!(into_last.m[i][i] > 0 && fabs(into_last.m[i][3]) <= slack &&
          fabs(into_last.m[i][i] * (double)finest->size[i] - size) <= slack))
      return FALSE;
  }
  return TRUE;
}

static gboolean
open_coarser_level(VlxZarrImage *self, VlxStore *store, JsonNode *dataset, VlxRun *run,
                   GError **error)
{
  g_autoptr(VlxZarrArray) array = open_dataset(self, store, dataset, run, error);
  const char *path = vlx_json_string(vlx_json_member(dataset, "path"));

  if (array == NULL)
    return FALSE;
  if (!follows(self, array)) {
    vlx_run_warn(run,
                 _("The level “%s” was left out: its shape or its data type is not that of a "
                   "smaller copy of the one before it"),
                 path);
    return TRUE;
  }
  if (!add_level(self, g_steal_pointer(&array), dataset, error))
    return FALSE;
  if (!covers_image(self)) {
    vlx_run_warn(run,
                 _("The level “%s” was left out: its scale or its translation puts it elsewhere "
                   "than the image"),
                 path);
    vlx_zarr_array_free(self->levels[--self->n_levels].array);
  }
  return TRUE;
}

static gboolean
check_version(const VlxZarrNode *node, GError **error)
{
  JsonNode *multiscale = vlx_zarr_node_get_multiscale(node);

  if (node->array == NULL && multiscale == NULL)
    return vlx_fail(error, UNSUPPORTED,
                    _("This Zarr group is no OME-Zarr image: it has no “multiscales”"));
  return vlx_json_member(multiscale, "coordinateSystems") == NULL ||
         vlx_fail(error, UNSUPPORTED, _("OME-Zarr versions after 0.5 are not supported"));
}

VlxZarrImage *
vlx_zarr_image_new(VlxStore *store, VlxZarrNode *node, guint most_levels, VlxRun *run,
                   GError **error)
{
  g_autoptr(VlxZarrImage) self = g_atomic_rc_box_new0(VlxZarrImage);
  JsonNode *datasets = vlx_json_member(vlx_zarr_node_get_multiscale(node), "datasets");
  JsonNode *first = vlx_json_element(datasets, 0);

  self->node = *node;
  *node = (VlxZarrNode){0};

  g_autoptr(VlxZarrArray) finest =
      check_version(&self->node, error) ? open_dataset(self, store, first, run, error) : NULL;
  if (finest == NULL || !vlx_zarr_axes_parse(&self->axes, &self->node, finest, run, error))
    return NULL;
  self->frames = along(finest->shape, self->axes.time);
  self->channels = along(finest->shape, self->axes.channel);
  if (!add_level(self, g_steal_pointer(&finest), first, error))
    return NULL;
  for (guint i = 1; i < MIN(vlx_json_length(datasets), most_levels); i++)
    if (!open_coarser_level(self, store, vlx_json_element(datasets, i), run, error))
      return NULL;
  return g_steal_pointer(&self);
}

/* From the label image's own space, in which it has no units, to the world of its image. */
static VlxAffine
find_place_on(const VlxZarrImage *labels, const VlxZarrImage *image)
{
  const VlxZarrLevel *own = &labels->levels[0], *its = &image->levels[0];
  VlxAffine identity = VLX_AFFINE_IDENTITY, units = identity;

  if (vlx_affine_equal(&own->matrix, &identity) &&
      memcmp(own->size, its->size, sizeof own->size) == 0)
    return its->matrix;
  for (int i = 0; i < 3; i++)
    units.m[i][i] = image->axes.millimetres[i];
  return vlx_affine_multiply(&image->axes.direction, &units);
}

/* Writers often leave a label image with no units, or no scale at all, since they mean it to lie on
 * the image whose group it is in. */
static void
place_on_image(VlxZarrImage *self, VlxStore *store, const VlxZarrNode *root, VlxRun *run)
{
  g_autofree char *path = g_strconcat("./", self->node.prefix, NULL);
  g_autoptr(VlxRun) silent = vlx_run_new(vlx_run_get_cancellable(run));
  g_auto(VlxZarrNode) node = {0};
  char *group = strstr(path, "/labels/");

  if (group == NULL || self->axes.has_units || self->axes.oriented)
    return;
  *group = '\0';

  g_autoptr(VlxZarrImage) image =
      vlx_zarr_node_open(&node, store, root, path, VLX_ZARR_GROUP, silent, NULL)
          ? vlx_zarr_image_new(store, &node, 1, silent, NULL)
          : NULL;
  if (image == NULL)
    return;

  VlxAffine place = find_place_on(self, image);
  for (guint i = 0; i < self->n_levels; i++)
    self->levels[i].matrix = vlx_affine_multiply(&place, &self->levels[i].matrix);
  self->axes.oriented = image->axes.oriented;
}

VlxZarrImage *
vlx_zarr_image_open(const char *location, const char *path, VlxRun *run, GError **error)
{
  g_autoptr(VlxStore) store = vlx_store_new(location, error);
  g_auto(VlxZarrNode) root = {0}, node = {0};
  gboolean is_root = g_str_equal(path, VLX_ZARR_ROOT);

  if (store == NULL || !vlx_zarr_node_open_root(&root, store, run, error) ||
      !(is_root ||
        vlx_zarr_node_open(&node, store, &root, path, VLX_ZARR_GROUP | VLX_ZARR_ARRAY, run, error)))
    return NULL;

  VlxZarrImage *self =
      vlx_zarr_image_new(store, is_root ? &root : &node, VLX_ZARR_MAX_LEVELS, run, error);
  if (self != NULL) {
    self->location =
        vlx_store_is_remote(store) ? g_strdup(location) : g_canonicalize_filename(location, NULL);
    self->path = g_strdup(path);
    place_on_image(self, store, &root, run);
  }
  return self;
}

VlxZarrBox
vlx_zarr_image_find_box(const VlxZarrImage *self, guint channel, guint frame,
                        const VlxRegion *region)
{
  const VlxZarrAxes *axes = &self->axes;
  const int roles[] = {axes->space[0], axes->space[1], axes->space[2], axes->channel, axes->time};
  const guint64 starts[] = {region->x, region->y, region->z, channel, frame};
  VlxZarrBox box = {{roles[0], roles[1], roles[2]},
                    .size = {region->size_x, region->size_y, region->size_z}};

  for (gsize i = 0; i < G_N_ELEMENTS(roles); i++)
    if (roles[i] != VLX_NO_AXIS)
      box.start[roles[i]] = starts[i];
  return box;
}

gboolean
vlx_zarr_image_holds_labels(const VlxZarrImage *self)
{
  return vlx_zarr_node_get_ome(&self->node, "image-label") != NULL;
}

gboolean
vlx_zarr_image_get_range(const VlxZarrImage *self, guint channel, double range[2])
{
  JsonNode *pair = vlx_json_element(vlx_zarr_node_get_note(&self->node, "ranges"), channel);

  return vlx_json_number(vlx_json_element(pair, 0), &range[0]) &&
         vlx_json_number(vlx_json_element(pair, 1), &range[1]) &&
         MAX(-range[0], range[1]) <= G_MAXFLOAT;
}
