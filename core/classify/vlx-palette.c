#include "classify/vlx-palette-private.h"

#include "base/vlx-parallel-private.h"
#include "classify/labels/vlx-label-look-private.h"
#include "classify/labels/vlx-label-rows-private.h"
#include "classify/labels/vlx-surroundings-private.h"
#include "classify/vlx-survey-private.h"
#include "model/source/vlx-supply-private.h"

#define LEVELS 512             /* entries that the steepest piece of a curve gets, from 0 to 1 */
#define MOST_PER_ROW (1 << 17) /* enough for every value of 16 bits */
#define MOST_FOR_LABELS (1 << 19)
#define GRADIENT_ENTRIES 1024
#define OVERSHOOT 0.25     /* how far past the data's range the cubic filter can go */
#define TRIM_SOFTNESS 0.02 /* of the robust range, to either side of the trim */

/* Everything that a palette depends on, apart from its rows. */
typedef struct {
  double scale, offset;           /* from the numbers that are looked up to real values */
  double stored_low, stored_high; /* the range of those numbers */
  double table_low, table_high;   /* wider, where a finer level of a source goes beyond it */
  double robust_low, robust_high; /* real values, if a row or the trim needs them */
  double default_unit, least_side, mean_side; /* in mm */
  guint64 labels_serial, overlaps_serial;
  VlxLabelSettings labels;
  guint64 thinned_serial; /* of the values, if the surroundings are thinned to suit them */
  VlxPaletteOptions options;
  gboolean scalars, whole_numbers;
} Basis;

/* All but the basis that decides the automatic row. It is compared as bytes, and has no padding. */
typedef struct {
  guint64 serial;
  gint32 part, role;
  gint64 quantity;
  double window, level, threshold;
  VlxColor color;
} Choice;

typedef struct {
  VlxPalette palette;
  Basis basis;
  GPtrArray *rows;
  VlxRow *automatic; /* stands in for a default row that has no points */
  Choice choice;     /* what that was chosen from */
  GArray *entries, *sums;
  guint most_per_label;
  gboolean told_of_faint_look;

  /* Only while it bakes: */
  const VlxVolumeSnapshot *volume;
  const VlxThinning *thinning;      /* for the entries that come next; may be NULL */
  VlxSlot surroundings, plain_slot; /* the default row, for those two kinds of labels */
} Baker;

/* A row is read at number × *@a + *@b. */
static void
domain_map(const Basis *basis, const VlxRow *row, double *a, double *b)
{
  *a = basis->scale;
  *b = basis->offset;
  if (row->domain == VLX_DOMAIN_RELATIVE && row->robust && basis->robust_high > basis->robust_low) {
    *a /= basis->robust_high - basis->robust_low;
    *b = (*b - basis->robust_low) / (basis->robust_high - basis->robust_low);
  } else if (row->domain == VLX_DOMAIN_RELATIVE) {
    double width = (basis->stored_high - basis->stored_low) * fabs(basis->scale);
    double low = (basis->scale < 0 ? basis->stored_high : basis->stored_low) * basis->scale;
    /* Data of one value counts as the top of its range, unless that value is 0. */
    *a = width > 0 ? basis->scale / width : 0;
    *b = width > 0 ? -low / width : low + basis->offset != 0;
  }
}

/* The distance over which the steepest piece would cross its curve's whole height: 0 at a step,
 * and infinite if nothing varies. */
static double
steepest_run(const VlxRow *row)
{
  double run = INFINITY;

  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++) {
    const VlxCurve *curve = &row->curves[c];
    double height = c == VLX_CHANNEL_OPACITY ? 0 : 1;
    for (gsize i = 0; i < curve->count; i++)
      height = fmax(height, curve->points[i].y);
    for (gsize i = 1; i < curve->count; i++) {
      double rise = fabs(curve->points[i].y - curve->points[i - 1].y);
      if (rise > 0)
        run = fmin(run, (curve->points[i].x - curve->points[i - 1].x) * height / rise);
    }
  }
  return run;
}

static float *
add_entries(Baker *self, guint count, VlxLookup *lookup)
{
  guint first = self->entries->len;

  lookup->first = first;
  lookup->last = count - 1;
  g_array_set_size(self->entries, first + count);
  return (float *)self->entries->data + 4 * (gsize)first;
}

static gboolean
passes_alpha_test(const VlxPaletteOptions *options, float a)
{
  float threshold = options->alpha_threshold;

  switch (options->alpha_test) {
  case VLX_ALPHA_TEST_GREATER:
    return a > threshold;
  case VLX_ALPHA_TEST_LESS:
    return a < threshold;
  case VLX_ALPHA_TEST_EQUAL:
    return fabsf(a - threshold) <= 1.0F / 510;
  default:
    return TRUE;
  }
}

static void
add_sums(Baker *self, VlxSlot *slot)
{
  gsize first = slot->value.first, count = (gsize)slot->value.last + 1;
  const float(*entries)[4] = (const float(*)[4])self->entries->data + first;
  double total = 0, running[4] = {0};

  for (gsize i = 0; i < count; i++)
    total += entries[i][3];
  slot->sum_unit = total / (1 << 30);

  /* Other kinds of entries lie between the rows, and their sums are never read. */
  g_array_set_size(self->sums, first + count + 1);
  guint32(*sums)[4] = (guint32(*)[4])self->sums->data + first;
  for (gsize i = 0; i < count; i++)
    for (int c = 0; c < 4; c++) {
      if (total != 0)
        running[c] += entries[i][3] / total * (1 << 30) * (c < 3 ? entries[i][c] : 1);
      sums[i + 1][c] = sums[0][c] + (guint32)(running[c] + 0.5);
    }
}

/* Turns the opacities of the slot's new entries into their final form. */
static void
finish_entries(Baker *self, VlxSlot *slot)
{
  float *entry = (float *)self->entries->data + 4 * (gsize)slot->value.first;
  /* Opacity 1 stops a ray in any length, but must not swamp the sums. */
  float densest = self->basis.options.integral ? -24 : -1e6F;

  for (guint i = 0; i <= slot->value.last; i++, entry += 4) {
    if (entry[3] < 1e-12F || !passes_alpha_test(&self->basis.options, entry[3])) {
      entry[3] = 0;
      continue;
    }
    if (self->thinning != NULL)
      entry[3] = vlx_thinning_apply(self->thinning, entry[3]);
    if (self->palette.optical)
      entry[3] = fmaxf(log1pf(-entry[3]) * (float)(1 / G_LN2), densest) * slot->per_unit;
  }
  if (self->basis.options.integral)
    add_sums(self, slot);
}

static gboolean
has_gradient_opacity(const VlxRow *row)
{
  const VlxCurve *curve = &row->curves[VLX_CHANNEL_GRADIENT_OPACITY];

  for (gsize i = 0; i < curve->count; i++)
    if (curve->points[i].y != 1)
      return TRUE;
  return FALSE;
}

static void
bake_gradient_opacity(Baker *self, const VlxRow *row, double a, guint most, VlxSlot *slot)
{
  const VlxCurve *curve = &row->curves[VLX_CHANNEL_GRADIENT_OPACITY];
  const Basis *basis = &self->basis;

  if (!self->palette.gradient_opacity || !has_gradient_opacity(row))
    return;

  if (row->gradient_per_voxel)
    a *= basis->mean_side;

  double steepest = 4 * (basis->table_high - basis->table_low) / basis->least_side;
  double end = a != 0 ? fmin(curve->points[curve->count - 1].x / fabs(a), steepest) : 0;
  guint count = end > 1e-30 ? CLAMP(most / 16, GRADIENT_ENTRIES, 8 * GRADIENT_ENTRIES) : 1;
  double step = count > 1 ? end / (count - 2) : 1;

  vlx_row_sample(row, VLX_CHANNEL_GRADIENT_OPACITY, 0, step * fabs(a), count,
                 add_entries(self, count, &slot->gradient), 4);
  slot->gradient.scale = 1 / step;
  slot->gradient.bias = 0.5F;
}

/* Entry 0 is empty, and entry 1 is the gradient factor of rows that have no such curve. */
static VlxSlot
blank_slot(const Baker *self, double unit)
{
  double mm = unit > 0 ? unit : self->basis.default_unit;
  return (VlxSlot){.gradient.first = 1,
                   .per_unit = CLAMP(self->basis.options.density / mm, 1e-20, 1e20),
                   .shown = 1};
}

static VlxSlot
bake_color(Baker *self, VlxColor color, double unit)
{
  VlxSlot slot = blank_slot(self, unit);
  const float entry[4] = {color.red, color.green, color.blue, color.alpha};

  memcpy(add_entries(self, 1, &slot.value), entry, sizeof entry);
  finish_entries(self, &slot);
  return slot;
}

static VlxSlot
bake_value(Baker *self, const VlxRow *row, double x)
{
  return bake_color(self, vlx_row_color_at(row, x), row->opacity_unit);
}

/* Entries lie a power of two apart, so that whole stored values fall exactly on them. */
static VlxSlot
bake_curves(Baker *self, const VlxRow *row, double a, double b, guint most)
{
  const Basis *basis = &self->basis;
  double margin = OVERSHOOT * (basis->table_high - basis->table_low);
  double low = basis->table_low - margin, high = basis->table_high + margin;
  double run = steepest_run(row), x0, x1;

  if (isinf(run) || a == 0 || margin < 1e-30)
    return bake_value(self, row, basis->stored_low * a + b);

  /* Beyond its points a row is constant, but sums must cover every value that can occur. */
  if (vlx_row_span(row, &x0, &x1) && !basis->options.integral) {
    double s0 = (x0 - b) / a, s1 = (x1 - b) / a;
    double from = CLAMP(fmin(s0, s1), low, high), to = CLAMP(fmax(s0, s1), low, high);
    low = from;
    high = to;
  }

  /* A wild voxel far beyond the points must not make the entries coarse. */
  if (high > low)
    margin = fmin(margin, fmax(fabs(low), fabs(high)));

  double coarsest = fmin(run / fabs(a) / LEVELS, (high - low) / LEVELS);
  double finest = fmax((high - low) / most, basis->whole_numbers ? 1.0 / 64 : margin / (1 << 24));
  if (basis->whole_numbers)
    coarsest = fmin(coarsest, 1);
  double step = exp2(fmax(floor(log2(coarsest)), ceil(log2(finest))));
  double first = floor(low / step) - 1;
  guint count = ceil(high / step) + 2 - first;

  VlxSlot slot = blank_slot(self, row->opacity_unit);
  float *entries = add_entries(self, count, &slot.value);
  for (int c = 0; c < 4; c++)
    vlx_row_sample(row, c, first * step * a + b, step * a, count, entries + c, 4);
  slot.value.scale = 1 / step;
  slot.value.bias = 0.5 - first;
  finish_entries(self, &slot);
  return slot;
}

static VlxSlot
bake_row(Baker *self, const VlxRow *row, guint most)
{
  double a, b;

  domain_map(&self->basis, row, &a, &b);
  VlxSlot slot = bake_curves(self, row, a, b, most);
  bake_gradient_opacity(self, row, a, most, &slot);
  return slot;
}

static VlxSlot
hidden_slot(const Baker *self)
{
  VlxSlot slot = blank_slot(self, 1);
  slot.shown = 0;
  return slot;
}

static VlxRowScale
scale_of(const Basis *basis)
{
  double a = basis->stored_low * basis->scale, b = basis->stored_high * basis->scale;

  return (VlxRowScale){fmin(a, b) + basis->offset, fmax(a, b) + basis->offset, basis->default_unit,
                       basis->robust_low, basis->robust_high};
}

static gboolean
is_trimmed(const Basis *basis)
{
  return basis->scalars && basis->labels.trim_set;
}

static VlxSlot
bake_trimmed(Baker *self, const VlxRow *row, guint most)
{
  if (!is_trimmed(&self->basis))
    return bake_row(self, row, most);

  VlxRowScale scale = scale_of(&self->basis);
  double softness = TRIM_SOFTNESS * (scale.robust_high - scale.robust_low);
  g_autoptr(VlxRow) trimmed = vlx_row_trim(row, &scale, self->basis.labels.trim, softness);
  return bake_row(self, trimmed, most);
}

/* A projection shows the opacity of one sample, and not what a ray gathers. */
static VlxThinning
find_thinning(const Baker *self, const VlxRow *row)
{
  double share = vlx_surroundings_share(&self->basis.labels);
  VlxRowScale scale = scale_of(&self->basis);

  if (share == 1 || !self->basis.options.optical)
    return (VlxThinning){.factor = share};
  return vlx_thinning_find(row, &scale, vlx_volume_snapshot_typical(self->volume), share);
}

static VlxSlot
bake_surroundings(Baker *self, const VlxRow *row, guint most)
{
  double share = vlx_surroundings_share(&self->basis.labels);

  if (share == 1 || !self->basis.scalars)
    return bake_row(self, row, most);
  if (share == 0)
    return hidden_slot(self);

  VlxThinning thinning = find_thinning(self, row);
  self->thinning = &thinning;
  VlxSlot slot = bake_row(self, row, most);
  self->thinning = NULL;
  return slot;
}

/* Segments that overlap are drawn over the scan, and do not divide it up: with an outline of the
 * body, it would never be seen. Returns the row that shows through them, or NULL. */
static VlxRow *
make_scan_row(const Baker *self, const VlxRow *fallback)
{
  VlxLabelLook look = vlx_label_look(self->volume, 0);
  const VlxRow *row = look.row != NULL ? look.row : fallback;

  if (self->basis.overlaps_serial == 0 || look.kind == VLX_LABEL_HIDDEN)
    return NULL;

  VlxThinning thinning = find_thinning(self, row);
  return vlx_thinning_make_row(&thinning, row);
}

static VlxSlot
bake_label(Baker *self, gint64 id, const VlxRow *scan)
{
  VlxRowScale scale = scale_of(&self->basis);
  VlxLabelKind kind;
  g_autoptr(VlxRow) row = vlx_label_make_row(self->volume, id, &scale, scan, &kind);
  VlxSlot slot = hidden_slot(self);

  if (kind == VLX_LABEL_COLORED)
    slot = bake_trimmed(self, row, self->most_per_label);
  else if (kind == VLX_LABEL_PLAIN)
    slot = self->plain_slot;
  else if (kind == VLX_LABEL_SURROUNDINGS)
    slot = row != NULL ? bake_surroundings(self, row, self->most_per_label) : self->surroundings;
  slot.label = row != NULL ? row->id : id;
  return slot;
}

/* Every label's row varies with the value once it is trimmed, but a ramp needs few entries. */
static guint
share_out_entries(const Baker *self, const VlxLabels *labels, guint varied)
{
  const VlxOverlaps *overlaps = self->volume->labels.notes.overlaps;

  if (labels != NULL && is_trimmed(&self->basis))
    return CLAMP(MOST_FOR_LABELS / MAX(labels->count, varied), 16, MOST_PER_ROW);
  if (overlaps != NULL)
    varied += overlaps->count;
  return CLAMP(MOST_FOR_LABELS / varied, 256, MOST_PER_ROW);
}

static void
bake(Baker *self, const VlxLabels *labels)
{
  static const float fixed_entries[2][4] = {{0, 0, 0, 0}, {1, 0, 0, 0}};
  VlxPalette *palette = &self->palette;
  const VlxRow *given = vlx_row_set_find(self->rows, VLX_DEFAULT_ROW);
  g_autoptr(VlxRow) blank = vlx_row_new(VLX_DEFAULT_ROW, given);
  const VlxRow *fallback = self->automatic != NULL ? self->automatic : blank;
  guint varied = 1;

  palette->gradient_opacity = has_gradient_opacity(fallback);
  for (guint i = 0; i < self->rows->len; i++) {
    const VlxRow *row = self->rows->pdata[i];
    varied += !isinf(steepest_run(row));
    palette->gradient_opacity |= labels != NULL && has_gradient_opacity(row) &&
                                 (row->visible || row->id == self->basis.labels.highlighted);
  }
  palette->gradient_opacity &= self->basis.scalars;
  palette->optical = self->basis.options.optical && !palette->gradient_opacity;
  self->most_per_label = share_out_entries(self, labels, varied);

  self->entries = g_array_new(FALSE, TRUE, sizeof fixed_entries[0]);
  self->sums = g_array_new(FALSE, TRUE, sizeof(guint32[4]));
  g_array_append_vals(self->entries, fixed_entries, 2);

  self->surroundings = bake_surroundings(self, fallback, MOST_PER_ROW);
  if (self->basis.labels.highlighted != 0)
    self->plain_slot = bake_trimmed(self, fallback, MOST_PER_ROW);

  g_autoptr(VlxRow) scan = make_scan_row(self, fallback);
  palette->n_slots = (labels != NULL ? labels->count : 0) + 1;
  palette->slots = g_new(VlxSlot, palette->n_slots);
  for (guint32 i = 0; labels != NULL && i < labels->count; i++)
    palette->slots[i] = bake_label(self, labels->ids[i], scan);
  palette->slots[palette->n_slots - 1] = blank->visible ? self->surroundings : hidden_slot(self);

  palette->serial = vlx_next_serial();
  palette->entries = (float(*)[4])self->entries->data;
  palette->n_entries = self->entries->len;
  if (self->basis.options.integral)
    palette->sums = (guint32(*)[4])g_array_set_size(self->sums, palette->n_entries + 1)->data;
}

static Basis
find_basis(const VlxVolumeSnapshot *source, const VlxLabels *labels, VlxPaletteOptions options)
{
  const VlxVoxels *values = &source->values, *label_voxels = &source->labels;
  gboolean scalars = values->storage != NULL;
  const VlxVoxels *volume = vlx_volume_snapshot_extent(source);
  Basis basis = {
      .scale = 1,
      .default_unit = vlx_opacity_unit(0, volume),
      .least_side = INFINITY,
      .labels = {.surroundings = 1},
      .options = options,
      .scalars = scalars,
      .whole_numbers = !scalars || values->type != VLX_ELEMENT_TYPE_FLOAT32,
  };

  if (labels != NULL) {
    basis.labels_serial = labels->serial;
    basis.labels = source->settings.labels;
    if (label_voxels->notes.overlaps != NULL)
      basis.overlaps_serial = label_voxels->notes.overlaps->serial;
    if (vlx_surroundings_share(&basis.labels) < 1)
      basis.thinned_serial = vlx_volume_snapshot_typical(source)->serial;
  }
  for (int i = 0; i < 3; i++) {
    basis.least_side = fmin(basis.least_side, vlx_affine_spacing(&volume->matrix, i));
    basis.mean_side += vlx_affine_spacing(&volume->matrix, i) / 3;
  }
  if (scalars && (basis.labels.trim_set || vlx_row_set_has_robust(source->rows)))
    vlx_voxels_robust_range(vlx_volume_snapshot_typical(source), &basis.robust_low,
                            &basis.robust_high);
  if (scalars) {
    VlxStatistics range = vlx_voxels_statistics(values);
    basis.scale = values->scale;
    basis.offset = values->offset;
    basis.stored_low = range.count > 0 ? range.minimum : 0;
    basis.stored_high = range.count > 0 ? range.maximum : 0;
    if (source->typical.storage != NULL && values->scale != 0) {
      double a = (source->series_low - values->offset) / values->scale;
      double b = (source->series_high - values->offset) / values->scale;
      basis.stored_low = fmin(a, b);
      basis.stored_high = fmax(a, b);
    }
  } else {
    vlx_voxels_range(label_voxels, &basis.stored_low, &basis.stored_high);
  }
  basis.table_low = basis.stored_low;
  basis.table_high = basis.stored_high;
  if (scalars && source->supply != NULL && vlx_voxels_statistics(values).count > 0) {
    basis.table_low = fmin(basis.table_low, vlx_voxels_statistics(values).minimum);
    basis.table_high = fmax(basis.table_high, vlx_voxels_statistics(values).maximum);
  }
  return basis;
}

static gboolean
same_label_settings(const VlxLabelSettings *a, const VlxLabelSettings *b)
{
  return a->highlighted == b->highlighted && a->highlight_mode == b->highlight_mode &&
         a->color_all == b->color_all && a->surroundings == b->surroundings && a->trim == b->trim &&
         a->trim_set == b->trim_set;
}

static gboolean
same_basis(const Basis *a, const Basis *b)
{
  return a->scale == b->scale && a->offset == b->offset && a->stored_low == b->stored_low &&
         a->stored_high == b->stored_high && a->default_unit == b->default_unit &&
         a->table_low == b->table_low && a->table_high == b->table_high &&
         a->robust_low == b->robust_low && a->robust_high == b->robust_high &&
         a->mean_side == b->mean_side && a->least_side == b->least_side &&
         a->labels_serial == b->labels_serial && a->overlaps_serial == b->overlaps_serial &&
         a->thinned_serial == b->thinned_serial && same_label_settings(&a->labels, &b->labels) &&
         a->scalars == b->scalars && a->whole_numbers == b->whole_numbers &&
         a->options.alpha_test == b->options.alpha_test &&
         a->options.alpha_threshold == b->options.alpha_threshold &&
         a->options.density == b->options.density && a->options.optical == b->options.optical &&
         a->options.integral == b->options.integral;
}

static Choice
find_choice(const VlxVolumeSnapshot *volume)
{
  const VlxVolumeSettings *s = &volume->settings;

  return (Choice){vlx_volume_snapshot_typical(volume)->serial, volume->part, s->role,
                  vlx_voxels_quantity(&volume->values),        s->window,    s->level,
                  s->threshold_set ? s->threshold : INFINITY,  s->color};
}

void
vlx_palette_update(VlxPalette **palette, const VlxVolumeSnapshot *volume, const VlxLabels *labels,
                   VlxPaletteOptions options)
{
  Baker *old = (Baker *)*palette;
  GPtrArray *rows = volume->rows;
  Basis basis = find_basis(volume, labels, options);
  Choice choice = find_choice(volume);
  gboolean same = old != NULL && same_basis(&old->basis, &basis);
  g_autoptr(VlxRow) automatic = NULL;

  if (basis.scalars && !vlx_row_has_points(vlx_row_set_find(rows, VLX_DEFAULT_ROW))) {
    gboolean known = same && old->automatic != NULL &&
                     memcmp((const char *)&old->choice, (const char *)&choice, sizeof choice) == 0;
    automatic = known ? vlx_row_ref(old->automatic) : vlx_automatic_row_for(volume);
  }
  if (same && old->rows == rows && vlx_row_equal(old->automatic, automatic)) {
    old->choice = choice;
    return;
  }

  Baker *self = g_new(Baker, 1);
  *self = (Baker){.basis = basis,
                  .rows = g_ptr_array_ref(rows),
                  .automatic = g_steal_pointer(&automatic),
                  .choice = choice,
                  .volume = volume};
  bake(self, labels);
  self->told_of_faint_look = (old != NULL && old->told_of_faint_look) ||
                             (options.optical && vlx_tell_of_faint_look(volume));
  self->volume = NULL;
  g_clear_pointer(palette, vlx_palette_free);
  *palette = &self->palette;
}

void
vlx_palette_free(VlxPalette *palette)
{
  Baker *self = (Baker *)palette;

  g_ptr_array_unref(self->rows);
  g_clear_pointer(&self->automatic, vlx_row_unref);
  g_array_unref(self->entries);
  g_array_unref(self->sums);
  g_free(palette->slots);
  g_free(self);
}
