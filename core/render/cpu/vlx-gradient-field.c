#include "render/cpu/vlx-gradient-field-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "classify/vlx-gradients-private.h"

/* Past this, rays work gradients out as they go, so that a volume needs little more than itself. */
#define MOST_VOXELS ((gsize)1 << 29)

struct VlxGradientField {
  guint32 *words;
  gsize count;
  guint64 serial;
  float unit;
  VlxGradientMethod method;
  GPtrArray *edits; /* those that it holds; NULL in a shared field */
  VlxAffine matrix; /* and what they were converted by */
  double scale;

  const VlxVoxels *voxels; /* during an update */
  VlxRegion region;
};

typedef union {
  float value;
  gint32 bits;
} FloatBits;

static const char cache_keys[VLX_GRADIENT_METHOD_SOBEL + 1];

float
vlx_gradient_unit(const VlxVoxels *voxels)
{
  if (vlx_element_size(voxels->type) < 4)
    return 16;

  /* In coarse steps, so that an edit seldom changes it. */
  VlxStatistics range = vlx_voxels_statistics(voxels);
  double width = range.count > 0 ? CLAMP(range.maximum - range.minimum, 1e-25, 1e36) : 1;
  return exp2(4 * ceil(log2(width) / 4) - 14);
}

/* Rounds to the nearest with no call, for |x| < 512. */
static inline gint32
nearest(float x)
{
  return (gint32)(x + 512.5F) - 512;
}

/* From field units. The longest component gets 8 bits and a sign; what is too long is shortened. */
static inline guint32
pack(float x, float y, float z)
{
  float longest = MAX(MAX(fabsf(x), fabsf(y)), fabsf(z));
  gint32 power = MAX(((FloatBits){longest * 1.01F}.bits >> 23) - 127, -16);
  float scale = (FloatBits){.bits = (127 + 7 - power) << 23}.value;
  guint32 word = MIN(power + 16, 31);

  word |= ((guint32)nearest(z * scale - (gint32)word * 0x1p-5F) & 511) << 5;
  word |= ((guint32)nearest(y * scale - (gint32)word * 0x1p-14F) & 511) << 14;
  return word | (guint32)nearest(x * scale - (gint32)word * 0x1p-23F) << 23;
}

VLX_VECTORISED static void
pack_row(gsize y, gsize z, float *const gradient[3], gpointer data)
{
  const VlxGradientField *self = data;
  const gsize *size = self->voxels->size;
  guint32 *restrict out = self->words + (z * size[1] + y) * size[0] + self->region.x;
  const float *gx = gradient[0], *gy = gradient[1], *gz = gradient[2];
  float scale = 1 / self->unit;

  for (gsize i = 0, count = self->region.size_x; i < count; i++)
    out[i] = pack(gx[i] * scale, gy[i] * scale, gz[i] * scale);
}

static void
apply_edit(VlxGradientField *self, const VlxGradientEdit *edit, const VlxRegion *within)
{
  const VlxRegion *r = &edit->region;
  const gsize *size = self->voxels->size;

  for (gsize z = MAX(r->z, within->z); z < MIN(r->z + r->size_z, within->z + within->size_z); z++)
    for (gsize y = MAX(r->y, within->y); y < MIN(r->y + r->size_y, within->y + within->size_y); y++)
      for (gsize x = MAX(r->x, within->x); x < MIN(r->x + r->size_x, within->x + within->size_x);
           x++) {
        VlxVec3 g = vlx_gradient_edit_get(edit, self->voxels, x, y, z);
        g = vlx_vec3_scale(g, fmin(1 / self->unit, 1e6 / vlx_vec3_length(g)));
        self->words[(z * size[1] + y) * size[0] + x] =
            isfinite(g.x + g.y + g.z) ? pack(g.x, g.y, g.z) : 0;
      }
}

static void
compute_region(const VlxRegion *edited, gpointer data)
{
  VlxGradientField *self = data;

  self->region = vlx_gradients_reach(self->voxels, edited);
  vlx_gradients_foreach_row(self->voxels, self->method, &self->region, pack_row, self);
  for (guint i = 0; self->edits != NULL && i < self->edits->len; i++)
    apply_edit(self, self->edits->pdata[i], &self->region);
}

static void
field_clear(gpointer data)
{
  VlxGradientField *self = data;

  g_free(self->words);
  g_clear_pointer(&self->edits, g_ptr_array_unref);
}

void
vlx_gradient_field_free(VlxGradientField *self)
{
  field_clear(self);
  g_free(self);
}

static const guint32 *
update(VlxGradientField *self, const VlxVoxels *voxels, VlxGradientMethod method)
{
  float unit = vlx_gradient_unit(voxels);

  if (self->words == NULL || self->count != vlx_voxels_count(voxels)) {
    g_free(self->words);
    self->count = vlx_voxels_count(voxels);
    self->words = vlx_try_alloc(self->count, sizeof(guint32), NULL);
    self->serial = 0;
  }
  if (self->words == NULL)
    return NULL;
  if (unit != self->unit || method != self->method)
    self->serial = 0;
  self->unit = unit;
  self->method = method;
  self->voxels = voxels;
  if (!vlx_voxels_foreach_edit(voxels, self->serial, compute_region, self))
    compute_region(&(VlxRegion){0, 0, 0, voxels->size[0], voxels->size[1], voxels->size[2]}, self);
  self->serial = voxels->serial;
  return self->words;
}

static const guint32 *
update_own(VlxGradientField *self, const VlxPreparedVolume *volume)
{
  const VlxVoxels *voxels = volume->voxels;
  GPtrArray *edits = volume->source->gradient_edits;
  g_autoptr(GPtrArray) held = g_steal_pointer(&self->edits);

  if (!vlx_affine_equal(&self->matrix, &voxels->matrix) || self->scale != voxels->scale)
    self->serial = 0;
  self->matrix = voxels->matrix;
  self->scale = voxels->scale;
  self->edits = g_ptr_array_ref(edits);

  gboolean anew = self->serial == 0 || self->count != vlx_voxels_count(voxels);
  if (update(self, voxels, volume->settings->gradient_method) == NULL || anew || held == edits)
    return self->words;

  /* Redo the regions of the edits that are in one list only. Both are sorted by serial. */
  for (guint i = 0, j = 0; i < held->len || j < edits->len;) {
    const VlxGradientEdit *gone = i < held->len ? held->pdata[i] : NULL;
    const VlxGradientEdit *come = j < edits->len ? edits->pdata[j] : NULL;
    gboolean older = come == NULL || (gone != NULL && gone->serial < come->serial);
    const VlxRegion *r = older ? &gone->region : &come->region;
    if (gone != come && r->x + r->size_x <= voxels->size[0] &&
        r->y + r->size_y <= voxels->size[1] && r->z + r->size_z <= voxels->size[2])
      compute_region(r, self);
    i += older || gone == come;
    j += !older;
  }
  return self->words;
}

const guint32 *
vlx_gradient_field_get(const VlxPreparedVolume *volume, VlxGradientField **own)
{
  VlxGradientMethod method = volume->settings->gradient_method;

  if (volume->source->gradient_edits->len > 0) {
    if (*own == NULL)
      *own = g_new0(VlxGradientField, 1);
    return update_own(*own, volume);
  }
  if (vlx_voxels_count(volume->voxels) > MOST_VOXELS)
    return NULL;

  VlxGradientField *shared =
      vlx_voxels_acquire_cache(volume->voxels, &cache_keys[method], sizeof *shared, field_clear);
  const guint32 *words = update(shared, volume->voxels, method);
  vlx_voxels_release_cache(volume->voxels, &cache_keys[method]);
  return words;
}
