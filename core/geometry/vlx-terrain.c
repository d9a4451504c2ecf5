/* Height maps: how enclosed each point is, and the surface through them. */
#include "geometry/vlx-terrain.h"

#include "model/shapes/vlx-shape-data-private.h"
#include "vlx-memory-private.h"
#include "vlx-parallel-private.h"

#include <glib/gi18n-lib.h>

#define DEFAULT_DIRECTIONS 8
#define DEFAULT_POINTS 5
#define MAX_LOOKS 1024 /* directions, and points in each */
#define RUN 512        /* columns that are worked on at once */

typedef struct {
  gssize width, height;
  VlxAffine matrix;
  float *values; /* NaN where there is a hole */
} Map;

/* One point that is looked at. */
typedef struct {
  int across, down;
  float distance_squared;
  float weight; /* divided by the number of directions */
} Look;

typedef struct {
  const Map *map;
  const Look *looks;
  guint directions, points;
  float *levels;
} Survey;

static void
map_clear(Map *self)
{
  g_free(self->values);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Map, map_clear)

static gboolean
map_init(Map *self, VlxBuffer *buffer, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  vlx_buffer_snapshot(buffer, &voxels);
  if (voxels.storage == NULL || voxels.size[2] != 1) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A height map must be one slice, not %zu×%zu×%zu"), voxels.size[0],
                voxels.size[1], voxels.size[2]);
    return FALSE;
  }

  gsize count = vlx_voxels_count(&voxels), n = voxels.components;
  *self = (Map){voxels.size[0], voxels.size[1], voxels.matrix,
                vlx_try_alloc(count, n * sizeof(float), error)};
  if (self->values == NULL)
    return FALSE;
  vlx_voxels_lock(&voxels, NULL);
  vlx_voxels_read(&voxels, 0, count * n, self->values);
  for (gsize i = 0; i < count; i++) {
    const float *given = self->values + i * n;
    double value =
        (n >= 3 ? (given[0] + given[1] + given[2]) / 3 : given[0]) * voxels.scale + voxels.offset;
    self->values[i] = fabs(value) <= 1e15 ? value : NAN;
  }
  return TRUE;
}

/* Adds what each of @count points sees at @seen. Without branches, for the compiler to vectorise. */
static inline void
look_at(const float *restrict own, const float *restrict seen, Look look, gssize count,
        float *restrict highest, float *restrict sums)
{
  for (gssize i = 0; i < count; i++) {
    float rise = seen[i] - own[i], before = highest[i], top = rise > before ? rise : before;
    float sine = top / sqrtf(top * top + look.distance_squared);

    highest[i] = top;
    sums[i] += sine * (top == rise ? look.weight : 0);
  }
}

static void
survey_row(gsize row, guint worker, gpointer data)
{
  const Survey *self = data;
  const Map *map = self->map;
  const float *own = map->values + row * map->width;

  for (gssize start = 0; start < map->width; start += RUN) {
    gssize end = MIN(start + RUN, map->width);
    float sums[RUN] = {0};

    for (gsize direction = 0; direction < self->directions; direction++) {
      float highest[RUN] = {0}; /* above the start */

      for (guint k = 0; k < self->points; k++) {
        Look look = self->looks[direction * self->points + k];
        gssize y = (gssize)row + look.down, from = MAX(start, -look.across),
               to = MIN(end, map->width - look.across);
        if (y >= 0 && y < map->height && from < to)
          look_at(own + from, map->values + y * map->width + from + look.across, look, to - from,
                  highest + from - start, sums + from - start);
      }
    }
    for (gssize x = start; x < end; x++)
      self->levels[row * map->width + x] = MAX(1 - sums[x - start], 0);
  }
}

/* Point k of a direction is the nearest on the square ring k steps out, so none is interpolated. */
static Look *
plan_looks(const Map *map, guint directions, guint points, const double *weights, double total)
{
  Look *looks = g_new(Look, (gsize)directions * points), *look = looks;

  for (guint direction = 0; direction < directions; direction++) {
    double x = cos(2 * G_PI * direction / directions), y = sin(2 * G_PI * direction / directions);
    double stride = 1 / fmax(fabs(x), fabs(y));

    for (guint k = 0; k < points; k++, look++) {
      *look = (Look){lround((k + 1) * stride * x), lround((k + 1) * stride * y)};

      VlxVec3 step = vlx_affine_direction(&map->matrix, vlx_vec3(look->across, look->down, 0));
      look->distance_squared = CLAMP(vlx_vec3_dot(step, step), FLT_MIN, 1e30);
      look->weight = (weights != NULL ? weights[k] / total : 1.0 / points) / directions;
    }
  }
  return looks;
}

static float *
survey(const Map *map, guint directions, guint points, const double *weights, double total,
       GError **error)
{
  g_autofree Look *looks = plan_looks(map, directions, points, weights, total);
  Survey self = {map, looks, directions, points,
                 vlx_try_alloc(map->width * map->height, sizeof(float), error)};

  if (self.levels != NULL)
    vlx_parallel_for(map->height, survey_row, &self);
  return self.levels;
}

/**
 * vlx_buffer_compute_intensity_level_map:
 * @self: one slice, whose real values are heights in mm; of a colour picture, the mean of red,
 *   green and blue
 * @directions: D, up to 1024; 0 means 8
 * @points: L, up to 1024; 0 means as many as there are weights, or else 5
 * @weights: (array length=n_weights) (nullable): one for each point, nearest first, which are
 *   scaled to sum to 1; %NULL for equal ones
 * @n_weights: their number
 * @error: a place for the error
 *
 * Works out how open each point of a height map is: 1 on a plain or a peak, and less the deeper it
 * lies among its neighbours.
 *
 * From each point it looks along D directions at the next L points of the grid. One that is higher
 * than the start, and no lower than any before it, adds its weight times the sine of its elevation.
 * The level is 1 less the mean over the directions. Distances come from the buffer's spacing.
 *
 * Returns: (transfer full): float32, of the size and matrix of @self; %NULL if the arguments do
 *   not fit
 */
VlxBuffer *
vlx_buffer_compute_intensity_level_map(VlxBuffer *self, guint directions, guint points,
                                       const double *weights, gsize n_weights, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(self), NULL);

  double total = 0;
  if (weights == NULL || n_weights == 0) {
    weights = NULL;
    n_weights = 0;
  }
  for (gsize i = 0; i < n_weights; i++)
    total += weights[i] >= 0 ? weights[i] : NAN;
  if (points == 0)
    points = weights != NULL ? n_weights : DEFAULT_POINTS;
  if (directions > MAX_LOOKS || points > MAX_LOOKS) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("An intensity level map has at most %d directions, and as many points in each"),
                MAX_LOOKS);
    return NULL;
  }
  if (weights != NULL && (n_weights != points || !(total > 0) || isinf(total))) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("%u points need as many weights, none of them negative and not all 0"), points);
    return NULL;
  }

  g_auto(Map) map = {0};
  if (!map_init(&map, self, error))
    return NULL;

  float *levels =
      survey(&map, directions > 0 ? directions : DEFAULT_DIRECTIONS, points, weights, total, error);
  VlxBuffer *result = levels != NULL ? vlx_buffer_new_take(levels, VLX_ELEMENT_TYPE_FLOAT32,
                                                           map.width, map.height, 1, 1, error)
                                     : NULL;
  if (result != NULL) {
    vlx_buffer_set_matrix(result, vlx_buffer_get_matrix(self), NULL);
    g_object_set(result, "oriented", vlx_buffer_get_oriented(self), NULL);
  }
  return result;
}

/* Each cell is cut along its more level diagonal, which follows ridges and valleys. */
static void
add_cell(VlxMesh *mesh, const float *values, const guint32 ring[4])
{
  float rises[2];

  for (int i = 0; i < 2; i++)
    rises[i] = fabsf(values[ring[i]] - values[ring[i + 2]]);

  int first = isnan(rises[0]) || rises[1] < rises[0];
  for (int half = 0; half < 2; half++) {
    guint32 *face = mesh->faces[mesh->n_faces];
    for (int k = 0; k < 3; k++)
      face[k] = ring[(first + 2 * half + k) % 4];
    mesh->n_faces += !isnan(values[face[0]] + values[face[1]] + values[face[2]]);
  }
}

static VlxMesh *
build_mesh(const Map *map, GError **error)
{
  gssize width = map->width, count = width * map->height;
  VlxMesh *mesh = vlx_mesh_new_sized(count, 2 * (width - 1) * (map->height - 1), FALSE, error);
  if (mesh == NULL)
    return NULL;

  VlxVec3 up = vlx_vec3_unit(
      vlx_vec3_cross(vlx_affine_column(&map->matrix, 0), vlx_affine_column(&map->matrix, 1)));
  float filler = NAN; /* the height of holes, whose vertices count toward the bounds */
  if (vlx_vec3_dot(up, vlx_affine_column(&map->matrix, 2)) < 0)
    up = vlx_vec3_scale(up, -1);
  for (gssize i = 0; i < count && isnan(filler); i++)
    filler = map->values[i];

  mesh->n_faces = 0;
  for (gssize y = 0, i = 0; y < map->height && !isnan(filler); y++)
    for (gssize x = 0; x < width; x++, i++) {
      VlxVec3 p = vlx_vec3_along(vlx_affine_point(&map->matrix, vlx_vec3(x, y, 0)), up,
                                 isnan(map->values[i]) ? filler : map->values[i]);
      for (int axis = 0; axis < 3; axis++)
        mesh->positions[i][axis] = p.v[axis];
      if (x > 0 && y > 0)
        add_cell(mesh, map->values, (guint32[]){i - width - 1, i - width, i, i - 1});
    }
  mesh->uncreased = TRUE;
  vlx_mesh_measure(mesh);
  return mesh;
}

static float *
read_levels(const Map *map, VlxBuffer *levels, GError **error)
{
  g_auto(Map) given = {0};

  if (levels == NULL)
    return survey(map, DEFAULT_DIRECTIONS, DEFAULT_POINTS, NULL, 0, error);
  if (!map_init(&given, levels, error))
    return NULL;
  if (given.width != map->width || given.height != map->height) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("The levels are %zd×%zd, but the height map is %zd×%zd"), given.width,
                given.height, map->width, map->height);
    return NULL;
  }
  for (gssize i = 0; i < map->width * map->height; i++)
    given.values[i] = fmaxf(fminf(given.values[i], 1), 0);
  return g_steal_pointer(&given.values);
}

/**
 * vlx_surface_new_terrain:
 * @heights: one slice, whose real values are heights in mm; of a colour picture, the mean of red,
 *   green and blue
 * @levels: (nullable): a factor from 0 to 1 on the light at each point; %NULL for
 *   [method@Buffer.compute_intensity_level_map] with its defaults
 * @error: a place for the error
 *
 * Makes the surface through a height map, shaded so that dark means deep. Each point lies where the
 * buffer's matrix puts it, raised by its value; one that is NaN leaves a hole.
 *
 * Returns: (transfer full): the surface, or %NULL if @heights is not one slice of at least 2×2
 *   points
 */
VlxSurface *
vlx_surface_new_terrain(VlxBuffer *heights, VlxBuffer *levels, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(heights) && (levels == NULL || VLX_IS_BUFFER(levels)), NULL);

  g_auto(Map) map = {0};
  if (!map_init(&map, heights, error))
    return NULL;
  if (map.width < 2 || map.height < 2) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A terrain needs at least 2×2 points, not %zd×%zd"), map.width, map.height);
    return NULL;
  }

  g_autoptr(VlxMesh) mesh = build_mesh(&map, error);
  if (mesh == NULL)
    return NULL;
  mesh->levels = read_levels(&map, levels, error);
  if (mesh->levels == NULL)
    return NULL;

  VlxSurface *self = g_object_new(VLX_TYPE_SURFACE, NULL);
  vlx_surface_take_mesh(self, g_steal_pointer(&mesh));
  return self;
}

/**
 * vlx_buffer_fit_height_map:
 * @self: a height map, as it was read from a file
 * @relief: the mm from its lowest point to its highest; 0 keeps the values as mm unless that is
 *   more than the map's longest side, and then takes a fifth of that side
 *
 * Readies a picture for [ctor@Surface.new_terrain], by changing its value scale and its matrix.
 * A picture's rows run downward, so unless the buffer is [property@Buffer:oriented] they are laid
 * toward −y. Seen from above it is then not mirrored.
 */
void
vlx_buffer_fit_height_map(VlxBuffer *self, double relief)
{
  g_return_if_fail(VLX_IS_BUFFER(self) && relief >= 0);

  double across, down, low, high, matrix[16];
  vlx_buffer_get_spacing(self, &across, &down, NULL);
  if (!vlx_buffer_get_statistics(self, &low, &high, NULL))
    return;

  double side = fmax(across * vlx_buffer_get_size_x(self), down * vlx_buffer_get_size_y(self));
  if (relief == 0 && high - low > side)
    relief = side / 5;
  double factor = relief / (high - low), scale = vlx_buffer_get_value_scale(self) * factor;
  double offset = (vlx_buffer_get_value_offset(self) - low) * factor;
  if (factor > 0 && fabs(scale) + fabs(offset) < G_MAXFLOAT)
    g_object_set(self, "value-scale", scale, "value-offset", offset, NULL);

  if (vlx_buffer_get_oriented(self))
    return;
  memcpy(matrix, vlx_buffer_get_matrix(self), sizeof matrix);
  for (gsize row = 0; row < 3; row++) {
    matrix[4 * row + 3] += matrix[4 * row + 1] * (vlx_buffer_get_size_y(self) - 1);
    matrix[4 * row + 1] *= -1;
  }
  vlx_buffer_set_matrix(self, matrix, NULL);
}
