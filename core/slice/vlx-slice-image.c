/* A slice's image of a source: its pixels, and sampling voxels into them. */
#include "slice/vlx-slice-image-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define ROWS_AT_ONCE 16

/* The smallest side that a pixel has. @normal gets that of a thin, flat slice, or else 0. */
static double
measure_pixels(const VlxReslice *slice, gboolean is_slab, VlxVec3 *normal)
{
  const VlxSliceRow *rows = slice->rows + VLX_RESLICE_MARGIN;
  double pixel = INFINITY;

  *normal = is_slab ? vlx_vec3(0, 0, 0) : rows->normal;
  for (guint y = 0; y < slice->height; y++) {
    if (!rows[y].exists)
      continue;
    pixel = fmin(pixel, vlx_vec3_length(rows[y].step));
    if (vlx_vec3_dot(*normal, rows[y].normal) < 0.9999)
      *normal = vlx_vec3(0, 0, 0);
  }
  return pixel;
}

VlxSliceImage *
vlx_slice_image_new(const VlxReslice *slice, const VlxStream *stream, VlxStreamKind kind,
                    VlxFilter filter)
{
  gboolean of_labels = kind == VLX_STREAM_LABELS;
  int margin = of_labels ? VLX_RESLICE_MARGIN : 0;
  VlxVec3 normal;
  double pixel = measure_pixels(slice, !of_labels && slice->thickness > 0, &normal);
  guint level = vlx_stream_level_for_pixel(stream, pixel, normal);

  if (level == stream->pyramid->overview && stream->is_true)
    return NULL;

  VlxSliceImage *self = g_atomic_rc_box_new(VlxSliceImage);
  *self = (VlxSliceImage){
      .stream = *stream,
      .kind = kind,
      .level = level,
      .finest = VLX_NO_LEVEL,
      .width = (int)slice->width + 2 * margin,
      .height = (int)slice->height + 2 * margin,
      .slab = {of_labels ? 0 : slice->thickness, slice->slab_mode},
      .filter = of_labels ? VLX_FILTER_NEAREST : filter,
  };
  self->rows = g_new(VlxSliceRow, self->height);
  for (int y = 0; y < self->height; y++) {
    self->rows[y] = slice->rows[VLX_RESLICE_MARGIN - margin + y];
    self->rows[y].start = vlx_vec3_along(self->rows[y].start, self->rows[y].step, -margin);
  }
  g_object_ref(stream->pyramid->source);
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

static void
image_clear(gpointer data)
{
  VlxSliceImage *self = data;

  pthread_mutex_destroy(&self->lock);
  g_free(self->rows);
  g_free(self->pixels);
  g_free(self->levels);
  g_object_unref(self->stream.pyramid->source);
}

void
vlx_slice_image_unref(VlxSliceImage *self)
{
  g_atomic_rc_box_release_full(self, image_clear);
}

static gboolean
is_same_row(const VlxSliceRow *a, const VlxSliceRow *b)
{
  VlxAffine first = vlx_affine_from_columns(a->start, a->step, a->normal, a->normal);
  VlxAffine second = vlx_affine_from_columns(b->start, b->step, b->normal, b->normal);

  return a->exists == b->exists && (!a->exists || vlx_affine_equal(&first, &second));
}

gboolean
vlx_slice_image_equal(const VlxSliceImage *a, const VlxSliceImage *b)
{
  gboolean equal = a->stream.pyramid == b->stream.pyramid && a->stream.frame == b->stream.frame &&
                   a->stream.is_loaded == b->stream.is_loaded &&
                   vlx_affine_equal(&a->stream.motion, &b->stream.motion) && a->kind == b->kind &&
                   a->width == b->width && a->height == b->height && a->filter == b->filter &&
                   a->slab.thickness == b->slab.thickness && a->slab.mode == b->slab.mode;

  for (int y = 0; y < a->height && equal; y++)
    equal = is_same_row(&a->rows[y], &b->rows[y]);
  return equal;
}

static VlxElementType
type_of_pixels(const VlxSliceImage *self)
{
  VlxElementType stored = self->stream.pyramid->facts->type;

  if (self->kind == VLX_STREAM_VALUES || stored == VLX_ELEMENT_TYPE_FLOAT32)
    return VLX_ELEMENT_TYPE_FLOAT32;
  return stored == VLX_ELEMENT_TYPE_UINT32 ? stored : VLX_ELEMENT_TYPE_INT32;
}

void
vlx_tile_samples_init(VlxTileSamples *self, const VlxSliceImage *image, VlxSliceTile tile)
{
  int width = tile.right - tile.left;
  gsize stride = width + VLX_SPAN_SLACK, count = stride * (tile.bottom - tile.top);
  VlxSlab thin = {.mode = VLX_SLAB_MODE_MAXIMUM};

  *self = (VlxTileSamples){tile, stride, g_new0(float, count), g_new(float, count)};
  for (gsize row = 0; row < count && image->kind == VLX_STREAM_VALUES; row += stride)
    vlx_slab_begin(image->slab.thickness > 0 ? &image->slab : &thin, width, self->values + row,
                   self->weights + row);
}

void
vlx_tile_samples_clear(VlxTileSamples *self)
{
  g_clear_pointer(&self->values, g_free);
  g_clear_pointer(&self->weights, g_free);
}

typedef struct {
  VlxTileSamples *samples;
  const VlxSliceImage *image;
  const VlxVoxels *voxels;
  VlxSampler sampler;
  VlxSlab slab;
} Sampling;

/* A float could not hold every label, so the kernel is of no use here. */
static void
sample_labels(const Sampling *self, const VlxSliceRow *row, float *out)
{
  const VlxSliceTile *tile = &self->samples->tile;
  const VlxVoxels *voxels = self->voxels;
  gboolean as_floats = type_of_pixels(self->image) == VLX_ELEMENT_TYPE_FLOAT32;
  VlxVec3 start = vlx_affine_point(&self->sampler.to_voxels, row->start);
  VlxVec3 step = vlx_affine_direction(&self->sampler.to_voxels, row->step);

  for (int x = tile->left; x < tile->right; x++, out++) {
    VlxVec3 p = vlx_vec3_add(vlx_vec3_along(start, step, x), vlx_vec3(0.5, 0.5, 0.5));
    if (!(p.x >= 0 && p.y >= 0 && p.z >= 0 && p.x < voxels->size[0] && p.y < voxels->size[1] &&
          p.z < voxels->size[2]))
      continue;

    double id = vlx_voxels_stored_label(voxels, vlx_voxels_index(voxels, p.x, p.y, p.z));
    if (as_floats)
      *out = id;
    else
      memcpy(out, &(guint32){(guint32)(gint64)id}, sizeof *out);
  }
}

static void
sample_rows(gsize index, guint worker, gpointer data)
{
  const Sampling *self = data;
  const VlxTileSamples *samples = self->samples;
  const VlxSliceTile *tile = &samples->tile;
  int top = tile->top + (int)index * ROWS_AT_ONCE;

  for (int y = top; y < MIN(top + ROWS_AT_ONCE, tile->bottom); y++) {
    const VlxSliceRow *row = &self->image->rows[y];
    gsize at = (y - tile->top) * samples->stride;

    if (self->image->kind == VLX_STREAM_LABELS && row->exists)
      sample_labels(self, row, samples->values + at);
    for (int x = tile->left; x < tile->right && self->image->kind == VLX_STREAM_VALUES;
         x += VLX_SPAN, at += VLX_SPAN) {
      int count = MIN(VLX_SPAN, tile->right - x);
      if (self->slab.thickness > 0)
        vlx_sampler_add_slab(&self->sampler, row, x, count, &self->slab, samples->values + at,
                             samples->weights + at);
      else
        vlx_sampler_read(&self->sampler, row, x, count, NAN, samples->values + at);
    }
  }
}

void
vlx_tile_samples_add(VlxTileSamples *self, const VlxSliceImage *image, const VlxVoxels *voxels,
                     double from, double to)
{
  Sampling sampling = {self,
                       image,
                       voxels,
                       vlx_sampler_for_values(vlx_span_choose(), voxels, 0, image->filter),
                       {image->slab.thickness, image->slab.mode, from, to}};

  vlx_parallel_for((self->tile.bottom - self->tile.top + ROWS_AT_ONCE - 1) / ROWS_AT_ONCE,
                   sample_rows, &sampling);
}

VLX_VECTORISED static void
store_row(const float *restrict samples, guint8 level, int count, guint32 *restrict pixels,
          guint8 *restrict levels)
{
  for (int x = 0; x < count; x++) {
    guint32 bits;
    memcpy(&bits, samples + x, sizeof bits);
    pixels[x] = level <= levels[x] ? bits : pixels[x];
    levels[x] = MIN(level, levels[x]);
  }
}

VLX_VECTORISED static guint
find_greatest(const guint8 *levels, gsize count)
{
  guint8 greatest = 0;

  for (gsize i = 0; i < count; i++)
    greatest = MAX(greatest, levels[i]);
  return greatest;
}

gboolean
vlx_slice_image_is_as_fine(VlxSliceImage *self, const VlxSliceTile *tile, guint level)
{
  pthread_mutex_lock(&self->lock);
  gboolean is_fine = self->finest <= level;
  for (int y = tile->top; y < tile->bottom && is_fine; y++)
    is_fine = find_greatest(self->levels + (gsize)y * self->width + tile->left,
                            tile->right - tile->left) <= level;
  pthread_mutex_unlock(&self->lock);
  return is_fine;
}

void
vlx_tile_samples_store(VlxTileSamples *self, VlxSliceImage *image, guint level)
{
  const VlxSliceTile *tile = &self->tile;
  int width = tile->right - tile->left;

  pthread_mutex_lock(&image->lock);
  for (int y = tile->top; y < tile->bottom; y++) {
    gsize from = (y - tile->top) * self->stride, to = (gsize)y * image->width + tile->left;
    if (image->slab.thickness > 0)
      vlx_slab_end(&image->slab, width, self->values + from, self->weights + from);
    store_row(self->values + from, level, width, image->pixels + to, image->levels + to);
  }
  image->finest = MIN(image->finest, level);
  pthread_mutex_unlock(&image->lock);
}

gboolean
vlx_slice_image_start(VlxSliceImage *self, GError **error)
{
  gsize count = (gsize)self->width * self->height;

  self->pixels = vlx_try_alloc(count, sizeof *self->pixels, error);
  if (self->pixels == NULL)
    return FALSE;
  self->levels = memset(g_malloc(count), VLX_NO_LEVEL, count);
  return TRUE;
}

void
vlx_slice_image_fall_back(VlxSliceImage *self, const VlxVoxels *overview)
{
  VlxSliceTile all = {0, 0, self->width, self->height};
  VlxTileSamples samples;

  pthread_mutex_lock(&self->lock);
  gboolean has_overview = self->has_overview;
  pthread_mutex_unlock(&self->lock);
  if (has_overview || vlx_slice_image_is_as_fine(self, &all, VLX_NO_LEVEL - 1))
    return;
  vlx_tile_samples_init(&samples, self, all);
  vlx_tile_samples_add(&samples, self, overview, -INFINITY, INFINITY);
  vlx_tile_samples_store(&samples, self, VLX_NO_LEVEL);
  vlx_tile_samples_clear(&samples);
  pthread_mutex_lock(&self->lock);
  self->has_overview = TRUE;
  pthread_mutex_unlock(&self->lock);
}

guint
vlx_slice_image_copy(VlxSliceImage *self, VlxVoxels *out)
{
  const VlxSourceFacts *facts = self->stream.pyramid->facts;
  gsize count = (gsize)self->width * self->height;

  pthread_mutex_lock(&self->lock);
  gpointer pixels = g_memdup2(self->pixels, count * sizeof *self->pixels);
  guint coarsest = find_greatest(self->levels, count);
  pthread_mutex_unlock(&self->lock);

  g_autoptr(VlxBuffer) buffer =
      vlx_buffer_new_take(pixels, type_of_pixels(self), self->width, self->height, 1, 1, NULL);
  vlx_buffer_snapshot(buffer, out);
  if (self->kind == VLX_STREAM_LABELS) {
    out->scale = facts->scale;
    out->offset = facts->offset;
  }
  vlx_voxels_lock(out, NULL);
  return MIN(coarsest, self->stream.pyramid->overview);
}
