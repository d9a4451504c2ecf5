/* Markers: each is painted once with cairo, and copied into the tiles as a layer. */
#include "render/stage/vlx-stage-markers-private.h"

#include "figure/vlx-marker-image-private.h"
#include "model/shapes/vlx-shape-data-private.h"

typedef struct {
  VlxMarkerData data; /* what it was painted from; holds the text and the picture */
  double scale;
  cairo_surface_t *image;
  double offset_x, offset_y; /* from the marker's place to the image's corner */

  gboolean shown;
  int left, top;
  float depth;
} Sprite;

struct VlxStageMarkers {
  GArray *sprites;
};

static void
sprite_clear(gpointer data)
{
  Sprite *sprite = data;

  g_clear_pointer(&sprite->data.text, g_ref_string_release);
  g_clear_pointer(&sprite->data.picture, g_atomic_rc_box_release);
  g_clear_pointer(&sprite->image, cairo_surface_destroy);
}

VlxStageMarkers *
vlx_stage_markers_new(void)
{
  VlxStageMarkers *self = g_new0(VlxStageMarkers, 1);

  self->sprites = g_array_new(FALSE, TRUE, sizeof(Sprite));
  g_array_set_clear_func(self->sprites, sprite_clear);
  return self;
}

void
vlx_stage_markers_free(VlxStageMarkers *self)
{
  g_array_unref(self->sprites);
  g_free(self);
}

static void
update(Sprite *sprite, const VlxMarkerData *marker, double scale)
{
  const VlxMarkerData *old = &sprite->data;
  gboolean same = sprite->image != NULL && sprite->scale == scale && old->text == marker->text &&
                  old->picture == marker->picture && old->size == marker->size &&
                  old->color.red == marker->color.red && old->color.green == marker->color.green &&
                  old->color.blue == marker->color.blue && old->anchor_x == marker->anchor_x &&
                  old->anchor_y == marker->anchor_y;

  if (!same)
    sprite_clear(sprite);
  sprite->data = *marker;
  if (same)
    return;
  if (marker->text != NULL)
    sprite->data.text = g_ref_string_acquire(marker->text);
  if (marker->picture != NULL)
    sprite->data.picture = g_atomic_rc_box_acquire(marker->picture);
  sprite->scale = scale;
  sprite->image = vlx_marker_paint(marker, scale, &sprite->offset_x, &sprite->offset_y);
}

/* The depth of the nearest corner of the scene. */
static double
front_depth(const VlxFrame *frame, const VlxAffine *projection, double depth)
{
  VlxVec3 corners[16];
  guint count = vlx_scene_snapshot_corners(frame->scene, corners);

  for (guint i = 0; i < count; i++)
    depth = fmin(depth, vlx_affine_point(projection, corners[i]).z);
  return fmax(depth - 1e-3 * (1 + fabs(depth)), frame->rays.near);
}

static void
place(Sprite *sprite, const VlxFrame *frame)
{
  const VlxRays *rays = &frame->rays;
  const VlxMarkerData *marker = &sprite->data;
  VlxAffine projection = vlx_rays_projection(rays);
  VlxVec3 p = vlx_affine_point(&projection, marker->position);
  double w = vlx_rays_w(rays, p.z);
  double left = p.x / w + sprite->offset_x, top = p.y / w + sprite->offset_y;

  sprite->shown = p.z >= rays->near && p.z <= rays->far && fabs(left) + fabs(top) < 1e6 &&
                  cairo_surface_status(sprite->image) == CAIRO_STATUS_SUCCESS;
  if (!sprite->shown)
    return;
  sprite->left = floor(left + 0.501);
  sprite->top = floor(top + 0.501);
  sprite->depth = marker->on_top ? front_depth(frame, &projection, p.z) : p.z;
}

void
vlx_stage_markers_begin(VlxStageMarkers *self, const VlxFrame *frame)
{
  GArray *markers = frame->scene->shapes->markers;

  g_array_set_size(self->sprites, markers->len);
  for (guint i = 0; i < markers->len; i++) {
    Sprite *sprite = &g_array_index(self->sprites, Sprite, i);
    update(sprite, &g_array_index(markers, VlxMarkerData, i), frame->pixel_scale);
    place(sprite, frame);
  }
}

static void
draw_sprite(const Sprite *sprite, VlxTile *tile)
{
  const VlxTileArea *area = &tile->area;
  int left = MAX(sprite->left, area->x), top = MAX(sprite->top, area->y);
  int right =
      MIN(sprite->left + cairo_image_surface_get_width(sprite->image), area->x + area->width);
  int bottom =
      MIN(sprite->top + cairo_image_surface_get_height(sprite->image), area->y + area->height);

  if (left >= right || top >= bottom)
    return;
  vlx_tile_need_layers(tile);

  const guchar *data = cairo_image_surface_get_data(sprite->image);
  gsize stride = cairo_image_surface_get_stride(sprite->image);
  for (int y = top; y < bottom; y++)
    for (int x = left; x < right; x++) {
      guint32 argb = ((const guint32 *)(data + (y - sprite->top) * stride))[x - sprite->left];
      int pixel = (y - area->y) * VLX_TILE + x - area->x;
      if (argb == 0 || sprite->depth > tile->limits[pixel])
        continue;

      VlxLayer layer = {sprite->depth, 0, sprite->data.index};
      for (int c = 0; c < 4; c++)
        layer.color[c] =
            (argb >> (c < 3 ? 16 - 8 * c : 24) & 255) / 255.0 * sprite->data.color.alpha;
      vlx_tile_add_layer(tile, pixel, layer);
    }
}

void
vlx_stage_markers_draw(const VlxStageMarkers *self, VlxTile *tile)
{
  for (guint i = 0; i < self->sprites->len; i++)
    if (g_array_index(self->sprites, Sprite, i).shown)
      draw_sprite(&g_array_index(self->sprites, Sprite, i), tile);
}

gboolean
vlx_stage_markers_touch(const VlxStageMarkers *self, const VlxTileArea *area)
{
  for (guint i = 0; i < self->sprites->len; i++) {
    const Sprite *sprite = &g_array_index(self->sprites, Sprite, i);
    if (!sprite->shown)
      continue;

    VlxScreenBox box = {sprite->left, sprite->top,
                        sprite->left + cairo_image_surface_get_width(sprite->image),
                        sprite->top + cairo_image_surface_get_height(sprite->image)};
    if (vlx_screen_box_meets(&box, area))
      return TRUE;
  }
  return FALSE;
}
