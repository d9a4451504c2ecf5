#include "volumes/guess.h"

#include "volumes/source.h"

#include <math.h>

/* The guesses look at no more than this many voxels along each axis. */
#define MOST_SAMPLES 64
/* The share of a label map's voxels, outside its background, that equal their neighbour. */
#define LABELS_ALIKE 0.7
/* A slab is less thick than this share of its width. */
#define SLAB 0.15

/* A coarse grid over a buffer, to walk with next_sample(). */
typedef struct {
  VlxBuffer *buffer;
  gint64 size[3], at[3];
} Walk;

static Walk
start_walk(VlxBuffer *buffer)
{
  return (Walk){buffer,
                {(gint64)vlx_buffer_get_size_x(buffer), (gint64)vlx_buffer_get_size_y(buffer),
                 (gint64)vlx_buffer_get_size_z(buffer)}};
}

static gboolean
next_sample(Walk *walk)
{
  for (int axis = 0; axis < 3; axis++) {
    walk->at[axis] += (walk->size[axis] + MOST_SAMPLES - 1) / MOST_SAMPLES;
    if (walk->at[axis] < walk->size[axis])
      return TRUE;
    walk->at[axis] = 0;
  }
  return FALSE;
}

/* The value @offset voxels along @axis from the walk's place, held to the buffer. */
static double
value_beside(const Walk *walk, int axis, int offset)
{
  gint64 at[3] = {walk->at[0], walk->at[1], walk->at[2]};

  at[axis] = CLAMP(at[axis] + offset, 0, walk->size[axis] - 1);
  return vlx_buffer_get_value(walk->buffer, at[0], at[1], at[2], 0);
}

gboolean
viewer_looks_like_labels(VlxBuffer *buffer)
{
  Walk walk = start_walk(buffer);
  guint labelled = 0, alike = 0;
  double least;

  if (vlx_buffer_get_components(buffer) != 1 || !vlx_buffer_check_labels(buffer, NULL) ||
      !vlx_buffer_get_statistics(buffer, &least, NULL, NULL) || least != 0)
    return FALSE;
  do {
    double value = value_beside(&walk, 0, 0);
    labelled += value != 0;
    alike += value != 0 && value == value_beside(&walk, 0, 1);
  } while (next_sample(&walk));
  return alike > LABELS_ALIKE * labelled;
}

void
viewer_find_peak(VlxBuffer *buffer, double position[3])
{
  Walk walk = start_walk(buffer), peak = walk;
  const double *matrix = vlx_buffer_get_matrix(buffer);
  double brightest = -INFINITY;

  do {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
      for (int offset = -2; offset <= 2; offset++)
        sum += value_beside(&walk, axis, offset);
    if (sum > brightest) {
      brightest = sum;
      peak = walk;
    }
  } while (next_sample(&walk));

  for (int i = 0; i < 3; i++, matrix += 4)
    position[i] = matrix[0] * (double)peak.at[0] + matrix[1] * (double)peak.at[1] +
                  matrix[2] * (double)peak.at[2] + matrix[3];
}

double
viewer_voxel_volume(VlxBuffer *buffer)
{
  double x, y, z;

  vlx_buffer_get_spacing(buffer, &x, &y, &z);
  return x * y * z;
}

gboolean
viewer_is_slab(VlxVolume *volume)
{
  VlxBuffer *buffer = viewer_grid_of(volume);
  double x, y, z;

  if (buffer == NULL)
    return FALSE;
  vlx_buffer_get_spacing(buffer, &x, &y, &z);
  x *= (double)vlx_buffer_get_size_x(buffer);
  y *= (double)vlx_buffer_get_size_y(buffer);
  z *= (double)vlx_buffer_get_size_z(buffer);
  return fmin(fmin(x, y), z) < SLAB * fmax(fmax(x, y), z);
}

gboolean
viewer_is_unoriented(VlxVolume *volume)
{
  return viewer_grid_of(volume) != NULL && !vlx_buffer_get_oriented(viewer_grid_of(volume));
}
