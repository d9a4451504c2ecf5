/* One series may hold several acquisitions. Those that follow each other along the body make one
 * volume, and those that repeat the same positions make its frames. Those that overlap in any other
 * way are passes: sorted by position, their slices would be shuffled together. */
#include "io/volume/dicom/vlx-dicom-private.h"

#define MAX_PASSES 1024

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])
#define PASS(array, i) ((Pass *)(array)->pdata[i])

typedef struct {
  GPtrArray *slices;
  GArray *heights; /* rising, each once */
  guint repeats;   /* the acquisitions that it holds at each position */
} Pass;

typedef struct {
  double same_place; /* mm */
  GPtrArray *passes;
} Splitting;

static void
pass_free(gpointer data)
{
  Pass *self = data;

  g_ptr_array_unref(self->slices);
  g_array_unref(self->heights);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pass, pass_free)

static double
height_at(const Pass *self, guint index)
{
  return g_array_index(self->heights, double, index);
}

static double
top_of(const Pass *self)
{
  return height_at(self, self->heights->len - 1);
}

static int
compare_doubles(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const double *)a, *(const double *)b);
}

static void
add_slices(Pass *self, gpointer *slices, guint count, double same_place)
{
  guint kept = 1;

  for (guint i = 0; i < count; i++) {
    g_ptr_array_add(self->slices, slices[i]);
    g_array_append_val(self->heights, ((VlxSlice *)slices[i])->height);
  }
  g_array_sort(self->heights, compare_doubles);
  for (guint i = 1; i < self->heights->len; i++)
    if (height_at(self, i) - height_at(self, kept - 1) > same_place)
      g_array_index(self->heights, double, kept++) = height_at(self, i);
  g_array_set_size(self->heights, kept);
}

static Pass *
pass_new(gpointer *slices, guint count, double same_place)
{
  Pass *self = g_new(Pass, 1);

  *self = (Pass){g_ptr_array_new(), g_array_new(FALSE, FALSE, sizeof(double)), 1};
  add_slices(self, slices, count, same_place);
  return self;
}

static double
step_of(const Pass *self)
{
  return (top_of(self) - height_at(self, 0)) / MAX(self->heights->len - 1, 1);
}

static gboolean
is_even(const Pass *self)
{
  double step = step_of(self);

  for (guint i = 0; i < self->heights->len; i++)
    if (fabs(height_at(self, i) - height_at(self, 0) - i * step) > vlx_dicom_find_slack(step))
      return FALSE;
  return TRUE;
}

/* Whether each position of @part is one of @whole. */
static gboolean
lies_within(const Pass *part, const Pass *whole, double same_place)
{
  guint found = 0;

  for (guint i = 0; i < whole->heights->len && found < part->heights->len; i++)
    found += fabs(height_at(whole, i) - height_at(part, found)) <= same_place;
  return found == part->heights->len;
}

static int
compare_acquisitions(gconstpointer first, gconstpointer second)
{
  const VlxSlice *a = *(VlxSlice **)first, *b = *(VlxSlice **)second;
  int order = VLX_COMPARE(a->stack_id, b->stack_id);

  return order != 0 ? order
                    : VLX_COMPARE(a->keys[VLX_KEY_ACQUISITION], b->keys[VLX_KEY_ACQUISITION]);
}

static int
compare_numbers(gconstpointer first, gconstpointer second)
{
  const VlxSlice *a = *(VlxSlice **)first, *b = *(VlxSlice **)second;
  int order = VLX_COMPARE(a->keys[VLX_KEY_INSTANCE], b->keys[VLX_KEY_INSTANCE]);

  return order != 0 ? order : VLX_COMPARE(a->frame, b->frame);
}

/* An acquisition goes on from the last pass, unless it covers some of it again. */
static gboolean
gather_acquisitions(Splitting *self, GPtrArray *sorted)
{
  g_ptr_array_sort(sorted, compare_acquisitions);

  double low = 0, high = 0;
  guint pass_start = 0;
  for (guint start = 0, end; start < sorted->len; start = end) {
    for (end = start + 1; end < sorted->len &&
                          compare_acquisitions(&sorted->pdata[start], &sorted->pdata[end]) == 0;)
      end++;

    /* The sort is stable, so the heights of an acquisition still rise. */
    double bottom = SLICE(sorted, start)->height, top = SLICE(sorted, end - 1)->height;
    if (start > 0 && bottom <= high + self->same_place && top >= low - self->same_place) {
      g_ptr_array_add(self->passes,
                      pass_new(sorted->pdata + pass_start, start - pass_start, self->same_place));
      pass_start = start;
    }
    low = start == pass_start ? bottom : MIN(low, bottom);
    high = start == pass_start ? top : MAX(high, top);
    if (self->passes->len == MAX_PASSES)
      return FALSE;
  }
  g_ptr_array_add(self->passes,
                  pass_new(sorted->pdata + pass_start, sorted->len - pass_start, self->same_place));
  return TRUE;
}

/* With one number for all acquisitions, a pass shows as images that are numbered in even steps
 * along the body. FALSE unless all are so. */
static gboolean
gather_runs(Splitting *self, GPtrArray *sorted)
{
  gboolean overlap = FALSE;

  g_ptr_array_set_size(self->passes, 0);
  g_ptr_array_sort(sorted, compare_numbers);
  for (guint start = 0, end; start < sorted->len; start = end) {
    if (start + 3 > sorted->len || self->passes->len == MAX_PASSES)
      return FALSE;

    double step = SLICE(sorted, start + 1)->height - SLICE(sorted, start)->height;
    for (end = start + 2;
         end < sorted->len && fabs(SLICE(sorted, end)->height - SLICE(sorted, end - 1)->height -
                                   step) <= vlx_dicom_find_slack(fabs(step));)
      end++;

    Pass *run = pass_new(sorted->pdata + start, end - start, self->same_place),
         *last = start > 0 ? PASS(self->passes, self->passes->len - 1) : NULL;
    g_ptr_array_add(self->passes, run);
    overlap = last != NULL && height_at(run, 0) <= top_of(last) + self->same_place &&
              top_of(run) >= height_at(last, 0) - self->same_place;
    if (run->heights->len < 3 || (last != NULL && !overlap))
      return FALSE;
  }
  return overlap;
}

/* Passes over the same positions become the frames of one. */
static void
merge_repeats(Splitting *self)
{
  for (guint i = 0; i < self->passes->len; i++)
    for (guint j = self->passes->len - 1; j > i; j--) {
      Pass *pass = PASS(self->passes, i), *other = PASS(self->passes, j);
      if (pass->heights->len == other->heights->len && lies_within(other, pass, self->same_place)) {
        g_ptr_array_extend(pass->slices, other->slices, NULL, NULL);
        pass->repeats++;
        g_ptr_array_remove_index(self->passes, j);
      }
    }
}

/* A single image is no pass. Nor is a time point that has lost files. */
static gboolean
are_passes(const Splitting *self)
{
  for (guint i = 0; i < self->passes->len; i++) {
    const Pass *pass = PASS(self->passes, i);
    if (pass->heights->len < 2)
      return FALSE;
    for (guint j = 0; j < self->passes->len; j++) {
      const Pass *other = PASS(self->passes, j);
      if (j != i && (other->repeats > 1 || other->heights->len == pass->heights->len + 1) &&
          lies_within(pass, other, self->same_place))
        return FALSE;
    }
  }
  return self->passes->len > 1;
}

/* Whether @all is evenly spaced, with as many images at each position. */
static gboolean
is_regular(const Pass *all, double same_place)
{
  guint each = all->slices->len / all->heights->len;

  if (each * all->heights->len != all->slices->len || !is_even(all))
    return FALSE;
  for (guint i = 0; i < all->slices->len; i++)
    if (fabs(SLICE(all->slices, i)->height - height_at(all, i / each)) > same_place)
      return FALSE;
  return TRUE;
}

/* MR often acquires every other slice first, and then those between. Elsewhere that is believed
 * only of slices that are thin enough to leave the gaps. */
static gboolean
may_interleave(const Pass *all)
{
  const VlxSlice *slice = SLICE(all->slices, 0);

  return g_str_equal(slice->file->modality, "MR") ||
         (slice->thickness > 0 && slice->thickness < 1.5 * step_of(all));
}

GPtrArray *
vlx_dicom_split_passes(GPtrArray *slices)
{
  if (slices->len < 4 || !SLICE(slices, 0)->placed)
    return NULL;

  g_autoptr(GPtrArray) sorted = g_ptr_array_new();
  g_autoptr(GPtrArray) passes = g_ptr_array_new_with_free_func(pass_free);
  g_ptr_array_extend(sorted, slices, NULL, NULL);

  Splitting self = {vlx_dicom_sort_by_height(sorted), passes};
  g_autoptr(Pass) all = pass_new(sorted->pdata, sorted->len, self.same_place);
  gboolean regular = is_regular(all, self.same_place);
  if ((regular && (sorted->len > all->heights->len || may_interleave(all))) ||
      !gather_acquisitions(&self, sorted) ||
      (passes->len == 1 && (regular || !gather_runs(&self, sorted))))
    return NULL;
  merge_repeats(&self);
  if (!are_passes(&self))
    return NULL;

  GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  for (guint i = 0; i < passes->len; i++)
    g_ptr_array_add(parts, g_ptr_array_ref(PASS(passes, i)->slices));
  return parts;
}
