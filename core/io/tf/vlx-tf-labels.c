#include "io/tf/vlx-tf-labels-private.h"

#include "io/tf/vlx-tf-nodes-private.h"

#include <math.h>

static void
label_clear(gpointer label)
{
  g_free(((VlxLabel *)label)->name);
}

GArray *
vlx_label_list_new(void)
{
  GArray *labels = g_array_new(FALSE, TRUE, sizeof(VlxLabel));

  g_array_set_clear_func(labels, label_clear);
  return labels;
}

static void
add_label(VlxTFReading *self, const VlxLabel *label)
{
  VlxRow *row = vlx_tf_add_row(self, label->id, label->name);
  VlxColor color = label->color;

  /* A clear label 0 says "no label here", not "hide the scan here", so it gets only its name. */
  if (!label->colored || (label->id == 0 && (color.alpha == 0 || label->hidden)))
    return;

  const double levels[] = {color.red, color.green, color.blue, color.alpha};
  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
    vlx_row_set_curve(row, c, &(VlxPoint){0, levels[c]}, 1);
  row->visible = !label->hidden;
  row->opacity_unit = 0;
}

void
vlx_tf_add_labels(VlxTFReading *self, const GArray *labels)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);

  self->is_table = TRUE;
  for (guint i = 0; i < labels->len; i++) {
    VlxLabel *label = &g_array_index(labels, VlxLabel, i);
    if (!g_hash_table_add(seen, &label->id))
      vlx_run_warn(self->run, _("Label %.0f is listed again, and its last entry holds"),
                   (double)label->id);
    if (label->id == VLX_DEFAULT_ROW)
      vlx_run_warn(self->run, _("Label −1 stands for the default row, and was left out"));
    else
      add_label(self, label);
  }
}

/* The colours of an atlas leap from each label to the next, or are few. */
static gboolean
is_color_map(const GArray *labels)
{
  const VlxLabel *l = (const VlxLabel *)labels->data;
  guint n_changes = 0;
  double travel = 0;

  for (guint i = 1; i < labels->len; i++) {
    double step = fabs(l[i].color.red - l[i - 1].color.red) +
                  fabs(l[i].color.green - l[i - 1].color.green) +
                  fabs(l[i].color.blue - l[i - 1].color.blue);
    if (l[i].id != l[i - 1].id + 1)
      return FALSE;
    n_changes += step > 0;
    travel += step;
  }
  return n_changes >= 12 && travel < 0.5 * n_changes && travel < 0.1 * labels->len;
}

void
vlx_tf_add_color_map(VlxTFReading *self, const GArray *labels)
{
  if (!is_color_map(labels))
    return;

  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL);
  g_autofree VlxPoint *points = g_new(VlxPoint, labels->len);
  for (int c = 0; c <= VLX_CHANNEL_BLUE; c++) {
    for (guint i = 0; i < labels->len; i++) {
      const VlxColor *color = &g_array_index(labels, VlxLabel, i).color;
      points[i] = (VlxPoint){i, (double[]){color->red, color->green, color->blue}[c]};
    }
    vlx_row_set_curve(row, c, points, labels->len);
  }
  vlx_tf_make_relative(row);
  vlx_tf_add_ramp(self, row);
}
