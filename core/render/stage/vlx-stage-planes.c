/* The cursor's planes. Each is resliced once into a texture, and every ray that meets it within the
 * volumes' box gets a layer from that. They are not lit, fogged or clipped, so that they show the
 * same colours as a slice does. */
#include "render/stage/vlx-stage-parts-private.h"

#include "figure/vlx-fittings-private.h"
#include "figure/vlx-tracing-private.h"
#include "slice/vlx-reslice-private.h"
#include "vlx-memory-private.h"

#define MOST_TEXELS 2048 /* along a side */
#define MOST_TEXELS_A_VOXEL 4
#define BORDER 1.5 /* pixels */

typedef struct {
  gboolean shown;
  int normal;          /* which of the cursor's axes */
  VlxAffine to_texels; /* from the world: the texture's column and row, and 0 on the plane */
  double per_mm[3];    /* how fast each of the box's coordinates can change within the plane */
  VlxScreenBox bounds;

  /* The texture, and what it was made for. It is NULL while picking. */
  guint8 (*texels)[4];
  guint width, height;
  guint64 serial;
  double texel_size;
} Plane;

struct VlxStagePlanes {
  Plane planes[3];
  VlxAffine to_box; /* from the world to 0..1 along each side of the volumes' box */
};

VlxStagePlanes *
vlx_stage_planes_new(void)
{
  return g_new0(VlxStagePlanes, 1);
}

void
vlx_stage_planes_free(VlxStagePlanes *self)
{
  for (int i = 0; i < 3; i++)
    g_free(self->planes[i].texels);
  g_free(self);
}

/* As fine as the picture's pixels, so that a draft is cheap and labels' outlines stay thin. */
static double
choose_texel_size(const VlxFrame *frame, VlxVec3 centre, double longest)
{
  const VlxAffine *lattice = &frame->scene->lattice.matrix;
  double voxel = fmin(fmin(vlx_affine_spacing(lattice, 0), vlx_affine_spacing(lattice, 1)),
                      vlx_affine_spacing(lattice, 2));
  double wanted = vlx_pixel_size_at(&frame->rays, centre) * fmax(frame->pixel_scale, 1);

  /* In steps of a quarter of an octave, so that all passes and both eyes agree on it. */
  wanted = exp2(floor(4 * log2(fmax(wanted, voxel / MOST_TEXELS_A_VOXEL)) + 0.01) / 4);
  return fmax(wanted, longest / MOST_TEXELS);
}

/* Lays a grid of texels over the part of the plane that the box can cover. Gives the map from
 * texels to the world and their size, or FALSE if the plane misses the box. */
static gboolean
lay_out(Plane *self, const VlxFrame *frame, VlxAffine *to_world, double *texel_size)
{
  const VlxSceneSnapshot *scene = frame->scene;
  VlxVec3 centre = vlx_affine_point(&scene->stretch, scene->cursor.position), axes[3];
  VlxVec3 low = vlx_vec3(INFINITY, INFINITY, INFINITY), high = vlx_vec3_scale(low, -1);
  VlxAffine to_plane;

  for (int i = 0; i < 3; i++)
    axes[i] = vlx_vec3_unit(
        vlx_affine_direction(&scene->stretch, scene->cursor.axes[(self->normal + 1 + i) % 3]));
  *to_world = vlx_affine_from_columns(axes[0], axes[1], axes[2], centre);
  if (!vlx_affine_invert(to_world, &to_plane))
    return FALSE;
  for (int i = 0; i < 8; i++) {
    VlxVec3 corner = vlx_affine_point(&to_plane, scene->volume_box.corners[i]);
    for (int a = 0; a < 3; a++) {
      low.v[a] = fmin(low.v[a], corner.v[a]);
      high.v[a] = fmax(high.v[a], corner.v[a]);
    }
  }

  double width = high.x - low.x, height = high.y - low.y;
  *texel_size = choose_texel_size(frame, centre, fmax(width, height));
  if (!(low.z <= 0 && high.z >= 0 && isnormal(*texel_size) && width > 0 && height > 0))
    return FALSE;
  self->width = CLAMP(ceil(width / *texel_size), 1, MOST_TEXELS);
  self->height = CLAMP(ceil(height / *texel_size), 1, MOST_TEXELS);
  *to_world = vlx_affine_from_columns(vlx_vec3_scale(axes[0], width / self->width),
                                      vlx_vec3_scale(axes[1], height / self->height), axes[2],
                                      vlx_affine_point(to_world, vlx_vec3(low.x, low.y, 0)));
  return vlx_affine_invert(to_world, &self->to_texels);
}

static void
find_bounds(Plane *self, const VlxFrame *frame, const VlxAffine *to_world, const VlxAffine *to_box)
{
  VlxVec3 normal =
      vlx_vec3_unit(vlx_vec3_cross(vlx_affine_column(to_world, 0), vlx_affine_column(to_world, 1)));
  VlxVec3 corners[8];

  for (int i = 0; i < 8; i++)
    corners[i] = vlx_affine_point(
        to_world, vlx_vec3(i % 2 == 0 ? 0 : self->width, i % 4 < 2 ? 0 : self->height, 0));
  self->bounds = vlx_screen_box(&frame->rays, corners);
  for (int a = 0; a < 3; a++) {
    VlxVec3 gradient = vlx_vec3(to_box->m[a][0], to_box->m[a][1], to_box->m[a][2]);
    self->per_mm[a] = vlx_vec3_length(vlx_vec3_cross(gradient, normal));
  }
}

static gboolean
update_texture(Plane *self, const VlxFrame *frame, const VlxAffine *to_world, double texel_size,
               GError **error)
{
  if (self->texels != NULL && self->serial == frame->scene->serial &&
      self->texel_size == texel_size)
    return TRUE;

  g_free(self->texels);
  self->serial = frame->scene->serial;
  self->texel_size = texel_size;
  self->texels = vlx_try_alloc((gsize)self->width * self->height, sizeof *self->texels, error);
  if (self->texels != NULL &&
      !vlx_reslice_texture(frame->scene, vlx_affine_column(to_world, 3),
                           vlx_affine_column(to_world, 0), vlx_affine_column(to_world, 1),
                           self->width, self->height, self->texels, frame->cancellable, error))
    g_clear_pointer(&self->texels, g_free);
  return self->texels != NULL;
}

static gboolean
find_box(VlxStagePlanes *self, const VlxBox *box)
{
  const VlxVec3 *c = box->corners;
  VlxAffine to_world = vlx_affine_from_columns(vlx_vec3_sub(c[1], c[0]), vlx_vec3_sub(c[2], c[0]),
                                               vlx_vec3_sub(c[4], c[0]), c[0]);

  return box->exists && vlx_affine_invert(&to_world, &self->to_box);
}

gboolean
vlx_stage_planes_begin(VlxStagePlanes *self, const VlxFrame *frame, gboolean picking,
                       GError **error)
{
  const VlxSettings *settings = &frame->scene->settings;

  for (int i = 0; i < 3; i++) {
    Plane *plane = &self->planes[i];
    VlxAffine to_world;
    double texel_size;

    plane->normal = i;
    plane->shown = settings->show_planes[i] && settings->plane_opacity > 0 &&
                   find_box(self, &frame->scene->volume_box) &&
                   lay_out(plane, frame, &to_world, &texel_size);
    if (!plane->shown || picking)
      g_clear_pointer(&plane->texels, g_free);
    if (!plane->shown)
      continue;
    find_bounds(plane, frame, &to_world, &self->to_box);
    if (!picking && !update_texture(plane, frame, &to_world, texel_size, error))
      return FALSE;
  }
  return TRUE;
}

/* Bilinear, with the edges repeating. */
static void
look_up(const Plane *self, float u, float v, float color[3])
{
  float x = fminf(fmaxf(u - 0.5F, 0), self->width - 1);
  float y = fminf(fmaxf(v - 0.5F, 0), self->height - 1);
  gsize left = x, top = y, right = MIN(left + 1, self->width - 1);
  guint8(*above)[4] = self->texels + top * self->width;
  guint8(*below)[4] = self->texels + MIN(top + 1, self->height - 1) * self->width;

  x -= left;
  y -= top;
  for (int c = 0; c < 3; c++) {
    float upper = above[left][c] + (above[right][c] - above[left][c]) * x;
    float lower = below[left][c] + (below[right][c] - below[left][c]) * x;
    color[c] = (upper + (lower - upper) * y) * (1.0F / 255);
  }
}

/* The mm within the plane from @point to the nearest face of the box; negative outside it. */
static double
distance_inside(const VlxStagePlanes *self, const Plane *plane, VlxVec3 point)
{
  VlxVec3 place = vlx_affine_point(&self->to_box, point);
  double least = INFINITY;

  for (int a = 0; a < 3; a++) {
    double room = 0.5 + 1e-9 - fabs(place.v[a] - 0.5);
    if (room < least * plane->per_mm[a] || room < 0)
      least = room < 0 ? -1 : room / plane->per_mm[a];
  }
  return least;
}

static void
draw_plane(const VlxStagePlanes *self, const Plane *plane, VlxTile *tile)
{
  const VlxFrame *frame = tile->frame;
  const VlxRays *rays = &frame->rays;
  const VlxTileArea *area = &tile->area;
  const VlxColor ink = vlx_axis_color(plane->normal);
  const float border_color[3] = {ink.red, ink.green, ink.blue};
  double pixel_size = vlx_affine_spacing(&rays->origin, 0);

  vlx_tile_need_layers(tile);
  for (int y = 0; y < area->height; y++)
    for (int x = 0; x < area->width; x++) {
      VlxVec3 origin = vlx_rays_point(rays, area->x + x + 0.5, area->y + y + 0.5, 0);
      VlxVec3 direction = vlx_rays_direction(rays, area->x + x + 0.5, area->y + y + 0.5);
      VlxVec3 start = vlx_affine_point(&plane->to_texels, origin);
      VlxVec3 step = vlx_affine_direction(&plane->to_texels, direction);
      double depth = -start.z / step.z;
      if (!(depth >= rays->near && depth < tile->limits[y * VLX_TILE + x]))
        continue;

      double inside = distance_inside(self, plane, vlx_vec3_along(origin, direction, depth));
      if (!(inside >= 0))
        continue;

      double pixels_inside = inside / (pixel_size * vlx_rays_w(rays, depth));
      float border = fmin(fmax(BORDER * frame->pixel_scale + 0.5 - pixels_inside, 0), 1);
      float color[3] = {0, 0, 0};
      if (plane->texels != NULL)
        look_up(plane, start.x + step.x * depth, start.y + step.y * depth, color);
      for (int c = 0; c < 3; c++)
        color[c] += (border_color[c] - color[c]) * border;
      vlx_tile_add_layer(tile, y * VLX_TILE + x,
                         vlx_layer(depth, -1, color, frame->scene->settings.plane_opacity));
    }
}

void
vlx_stage_planes_draw(const VlxStagePlanes *self, VlxTile *tile)
{
  for (int i = 0; i < 3; i++)
    if (self->planes[i].shown && vlx_screen_box_meets(&self->planes[i].bounds, &tile->area))
      draw_plane(self, &self->planes[i], tile);
}
