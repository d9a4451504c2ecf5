#include "render/stage/vlx-tile-private.h"

void
vlx_tile_free(VlxTile *self)
{
  vlx_vector_clear(&self->stores[0].memory);
  vlx_vector_clear(&self->stores[1].memory);
  vlx_vector_clear(&self->crossings);
  vlx_vector_clear(&self->normals);
  vlx_vector_clear(&self->layers);
  g_free(self);
}

void
vlx_tile_need_layers(VlxTile *self)
{
  if (self->has_layers)
    return;

  float far = self->frame->rays.far;
  for (int i = 0; i < VLX_BIN_PIXELS; i++)
    self->limits[i] = far;
  memset(self->owners, -1, sizeof self->owners);
  memset(self->heads, 0, sizeof self->heads);
  vlx_vector_reset(&self->layers, 1, sizeof(VlxLayer));
  self->has_layers = TRUE;
}

/* Splits the kept spans of one pixel at its layers. Returns the end of what it wrote. */
static VlxSpan *
split_spans(const VlxSpan *kept, const VlxSpan *kept_end, const VlxLayer *layers, guint32 head,
            VlxSpan *out)
{
  float from = -INFINITY;

  for (guint32 i = head; i != 0; i = layers[i].next) {
    float depth = layers[i].depth;

    for (; kept < kept_end && kept->end < depth; kept++) {
      *out = *kept;
      out->start = MAX(kept->start, from);
      out += out->start < out->end;
    }
    *out = kept < kept_end && kept->start < depth ? *kept : (VlxSpan){depth, depth, VLX_NO_CUT};
    out->start = MAX(out->start, from);
    out->end = from = depth;
    memcpy(out->layer, layers[i].color, sizeof out->layer);
    out++;
    if (layers[i].color[3] >= 1)
      return out;
  }
  for (; kept < kept_end; kept++) {
    *out = *kept;
    out->start = MAX(kept->start, from);
    out += out->start < out->end;
  }
  return out;
}

const VlxTileSpans *
vlx_tile_merge_layers(VlxTile *self, gboolean is_unseen)
{
  const VlxTileSpans *kept = self->kept;
  const VlxSpan whole = {self->frame->rays.near, self->frame->rays.far, VLX_NO_CUT};
  gsize most = self->layers.length + (kept != NULL ? kept->first[VLX_BIN_PIXELS] : VLX_BIN_PIXELS);
  VlxVector *memory;
  VlxTileSpans *result = vlx_tile_spare_store(self, &memory);
  VlxSpan *spans = vlx_vector_reserve(memory, most, sizeof *spans), *out;
  guint32 count = 0;

  for (int y = 0; y < VLX_TILE; y++) {
    int i = y * VLX_TILE, end = i + (y < self->area.height ? self->area.width : 0);

    for (; i < end; i++) {
      result->first[i] = count;
      if (kept == NULL && self->heads[i] == 0) {
        spans[count++] = whole;
        continue;
      }
      if (kept == NULL)
        out = split_spans(&whole, &whole + 1, self->layers.data, self->heads[i], spans + count);
      else
        out = split_spans(kept->spans + kept->first[i], kept->spans + kept->first[i + 1],
                          self->layers.data, self->heads[i], spans + count);
      count = out - spans;
    }
    for (; i < (y + 1) * VLX_TILE; i++)
      result->first[i] = count;
  }
  for (guint32 i = 0; i < count && is_unseen; i++)
    memset(spans[i].layer, 0, sizeof spans[i].layer);
  result->first[VLX_BIN_PIXELS] = count;
  result->spans = spans;
  return result;
}

VlxScreenBox
vlx_screen_box(const VlxRays *rays, const VlxVec3 corners[8])
{
  VlxAffine projection = vlx_rays_projection(rays);
  VlxScreenBox box = {INFINITY, INFINITY, -INFINITY, -INFINITY};

  for (int i = 0; i < 8; i++) {
    VlxVec3 p = vlx_affine_point(&projection, corners[i]);
    double w = vlx_rays_w(rays, p.z);
    if (!(w > 0))
      return (VlxScreenBox){-INFINITY, -INFINITY, INFINITY, INFINITY};
    box = (VlxScreenBox){fmin(box.left, p.x / w), fmin(box.top, p.y / w), fmax(box.right, p.x / w),
                         fmax(box.bottom, p.y / w)};
  }
  return box;
}
