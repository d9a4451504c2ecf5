/* VlxTransferFunction: reading and changing one row. */
#include "model/vlx-row-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define IS_ROW(self, id) (VLX_IS_TRANSFER_FUNCTION(self) && vlx_row_id_is_valid(id))

static const VlxRow *
row_or_blank(VlxTransferFunction *self, gint64 id)
{
  static const VlxRow blank = {.visible = TRUE, .opacity_unit = 1};
  const VlxRow *row = vlx_transfer_function_peek_row(self, id);

  return row != NULL ? row : &blank;
}

static VlxRow *
begin_change(VlxTransferFunction *self, gint64 id)
{
  return vlx_row_new(id, vlx_transfer_function_peek_row(self, id));
}

/* Takes over @row. */
static void
commit(VlxTransferFunction *self, VlxRow *row)
{
  vlx_transfer_function_put_rows(self, &row, 1, FALSE);
  vlx_row_unref(row);
}

/**
 * vlx_transfer_function_has_row:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Tells whether anything has been set for a label.
 *
 * Returns: %TRUE if it has a row
 */
gboolean
vlx_transfer_function_has_row(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), FALSE);
  return vlx_transfer_function_peek_row(self, label_id) != NULL;
}

/**
 * vlx_transfer_function_copy_row:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @source: the function to copy from, which may be @self
 * @source_id: the row to copy
 *
 * Replaces a row, its name included, with a copy of another; with none if that is missing.
 */
void
vlx_transfer_function_copy_row(VlxTransferFunction *self, gint64 label_id,
                               VlxTransferFunction *source, gint64 source_id)
{
  g_return_if_fail(IS_ROW(self, label_id) && VLX_IS_TRANSFER_FUNCTION(source));

  const VlxRow *row = vlx_transfer_function_peek_row(source, source_id);
  if (row != NULL)
    commit(self, vlx_row_new(label_id, row));
  else
    vlx_transfer_function_remove_row(self, label_id);
}

static gboolean
is_one_color(const VlxRow *row)
{
  for (int c = 0; c < VLX_N_CHANNELS; c++)
    if (row->curves[c].count != (c != VLX_CHANNEL_GRADIENT_OPACITY))
      return FALSE;
  return TRUE;
}

static void
take_color(VlxRow *row, const VlxRow *entry)
{
  const VlxPoint *opacity = entry->curves[VLX_CHANNEL_OPACITY].points;

  for (int c = 0; c <= VLX_CHANNEL_BLUE; c++)
    vlx_row_set_curve(row, c, entry->curves[c].points, 1);
  if (row->curves[VLX_CHANNEL_OPACITY].count > 1) {
    row->visible = row->visible && opacity->y > 0;
  } else {
    vlx_row_set_curve(row, VLX_CHANNEL_OPACITY, opacity, 1);
    row->opacity_unit = entry->opacity_unit;
  }
}

/* What a table's @entry makes of the row @old, which may be NULL. */
static VlxRow *
apply_entry(const VlxRow *old, const VlxRow *entry)
{
  if (old == NULL)
    return vlx_row_ref(entry);

  gboolean has_curves = vlx_row_has_points(entry) && !is_one_color(entry);
  const char *name = entry->name != NULL ? entry->name : old->name;
  VlxRow *row = vlx_row_new(entry->id, has_curves ? entry : old);

  g_free(row->name);
  row->name = g_strdup(name);
  row->visible = old->visible && entry->visible;
  if (is_one_color(entry))
    take_color(row, entry);
  return row;
}

/**
 * vlx_transfer_function_merge_table:
 * @self: a transfer function
 * @table: the names and colours of labels, as a label table or a segmentation gives them
 *
 * Takes over what @table says and keeps all else, as one step to undo. A name leaves the label's
 * colour alone, and a colour its name. One colour also keeps an opacity curve of several points,
 * and the gradient opacity. A label that is hidden in either function stays hidden.
 *
 * [method@TransferFunction.merge] replaces whole rows instead.
 */
void
vlx_transfer_function_merge_table(VlxTransferFunction *self, VlxTransferFunction *table)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && VLX_IS_TRANSFER_FUNCTION(table));

  g_autoptr(GPtrArray) entries = vlx_transfer_function_snapshot(table);
  vlx_transfer_function_put_table(self, entries);
}

void
vlx_transfer_function_put_table(VlxTransferFunction *self, const GPtrArray *entries)
{
  g_autoptr(GPtrArray) rows = g_ptr_array_new_full(entries->len, (GDestroyNotify)vlx_row_unref);

  for (guint i = 0; i < entries->len; i++) {
    const VlxRow *entry = entries->pdata[i];
    g_ptr_array_add(rows, apply_entry(vlx_transfer_function_peek_row(self, entry->id), entry));
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

/**
 * vlx_transfer_function_get_name:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Gets the name of a row.
 *
 * Returns: (nullable): the name, valid until the next change
 */
const char *
vlx_transfer_function_get_name(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), NULL);
  return row_or_blank(self, label_id)->name;
}

/**
 * vlx_transfer_function_set_name:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @name: (nullable): the name
 *
 * Names a row.
 */
void
vlx_transfer_function_set_name(VlxTransferFunction *self, gint64 label_id, const char *name)
{
  g_return_if_fail(IS_ROW(self, label_id));

  VlxRow *row = begin_change(self, label_id);
  g_free(row->name);
  row->name = name != NULL ? g_utf8_make_valid(name, -1) : NULL;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_visible:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Tells whether a row is shown, as a new one is.
 *
 * Returns: %TRUE if it is shown
 */
gboolean
vlx_transfer_function_get_visible(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), TRUE);
  return row_or_blank(self, label_id)->visible;
}

/**
 * vlx_transfer_function_set_visible:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @visible: whether to show it
 *
 * Shows or hides a row, keeping its curves.
 */
void
vlx_transfer_function_set_visible(VlxTransferFunction *self, gint64 label_id, gboolean visible)
{
  g_return_if_fail(IS_ROW(self, label_id));

  VlxRow *row = begin_change(self, label_id);
  row->visible = !!visible;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_domain:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Gets what the values of a row mean; real values in a new one.
 *
 * Returns: the domain
 */
VlxDomain
vlx_transfer_function_get_domain(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), VLX_DOMAIN_REAL);
  return row_or_blank(self, label_id)->domain;
}

/**
 * vlx_transfer_function_set_domain:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @domain: the domain
 *
 * Sets what the values of a row mean. Its points keep their numbers.
 */
void
vlx_transfer_function_set_domain(VlxTransferFunction *self, gint64 label_id, VlxDomain domain)
{
  g_return_if_fail(IS_ROW(self, label_id) && domain <= VLX_DOMAIN_RELATIVE);

  VlxRow *row = begin_change(self, label_id);
  row->domain = domain;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_robust:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Tells whether a relative row spans the data's robust range. A new row does not.
 *
 * Returns: %TRUE if it does
 */
gboolean
vlx_transfer_function_get_robust(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), FALSE);
  return row_or_blank(self, label_id)->robust;
}

/**
 * vlx_transfer_function_set_robust:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @robust: whether to leave out outliers and padding
 *
 * Makes 0 and 1 in a relative row stand for the ends of the data's robust range, in place of its
 * least and greatest values. A row of real values is not affected.
 */
void
vlx_transfer_function_set_robust(VlxTransferFunction *self, gint64 label_id, gboolean robust)
{
  g_return_if_fail(IS_ROW(self, label_id));

  VlxRow *row = begin_change(self, label_id);
  row->robust = !!robust;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_opacity_unit:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Gets the thickness that the opacities of a row hold for; 1 mm in a new one.
 *
 * Returns: the thickness in mm, or 0 for 1/256 of the volume's longest side
 */
double
vlx_transfer_function_get_opacity_unit(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), 1);
  return row_or_blank(self, label_id)->opacity_unit;
}

/**
 * vlx_transfer_function_set_opacity_unit:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @unit: the thickness in mm, or 0 for 1/256 of the volume's longest side
 *
 * Sets the thickness that the opacities of a row hold for.
 */
void
vlx_transfer_function_set_opacity_unit(VlxTransferFunction *self, gint64 label_id, double unit)
{
  g_return_if_fail(IS_ROW(self, label_id) && unit >= 0 && isfinite(unit));

  VlxRow *row = begin_change(self, label_id);
  row->opacity_unit = unit;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_gradient_per_voxel:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 *
 * Tells whether the gradient opacity of a row runs over values per voxel. In a new row it runs over
 * values per mm.
 *
 * Returns: %TRUE if it is per voxel
 */
gboolean
vlx_transfer_function_get_gradient_per_voxel(VlxTransferFunction *self, gint64 label_id)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self), FALSE);
  return row_or_blank(self, label_id)->gradient_per_voxel;
}

/**
 * vlx_transfer_function_set_gradient_per_voxel:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @per_voxel: whether gradients are measured per voxel
 *
 * Makes the gradient opacity of a row run over the change of value across the mean of the volume's
 * three spacings, as in VTK and 3D Slicer, in place of that across 1 mm.
 */
void
vlx_transfer_function_set_gradient_per_voxel(VlxTransferFunction *self, gint64 label_id,
                                             gboolean per_voxel)
{
  g_return_if_fail(IS_ROW(self, label_id));

  VlxRow *row = begin_change(self, label_id);
  row->gradient_per_voxel = !!per_voxel;
  commit(self, row);
}

/**
 * vlx_transfer_function_get_curve:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @channel: which curve
 * @n_numbers: (out): twice the number of points
 *
 * Gets the control points of one of the row's own curves.
 *
 * Returns: (transfer full) (array length=n_numbers): value, level, value, level…, by rising value
 */
double *
vlx_transfer_function_get_curve(VlxTransferFunction *self, gint64 label_id, VlxChannel channel,
                                gsize *n_numbers)
{
  g_return_val_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && n_numbers != NULL, NULL);
  g_return_val_if_fail(channel < VLX_N_CHANNELS, NULL);

  const VlxCurve *curve = &row_or_blank(self, label_id)->curves[channel];
  *n_numbers = 2 * curve->count;
  return curve->count > 0 ? g_memdup2(curve->points, curve->count * sizeof(VlxPoint))
                          : g_new0(double, 1);
}

/**
 * vlx_transfer_function_set_curve:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @channel: which curve
 * @numbers: (array length=n_numbers) (nullable): value, level, value, level…
 * @n_numbers: twice the number of points
 * @error: a place for the error
 *
 * Replaces the control points of one curve. They are sorted by value, two at one value keeping
 * their order, and levels are held to 0..1.
 *
 * Returns: %FALSE, with nothing changed, if a number is missing or not finite
 */
gboolean
vlx_transfer_function_set_curve(VlxTransferFunction *self, gint64 label_id, VlxChannel channel,
                                const double *numbers, gsize n_numbers, GError **error)
{
  g_return_val_if_fail(IS_ROW(self, label_id) && channel < VLX_N_CHANNELS, FALSE);
  g_return_val_if_fail(numbers != NULL || n_numbers == 0, FALSE);

  gboolean valid = n_numbers % 2 == 0;
  for (gsize i = 0; i < n_numbers; i++)
    valid = valid && isfinite(numbers[i]);
  if (!valid)
    return vlx_fail(error, INVALID,
                    _("A curve is pairs of finite numbers: value, level, value, level…"));

  VlxRow *row = begin_change(self, label_id);
  vlx_row_set_curve(row, channel, (const VlxPoint *)numbers, n_numbers / 2);
  commit(self, row);
  return TRUE;
}

/**
 * vlx_transfer_function_add_point:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @value: where to add it
 * @red: from 0 to 1
 * @green: from 0 to 1
 * @blue: from 0 to 1
 * @opacity: from 0 to 1, for each opacity unit
 *
 * Adds a control point to the red, green, blue and opacity curves, after any at the same value.
 */
void
vlx_transfer_function_add_point(VlxTransferFunction *self, gint64 label_id, double value,
                                double red, double green, double blue, double opacity)
{
  g_return_if_fail(IS_ROW(self, label_id));
  g_return_if_fail(isfinite(value) && isfinite(red + green + blue + opacity));

  const double levels[] = {red, green, blue, opacity};
  VlxRow *row = begin_change(self, label_id);
  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++) {
    VlxCurve *curve = &row->curves[c];
    curve->points = g_renew(VlxPoint, curve->points, curve->count + 1);
    curve->points[curve->count] = (VlxPoint){value, levels[c]};
    vlx_row_set_curve(row, c, curve->points, curve->count + 1);
  }
  commit(self, row);
}

/**
 * vlx_transfer_function_set_color:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @color: the colour, whose alpha is the opacity for each opacity unit
 *
 * Gives a row one colour and opacity at every value, as suits a label.
 */
void
vlx_transfer_function_set_color(VlxTransferFunction *self, gint64 label_id, const VlxColor *color)
{
  g_return_if_fail(IS_ROW(self, label_id) && color != NULL);
  g_return_if_fail(isfinite(color->red + color->green + color->blue + color->alpha));

  const double levels[] = {color->red, color->green, color->blue, color->alpha};
  VlxRow *row = begin_change(self, label_id);
  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++)
    vlx_row_set_curve(row, c, &(VlxPoint){0, levels[c]}, 1);
  commit(self, row);
}

/**
 * vlx_transfer_function_evaluate:
 * @self: a transfer function
 * @label_id: a label, or −1 for the default row
 * @value: a value in the row's domain
 * @color: (out caller-allocates): the colour, with the opacity as its alpha
 *
 * Reads the curves at one value, whether the row is shown or not. A label with no points of its own
 * reads the default row.
 */
void
vlx_transfer_function_evaluate(VlxTransferFunction *self, gint64 label_id, double value,
                               VlxColor *color)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self) && color != NULL);

  const VlxRow *row = row_or_blank(self, label_id);
  if (!vlx_row_has_points(row))
    row = row_or_blank(self, VLX_DEFAULT_ROW);
  *color = (VlxColor){vlx_row_evaluate(row, VLX_CHANNEL_RED, value),
                      vlx_row_evaluate(row, VLX_CHANNEL_GREEN, value),
                      vlx_row_evaluate(row, VLX_CHANNEL_BLUE, value),
                      vlx_row_evaluate(row, VLX_CHANNEL_OPACITY, value)};
}
