/* A block's majorant is the greatest extinction among the palette's entries that its range of
 * values and labels can reach. A sparse table finds that in two reads. */
#include "render/trace/vlx-majorants-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "render/vlx-occupancy-private.h"

#define FEW_SLOTS 8 /* a block whose labels span more takes the densest of all rows */

typedef union {
  float value;
  guint32 bits;
} FloatBits;

typedef struct {
  VlxMajorants *majorants;
  const VlxPreparedVolume *volume;
  const VlxRange *values, *labels; /* either may be NULL */
  /* Level n holds the greatest of the 2ⁿ entries from each on, as the top half of a float. */
  guint16 *table;
  float densest_row;
} Survey;

static gboolean
fill_table(Survey *self, GError **error)
{
  const VlxPalette *palette = self->volume->palette;
  gsize count = palette->n_entries, longest = 1;

  for (guint32 i = 0; i < palette->n_slots; i++)
    longest = MAX(longest, (gsize)palette->slots[i].value.last + 1);

  guint levels = g_bit_storage(longest);
  guint16 *level = self->table = vlx_try_alloc(count, levels * sizeof *level, error);
  if (level == NULL)
    return FALSE;
  for (gsize i = 0; i < count; i++)
    level[i] = ((FloatBits){fabsf(palette->entries[i][3])}.bits + 0xFFFF) >> 16;
  for (gsize half = 1; 2 * half <= longest; half *= 2, level += count)
    for (gsize i = 0; i + half < count; i++)
      level[count + i] = MAX(level[i], level[i + half]);
  return TRUE;
}

static float
extinction_of(float opacity, float per_unit)
{
  return opacity < 1 ? -log1pf(-opacity) * per_unit : G_MAXFLOAT;
}

/* Between two stored values. An entry to either side is taken in, against rounding. */
static float
densest_in_row(const Survey *self, const VlxSlot *slot, float low, float high)
{
  const VlxPalette *palette = self->volume->palette;
  const VlxLookup *row = &slot->value;
  guint32 first = vlx_lookup(row, low), last = vlx_lookup(row, high);

  first -= first > row->first;
  last += last < row->first + row->last;

  guint level = g_bit_storage(last - first + 1) - 1;
  const guint16 *most = self->table + (gsize)level * palette->n_entries;
  float fourth = (FloatBits){.bits = MAX(most[first], most[last + 1 - (1U << level)]) << 16}.value;
  return palette->optical ? fourth * (float)G_LN2 : extinction_of(fourth, slot->per_unit);
}

static float
densest_in_block(const Survey *self, gsize block)
{
  const VlxPreparedVolume *volume = self->volume;
  float low = -G_MAXFLOAT, high = G_MAXFLOAT, most = 0;

  /* The first and last keys stand for all that lies beyond them. */
  if (self->values != NULL && self->values[block].inverse_low < VLX_LAST_KEY)
    low = fmaxf(vlx_key_value(volume->voxels->type, VLX_LAST_KEY - self->values[block].inverse_low),
                low);
  if (self->values != NULL && self->values[block].high < VLX_LAST_KEY)
    high = fminf(vlx_key_value(volume->voxels->type, self->values[block].high), high);
  if (volume->direct)
    return extinction_of(high * volume->direct_scale, volume->direct_per_unit);

  guint32 first = volume->palette->n_slots - 1, last = first;
  if (self->labels != NULL) {
    first = VLX_LAST_KEY - self->labels[block].inverse_low;
    last = self->labels[block].high;
    if (last == VLX_LAST_KEY || last - first >= FEW_SLOTS)
      return self->densest_row;
  }
  for (guint32 i = first; i <= last; i++)
    most = fmaxf(most, densest_in_row(self, &volume->palette->slots[i], fminf(low, high), high));
  return most;
}

/* Rounds up. */
static guint8
encode(float share)
{
  gint32 bits = (gint32)(FloatBits){CLAMP(share, 1e-30F, 1)}.bits - VLX_MAJORANT_BIAS;

  return MAX((bits - 1) / (1 << VLX_MAJORANT_SHIFT) + 1, VLX_FIRST_MAJORANT);
}

static void
survey_layer(gsize layer, guint worker, gpointer data)
{
  const Survey *self = data;
  const VlxOccupancy *blocks = self->volume->occupancy;
  gsize count = blocks->size[0] * blocks->size[1];

  for (gsize i = layer * count; i < (layer + 1) * count; i++)
    self->majorants->codes[i] = blocks->distance[i] > 0
                                    ? MIN(blocks->distance[i], VLX_FIRST_MAJORANT - 1)
                                    : encode(densest_in_block(self, i) / self->majorants->densest);
}

gboolean
vlx_majorants_update(VlxMajorants *self, const VlxPreparedVolume *volume, float densest,
                     GError **error)
{
  const VlxOccupancy *blocks = volume->occupancy;
  Survey survey = {self, volume};

  if (blocks == NULL)
    return vlx_out_of_memory(vlx_voxels_count(volume->voxels) / 8, error);
  if (self->occupancy_serial == blocks->serial && self->densest == densest)
    return TRUE;

  vlx_majorants_clear(self);
  self->codes = vlx_try_alloc(
      blocks->size[0] * blocks->size[1] * blocks->size[2] + VLX_RANGE_PADDING, 1, error);
  if (self->codes == NULL || (!volume->direct && !fill_table(&survey, error)))
    return FALSE;
  for (guint32 i = 0; !volume->direct && volume->labels != NULL && i < volume->labels->count; i++)
    survey.densest_row =
        fmaxf(survey.densest_row,
              densest_in_row(&survey, &volume->palette->slots[i], -G_MAXFLOAT, G_MAXFLOAT));

  vlx_occupancy_get_ranges(blocks, &survey.values, &survey.labels);
  self->densest = densest;
  vlx_parallel_for(blocks->size[2], survey_layer, &survey);
  g_free(survey.table);
  self->occupancy_serial = blocks->serial;
  self->serial = vlx_next_serial();
  return TRUE;
}

void
vlx_majorants_clear(VlxMajorants *self)
{
  g_free(self->codes);
  *self = (VlxMajorants){0};
}
