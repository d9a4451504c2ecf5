/* The cursor's planes. Each is resliced once into a texture, and every ray that meets it within the
 * volumes' box gets a layer from that. They are not lit, fogged or clipped, so that they show the
 * same colours as a slice does. */
#include "render/stage/vlx-stage-planes-private.h"

#include "base/vlx-memory-private.h"
#include "figure/vlx-fittings-private.h"
#include "figure/vlx-tracing-private.h"
#include "slice/vlx-reslice-private.h"

#define MOST_TEXELS 2048 /* along a side */
#define MOST_TEXELS_A_VOXEL 4
#define BORDER 1.5 /* pixels */

typedef struct {
  gboolean shown;
  int normal; /* which of the cursor's axes */
  /* The rays' origins and directions in the texture's columns and rows, with z = 0 on the plane. */
  VlxAffine origin, direction;
  VlxAffine to_box; /* from those to 0..1 along each side of the volumes' box */
  VlxScreenBox bounds;

  /* The texture, and what it was made for. It is NULL while picking. */
  guint8 (*texels)[4];
  guint width, height;
  guint64 serial;
  double texel_size;
} Plane;

struct VlxStagePlanes {
  Plane planes[3];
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
  return TRUE;
}

static gboolean
aim(Plane *self, const VlxFrame *frame, const VlxAffine *to_world)
{
  const VlxVec3 *box = frame->scene->volume_box.corners;
  VlxAffine from_box =
      vlx_affine_from_columns(vlx_vec3_sub(box[1], box[0]), vlx_vec3_sub(box[2], box[0]),
                              vlx_vec3_sub(box[4], box[0]), box[0]);
  VlxAffine to_box, to_texels;
  VlxVec3 corners[8];

  if (!vlx_affine_invert(&from_box, &to_box) || !vlx_affine_invert(to_world, &to_texels))
    return FALSE;
  self->to_box = vlx_affine_multiply(&to_box, to_world);
  self->origin = vlx_affine_multiply(&to_texels, &frame->rays.origin);
  for (int a = 0; a < 3; a++)
    to_texels.m[a][3] = 0;
  self->direction = vlx_affine_multiply(&to_texels, &frame->rays.direction);

  for (int i = 0; i < 8; i++)
    corners[i] = vlx_affine_point(
        to_world, vlx_vec3(i % 2 == 0 ? 0 : self->width, i % 4 < 2 ? 0 : self->height, 0));
  self->bounds = vlx_screen_box(&frame->rays, corners);
  return TRUE;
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

gboolean
vlx_stage_planes_begin(VlxStagePlanes *self, const VlxFrame *frame, gboolean picking,
                       GError **error)
{
  const VlxSettings *settings = &frame->scene->settings;

  for (int i = 0; i < 3; i++) {
    Plane *plane = &self->planes[i];
    VlxAffine to_world;
    double texel_size = 0;

    plane->normal = i;
    plane->shown = settings->show_planes[i] && settings->plane_opacity > 0 &&
                   frame->scene->volume_box.exists &&
                   lay_out(plane, frame, &to_world, &texel_size) && aim(plane, frame, &to_world);
    if (!plane->shown || picking)
      g_clear_pointer(&plane->texels, g_free);
    else if (!update_texture(plane, frame, &to_world, texel_size, error))
      return FALSE;
  }
  return TRUE;
}

/* Bilinear, with the edges repeating. */
static void
look_up(const Plane *self, float u, float v, float color[3])
{
  float x = CLAMP(u - 0.5F, 0, self->width - 1.0F);
  float y = CLAMP(v - 0.5F, 0, self->height - 1.0F);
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

/* How far the point that a ray meets moves on the plane, from one pixel to the next along @axis. */
static VlxVec3
texels_per_pixel(const Plane *self, VlxVec3 direction, double depth, int axis)
{
  VlxVec3 aside = vlx_vec3_along(vlx_affine_column(&self->origin, axis),
                                 vlx_affine_column(&self->direction, axis), depth);
  return vlx_vec3_along(aside, direction, -aside.z / direction.z);
}

/* The pixels from @hit to the nearest face of the box, up to @most; negative outside it. */
static double
pixels_inside(const Plane *self, VlxVec3 hit, VlxVec3 direction, double depth, double most)
{
  VlxVec3 place = vlx_affine_point(&self->to_box, hit);
  VlxVec3 across = vlx_affine_direction(&self->to_box, texels_per_pixel(self, direction, depth, 0));
  VlxVec3 down = vlx_affine_direction(&self->to_box, texels_per_pixel(self, direction, depth, 1));

  for (int a = 0; a < 3; a++) {
    double room = 0.5 + 1e-9 - fabs(place.v[a] - 0.5);
    double squared_slope = across.v[a] * across.v[a] + down.v[a] * down.v[a];
    if (!(room >= 0))
      return -1;
    if (room * room < most * most * squared_slope)
      most = room / sqrt(squared_slope);
  }
  return most;
}

static void
draw_plane(const Plane *self, VlxTile *tile)
{
  const VlxFrame *frame = tile->frame;
  const VlxTileArea *area = &tile->area;
  const VlxColor ink = vlx_axis_color(self->normal);
  const float border_color[3] = {ink.red, ink.green, ink.blue};
  double reach = BORDER * frame->pixel_scale + 0.5;

  vlx_tile_need_layers(tile);
  for (int y = 0; y < area->height; y++)
    for (int x = 0; x < area->width; x++) {
      VlxVec3 pixel = vlx_vec3(area->x + x + 0.5, area->y + y + 0.5, 0);
      VlxVec3 origin = vlx_affine_point(&self->origin, pixel);
      VlxVec3 direction = vlx_affine_point(&self->direction, pixel);
      double depth = -origin.z / direction.z;
      if (!(depth >= frame->rays.near && depth < tile->limits[y * VLX_TILE + x]))
        continue;

      VlxVec3 hit = vlx_vec3_along(origin, direction, depth);
      double inside = pixels_inside(self, hit, direction, depth, reach);
      if (inside < 0)
        continue;

      float color[3] = {0, 0, 0}, border = MIN(reach - inside, 1);
      if (self->texels != NULL)
        look_up(self, hit.x, hit.y, color);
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
      draw_plane(&self->planes[i], tile);
}

gboolean
vlx_stage_planes_touch(const VlxStagePlanes *self, const VlxTileArea *area)
{
  for (int i = 0; i < 3; i++)
    if (self->planes[i].shown && vlx_screen_box_meets(&self->planes[i].bounds, area))
      return TRUE;
  return FALSE;
}
