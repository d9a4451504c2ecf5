/* Fills in what the files leave open: their padding, and the gaps between uneven slices. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-parallel-private.h"

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

/* What one slice holds. */
typedef struct {
  double least, greatest; /* of what is not padding */
  gboolean padded;
} Survey;

typedef struct {
  const VlxLoad *load;
  GPtrArray *slices;
  gboolean marked;
  Survey *surveys;
  double filler;
} Padding;

/* CT, which most often has padding, has 16 bits. Its loops work on masks so that they vectorise,
 * and take unsigned values as signed ones by adding a bias. */
typedef struct {
  gint16 *values;
  gsize count;
  gint16 bias, low, high;
} Words;

static gboolean
get_words(const Padding *self, gsize z, Words *words)
{
  const VlxLoad *load = self->load;
  const double *range = SLICE(self->slices, z)->file->padding;
  gint16 bias = load->type == VLX_ELEMENT_TYPE_UINT16 ? G_MININT16 : 0;

  if (vlx_element_size(load->type) != 2 || isnan(range[0]))
    return FALSE;
  *words = (Words){(gint16 *)(load->data + z * vlx_load_slice_bytes(load)),
                   load->size[0] * load->size[1], bias, (gint16)(range[0] + bias),
                   (gint16)(range[1] + bias)};
  return TRUE;
}

static Survey
survey_words(Words words)
{
  gint16 least = G_MAXINT16, greatest = G_MININT16, all_real = -1;

  for (gsize i = 0; i < words.count; i++) {
    gint16 value = (gint16)(words.values[i] ^ words.bias);
    gint16 real = (gint16) - ((value < words.low) | (value > words.high));
    gint16 for_least = (gint16)((value & real) | (G_MAXINT16 & ~real));
    gint16 for_greatest = (gint16)((value & real) | (G_MININT16 & ~real));
    least = MIN(least, for_least);
    greatest = MAX(greatest, for_greatest);
    all_real = (gint16)(all_real & real);
  }
  return (Survey){least - words.bias, greatest - words.bias, all_real == 0};
}

static void
fill_words(Words words, gint16 filler)
{
  for (gsize i = 0; i < words.count; i++) {
    gint16 value = (gint16)(words.values[i] ^ words.bias);
    gint16 real = (gint16) - ((value < words.low) | (value > words.high));
    words.values[i] = (gint16)(((value & real) | (filler & ~real)) ^ words.bias);
  }
}

static gboolean
is_padding(const Padding *self, gsize z, double value)
{
  const double *range = SLICE(self->slices, z)->file->padding;

  return self->marked ? isnan(value) : value >= range[0] && value <= range[1];
}

static void
survey_slice(gsize z, guint worker, gpointer data)
{
  const Padding *self = data;
  const VlxLoad *load = self->load;
  gsize count = load->size[0] * load->size[1];
  Survey survey = {INFINITY, -INFINITY};
  Words words;

  if (get_words(self, z, &words)) {
    self->surveys[z] = survey_words(words);
    return;
  }
  for (gsize i = z * count; i < (z + 1) * count; i++) {
    double value = vlx_element_get(load->type, load->data, i);
    if (is_padding(self, z, value))
      survey.padded = TRUE;
    else if (isfinite(value))
      survey = (Survey){MIN(survey.least, value), MAX(survey.greatest, value), survey.padded};
  }
  self->surveys[z] = survey;
}

static void
fill_slice(gsize z, guint worker, gpointer data)
{
  const Padding *self = data;
  const VlxLoad *load = self->load;
  gsize count = load->size[0] * load->size[1];
  Words words;

  if (!self->surveys[z].padded)
    return;
  if (get_words(self, z, &words)) {
    fill_words(words, (gint16)(self->filler + words.bias));
    return;
  }
  for (gsize i = z * count; i < (z + 1) * count; i++)
    if (is_padding(self, z, vlx_element_get(load->type, load->data, i)))
      vlx_element_store(load->type, load->data, i, self->filler);
}

void
vlx_dicom_fill_padding(GPtrArray *slices, gboolean marked, VlxLoad *load)
{
  g_autofree Survey *surveys = g_new(Survey, slices->len);
  Padding self = {load, slices, marked, surveys};
  double least = INFINITY, greatest = -INFINITY;

  vlx_parallel_for(slices->len, survey_slice, &self);
  for (guint z = 0; z < slices->len; z++) {
    least = MIN(least, surveys[z].least);
    greatest = MAX(greatest, surveys[z].greatest);
  }
  /* Nothing would be left to see of a mask. And what lies among the image's own values is no
   * padding, though some CT claims that of water. */
  const double *range = SLICE(slices, 0)->file->padding;
  gboolean is_mask = range[1] == 0 && least == greatest && (least == 1 || least == G_MAXUINT8);
  if (!marked && (least > greatest || is_mask || (least < range[0] && range[1] < greatest)))
    return;
  self.filler = least > greatest                                        ? 0
                : SLICE(slices, 0)->file->inverted != (load->scale < 0) ? greatest
                                                                        : least;
  vlx_parallel_for(slices->len, fill_slice, &self);
}

typedef struct {
  const VlxLoad *load;
  GPtrArray *slices;
  const guint8 *measured;
} Resampling;

static void
resample_slice(gsize z, guint worker, gpointer data)
{
  const Resampling *self = data;
  const VlxLoad *load = self->load;
  GPtrArray *slices = self->slices;
  gsize bytes = vlx_load_slice_bytes(load), above = 1;
  double bottom = SLICE(slices, 0)->height,
         height =
             bottom + (SLICE(slices, slices->len - 1)->height - bottom) * z / (load->size[2] - 1);

  while (above + 1 < slices->len && SLICE(slices, above)->height < height)
    above++;

  double low = SLICE(slices, above - 1)->height,
         t = CLAMP((height - low) / (SLICE(slices, above)->height - low), 0, 1);
  const guint8 *lower = self->measured + (above - 1) * bytes, *upper = lower + bytes;
  guint8 *out = load->data + z * bytes;
  if (t < 1e-4 || t > 1 - 1e-4) {
    memcpy(out, t < 0.5 ? lower : upper, bytes);
    return;
  }
  for (gsize i = 0; i < bytes / vlx_element_size(load->type); i++)
    vlx_element_store(load->type, out, i,
                      (1 - t) * vlx_element_get(load->type, lower, i) +
                          t * vlx_element_get(load->type, upper, i));
}

gboolean
vlx_dicom_resample(GPtrArray *slices, guint64 count, VlxLoad *load, GError **error)
{
  g_autofree guint8 *measured = g_steal_pointer(&load->data);
  Resampling resampling = {load, slices, measured};

  load->size[2] = count;
  if (!vlx_load_allocate(load, load->sample, FALSE, error))
    return FALSE;
  vlx_parallel_for(count, resample_slice, &resampling);
  return TRUE;
}
