/* MINC's real values. The integers' valid range stands for image-min to image-max, which may differ
 * from slice to slice and from frame to frame. Floats are real values already. */
#include "io/volume/minc/vlx-minc-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

#define MAX_RANGES (1 << 24)

typedef struct {
  double scale, offset;
} Line;

typedef struct {
  double valid[2];
  gboolean clips;              /* the valid range is not the whole type's */
  gsize strides[VLX_MAX_AXES]; /* in `lines`, for each axis of the layout */
  gsize n_lines;               /* 0 if one serves for all, as the buffer's own scale */
  Line lines[];
} Scaling;

#define DEFINE_LOOPS(tag, T)                                                            \
  VLX_VECTORISED static void clip_##T(T values[], gsize count, T low, T high)           \
  {                                                                                     \
    for (gsize i = 0; i < count; i++)                                                   \
      values[i] = CLAMP(values[i], low, high);                                          \
  }                                                                                     \
  VLX_VECTORISED static void scale_##T(const T *in, float *out, gsize count, Line line) \
  {                                                                                     \
    for (gsize i = 0; i < count; i++)                                                   \
      out[i] = (float)(in[i] * line.scale + line.offset);                               \
  }
VLX_FOR_ELEMENT_TYPES(DEFINE_LOOPS)

static void
clip(const Scaling *self, VlxLoad *load)
{
  gsize count = load->size[0] * load->size[1] * load->size[2] * load->components;

  switch (load->type) {
#define CLIP(tag, T)                                                        \
  case tag:                                                                 \
    clip_##T((T *)load->data, count, (T)self->valid[0], (T)self->valid[1]); \
    break;
    VLX_FOR_ELEMENT_TYPES(CLIP)
  }
}

static void
scale_run(VlxElementType type, const guint8 *in, float *out, gsize first, gsize count, Line line)
{
  switch (type) {
#define SCALE(tag, T)                                           \
  case tag:                                                     \
    scale_##T((const T *)in + first, out + first, count, line); \
    break;
    VLX_FOR_ELEMENT_TYPES(SCALE)
  }
}

typedef struct {
  const Line *lines; /* those of the frame */
  gsize strides[3];
  guint8 *stored;
  VlxElementType type;
  VlxLoad *load;
} Frame;

static void
scale_slice(gsize z, guint worker, gpointer data)
{
  const Frame *self = data;
  const VlxLoad *load = self->load;
  gsize voxels = self->strides[0] == 0 ? load->size[0] : 1, run = voxels * load->components;
  gsize done = z * load->size[1] * load->size[0] * load->components;

  for (gsize y = 0; y < load->size[1]; y++)
    for (gsize x = 0; x < load->size[0]; x += voxels, done += run)
      scale_run(self->type, self->stored, (float *)load->data, done, run,
                self->lines[x * self->strides[0] + y * self->strides[1] + z * self->strides[2]]);
}

static gboolean
apply_scaling(const VlxLayout *layout, const VlxExtent *extent, VlxLoad *load, GError **error)
{
  const Scaling *self = g_bytes_get_data(layout->details, NULL);
  Frame frame = {self->lines, .stored = load->data, .type = load->type, .load = load};

  if (self->clips)
    clip(self, load);
  if (self->n_lines == 0)
    return TRUE;
  for (guint i = 0; i < layout->n_axes; i++)
    if (layout->axes[i].role <= VLX_AXIS_Z)
      frame.strides[layout->axes[i].role] = self->strides[i];
    else if (!vlx_layout_keeps(layout, i))
      frame.lines += extent->pick[i] * self->strides[i];

  load->data = NULL;

  gboolean ok = vlx_load_allocate(load, VLX_SAMPLE_FLOAT32, FALSE, error);
  if (ok)
    vlx_parallel_for(load->size[2], scale_slice, &frame);
  g_free(frame.stored);
  return ok;
}

static gboolean
find_valid_range(VlxMinc *minc, VlxSample sample, Scaling *self, GError **error)
{
  int bits = 8 * (int)vlx_sample_size(sample);
  gboolean is_signed =
      sample == VLX_SAMPLE_INT8 || sample == VLX_SAMPLE_INT16 || sample == VLX_SAMPLE_INT32;
  double least = is_signed ? -ldexp(1, bits - 1) : 0, greatest = least + ldexp(1, bits) - 1;
  double given[2] = {least, greatest};

  if (!vlx_header_get_numbers(minc->fields, "image:valid_min", &given[0], 1, error) ||
      !vlx_header_get_numbers(minc->fields, "image:valid_max", &given[1], 1, error) ||
      !vlx_header_get_numbers(minc->fields, "image:valid_range", given, 2, error))
    return FALSE;

  /* A range that was stored as floats may have been rounded past the type's. */
  double low = fmin(given[0], given[1]), high = fmax(given[0], given[1]);
  if (!(low >= least && high <= greatest + 1))
    return vlx_fail(error, CORRUPT, _("The valid range, %g to %g, does not fit the image's type"),
                    given[0], given[1]);
  self->valid[0] = fmin(low, greatest);
  self->valid[1] = fmin(high, greatest);
  self->clips = low > least || high < greatest;
  return TRUE;
}

/* Gives the number of ranges, or 0. Each of their dimensions must be one of the image's. */
static gsize
find_strides(VlxMinc *minc, GStrv image_names, const VlxLayout *layout, Scaling *self,
             GError **error)
{
  guint64 sizes[VLX_MAX_AXES], count = 1;
  g_auto(GStrv) names = vlx_minc_get_dimensions(minc, "image-max", sizes, error);
  gboolean fits = g_strcmp0(vlx_header_get(minc->fields, "image-min:sizes"),
                            vlx_header_get(minc->fields, "image-max:sizes")) == 0;

  if (names == NULL)
    return 0;
  for (guint i = g_strv_length(names); fits && i-- > 0;) {
    guint axis = 0;
    while (axis < layout->n_axes && !g_str_equal(image_names[layout->n_axes - 1 - axis], names[i]))
      axis++;
    fits = axis < layout->n_axes && layout->axes[axis].size == sizes[i] &&
           layout->axes[axis].role != VLX_AXIS_COMPONENT && self->strides[axis] == 0 &&
           sizes[i] <= MAX_RANGES / count;
    if (fits) {
      self->strides[axis] = count;
      count *= sizes[i];
    }
  }
  if (!fits)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                        _("The dimensions of image-min and image-max do not fit the image's"));
  return fits ? count : 0;
}

/* With neither variable, the range is 0 to 1. */
static gboolean
read_lines(VlxMinc *minc, Scaling *self, GError **error)
{
  g_autofree double *low = vlx_try_alloc(self->n_lines, 2 * sizeof(double), error);
  if (low == NULL)
    return FALSE;

  double *high = low + self->n_lines, span = self->valid[1] - self->valid[0];
  high[0] = 1;
  if (vlx_header_get(minc->fields, "image-max:sizes") != NULL &&
      !(minc->read_doubles(minc, "image-min", low, self->n_lines, error) &&
        minc->read_doubles(minc, "image-max", high, self->n_lines, error)))
    return FALSE;
  for (gsize i = 0; i < self->n_lines; i++) {
    if (!(fabs(low[i]) <= G_MAXFLOAT / 2 && fabs(high[i]) <= G_MAXFLOAT / 2))
      return vlx_fail(error, CORRUPT, _("The scale or the offset of the values is out of range"));
    self->lines[i].scale = span >= 1 ? (high[i] - low[i]) / span : 0;
    self->lines[i].offset = low[i] - self->valid[0] * self->lines[i].scale;
  }
  return TRUE;
}

/* A scale of 0 is left to the voxels, since NIfTI could not hold it. */
static gboolean
is_one_line(const Scaling *self)
{
  for (gsize i = 1; i < self->n_lines; i++)
    if (self->lines[i].scale != self->lines[0].scale ||
        self->lines[i].offset != self->lines[0].offset)
      return FALSE;
  return self->lines[0].scale != 0;
}

gboolean
vlx_minc_describe_scaling(VlxMinc *minc, GStrv names, VlxLayout *layout, VlxLoad *load,
                          GError **error)
{
  Scaling head = {0};

  if (layout->sample >= VLX_SAMPLE_FLOAT32 || vlx_header_get(minc->fields, "image:labels") != NULL)
    return TRUE;
  /* Ranges that name no dimensions are over the image's slowest ones. */
  if (vlx_header_get(minc->fields, "image-max:dimorder") == NULL)
    vlx_header_add(minc->fields, "image-max:dimorder",
                   vlx_header_get(minc->fields, "image:dimorder"));
  if (!find_valid_range(minc, layout->sample, &head, error) ||
      (head.n_lines = find_strides(minc, names, layout, &head, error)) == 0)
    return FALSE;

  gsize size = sizeof head + head.n_lines * sizeof(Line);
  Scaling *self = vlx_try_alloc(size, 1, error);
  if (self == NULL)
    return FALSE;
  *self = head;
  layout->details = g_bytes_new_take(self, size);
  layout->finish = apply_scaling;
  if (!read_lines(minc, self, error))
    return FALSE;
  if (is_one_line(self)) {
    load->scale = self->lines[0].scale;
    load->offset = self->lines[0].offset;
    self->n_lines = 0;
  }
  return TRUE;
}
