/* Fills in what the files leave open: their padding, and the gaps between uneven slices. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "vlx-parallel-private.h"

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

void
vlx_dicom_put(VlxElementType type, gpointer data, gsize index, double value)
{
  value = type == VLX_ELEMENT_TYPE_FLOAT32 ? value : rint(value);
  switch (type) {
#define PUT(tag, T)                \
  case tag:                        \
    ((T *)data)[index] = (T)value; \
    break;
    VLX_FOR_ELEMENT_TYPES(PUT)
#undef PUT
  }
}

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

/* The loops compare in the voxels' own type, and have no branches, so that they vectorise. */
#define DEFINE_LOOPS(tag, T)                                                               \
  static Survey survey_##tag(const T *values, gsize count, T low, T high, T bottom, T top) \
  {                                                                                        \
    T least = top, greatest = bottom, padded = 0;                                          \
    for (gsize i = 0; i < count; i++) {                                                    \
      T value = values[i];                                                                 \
      int is_padding = !((value < low) | (value > high));                                  \
      T for_least = is_padding ? top : value, for_greatest = is_padding ? bottom : value;  \
      least = MIN(least, for_least);                                                       \
      greatest = MAX(greatest, for_greatest);                                              \
      padded = MAX(padded, (T)is_padding);                                                 \
    }                                                                                      \
    return (Survey){least, greatest, padded > 0};                                          \
  }                                                                                        \
                                                                                           \
  static void fill_##tag(T values[], gsize count, T low, T high, T filler)                 \
  {                                                                                        \
    for (gsize i = 0; i < count; i++)                                                      \
      values[i] = (values[i] < low) | (values[i] > high) ? values[i] : filler;             \
  }
VLX_FOR_ELEMENT_TYPES(DEFINE_LOOPS)

static const double limits[][2] = {
    [VLX_ELEMENT_TYPE_UINT8] = {0, G_MAXUINT8},
    [VLX_ELEMENT_TYPE_INT8] = {G_MININT8, G_MAXINT8},
    [VLX_ELEMENT_TYPE_UINT16] = {0, G_MAXUINT16},
    [VLX_ELEMENT_TYPE_INT16] = {G_MININT16, G_MAXINT16},
    [VLX_ELEMENT_TYPE_UINT32] = {0, G_MAXUINT32},
    [VLX_ELEMENT_TYPE_INT32] = {G_MININT32, G_MAXINT32},
    [VLX_ELEMENT_TYPE_FLOAT32] = {-FLT_MAX, FLT_MAX},
};

/* The values that are padding in slice @z, as its type can hold them. Where no number is, the ends
 * are crossed; NAN is then still padding. */
static void
find_range(const Padding *self, gsize z, double range[2])
{
  const double *padding = SLICE(self->slices, z)->file->padding, *ends = limits[self->load->type];
  gboolean any = !self->marked && padding[0] <= ends[1] && padding[1] >= ends[0];

  range[0] = any ? MAX(padding[0], ends[0]) : ends[1];
  range[1] = any ? MIN(padding[1], ends[1]) : ends[0];
}

static void
survey_slice(gsize z, guint worker, gpointer data)
{
  const Padding *self = data;
  const VlxLoad *load = self->load;
  gconstpointer values = load->data + z * vlx_load_slice_bytes(load);
  double range[2];

  find_range(self, z, range);
  switch (load->type) {
#define SURVEY(tag, T)                                                                         \
  case tag:                                                                                    \
    self->surveys[z] = survey_##tag(values, load->size[0] * load->size[1], range[0], range[1], \
                                    limits[tag][0], limits[tag][1]);                           \
    break;
    VLX_FOR_ELEMENT_TYPES(SURVEY)
#undef SURVEY
  }
}

static void
fill_slice(gsize z, guint worker, gpointer data)
{
  const Padding *self = data;
  const VlxLoad *load = self->load;
  gpointer values = load->data + z * vlx_load_slice_bytes(load);
  double range[2];

  if (!self->surveys[z].padded)
    return;
  find_range(self, z, range);
  switch (load->type) {
#define FILL(tag, T)                                                                     \
  case tag:                                                                              \
    fill_##tag(values, load->size[0] * load->size[1], range[0], range[1], self->filler); \
    break;
    VLX_FOR_ELEMENT_TYPES(FILL)
#undef FILL
  }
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
  /* With a single value beside the padding, as in a mask, nothing would be left to see. And what
   * lies among the image's own values is no padding, though some CT claims that of water. */
  const double *range = SLICE(slices, 0)->file->padding;
  if (!marked && (least >= greatest || (least < range[0] && range[1] < greatest)))
    return;
  self.filler = least >= greatest                                       ? 0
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
    vlx_dicom_put(load->type, out, i,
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
