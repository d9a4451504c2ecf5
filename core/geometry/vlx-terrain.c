/* The surface through a height map. */
#include "geometry/vlx-terrain.h"

#include "geometry/vlx-height-map-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#include <glib/gi18n-lib.h>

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
build_mesh(const VlxHeightMap *map, GError **error)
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
read_levels(const VlxHeightMap *map, VlxBuffer *levels, GCancellable *cancellable, GError **error)
{
  g_auto(VlxHeightMap) given = {0};

  if (levels == NULL)
    return vlx_height_map_levels(map, cancellable, error);
  if (!vlx_height_map_init(&given, levels, error))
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
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Makes the surface through a height map, shaded so that dark means deep. Each point lies where the
 * buffer's matrix puts it, raised by its value; one that is NaN leaves a hole.
 *
 * Returns: (transfer full): the surface, or %NULL if @heights is not one slice of at least 2×2
 *   points
 */
VlxSurface *
vlx_surface_new_terrain(VlxBuffer *heights, VlxBuffer *levels, GCancellable *cancellable,
                        GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(heights) && (levels == NULL || VLX_IS_BUFFER(levels)), NULL);

  g_auto(VlxHeightMap) map = {0};
  if (!vlx_height_map_init(&map, heights, error))
    return NULL;
  if (map.width < 2 || map.height < 2) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("A terrain needs at least 2×2 points, not %zd×%zd"), map.width, map.height);
    return NULL;
  }

  g_autoptr(VlxMesh) mesh = build_mesh(&map, error);
  if (mesh == NULL)
    return NULL;
  mesh->levels = read_levels(&map, levels, cancellable, error);
  if (mesh->levels == NULL)
    return NULL;

  VlxSurface *self = g_object_new(VLX_TYPE_SURFACE, NULL);
  vlx_surface_take_mesh(self, g_steal_pointer(&mesh));
  return self;
}

/**
 * vlx_surface_new_terrain_from_picture:
 * @picture: a height map, as it was read from a file
 * @relief: the mm from its lowest point to its highest; 0 keeps the values as mm unless that is
 *   more than the map's longest side, and then takes a fifth of that side
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Does [ctor@Surface.new_terrain] for a picture, which is left as it is. A picture's rows run
 * downward, so unless it is [property@Buffer:oriented] they are laid toward −y. Seen from above
 * the terrain is then not mirrored.
 *
 * Returns: (transfer full): the surface, or %NULL if @picture is not one slice of at least 2×2
 *   points
 */
VlxSurface *
vlx_surface_new_terrain_from_picture(VlxBuffer *picture, double relief, GCancellable *cancellable,
                                     GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(picture) && relief >= 0, NULL);

  g_autoptr(VlxBuffer) heights = vlx_buffer_copy(picture);
  vlx_height_map_fit(heights, relief);
  return vlx_surface_new_terrain(heights, NULL, cancellable, error);
}
