/* The picture is made in tiles, which the threads share out. Each row of a tile is a span: every
 * volume is read along it and painted over the ones before, and then the labels are. */
#include "slice/vlx-reslice-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "classify/colormap/vlx-colormap-private.h"
#include "slice/vlx-label-layer-private.h"
#include "slice/vlx-sampler-private.h"

#define TILE_ROWS 32

/* A tile's labels are read with a margin, in which its outlines look for other labels. */
G_STATIC_ASSERT(VLX_SPAN + 2 * VLX_RESLICE_MARGIN <= VLX_SPAN_MOST_READ);
#define SLOTS_STRIDE (VLX_SPAN_MOST_READ + VLX_SPAN_SLACK)
#define SLOTS_SIZE ((gsize)SLOTS_STRIDE * (TILE_ROWS + 2 * VLX_RESLICE_MARGIN))

typedef struct {
  VlxSampler samplers[4];
  guint n_samplers; /* 1 for values, or 3 or 4 for colours */
  VlxSpanPaint paint;
  float (*colormap)[4];
  gboolean is_opaque_gray;
  gboolean is_image; /* one of the settings' */
} ValueLayer;

typedef struct {
  const VlxReslice *settings;
  const VlxSpanFuncs *funcs;
  GArray *value_layers, *label_layers;
  int margin;
  float *slots; /* SLOTS_SIZE for each worker and label layer */
  float background[4];
  guint8 blank[VLX_SPAN][4]; /* a span of that alone */
  guint8 (*pixels)[4];
  GCancellable *cancellable;
} Work;

static void
store_color(float out[4], VlxColor color)
{
  memcpy(out, (float[]){color.red, color.green, color.blue, color.alpha}, sizeof(float[4]));
}

static float
finite_float(double value)
{
  return CLAMP(value, -G_MAXFLOAT, G_MAXFLOAT);
}

static void
choose_paint(ValueLayer *layer, const VlxSliceLook *look)
{
  VlxColor top = vlx_slice_look_map(look, 1);

  layer->paint = (VlxSpanPaint){
      .level = finite_float(look->level),
      .gain = finite_float(1 / look->window),
      .threshold = finite_float(look->threshold),
      .fade = look->fade > 0 ? finite_float(1 / look->fade) : 0,
      .is_signed = look->colormap == VLX_COLORMAP_SIGNED,
      .adds = look->adds,
      .opacity = look->opacity,
      .color = {top.red, top.green, top.blue},
  };
  if (look->colormap == VLX_COLORMAP_INVERSE_GRAY) {
    layer->paint.gain *= -1;
    layer->paint.color[0] = layer->paint.color[1] = layer->paint.color[2] = 1;
  } else if (look->colormap != VLX_COLORMAP_GRAY && look->colormap != VLX_COLORMAP_COLOR) {
    layer->colormap = g_malloc_n(VLX_SPAN_COLORMAP_SIZE, sizeof *layer->colormap);
    for (int i = 0; i < VLX_SPAN_COLORMAP_SIZE; i++)
      store_color(layer->colormap[i], vlx_slice_look_map(look, i / (VLX_SPAN_COLORMAP_SIZE - 1.0)));
    layer->paint.colormap = (const float(*)[4])layer->colormap;
  }
}

/* As in 3D, integers count up to their type's greatest value, and floats up to 1. */
static double
opaque_value(VlxElementType type)
{
  gboolean is_signed = type == VLX_ELEMENT_TYPE_INT8 || type == VLX_ELEMENT_TYPE_INT16 ||
                       type == VLX_ELEMENT_TYPE_INT32;

  if (type == VLX_ELEMENT_TYPE_FLOAT32)
    return 1;
  return ldexp(1, 8 * (int)vlx_element_size(type) - is_signed) - 1;
}

/* @image may be NULL. */
static void
add_values(Work *work, const VlxVolumeSnapshot *volume, const VlxVoxels *image, VlxFilter filter)
{
  const VlxVoxels *voxels = image != NULL ? image : &volume->values;
  VlxSliceLook look = vlx_slice_look(volume);
  ValueLayer layer = {.n_samplers =
                          vlx_volume_snapshot_holds_colors(volume) ? MIN(voxels->components, 4) : 1,
                      .is_image = image != NULL};

  for (guint c = 0; c < layer.n_samplers; c++)
    layer.samplers[c] =
        vlx_sampler_for_values(work->funcs, voxels, c, image != NULL ? VLX_FILTER_NEAREST : filter);
  layer.samplers[3].source.scale = 1 / opaque_value(voxels->type);
  layer.samplers[3].source.offset = 0;
  choose_paint(&layer, &look);
  layer.is_opaque_gray = layer.n_samplers == 1 && look.colormap == VLX_COLORMAP_GRAY &&
                         look.opacity == 1 && look.threshold == -INFINITY;
  g_array_append_val(work->value_layers, layer);
}

static gboolean
add_labels(Work *work, VlxVolumeSnapshot volume, const VlxVoxels *image, GError **error)
{
  VlxLabelLayer layer;

  if (image != NULL)
    volume.labels = *image;
  if (!vlx_label_layer_init(&layer, &volume, work->settings, work->funcs, error))
    return FALSE;
  layer.is_image = image != NULL;
  vlx_label_layer_set_outline(&layer, work->margin, SLOTS_STRIDE);
  g_array_append_val(work->label_layers, layer);
  return TRUE;
}

/* Where @row lies in one of the settings' images, which has a margin of so many pixels. */
static VlxSliceRow
row_in_image(const VlxReslice *settings, const VlxSliceRow *row, int margin)
{
  int y = (int)(row - settings->rows) - VLX_RESLICE_MARGIN;

  return (VlxSliceRow){row->exists, vlx_vec3(margin, margin + y, 0), vlx_vec3(1, 0, 0)};
}

static gboolean
read_values(const Work *work, const ValueLayer *layer, guint component, const VlxSliceRow *row,
            int left, int count, VlxSpanValues values)
{
  const VlxReslice *settings = work->settings;
  const VlxSampler *sampler = &layer->samplers[component];

  if (layer->is_image) {
    VlxSliceRow own = row_in_image(settings, row, 0);
    return vlx_sampler_read(sampler, &own, left, count, NAN, values);
  }
  if (settings->thickness > 0)
    return vlx_sampler_read_slab(sampler, row, left, count, settings->thickness,
                                 settings->slab_mode, values);
  return vlx_sampler_read(sampler, row, left, count, NAN, values);
}

/* Returns FALSE if the span misses the volume. */
static gboolean
paint_values(const Work *work, const ValueLayer *layer, const VlxSliceRow *row, int left, int count,
             VlxSpanColors *colors)
{
  VlxSpanValues values[4];

  for (guint c = 0; c < layer->n_samplers; c++)
    if (!read_values(work, layer, c, row, left, count, values[c]))
      return FALSE;
  for (gsize i = 0; layer->n_samplers == 3 && i < G_N_ELEMENTS(values[3]); i++)
    values[3][i] = 1;
  if (layer->n_samplers == 1)
    work->funcs->paint_values(&layer->paint, values[0], count, colors);
  else
    work->funcs->paint_rgba(&layer->paint, values, count, colors);
  return TRUE;
}

/* The commonest picture, one scan in grey, needs no blending. Returns FALSE for any other. */
static gboolean
draw_gray_span(const Work *work, const VlxSliceRow *row, int left, int count, guint8 (*pixels)[4])
{
  const ValueLayer *layer = (const ValueLayer *)(gpointer)work->value_layers->data;
  VlxSpanValues values;

  if (work->value_layers->len != 1 || !layer->is_opaque_gray)
    return FALSE;
  read_values(work, layer, 0, row, left, count, values);
  work->funcs->pack_gray(&layer->paint, values, work->blank[0], count, pixels);
  return TRUE;
}

static void
draw_tile(gsize index, guint worker, gpointer data)
{
  const Work *work = data;
  const VlxReslice *settings = work->settings;
  gsize across = (settings->width + VLX_SPAN - 1) / VLX_SPAN, n_labels = work->label_layers->len;
  int left = index % across * VLX_SPAN, top = index / across * TILE_ROWS, margin = work->margin;
  int width = MIN(VLX_SPAN, settings->width - left),
      height = MIN(TILE_ROWS, settings->height - top);
  const VlxSliceRow *rows = settings->rows + VLX_RESLICE_MARGIN + top;
  float *slots = work->slots + worker * n_labels * SLOTS_SIZE;

  gboolean has_labels = FALSE, is_painted = TRUE;
  VlxSpanColors colors;

  if (g_cancellable_is_cancelled(work->cancellable))
    return;
  for (gsize i = 0; i < n_labels; i++) {
    const VlxLabelLayer *layer = &g_array_index(work->label_layers, VlxLabelLayer, i);
    for (int y = -margin; y < height + margin; y++) {
      VlxSliceRow row =
          layer->is_image ? row_in_image(settings, rows + y, VLX_RESLICE_MARGIN) : rows[y];
      has_labels |=
          vlx_sampler_read(&layer->sampler, &row, left - margin, width + 2 * margin, layer->outside,
                           slots + i * SLOTS_SIZE + (gsize)(y + margin) * SLOTS_STRIDE);
    }
  }

  for (int y = 0; y < height; y++) {
    guint8(*pixels)[4] = work->pixels + (gsize)(top + y) * settings->width + left;

    if (!has_labels && draw_gray_span(work, rows + y, left, width, pixels))
      continue;
    if (is_painted)
      colors = (VlxSpanColors){0};
    is_painted = has_labels;
    for (guint i = 0; i < work->value_layers->len; i++)
      is_painted |= paint_values(work, &g_array_index(work->value_layers, ValueLayer, i), rows + y,
                                 left, width, &colors);
    for (gsize i = 0; has_labels && i < n_labels; i++)
      vlx_label_layer_paint(&g_array_index(work->label_layers, VlxLabelLayer, i),
                            slots + i * SLOTS_SIZE + (gsize)(y + margin) * SLOTS_STRIDE + margin,
                            left, top + y, width, &colors);
    if (is_painted)
      work->funcs->pack(&colors, work->background, width, pixels);
    else
      memcpy(pixels, work->blank, width * sizeof *pixels);
  }
}

static void
work_clear(Work *work)
{
  for (guint i = 0; i < work->value_layers->len; i++)
    g_free(g_array_index(work->value_layers, ValueLayer, i).colormap);
  for (guint i = 0; i < work->label_layers->len; i++)
    vlx_label_layer_clear(&g_array_index(work->label_layers, VlxLabelLayer, i));
  g_array_unref(work->value_layers);
  g_array_unref(work->label_layers);
  g_free(work->slots);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Work, work_clear)

/* The anatomy goes under the maps ahead of it that are left to look after themselves, or it would
 * hide them. */
static guint
find_lowest(const VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++) {
    if (scene->volumes[i].part != VLX_VOLUME_PART_OVERLAY)
      return i;
    if (scene->volumes[i].settings.colormap != VLX_COLORMAP_AUTO)
      break;
  }
  return 0;
}

static const VlxVoxels *
find_image(const VlxReslice *self, gssize index)
{
  return self->images != NULL && self->images[index].storage != NULL ? &self->images[index] : NULL;
}

gboolean
vlx_reslice(const VlxReslice *self, const VlxSceneSnapshot *scene, guint8 (*pixels)[4],
            GCancellable *cancellable, GError **error)
{
  VlxColor behind = self->background;
  g_auto(Work) work = {
      .settings = self,
      .funcs = vlx_span_choose(),
      .value_layers = g_array_new(FALSE, FALSE, sizeof(ValueLayer)),
      .label_layers = g_array_new(FALSE, FALSE, sizeof(VlxLabelLayer)),
      .background = {behind.red * behind.alpha, behind.green * behind.alpha,
                     behind.blue * behind.alpha, behind.alpha},
      .pixels = pixels,
      .cancellable = cancellable,
  };
  guint lowest = find_lowest(scene);

  if (self->label_style != VLX_LABEL_STYLE_FILL)
    work.margin = CLAMP(self->outline_width, 1, VLX_RESLICE_MARGIN);
  for (guint i = 0; i < scene->n_volumes; i++) {
    const VlxVolumeSnapshot *volume = &scene->volumes[i > lowest ? i : i == 0 ? lowest : i - 1];
    if (!vlx_volume_snapshot_is_shown(volume))
      continue;
    if (volume->values.storage != NULL)
      add_values(&work, volume, find_image(self, 2 * (volume - scene->volumes)),
                 scene->settings.filter);
    if (volume->labels.storage != NULL && self->label_style != VLX_LABEL_STYLE_NONE &&
        !add_labels(&work, *volume, find_image(self, 2 * (volume - scene->volumes) + 1), error))
      return FALSE;
  }
  work.slots =
      vlx_try_alloc((gsize)vlx_parallel_threads() * work.label_layers->len * SLOTS_SIZE + 1,
                    sizeof(float), error);
  if (work.slots == NULL)
    return FALSE;

  work.funcs->pack(&(VlxSpanColors){0}, work.background, VLX_SPAN, work.blank);
  vlx_parallel_for((gsize)((self->width + VLX_SPAN - 1) / VLX_SPAN) *
                       ((self->height + TILE_ROWS - 1) / TILE_ROWS),
                   draw_tile, &work);
  return !g_cancellable_set_error_if_cancelled(cancellable, error);
}

gboolean
vlx_reslice_texture(const VlxSceneSnapshot *scene, VlxVec3 top_left_corner, VlxVec3 right_step,
                    VlxVec3 down_step, guint width, guint height, guint8 (*pixels)[4],
                    GCancellable *cancellable, GError **error)
{
  guint count = height + 2 * VLX_RESLICE_MARGIN;
  g_autofree VlxSliceRow *rows = g_new(VlxSliceRow, count);
  VlxVec3 first_column = vlx_vec3_along(top_left_corner, right_step, 0.5);
  VlxReslice reslice = {
      .width = width,
      .height = height,
      .rows = rows,
      .label_opacity = VLX_DEFAULT_LABEL_OPACITY,
      .background = {.alpha = 1},
  };

  for (guint i = 0; i < count; i++)
    rows[i] = (VlxSliceRow){
        TRUE, vlx_vec3_along(first_column, down_step, i + 0.5 - VLX_RESLICE_MARGIN), right_step};
  return vlx_reslice(&reslice, scene, pixels, cancellable, error);
}
