/* The interpolating cubic spline with continuous curvature, whose parameter rises by 1 from each
 * point to the next. Its derivatives d at the points p solve
 *
 *   d[i − 1] + 4 d[i] + d[i + 1] = 3 (p[i + 1] − p[i − 1]),
 *
 * around the loop for a closed curve, and with d = 0 at the ends of an open one. */
#include "model/measurements/vlx-spline-private.h"

/* A Gauss–Seidel sweep at least halves the error, since 4 is twice the rest of its row, so this
 * many reach the precision of a double. One loop then serves open and closed curves. */
#define SWEEPS 56

static VlxVec3 *
solve_derivatives(const VlxVec3 *points, guint count, gboolean closed)
{
  VlxVec3 *derivatives = g_new0(VlxVec3, count);
  guint first = closed ? 0 : 1, end = closed ? count : count - 1;

  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    for (guint i = first; i < end; i++) {
      guint before = i > 0 ? i - 1 : count - 1, after = i + 1 < count ? i + 1 : 0;
      VlxVec3 chord = vlx_vec3_scale(vlx_vec3_sub(points[after], points[before]), 3);
      VlxVec3 neighbours = vlx_vec3_add(derivatives[before], derivatives[after]);
      derivatives[i] = vlx_vec3_scale(vlx_vec3_sub(chord, neighbours), 0.25);
    }
  }
  return derivatives;
}

void
vlx_spline_sample(const VlxVec3 *points, guint count, gboolean closed, GArray *path)
{
  g_autofree VlxVec3 *derivatives = solve_derivatives(points, count, closed);

  for (guint from = 0; from < (closed ? count : count - 1); from++) {
    guint to = from + 1 < count ? from + 1 : 0;
    for (int piece = 0; piece < VLX_SPLINE_PIECES; piece++) {
      /* Hermite's basis. */
      double t = (double)piece / VLX_SPLINE_PIECES, rest = 1 - t;
      VlxVec3 point = vlx_vec3_mix(points[from], points[to], t * t * (3 - 2 * t));
      point = vlx_vec3_along(point, derivatives[from], t * rest * rest);
      point = vlx_vec3_along(point, derivatives[to], -t * t * rest);
      g_array_append_val(path, point);
    }
  }
  g_array_append_val(path, points[closed ? 0 : count - 1]);
}
