#include "io/volume/vlx-label-table-private.h"

#include "io/vlx-text-private.h"

#include <math.h>

#define SAMPLES 65536 /* voxels that are looked at */

static void
label_clear(gpointer label)
{
  g_free(((VlxNamedLabel *)label)->name);
}

GArray *
vlx_label_table_new(void)
{
  GArray *self = g_array_new(FALSE, FALSE, sizeof(VlxNamedLabel));

  g_array_set_clear_func(self, label_clear);
  return self;
}

/* NaN gives 0. */
static double
clamp_level(double level)
{
  return fmin(fmax(level, 0), 1);
}

void
vlx_label_table_add(GArray *self, gint64 id, const char *name, VlxColor color)
{
  if (id <= 0 || id > G_MAXUINT32 || self->len == VLX_MAX_NAMED_LABELS)
    return;

  VlxNamedLabel label = {
      id,
      name != NULL ? vlx_text_decode(name, strlen(name), NULL) : NULL,
      {clamp_level(color.red), clamp_level(color.green), clamp_level(color.blue), color.alpha > 0}};
  if (label.name != NULL && g_strstrip(g_strdelimit(label.name, "\n\t", ' '))[0] == '\0')
    g_clear_pointer(&label.name, g_free);
  if (label.name != NULL || label.color.alpha > 0)
    g_array_append_val(self, label);
}

static int
compare_ids(gconstpointer first, gconstpointer second)
{
  const VlxNamedLabel *a = first, *b = second;

  return (a->id > b->id) - (a->id < b->id);
}

VlxTransferFunction *
vlx_label_table_to_function(GArray *self)
{
  if (self->len == 0)
    return NULL;

  VlxTransferFunction *function = vlx_transfer_function_new();
  /* A function keeps its rows in order, so adding them in any other would cost n². */
  g_array_sort(self, compare_ids);
  vlx_transfer_function_begin_action(function);
  for (guint i = 0; i < self->len; i++) {
    const VlxNamedLabel *label = &g_array_index(self, VlxNamedLabel, i);
    if (label->color.alpha > 0)
      vlx_transfer_function_set_color(function, label->id, &label->color);
    vlx_transfer_function_set_name(function, label->id, label->name);
  }
  vlx_transfer_function_end_action(function);
  return function;
}

/* A scan that was saved with the header of its labels still has their table. */
static gboolean
could_be_labels(VlxLoad *load)
{
  gsize count = vlx_load_count_elements(load);

  vlx_load_settle_type(load);
  for (gsize i = 0; i < count; i += (count / SAMPLES) | 1) {
    double value = vlx_element_get(load->type, load->data, i) * load->scale + load->offset;
    if (value < -1 || fabs(value - round(value)) > 0.01)
      return FALSE;
  }
  return TRUE;
}

void
vlx_load_take_label_table(VlxLoad *load, GArray *table)
{
  /* Labels have no frames, so a series that is read whole stays one of values. */
  if (load->as_labels || (!(load->first_of_frames && load->frames > 1) && could_be_labels(load)))
    load->labels = vlx_label_table_to_function(table);
}

/* The colour where the row is most opaque; transparent if it has no curve for one. */
static VlxColor
find_color(VlxTransferFunction *function, gint64 id)
{
  VlxColor color = {0};
  gsize count = 0, best = 0;

  for (VlxChannel channel = VLX_CHANNEL_RED; channel <= VLX_CHANNEL_BLUE && count == 0; channel++)
    g_free(vlx_transfer_function_get_curve(function, id, channel, &count));
  if (count == 0)
    return color;

  g_autofree double *opacity =
      vlx_transfer_function_get_curve(function, id, VLX_CHANNEL_OPACITY, &count);
  for (gsize i = 0; i < count; i += 2)
    best = opacity[i + 1] > opacity[best + 1] ? i : best;
  vlx_transfer_function_evaluate(function, id, count > 0 ? opacity[best] : 0, &color);
  color.alpha = 1;
  return color;
}

GArray *
vlx_label_table_from_function(VlxTransferFunction *function)
{
  GArray *self = vlx_label_table_new();
  gsize count = 0;
  g_autofree gint64 *ids =
      function != NULL ? vlx_transfer_function_list_rows(function, &count) : NULL;

  for (gsize i = 0; i < count; i++)
    vlx_label_table_add(self, ids[i], vlx_transfer_function_get_name(function, ids[i]),
                        find_color(function, ids[i]));
  return self;
}

void
vlx_label_table_complete(GArray *self, const gint64 *ids, gsize count)
{
  guint named = self->len, next = 0;

  for (gsize i = 0; i < count; i++) {
    while (next < named && g_array_index(self, VlxNamedLabel, next).id < ids[i])
      next++;
    if (ids[i] > 0 && ids[i] <= G_MAXUINT32 &&
        (next == named || g_array_index(self, VlxNamedLabel, next).id != ids[i]))
      g_array_append_val(self, ((VlxNamedLabel){.id = ids[i]}));
  }
  g_array_sort(self, compare_ids);
}
