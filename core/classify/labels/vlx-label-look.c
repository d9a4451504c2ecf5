#include "classify/labels/vlx-label-look-private.h"

#include "classify/vlx-automatic-private.h"

#define GRAY 0.72
#define FAINT 0.05 /* an extinction, for each 1/256 of the volume */

/* A row may have many colours. The one that is seen most in 3D is where it is most opaque. */
static VlxColor
color_of_row(const VlxRow *row)
{
  const VlxCurve *opacity = &row->curves[VLX_CHANNEL_OPACITY];
  VlxPoint peak = {0, opacity->count == 0};

  for (gsize i = 0; i < opacity->count; i++)
    if (opacity->points[i].y > peak.y)
      peak = opacity->points[i];

  VlxColor color = vlx_row_color_at(row, peak.x);
  color.alpha = peak.y;
  return color;
}

/* As if the label were shown, and none were highlighted. @own and @fallback may be NULL. */
static VlxLabelLook
look_by_rows(gint64 id, const VlxRow *own, const VlxRow *fallback, gboolean has_values,
             gboolean color_all)
{
  VlxLabelLook look = {VLX_LABEL_COLORED, NULL, vlx_automatic_label_color(id)};

  if (id != VLX_DEFAULT_ROW && vlx_row_has_points(own))
    return (VlxLabelLook){VLX_LABEL_COLORED, own, color_of_row(own)};
  if (color_all || !vlx_row_has_points(fallback))
    return look;
  if (has_values)
    return (VlxLabelLook){VLX_LABEL_SURROUNDINGS, NULL, look.color};

  /* With no values, the default row is a table of the labels' colours. */
  look.row = fallback;
  if (fallback->domain == VLX_DOMAIN_REAL) {
    double alpha = look.color.alpha;
    look.color = vlx_row_color_at(fallback, id);
    look.color.alpha = look.color.alpha > 0 ? look.color.alpha : alpha;
  }
  return look;
}

static gboolean
is_visible(const VlxRow *own, const VlxRow *fallback)
{
  return own != NULL ? own->visible : fallback == NULL || fallback->visible;
}

static gboolean
gives_way(const VlxLabelSettings *settings, gint64 id)
{
  return settings->highlighted != 0 && settings->highlighted != id;
}

VlxLabelLook
vlx_label_look(const VlxVolumeSnapshot *volume, gint64 id)
{
  const VlxLabelSettings *settings = &volume->settings.labels;
  const VlxRow *own = vlx_row_set_find(volume->rows, id);
  const VlxRow *fallback = vlx_row_set_find(volume->rows, VLX_DEFAULT_ROW);
  gboolean has_values = volume->values.storage != NULL;
  gboolean is_highlighted = id != 0 && id == settings->highlighted;

  if ((!is_visible(own, fallback) && !is_highlighted) || (id == 0 && !has_values))
    return (VlxLabelLook){VLX_LABEL_HIDDEN};
  if (id == 0)
    return (VlxLabelLook){VLX_LABEL_SURROUNDINGS, vlx_row_has_points(own) ? own : NULL};

  VlxLabelLook look = look_by_rows(id, own, fallback, has_values,
                                   settings->color_all || (is_highlighted && has_values));
  if (!gives_way(settings, id))
    return look;

  VlxColor gray = {GRAY, GRAY, GRAY, look.color.alpha};
  if (settings->highlight_mode == VLX_HIGHLIGHT_MODE_COLOR)
    return (VlxLabelLook){has_values ? VLX_LABEL_PLAIN : VLX_LABEL_COLORED, NULL, gray};
  return (VlxLabelLook){has_values && is_visible(NULL, fallback) ? VLX_LABEL_SURROUNDINGS
                                                                 : VLX_LABEL_HIDDEN};
}

/* Without values, a row is read at the label's id. */
static VlxRow *
make_member_row(const VlxVolumeSnapshot *volume, gint64 id, const VlxLabelLook *look,
                const VlxRowScale *scale)
{
  const VlxRow *row = look->row;

  if (row == NULL)
    return vlx_row_of_color(id, look->color, 0);
  if (volume->values.storage != NULL)
    return vlx_row_ref(row);
  return vlx_row_of_color(id, vlx_row_color_at(row, vlx_row_scale_place(scale, row, id)),
                          row->opacity_unit);
}

VlxRow *
vlx_label_make_row(const VlxVolumeSnapshot *volume, gint64 id, const VlxRowScale *scale,
                   const VlxRow *scan, VlxLabelKind *kind)
{
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  gsize count;
  const gint64 *members = vlx_overlaps_expand(volume->labels.notes.overlaps, &id, &count);
  double extinction = 0;

  *kind = VLX_LABEL_HIDDEN;
  for (gsize i = 0; i < count; i++) {
    VlxLabelLook look = vlx_label_look(volume, members[i]);
    *kind = MAX(*kind, look.kind);
    if (look.kind == VLX_LABEL_SURROUNDINGS && look.row != NULL)
      return vlx_row_ref(look.row);
    if (look.kind != VLX_LABEL_COLORED)
      continue;

    VlxRow *row = make_member_row(volume, members[i], &look, scale);
    g_ptr_array_add(rows, row);
    extinction += vlx_extinction(look.color.alpha) / vlx_row_scale_unit(scale, row);
  }
  if (scan != NULL && *kind == VLX_LABEL_HIDDEN && id != 0)
    return vlx_label_make_row(volume, 0, scale, NULL, kind);
  if (rows->len == 0)
    return NULL;
  if (scan != NULL && extinction * scale->default_unit < FAINT)
    g_ptr_array_add(rows, vlx_row_ref(scan));
  return vlx_row_mix(id, (const VlxRow *const *)rows->pdata, rows->len, scale);
}

/**
 * vlx_volume_get_label_color:
 * @self: a volume
 * @label_id: a label
 * @color: (out caller-allocates): the colour, with the label's greatest opacity as its alpha
 *
 * Gets the colour that stands for a label in a list or a legend, shown or hidden. That is the
 * colour of its row where the row is most opaque, or else its automatic one. Slices draw it so.
 */
void
vlx_volume_get_label_color(VlxVolume *self, gint64 label_id, VlxColor *color)
{
  g_return_if_fail(VLX_IS_VOLUME(self) && color != NULL);

  VlxTransferFunction *rows = self->transfer_function;
  *color = look_by_rows(label_id, vlx_transfer_function_peek_row(rows, label_id),
                        vlx_transfer_function_peek_row(rows, VLX_DEFAULT_ROW),
                        vlx_volume_has_values(self), self->settings.labels.color_all)
               .color;
}
