/* Finds a mesh's edges, by sorting the sides of its faces. */
#include "model/shapes/vlx-mesh-private.h"

#include "base/vlx-memory-private.h"

static guint32
low_end(const guint32 *corners, guint32 side)
{
  return MIN(corners[side], corners[vlx_corner_next(side)]);
}

static guint32
high_end(const guint32 *corners, guint32 side)
{
  return MAX(corners[side], corners[vlx_corner_next(side)]);
}

gboolean
vlx_foreach_edge(const guint32 *corners, guint32 n_faces, guint32 n_vertices, VlxEdgeFunc func,
                 gpointer data, GError **error)
{
  gsize n = 3 * (gsize)n_faces, n_places = (gsize)n_vertices + 1;
  g_autofree guint32 *sides = vlx_try_alloc(2 * (n + n_places), sizeof *sides, error);
  if (sides == NULL)
    return FALSE;

  /* Two counting sorts: by the higher vertex, then stably by the lower. */
  guint32 *by_high = sides + n, *high_places = by_high + n, *low_places = high_places + n_places;
  for (guint32 i = 0; i < n; i++) {
    high_places[high_end(corners, i) + 1]++;
    low_places[low_end(corners, i) + 1]++;
  }
  for (guint32 v = 0; v < n_vertices; v++) {
    high_places[v + 1] += high_places[v];
    low_places[v + 1] += low_places[v];
  }
  for (guint32 i = 0; i < n; i++)
    by_high[high_places[high_end(corners, i)]++] = i;
  for (guint32 i = 0; i < n; i++)
    sides[low_places[low_end(corners, by_high[i])]++] = by_high[i];

  for (guint32 v = 0, i = 0; v < n_vertices; v++)
    while (i < low_places[v]) {
      guint32 first = i++, other = high_end(corners, sides[first]);
      while (i < low_places[v] && high_end(corners, sides[i]) == other)
        i++;
      func(sides + first, i - first, data);
    }
  return TRUE;
}
