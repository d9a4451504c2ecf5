/* The intensity level map: how enclosed each point of a height map is. */
#include "geometry/vlx-height-map-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "geometry/vlx-terrain.h"

#include <glib/gi18n-lib.h>

#define DEFAULT_DIRECTIONS 8
#define DEFAULT_POINTS 5
#define MAX_LOOKS 1024 /* directions, and points in each */
#define RUN 512        /* columns that are worked on at once */

/* One point that is looked at. */
typedef struct {
  int across, down;
  float distance_squared;
  float weight; /* divided by the number of directions */
} Look;

typedef struct {
  const VlxHeightMap *map;
  const Look *looks;
  guint directions, points;
  float *levels;
  GCancellable *cancellable;
} Survey;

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
  const VlxHeightMap *map = self->map;
  const float *own = map->values + row * map->width;

  for (gssize start = 0; start < map->width; start += RUN) {
    if (g_cancellable_is_cancelled(self->cancellable))
      return;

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
plan_looks(const VlxHeightMap *map, guint directions, guint points, const double *weights,
           double total)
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
survey(const VlxHeightMap *map, guint directions, guint points, const double *weights, double total,
       GCancellable *cancellable, GError **error)
{
  g_autofree Look *looks = plan_looks(map, directions, points, weights, total);
  Survey self = {map,
                 looks,
                 directions,
                 points,
                 vlx_try_alloc(map->width * map->height, sizeof(float), error),
                 cancellable};

  if (self.levels == NULL)
    return NULL;
  vlx_parallel_for(map->height, survey_row, &self);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    g_clear_pointer(&self.levels, g_free);
  return self.levels;
}

float *
vlx_height_map_levels(const VlxHeightMap *self, GCancellable *cancellable, GError **error)
{
  return survey(self, DEFAULT_DIRECTIONS, DEFAULT_POINTS, NULL, 0, cancellable, error);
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
 * @cancellable: (nullable): a way to stop it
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
                                       const double *weights, gsize n_weights,
                                       GCancellable *cancellable, GError **error)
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

  g_auto(VlxHeightMap) map = {0};
  if (!vlx_height_map_init(&map, self, error))
    return NULL;

  float *levels = survey(&map, directions > 0 ? directions : DEFAULT_DIRECTIONS, points, weights,
                         total, cancellable, error);
  VlxBuffer *result = levels != NULL ? vlx_buffer_new_take(levels, VLX_ELEMENT_TYPE_FLOAT32,
                                                           map.width, map.height, 1, 1, error)
                                     : NULL;
  if (result != NULL) {
    vlx_buffer_set_matrix(result, vlx_buffer_get_matrix(self), NULL);
    g_object_set(result, "oriented", vlx_buffer_get_oriented(self), NULL);
  }
  return result;
}
