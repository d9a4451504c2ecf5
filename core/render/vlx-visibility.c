#include "render/vlx-visibility-private.h"

#define CONTRAST_UNIT (1.0 / 2048) /* over the length of a voxel */

/* A block of 8-bit values has no key from here up to the last, even where the cubic filter
 * overshoots. Leaving those keys out of the tables spares nearly all the work of filling them. */
#define FIRST_UNUSED_BYTE_KEY 512

/* The first key from @key on that the tables hold. */
static inline guint
held_key(VlxElementType type, guint key)
{
  return key >= FIRST_UNUSED_BYTE_KEY && vlx_element_size(type) == 1 ? MAX(key, VLX_LAST_KEY) : key;
}

static inline guint
next_key(VlxElementType type, guint key)
{
  return held_key(type, key + 1);
}

/* The stored values between which a lookup gives visible entries. FALSE if it gives none. */
static gboolean
visible_span(const VlxPalette *palette, const VlxLookup *lookup, float *low, float *high)
{
  float(*entries)[4] = palette->entries + (gsize)lookup->first;
  int first = 0, last = lookup->last;

  while (first <= last && entries[first][3] == 0)
    first++;
  while (last > first && entries[last][3] == 0)
    last--;
  if (first > last)
    return FALSE;

  /* A quarter of an entry to spare, against rounding. */
  *low =
      first > 0 ? nextafterf((first - 0.25 - lookup->bias) / lookup->scale, -INFINITY) : -INFINITY;
  *high = last < lookup->last ? nextafterf((last + 1.25 - lookup->bias) / lookup->scale, INFINITY)
                              : INFINITY;
  return TRUE;
}

void
vlx_palette_visible_values(const VlxPalette *palette, gboolean default_only, float *low,
                           float *high)
{
  const VlxSlot *fallback = &palette->slots[palette->n_slots - 1];
  float from, to;

  *low = INFINITY;
  *high = -INFINITY;
  for (const VlxSlot *slot = default_only ? fallback : palette->slots; slot <= fallback; slot++)
    if ((slot == fallback || slot->value.first != fallback->value.first) &&
        visible_span(palette, &slot->value, &from, &to)) {
      *low = fminf(*low, from);
      *high = fmaxf(*high, to);
    }
}

/* Sees every block that reaches into @low..@high. */
static void
set_span(VlxVisibility *self, VlxElementType type, gboolean overshoots, float low, float high)
{
  for (guint key = 0; key <= VLX_LAST_KEY; key = next_key(type, key)) {
    float value = vlx_key_value(type, key);
    self->below[VLX_LAST_KEY - key] = value > high && (key > 0 || !overshoots);
    self->through[key] = value >= low || (key == VLX_LAST_KEY && overshoots);
  }
}

static void
set_default_row(VlxVisibility *self, const VlxPalette *palette, VlxElementType type,
                gboolean overshoots)
{
  const VlxLookup *lookup = &palette->slots[palette->n_slots - 1].value;
  guint32 entry = lookup->first, seen = 0;

  for (guint key = 0; key <= VLX_LAST_KEY; key = next_key(type, key)) {
    float value = key == VLX_LAST_KEY && overshoots ? G_MAXFLOAT : vlx_key_value(type, key);
    for (guint32 end = vlx_lookup(lookup, CLAMP(value, -G_MAXFLOAT, G_MAXFLOAT)); entry < end;
         entry++)
      seen += palette->entries[entry][3] != 0;
    self->below[VLX_LAST_KEY - key] = key == 0 && overshoots ? 0 : seen;
    self->through[key] = seen + (palette->entries[entry][3] != 0);
  }
}

static void
set_labels(VlxVisibility *self, const VlxPreparedVolume *volume)
{
  const VlxPalette *palette = volume->palette;
  const VlxSlot *fallback = &palette->slots[palette->n_slots - 1];
  guint32 defaults = 0, own_rows = 0;

  self->n_slots = palette->n_slots - 1;
  self->slots = g_new0(struct VlxSlotSight, palette->n_slots);
  for (guint32 i = 0; i < self->n_slots; i++) {
    const VlxLookup *lookup = &palette->slots[i].value;
    float low, high;
    if (volume->scalars && lookup->first == fallback->value.first) {
      defaults++;
    } else if (visible_span(palette, lookup, &low, &high)) {
      VlxRange keys = {VLX_LAST_KEY - vlx_value_key(volume->voxels->type, low, FALSE),
                       vlx_value_key(volume->voxels->type, high, TRUE)};
      self->slots[i].keys = keys;
      self->own_keys = vlx_range_join(self->own_keys, keys);
      own_rows++;
    }
    self->slots[i + 1].defaults = defaults;
    self->slots[i + 1].own_rows = own_rows;
  }
}

/* In units of contrast. */
static float
extinction_of(const VlxVisibility *self, const float entry[4])
{
  return MIN(entry[3] * (float)-G_LN2 / self->contrast_unit, 1e6F);
}

/* Where one entry is visible and the other is not, lies an edge that must be sampled in full. */
static float
contrast_between(const VlxVisibility *self, const float a[4], const float b[4])
{
  float from = extinction_of(self, a), to = extinction_of(self, b), most = fabsf(to - from);

  if ((a[3] == 0) != (b[3] == 0))
    return VLX_CONTRAST_UNBOUNDED;
  for (int c = 0; c < 3; c++) {
    float emitted = fabsf(to * b[c] - from * a[c]);
    most = MAX(most, emitted);
  }
  return MIN(most, VLX_CONTRAST_UNBOUNDED);
}

/* Shading can turn any colour into any other, so there a sample's whole extinction counts too. */
static void
set_variation(VlxVisibility *self, const VlxPreparedVolume *volume, gboolean overshoots)
{
  const VlxPalette *palette = volume->palette;
  const VlxLookup *lookup = &palette->slots[palette->n_slots - 1].value;
  VlxElementType type = volume->voxels->type;
  guint32 entry = lookup->first;
  gint32 to_low = 0, to_high = 0;
  double variation = 0;

  for (guint key = 0; key <= VLX_LAST_KEY; key = next_key(type, key)) {
    float value = key == VLX_LAST_KEY && overshoots ? G_MAXFLOAT : vlx_key_value(type, key);
    guint32 end = vlx_lookup(lookup, CLAMP(value, -G_MAXFLOAT, G_MAXFLOAT));
    if (key == 0 || entry < end) {
      for (; entry < end; entry++)
        variation += contrast_between(self, palette->entries[entry], palette->entries[entry + 1]);
      float whole = volume->shaded ? extinction_of(self, palette->entries[entry]) : 0;
      to_high = variation * VLX_CONTRAST_PARTS;
      to_low = to_high - (gint32)(MIN(whole, VLX_CONTRAST_UNBOUNDED) * VLX_CONTRAST_PARTS);
    }
    self->variation_to_low[VLX_LAST_KEY - key] = to_low;
    self->variation_to_high[key] = to_high;
  }
  if (overshoots)
    self->variation_to_low[VLX_LAST_KEY] = -VLX_CONTRAST_UNBOUNDED * VLX_CONTRAST_PARTS;
}

static void
set_densest(VlxVisibility *self, const VlxPreparedVolume *volume)
{
  const VlxPalette *palette = volume->palette;
  const VlxSlot *fallback = &palette->slots[palette->n_slots - 1];
  VlxElementType type = volume->voxels->type;
  guint8 densest = 0;

  memset(self->densest, 0, sizeof self->densest);
  for (const VlxSlot *slot = palette->slots; slot <= fallback; slot++) {
    const VlxLookup *row = &slot->value;
    guint most = 0;
    for (guint i = 0; i <= row->last && (slot == fallback || row->first != fallback->value.first);
         i++) {
      float extinction = extinction_of(self, palette->entries[(gsize)row->first + i]);
      if (extinction < most || most == VLX_CONTRAST_UNBOUNDED)
        continue;
      guint key =
          i > 0 ? held_key(type, vlx_value_key(type, (i - row->bias) / row->scale, FALSE)) : 0;
      most = MIN((guint)extinction + 1, VLX_CONTRAST_UNBOUNDED);
      self->densest[key] = MAX(self->densest[key], most);
    }
  }
  for (guint key = 0; key <= VLX_LAST_KEY; key = next_key(type, key))
    self->densest[key] = densest = MAX(densest, self->densest[key]);
}

/* Only where extinction and colour follow from the value and the label alone. */
static void
set_contrast(VlxVisibility *self, const VlxPreparedVolume *volume, gboolean overshoots)
{
  self->contrast_unit = CONTRAST_UNIT / vlx_mean_voxel_side(volume->voxels);
  self->bounds_contrast =
      volume->scalars && volume->palette->optical && !volume->non_finite && !volume->pre_integrated;
  if (self->bounds_contrast)
    set_variation(self, volume, overshoots);
  if (self->bounds_contrast && volume->labels != NULL)
    set_densest(self, volume);
}

void
vlx_visibility_set(VlxVisibility *self, const VlxPreparedVolume *volume)
{
  VlxBlendMode mode = volume->settings->blend_mode;
  VlxElementType type = volume->voxels->type;
  /* The cubic filter can go past an integer type's range, which its end keys then stand for. */
  gboolean overshoots = volume->settings->filter == VLX_FILTER_CUBIC;
  float low, high;

  vlx_visibility_clear(self);
  set_contrast(self, volume, overshoots);
  if (volume->direct) {
    set_span(self, type, overshoots, G_MINFLOAT, INFINITY);
  } else if (vlx_blend_reduces_values(mode)) {
    /* An unseen value still matters if it can beat a visible one. */
    vlx_palette_visible_values(volume->palette, FALSE, &low, &high);
    if ((mode == VLX_BLEND_MODE_MAXIMUM) == (volume->voxels->scale >= 0))
      set_span(self, type, overshoots, low, INFINITY);
    else
      set_span(self, type, overshoots, -INFINITY, high);
  } else {
    if (volume->scalars)
      set_default_row(self, volume->palette, type, overshoots);
    if (volume->labels != NULL)
      set_labels(self, volume);
  }
}

void
vlx_visibility_clear(VlxVisibility *self)
{
  g_clear_pointer(&self->slots, g_free);
  self->own_keys = (VlxRange){0, 0};
}
