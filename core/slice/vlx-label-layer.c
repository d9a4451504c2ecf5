/* The kernel paints a pixel by its slot, and takes it for an outline if a neighbour has another.
 * Where segments overlap, one segment spans several slots. Each pixel's fill or outline is then
 * chosen here, and the kernel only blends it. */
#include "slice/vlx-label-layer-private.h"

#include "classify/labels/vlx-label-look-private.h"

/* Among overlapping segments, one that is less opaque than this in 3D has a fainter fill, so that
 * the outline of a body does not tint the whole slice. */
#define SOLID 0.5
#define DASH 4 /* pixels: outlines that coincide take turns */

typedef struct {
  gint64 id;
  float outline; /* its index among the colours */
} Member;

static void
put_color(VlxLabelLayer *self, guint index, VlxColor color, double alpha)
{
  float *entry = (float *)(gpointer)self->colors->data + 4 * (gsize)index;

  memcpy(entry, (float[]){color.red, color.green, color.blue, alpha}, sizeof(float[4]));
}

/* The colour of @slot becomes the mix of its members' fills. */
static void
add_members(VlxLabelLayer *self, const VlxVolumeSnapshot *volume, guint32 slot, gint64 id,
            double fill)
{
  gsize count;
  const gint64 *ids = vlx_overlaps_expand(volume->labels.notes.overlaps, &id, &count);
  VlxVec3 sum = {0};
  double weights = 0, uncovered = 1;

  for (gsize i = 0; i < count; i++) {
    VlxColor color = vlx_label_look(volume, ids[i]).color;
    Member member = {ids[i], self->colors->len};
    double weight = pow(fmin(color.alpha / SOLID, 1), 3);
    if (color.alpha == 0)
      continue;

    g_array_append_val(self->members, member);
    g_array_set_size(self->colors, self->colors->len + 1);
    put_color(self, self->colors->len - 1, color, 1);
    sum = vlx_vec3_along(sum, vlx_vec3(color.red, color.green, color.blue), weight);
    weights += weight;
    uncovered *= 1 - fill * weight;
  }
  if (weights > 0)
    put_color(self, slot, (VlxColor){sum.x / weights, sum.y / weights, sum.z / weights},
              1 - uncovered);
  g_array_append_val(self->starts, self->members->len);
}

gboolean
vlx_label_layer_init(VlxLabelLayer *self, const VlxVolumeSnapshot *volume,
                     const VlxReslice *settings, const VlxSpanFuncs *funcs, GError **error)
{
  const VlxLabels *labels = vlx_labels_get(&volume->labels, error);
  double fill = settings->label_style != VLX_LABEL_STYLE_OUTLINE ? settings->label_opacity : 0;
  double opacity = volume->settings.opacity;

  if (labels == NULL)
    return FALSE;
  *self = (VlxLabelLayer){
      .sampler = vlx_sampler_for_labels(funcs, &volume->labels, labels),
      .outside = labels->outside,
      .paint = {.fill = opacity * fill, .outline = opacity},
      .colors = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(float[4])), labels->count),
  };
  if (volume->labels.notes.overlaps != NULL) {
    self->members = g_array_new(FALSE, FALSE, sizeof(Member));
    self->starts = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(guint)), 1);
    self->paint.fill = opacity;
  }
  for (guint32 slot = 0; slot < labels->count; slot++)
    if (self->members != NULL) {
      add_members(self, volume, slot, labels->ids[slot], fill);
    } else {
      VlxColor color = vlx_label_look(volume, labels->ids[slot]).color;
      put_color(self, slot, color, color.alpha > 0);
    }
  self->paint.colors = (const float(*)[4])(gpointer)self->colors->data;
  return TRUE;
}

void
vlx_label_layer_clear(VlxLabelLayer *self)
{
  g_clear_pointer(&self->colors, g_array_unref);
  g_clear_pointer(&self->members, g_array_unref);
  g_clear_pointer(&self->starts, g_array_unref);
}

/* The neighbours are the pixels at the outline's width, all around. */
void
vlx_label_layer_set_outline(VlxLabelLayer *self, int width, int stride)
{
  VlxSpanLabels *paint = &self->paint;
  int slant = lround(width * G_SQRT2 / 2);

  for (int side = -1; side <= 1 && width > 0; side += 2) {
    paint->neighbors[paint->n_neighbors++] = side * width;
    paint->neighbors[paint->n_neighbors++] = side * width * stride;
    if (width > 1) {
      paint->neighbors[paint->n_neighbors++] = side * slant * (stride + 1);
      paint->neighbors[paint->n_neighbors++] = side * slant * (stride - 1);
    }
  }
}

static const Member *
find_members(const VlxLabelLayer *self, float slot, guint *count)
{
  const guint *start = &g_array_index(self->starts, guint, (guint)slot);

  *count = start[1] - start[0];
  return *count > 0 ? &g_array_index(self->members, Member, start[0]) : NULL;
}

static gboolean
has_member(const VlxLabelLayer *self, float slot, gint64 id)
{
  guint count;
  const Member *members = find_members(self, slot, &count);

  for (guint i = 0; i < count; i++)
    if (members[i].id == id)
      return TRUE;
  return FALSE;
}

static gboolean
is_on_outline(const VlxLabelLayer *self, const float *slot, gint64 id)
{
  for (int n = 0; n < self->paint.n_neighbors; n++) {
    float other = slot[self->paint.neighbors[n]];
    if (other != *slot && !has_member(self, other, id))
      return TRUE;
  }
  return FALSE;
}

static float
choose_color(const VlxLabelLayer *self, const float *slot, guint turn)
{
  float outlines[8];
  guint count, n_outlines = 0;
  const Member *members = find_members(self, *slot, &count);

  for (guint i = 0; i < count && n_outlines < G_N_ELEMENTS(outlines); i++)
    if (is_on_outline(self, slot, members[i].id))
      outlines[n_outlines++] = members[i].outline;
  return n_outlines > 0 ? outlines[turn % n_outlines] : *slot;
}

void
vlx_label_layer_paint(const VlxLabelLayer *self, const float *slots, int x, int y, int count,
                      VlxSpanColors *colors)
{
  if (self->members == NULL) {
    self->sampler.funcs->paint_labels(&self->paint, slots, count, colors);
    return;
  }

  VlxSpanLabels flat = self->paint;
  VlxSpanValues chosen = {0};
  for (int i = 0; i < count; i++)
    chosen[i] = choose_color(self, slots + i, (x + i) / DASH + y / DASH);
  flat.n_neighbors = 0;
  self->sampler.funcs->paint_labels(&flat, chosen, count, colors);
}
