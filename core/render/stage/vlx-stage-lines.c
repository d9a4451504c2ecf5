/* Lines with round ends. How much of a pixel one covers goes into its layer's opacity. */
#include "render/stage/vlx-stage-lines-private.h"

#include "figure/vlx-tracing-private.h"

#define MAX_SLOPE 32 /* in pixel widths of depth for each pixel */

typedef VlxLineEnd End;

typedef struct {
  End from, to; /* from is the higher in the picture */
} Segment;

static inline float
reach(const VlxLines *self)
{
  return vlx_line_reach(self->pen.width);
}

/* The depth that is as long as a pixel is wide there. */
static inline float
pixel_size(const VlxLines *self, float depth)
{
  return vlx_affine_spacing(&self->rays->origin, 0) * vlx_rays_w(self->rays, depth);
}

float
vlx_lines_slack(const VlxLines *self, float depth, float slope)
{
  float size = pixel_size(self, depth);

  /* Toward the outline a round surface falls away twice as far as its slope says. */
  return reach(self) * (2 * MIN(slope, MAX_SLOPE * size) + 0.5F * size);
}

void
vlx_lines_begin(VlxLines *self, const VlxPen *pen, const VlxAffine *to_world, const VlxRays *rays)
{
  VlxAffine projection = vlx_rays_projection(rays);

  self->pen = *pen;
  self->rays = rays;
  self->projection = vlx_affine_multiply(&projection, to_world);
  self->segments.length = self->segments.starved = 0;
  vlx_rays_frustum(rays, reach(self) + 1, self->frustum);
  vlx_bins_begin(&self->bins, rays, 1);
}

void
vlx_lines_clear(VlxLines *self)
{
  vlx_vector_clear(&self->segments);
  vlx_bins_clear(&self->bins);
}

/* Quicker than floorf(), for numbers that are not far below 0. */
static inline int
round_down(float value)
{
  return (int)(value + 1024.0) - 1024;
}

/* The columns whose centres a segment may touch in the rows from @top to @bottom. */
static inline void
find_columns(const Segment *s, float radius, int top, int bottom, int *left, int *right)
{
  float dx = s->to.x - s->from.x, dy = s->to.y - s->from.y, a = s->from.x, b = s->to.x;
  float high = top + 0.5F - radius - s->from.y, low = bottom + 0.5F + radius - s->from.y;

  if (high > 0 && high < dy)
    a = s->from.x + dx * (high / dy);
  if (low > 0 && low < dy)
    b = s->from.x + dx * (low / dy);
  *left = round_down(MIN(a, b) - radius + 0.5F);
  *right = round_down(MAX(a, b) + radius - 0.5F);
}

static inline End
end_at(const VlxLines *self, VlxVec3 from, VlxVec3 to, const guint8 *from_color,
       const guint8 *to_color, double share)
{
  VlxVec3 p = vlx_vec3_along(from, vlx_vec3_sub(to, from), share);
  double depth = CLAMP(p.z, self->rays->near, self->rays->far),
         inverse_w = 1 / vlx_rays_w(self->rays, depth);
  double x = p.x * inverse_w, y = p.y * inverse_w;
  End end = {CLAMP(x, -500, self->rays->width + 500),
             CLAMP(y, -500, self->rays->height + 500),
             depth,
             inverse_w,
             {255, 255, 255, 255}};

  for (int c = 0; from_color != NULL && c < 4; c++)
    end.color[c] = from_color[c] + (to_color[c] - from_color[c]) * share;
  return end;
}

void
vlx_lines_add(VlxLines *self, VlxVec3 from, VlxVec3 to, const guint8 *from_color,
              const guint8 *to_color)
{
  double start, end;

  from = vlx_affine_point(&self->projection, from);
  to = vlx_affine_point(&self->projection, to);
  if (!vlx_frustum_clip(self->frustum, from, to, &start, &end))
    return;

  End a = end_at(self, from, to, from_color, to_color, start),
      b = end_at(self, from, to, from_color, to_color, end);
  Segment segment = a.y <= b.y ? (Segment){a, b} : (Segment){b, a};
  float radius = reach(self);
  int top = round_down(segment.from.y - radius + 0.5F),
      bottom = round_down(segment.to.y + radius - 0.5F);

  bottom = MIN(bottom, (int)self->rays->height - 1);
  for (int y = MAX(top, 0); y <= bottom; y = (y / VLX_TILE + 1) * VLX_TILE) {
    int left, right;
    find_columns(&segment, radius, y, y | (VLX_TILE - 1), &left, &right);
    left = MAX(left, 0);
    right = MIN(right, (int)self->rays->width - 1);
    if (left <= right)
      vlx_bins_add(&self->bins, self->bins.lists, self->segments.length, left, y, right, y);
  }
  VLX_VECTOR_TRY_ADD(&self->segments, segment);
  self->bins.lists->starved |= self->segments.starved;
}

/* Lines that meet are one layer, as opaque as the stronger, or their joints would be darker. */
static inline void
add_joined(const VlxLines *self, VlxTile *tile, int pixel, VlxLayer layer)
{
  VlxLayer *all = tile->layers.data;
  float tolerance = tile->heads[pixel] != 0 ? VLX_JOINT_PIXELS * pixel_size(self, layer.depth) : 0;

  for (guint32 *link = &tile->heads[pixel]; *link != 0; link = &all[*link].next) {
    const VlxLayer *other = &all[*link];
    if (!other->line || other->shape != layer.shape ||
        fabsf(other->depth - layer.depth) > tolerance)
      continue;
    if (other->color[3] >= layer.color[3])
      return;
    *link = other->next;
    break;
  }
  layer.line = TRUE;
  vlx_tile_add_layer(tile, pixel, layer);
}

/* @along is the share of the way from one end to the other, in the picture. */
static inline void
plot(const VlxLines *self, VlxTile *tile, const Segment *s, int pixel, float along, float coverage,
     const float *hidden)
{
  const VlxPen *pen = &self->pen;
  float share =
      along * s->to.inverse_w / (along * s->to.inverse_w + (1 - along) * s->from.inverse_w);
  float depth = s->from.depth + (s->to.depth - s->from.depth) * share, limit = tile->limits[pixel];

  if ((hidden != NULL && depth > hidden[pixel]) ||
      (pen->clipped && !vlx_tile_keeps(tile, pixel, depth)))
    return;
  if (depth >= limit) {
    if (pen->shape < 0 || tile->owners[pixel] != pen->shape ||
        depth > limit + vlx_lines_slack(self, limit, tile->slopes[pixel]))
      return;
    depth = nextafterf(limit, -INFINITY);
  }

  float color[4];
  for (int c = 0; c < 4; c++)
    color[c] =
        pen->color[c] * (s->from.color[c] + (s->to.color[c] - s->from.color[c]) * share) / 255;
  if (pen->fogged)
    vlx_light_fog(&tile->frame->light, depth, color);
  add_joined(self, tile, pixel, vlx_layer(depth, pen->shape, color, color[3] * coverage));
}

static void
draw_segment(const VlxLines *self, VlxTile *tile, const Segment *s, const float *hidden)
{
  const VlxTileArea *area = &tile->area;
  float radius = reach(self), thinness = MIN(self->pen.width, 1);
  float dx = s->to.x - s->from.x, dy = s->to.y - s->from.y,
        inverse = 1 / (dx * dx + dy * dy + 1e-20F);
  int top = round_down(s->from.y - radius + 0.5F), bottom = round_down(s->to.y + radius - 0.5F);

  for (int y = MAX(top, area->y); y <= MIN(bottom, area->y + area->height - 1); y++) {
    int left, right;
    find_columns(s, radius, y, y, &left, &right);

    for (int x = MAX(left, area->x); x <= MIN(right, area->x + area->width - 1); x++) {
      float px = x + 0.5F - s->from.x, py = y + 0.5F - s->from.y,
            along = (px * dx + py * dy) * inverse;
      along = CLAMP(along, 0, 1);
      px -= dx * along;
      py -= dy * along;

      float coverage = radius - sqrtf(px * px + py * py);
      if (coverage > 1.0F / 512)
        plot(self, tile, s, (y - area->y) * VLX_TILE + x - area->x, along,
             MIN(coverage, 1) * thinness, hidden);
    }
  }
}

void
vlx_lines_draw(const VlxLines *self, VlxTile *tile, const float *hidden)
{
  gsize count = vlx_bins_count(&self->bins, tile->area.index);

  if (count == 0)
    return;
  vlx_tile_need_layers(tile);

  const guint32 *items = vlx_bins_items(&self->bins, tile->area.index);
  for (gsize i = 0; i < count; i++)
    draw_segment(self, tile, (const Segment *)self->segments.data + items[i], hidden);
}
