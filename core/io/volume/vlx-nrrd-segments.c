#include "io/volume/vlx-nrrd-segments-private.h"

#include "geometry/segments/vlx-painter-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-label-table-private.h"

#include <glib/gi18n-lib.h>

#define MAX_LAYERS 4096

typedef struct {
  gint64 layer, value;
  gboolean fills_layer; /* in the first form of the format, which has a layer for each segment */
  const char *name;
  VlxColor color;
} Segment;

static const char *
get_field(GHashTable *pairs, guint index, const char *name, char key[48])
{
  g_snprintf(key, 48, "Segment%u_%s", index, name);
  return vlx_header_get(pairs, key);
}

static gboolean
has_segment(GHashTable *pairs, guint index)
{
  char key[48];

  return get_field(pairs, index, "ID", key) != NULL || get_field(pairs, index, "Name", key) != NULL;
}

gboolean
vlx_nrrd_is_segmentation(GHashTable *pairs)
{
  return has_segment(pairs, 0);
}

static gboolean
parse_segment(GHashTable *pairs, guint index, Segment *self)
{
  double rgb[3] = {0.5, 0.5, 0.5};
  char key[48];

  get_field(pairs, index, "Color", key);
  vlx_header_get_numbers(pairs, key, rgb, 3, NULL);
  *self = (Segment){.value = 1, .color = {rgb[0], rgb[1], rgb[2], 1}};
  self->name = get_field(pairs, index, "Name", key);
  self->fills_layer = get_field(pairs, index, "LabelValue", key) == NULL;
  self->layer = self->fills_layer ? index : 0;
  if (!vlx_header_get_int(pairs, key, 0, G_MAXUINT32, &self->value, NULL))
    return FALSE;
  get_field(pairs, index, "Layer", key);
  return vlx_header_get_int(pairs, key, 0, G_MAXINT32, &self->layer, NULL);
}

/* A segment with a malformed number is left out. */
static GArray *
parse_segments(GHashTable *pairs)
{
  GArray *segments = g_array_new(FALSE, FALSE, sizeof(Segment));
  Segment segment;

  for (guint i = 0; i < VLX_MAX_NAMED_LABELS && has_segment(pairs, i); i++)
    if (parse_segment(pairs, i, &segment))
      g_array_append_val(segments, segment);
  return segments;
}

/* The voxels of a layer come in order, and are painted a run at a time. */
typedef struct {
  gboolean is_filled; /* any value in it means its one segment */
  guint64 sample;     /* the bytes that each voxel of the run has */
  guint64 first;      /* the voxel that the run starts at */
} Layer;

/* All layers as one volume of labels. */
typedef struct {
  const VlxLayout *layout;
  VlxPainter *painter; /* made once the file has proved long enough */
  Layer *layers;
  guint64 n_voxels, n_layers;
  GHashTable *ids;   /* by the layer in the high half of a gint64 and the value in the low */
  GHashTable *taken; /* the ids that were given */
  guint32 greatest;
  GError *error;

  /* The file holds a block of voxels of each layer in turn, and then the next block. */
  guint64 block_size, block_start;
  guint64 layer, voxel; /* of the next sample */
} Merger;

static void
merger_clear(Merger *self)
{
  g_clear_pointer(&self->painter, vlx_painter_free);
  g_free(self->layers);
  g_hash_table_unref(self->ids);
  g_hash_table_unref(self->taken);
  g_clear_error(&self->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Merger, merger_clear)

/* A label keeps its value for an id, unless another layer has it already. Then it gets the next one
 * above all others; with @may_renumber FALSE it gets none, which is 0. */
static guint32
find_id(Merger *self, guint64 layer, guint32 value, gboolean may_renumber)
{
  gint64 key = (gint64)(layer << 32 | value);
  guint32 id = GPOINTER_TO_UINT(g_hash_table_lookup(self->ids, &key));

  if (id != 0 || value == 0)
    return id;
  if (!g_hash_table_contains(self->taken, GUINT_TO_POINTER(value)))
    id = value;
  else if (may_renumber && self->greatest < G_MAXUINT32)
    id = self->greatest + 1;
  else
    return 0;
  self->greatest = MAX(self->greatest, id);
  g_hash_table_add(self->taken, GUINT_TO_POINTER(id));
  g_hash_table_insert(self->ids, g_memdup2(&key, sizeof key), GUINT_TO_POINTER(id));
  return id;
}

/* 0 for what can be no label. */
static guint32
read_value(const VlxLayout *layout, const guint8 *sample)
{
  gsize size = vlx_sample_size(layout->sample);
  union {
    gint64 whole;
    double real;
  } own;

  memcpy(&own, sample, size);
  if (layout->notation != VLX_NOTATION_DECIMAL &&
      layout->big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN))
    vlx_swap_bytes(&own, 1, size);

  double value = layout->sample == VLX_SAMPLE_FLOAT64 ? own.real
                 : size == 8                          ? (double)own.whole
                             : vlx_element_get((VlxElementType)layout->sample, &own, 0);
  return value >= 0.5 && value <= G_MAXUINT32 ? (guint32)round(value) : 0;
}

static void
end_run(Merger *self, guint64 index, guint64 end)
{
  Layer *layer = &self->layers[index];
  guint32 value = read_value(self->layout, (const guint8 *)&layer->sample);
  guint32 id =
      self->error == NULL ? find_id(self, index, layer->is_filled ? value != 0 : value, TRUE) : 0;

  if (id != 0 && g_hash_table_size(self->ids) > VLX_MAX_NAMED_LABELS)
    g_set_error(&self->error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                _("The layers hold more than %d different values"), VLX_MAX_NAMED_LABELS);
  else if (id != 0)
    vlx_painter_add(self->painter, id, layer->first, 1, end - layer->first, &self->error);
  layer->first = end;
}

/* Inlined with a constant @size for the usual samples of one byte. */
static inline __attribute__((always_inline)) void
find_runs(Merger *self, const guint8 *samples, gsize count, gsize size)
{
  const guint64 n_layers = self->n_layers, block_size = self->block_size;
  guint64 layer = self->layer, voxel = self->voxel, start = self->block_start;

  for (gsize i = 0; i < count; i++) {
    guint64 sample = 0;
    memcpy(&sample, samples + i * size, size);
    if (sample != self->layers[layer].sample) {
      end_run(self, layer, voxel);
      self->layers[layer].sample = sample;
    }
    if (++voxel < start + block_size)
      continue;
    if (++layer == n_layers) {
      layer = 0;
      start += block_size;
    }
    voxel = start;
  }
  self->layer = layer;
  self->voxel = voxel;
  self->block_start = start;
}

static void
take_samples(const guint8 *samples, gsize count, gpointer data)
{
  Merger *self = data;
  const gsize size = vlx_sample_size(self->layout->sample);

  if (self->painter == NULL && self->error == NULL)
    self->painter = vlx_painter_new(self->n_voxels, &self->error);
  if (size == 1)
    find_runs(self, samples, count, 1);
  else
    find_runs(self, samples, count, size);
}

/* First those that can keep their values get them, and then the others get theirs. */
static void
give_ids(Merger *self, const GArray *segments, GArray *names)
{
  for (guint i = 0; i < 2 * segments->len; i++) {
    const Segment *segment = &g_array_index(segments, Segment, i % segments->len);
    gboolean is_last_pass = i >= segments->len;
    if ((guint64)segment->layer >= self->n_layers)
      continue;

    guint32 id = find_id(self, segment->layer, segment->value, is_last_pass);
    self->layers[segment->layer].is_filled = segment->fills_layer;
    if (is_last_pass)
      vlx_label_table_add(names, id, segment->name, segment->color);
  }
}

static gboolean
merge_layers(const GArray *segments, VlxLayout *layout, guint axis, VlxSource *source,
             VlxLoad *load, GArray *names, GError **error)
{
  g_auto(Merger) self = {
      .layout = layout,
      .n_layers = layout->axes[axis].size,
      .ids = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
      .taken = g_hash_table_new(NULL, NULL),
  };
  VlxExtent extent;

  layout->axes[axis].role = VLX_AXIS_PICKED;
  if (self.n_layers > MAX_LAYERS)
    return vlx_fail(error, TOO_LARGE, _("The segments lie in more than %d layers"), MAX_LAYERS);
  if (!vlx_layout_measure(layout, load, &extent, error))
    return FALSE;
  self.block_size = extent.step[axis];
  self.n_voxels = load->size[0] * load->size[1] * load->size[2];
  self.layers = g_new0(Layer, self.n_layers);
  give_ids(&self, segments, names);
  if (!vlx_layout_scan(layout, source, load, take_samples, &self, error))
    return FALSE;
  for (guint64 layer = 0; layer < self.n_layers; layer++)
    end_run(&self, layer, self.n_voxels);
  if (self.error != NULL) {
    g_propagate_error(error, g_steal_pointer(&self.error));
    return FALSE;
  }
  load->data = vlx_painter_finish(self.painter, self.greatest, VLX_ALL_LAYERS, &load->type,
                                  &load->notes.overlaps, error);
  return load->data != NULL;
}

/* The one axis outside space that has several indices; −1 if there is none, or more. */
static int
find_layer_axis(const VlxLayout *layout)
{
  int found = -1, count = 0;

  for (guint i = 0; i < layout->n_axes; i++)
    if (layout->axes[i].role > VLX_AXIS_Z && layout->axes[i].size > 1 && count++ == 0)
      found = (int)i;
  return count == 1 ? found : -1;
}

/* A layer alone is a series, and so are all of them together. */
static gboolean
choose_layer(guint64 count, VlxLoad *load, GError **error)
{
  for (guint n = 0; n < count; n++) {
    g_autofree char *id = g_strdup_printf("layer%u", n);
    g_autofree char *description = g_strdup_printf(_("The segments of layer %u"), n);
    vlx_load_add_series(load, id, description);
  }
  vlx_load_add_series(load, "all", _("All layers"));
  load->chosen = count;
  return vlx_load_choose_series(load, error);
}

/* Unless they are merged, up to four layers are components, and more are frames. */
gboolean
vlx_nrrd_read_segments(GHashTable *pairs, VlxLayout *layout, VlxSource *source, VlxLoad *load,
                       GError **error)
{
  g_autoptr(GArray) segments = parse_segments(pairs);
  g_autoptr(GArray) names = vlx_label_table_new();
  const int axis = find_layer_axis(layout);
  const guint64 count = axis >= 0 ? layout->axes[axis].size : 1;
  gboolean merges = axis >= 0 && load->frame == 0 &&
                    (load->as_labels || (load->for_study && load->channel != VLX_NO_CHANNEL));
  gint64 layer = load->frame;

  load->resume = NULL; /* each frame has names of its own */
  if (axis >= 0 && count <= MAX_LAYERS) {
    if (!choose_layer(count, load, error))
      return FALSE;
    if (load->chosen < count) {
      merges = FALSE;
      layout->axes[axis].role = VLX_AXIS_PICKED;
      layer = layout->picked = load->chosen;
    }
  }
  if (axis >= 0 && !merges && layout->axes[axis].role == VLX_AXIS_COMPONENT)
    vlx_run_warn(load->run,
                 _("The segments overlap, and are stored in %u layers; the names are those of "
                   "the first. Choose a series to read one layer alone"),
                 (guint)count);
  for (guint i = 0; i < segments->len && !merges; i++) {
    const Segment *segment = &g_array_index(segments, Segment, i);
    if (segment->layer == layer)
      vlx_label_table_add(names, segment->value, segment->name, segment->color);
  }
  if (!(merges ? merge_layers(segments, layout, axis, source, load, names, error)
               : vlx_layout_read(layout, source, load, error)))
    return FALSE;
  load->labels = names->len > 0 ? vlx_label_table_to_function(names) : vlx_transfer_function_new();
  return TRUE;
}
