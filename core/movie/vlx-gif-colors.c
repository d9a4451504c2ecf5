/* The palette comes from splitting the colours, always the cluster with the greatest variance, and
 * then a few rounds of k-means. A movie with few enough colours, as grey slices have, keeps them
 * all exactly, and the commonest colour, which is the background, is always kept.
 *
 * Dithering is ordered: each colour is a mix of two entries, and a Bayer matrix picks between them.
 * Unlike error diffusion, that leaves what does not move the same in every frame. */
#include "movie/vlx-gif-colors-private.h"

#include "base/vlx-math-private.h"
#include "base/vlx-memory-private.h"

#define ALL_COLORS (1 << 24)
#define MOST_SHADES 60000 /* that the palette is chosen from */
#define K_MEANS_ROUNDS 4
#define MIX_LEVELS 64
#define GRAIN_COST 0.05F /* of mixing entries that lie apart, beside missing the colour */
#define IS_KNOWN (1U << 31)

typedef struct {
  float rgb[3], weight;
} Shade;

typedef struct {
  Shade *shades;
  guint count;
  float mean[3];
  double variance; /* weighted, and summed over the shades */
  int axis;        /* along which it is greatest */
} Cluster;

static inline guint32
pack(const guint8 *rgb)
{
  return (guint32)rgb[0] << 16 | (guint32)rgb[1] << 8 | rgb[2];
}

static inline gboolean
is_clear(const guint8 *rgba)
{
  return rgba[3] < 128;
}

gboolean
vlx_gif_colors_init(VlxGifColors *self, GError **error)
{
  self->distinct = g_array_new(FALSE, FALSE, sizeof(guint32));
  self->table = vlx_try_alloc(ALL_COLORS, sizeof *self->table, error);
  return self->table != NULL;
}

void
vlx_gif_colors_clear(VlxGifColors *self)
{
  g_clear_pointer(&self->distinct, g_array_unref);
  g_clear_pointer(&self->table, g_free);
}

void
vlx_gif_colors_count(VlxGifColors *self, const guint8 (*pixels)[4], gsize count)
{
  for (gsize i = 0; i < count; i++) {
    guint32 color = pack(pixels[i]);
    if (is_clear(pixels[i])) {
      self->has_transparency = TRUE;
      continue;
    }
    if (self->table[color] == 0)
      g_array_append_val(self->distinct, color);
    self->table[color] += self->table[color] < G_MAXUINT32;
  }
}

static Cluster
describe(Shade *shades, guint count)
{
  Cluster self = {shades, count};
  double weight = 0, sums[3] = {0}, squares[3] = {0}, most = -1;

  for (guint i = 0; i < count; i++) {
    weight += shades[i].weight;
    for (int c = 0; c < 3; c++) {
      sums[c] += (double)shades[i].weight * shades[i].rgb[c];
      squares[c] += (double)shades[i].weight * shades[i].rgb[c] * shades[i].rgb[c];
    }
  }
  for (int c = 0; c < 3 && count > 0; c++) {
    double variance = count > 1 ? squares[c] - sums[c] * sums[c] / weight : 0;
    self.mean[c] = (float)(sums[c] / weight);
    self.variance += variance;
    self.axis = variance > most ? c : self.axis;
    most = fmax(most, variance);
  }
  return self;
}

/* Leaves the lower half in @self, and returns the upper. */
static Cluster
split(Cluster *self)
{
  guint lower = 0;

  for (guint i = 0; i < self->count; i++)
    if (self->shades[i].rgb[self->axis] <= self->mean[self->axis]) {
      Shade shade = self->shades[i];
      self->shades[i] = self->shades[lower];
      self->shades[lower++] = shade;
    }
  lower = CLAMP(lower, 1, self->count - 1);

  Cluster upper = describe(self->shades + lower, self->count - lower);
  *self = describe(self->shades, lower);
  return upper;
}

static void
set_entry(VlxGifColors *self, guint index, const float rgb[3])
{
  for (int c = 0; c < 3; c++)
    self->palette[index][c] = vlx_to_byte(rgb[c]);
}

/* Fills the palette after its first entry. */
static void
split_into_entries(VlxGifColors *self, Shade *shades, guint count, guint room)
{
  Cluster clusters[VLX_GIF_COLORS] = {describe(shades, count)};
  guint n_clusters = 1;

  while (n_clusters < MIN(room, count)) {
    Cluster *widest = NULL;
    for (guint i = 0; i < n_clusters; i++)
      if (clusters[i].count > 1 && (widest == NULL || clusters[i].variance > widest->variance))
        widest = &clusters[i];
    if (widest == NULL)
      break;
    clusters[n_clusters++] = split(widest);
  }
  for (guint i = 0; i < n_clusters; i++)
    set_entry(self, self->size++, clusters[i].mean);
}

static guint
find_nearest(const VlxGifColors *self, const guint8 rgb[3])
{
  int least = G_MAXINT;

  /* The index rides in the low byte, so that the loop has no branch. */
  for (guint i = 0; i < self->size; i++) {
    int r = rgb[0] - self->palette[i][0], g = rgb[1] - self->palette[i][1];
    int b = rgb[2] - self->palette[i][2], key = (r * r + g * g + b * b) << 8 | (int)i;
    least = MIN(least, key);
  }
  return least & 255;
}

static void
move_entries_to_means(VlxGifColors *self, const Shade *shades, guint count)
{
  Shade sums[VLX_GIF_COLORS] = {0};

  for (guint i = 0; i < count; i++) {
    const float *rgb = shades[i].rgb;
    Shade *sum = &sums[find_nearest(self, (guint8[]){rgb[0], rgb[1], rgb[2]})];
    sum->weight += shades[i].weight;
    for (int c = 0; c < 3; c++)
      sum->rgb[c] += shades[i].weight * rgb[c];
  }
  for (guint i = 1; i < self->size; i++)
    if (sums[i].weight > 0)
      set_entry(self, i,
                (float[]){sums[i].rgb[0] / sums[i].weight, sums[i].rgb[1] / sums[i].weight,
                          sums[i].rgb[2] / sums[i].weight});
}

/* The root gives small things, such as a label or a line, their say. */
static Shade
shade_of(const VlxGifColors *self, guint32 color)
{
  return (Shade){{color >> 16, color >> 8 & 255, color & 255}, sqrtf((float)self->table[color])};
}

void
vlx_gif_colors_choose(VlxGifColors *self)
{
  const guint32 *colors = (gconstpointer)self->distinct->data;
  guint n_colors = self->distinct->len, stride = n_colors / MOST_SHADES + 1, count = 0;
  g_autofree Shade *shades = g_new(Shade, n_colors / stride + 1);
  guint32 commonest = n_colors > 0 ? colors[0] : 0;

  for (guint i = 0; i < n_colors; i++)
    commonest = self->table[colors[i]] > self->table[commonest] ? colors[i] : commonest;
  for (guint i = 0; i < n_colors; i += stride)
    if (colors[i] != commonest)
      shades[count++] = shade_of(self, colors[i]);

  set_entry(self, self->size++, shade_of(self, commonest).rgb);
  if (count > 0)
    split_into_entries(self, shades, count, VLX_GIF_COLORS - 1 - self->has_transparency);
  for (int round = 0; round < K_MEANS_ROUNDS; round++)
    move_entries_to_means(self, shades, count);
  for (guint i = 0; i < n_colors; i++)
    self->table[colors[i]] = 0;
}

/* The nearest entry, the one that best mixes with it, and that one's share, a byte for each. */
static guint32
plan_mix(const VlxGifColors *self, const guint8 rgb[3])
{
  guint first = find_nearest(self, rgb), second = first;
  const guint8 *base = self->palette[first];
  const int miss[3] = {rgb[0] - base[0], rgb[1] - base[1], rgb[2] - base[2]};
  float most_gain = 0, best_share = 0;

  for (guint i = 0; i < self->size; i++) {
    const guint8 *other = self->palette[i];
    int r = other[0] - base[0], g = other[1] - base[1], b = other[2] - base[2];
    int toward = r * miss[0] + g * miss[1] + b * miss[2], apart = r * r + g * g + b * b;
    if (toward <= 0)
      continue;

    float share = (float)toward / (float)apart;
    float gain = share * ((float)toward - GRAIN_COST * (1 - share) * (float)apart);
    if (gain > most_gain) {
      most_gain = gain;
      best_share = share;
      second = i;
    }
  }
  return IS_KNOWN | (guint32)lroundf(best_share * MIX_LEVELS) << 16 | second << 8 | first;
}

/* From 0 to 63: the bits of x ^ y and of y, interleaved and reversed. */
static guint
bayer_level(guint x, guint y)
{
  guint level = 0;

  for (int bit = 0; bit < 3; bit++)
    level = level << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return level;
}

void
vlx_gif_colors_map(VlxGifColors *self, const guint8 (*pixels)[4], guint width, guint height,
                   guint8 *indices)
{
  for (guint y = 0; y < height; y++) {
    guint levels[8];
    for (guint x = 0; x < 8; x++)
      levels[x] = bayer_level(x, y);

    for (guint x = 0; x < width; x++, pixels++, indices++) {
      guint32 *mix = &self->table[pack(*pixels)];
      if (is_clear(*pixels)) {
        *indices = VLX_GIF_COLORS - 1;
        continue;
      }
      if (*mix == 0)
        *mix = plan_mix(self, *pixels);
      *indices = (*mix >> 16 & 255) > levels[x % 8] ? *mix >> 8 : *mix;
    }
  }
}
