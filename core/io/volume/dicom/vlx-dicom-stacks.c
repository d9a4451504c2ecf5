/* Groups slices into stacks, each of which can be arranged into a volume. */
#include "io/volume/dicom/vlx-dicom-private.h"

#define SAME 1e-3 /* directions and pixel sizes differ by this much from rounding alone */

static void
stack_free(gpointer data)
{
  VlxDicomStack *self = data;

  g_ptr_array_unref(self->slices);
  g_free(self->id);
  g_free(self);
}

static const VlxSlice *
first_slice(const VlxDicomStack *stack)
{
  return stack->slices->pdata[0];
}

static gboolean
is_localizer(const VlxDicomFile *file)
{
  return strstr(file->image_type, "LOCALIZER") != NULL;
}

/* Whether its file is whole by itself. The doses of a plan's beams share a series and a grid. */
static gboolean
stands_alone(const VlxSlice *slice)
{
  const VlxDicomFile *file = slice->file;

  return file->cine || vlx_dicom_is_labels(file) ||
         (file->frames > 1 && (!slice->placed || file->kind == VLX_DICOM_DOSE));
}

static gboolean
belong_together(const VlxSlice *a, const VlxSlice *b)
{
  const VlxDicomFile *f = a->file, *g = b->file;

  if (f->columns != g->columns || f->rows != g->rows || f->components != g->components ||
      f->tiles_across != g->tiles_across || a->placed != b->placed ||
      is_localizer(f) != is_localizer(g) || fabs(a->spacing[0] / b->spacing[0] - 1) > SAME ||
      fabs(a->spacing[1] / b->spacing[1] - 1) > SAME)
    return FALSE;
  if (f != g && (stands_alone(a) || stands_alone(b)))
    return FALSE;
  return !a->placed || (vlx_vec3_length(vlx_vec3_sub(a->across, b->across)) < SAME &&
                        vlx_vec3_length(vlx_vec3_sub(a->down, b->down)) < SAME);
}

static int
compare_stacks(gconstpointer first, gconstpointer second)
{
  const VlxDicomStack *a = *(VlxDicomStack **)first, *b = *(VlxDicomStack **)second;
  const VlxDicomFile *f = first_slice(a)->file, *g = first_slice(b)->file;

  if (f->series_number != g->series_number)
    return f->series_number < g->series_number ? -1 : 1;
  if (strcmp(f->series, g->series) != 0)
    return strcmp(f->series, g->series);
  if ((a->pass > 0) != (b->pass > 0))
    return a->pass > 0 ? -1 : 1;
  return a->pass > 0 ? VLX_COMPARE(a->pass, b->pass) : VLX_COMPARE(b->slices->len, a->slices->len);
}

static void
add_stack(GPtrArray *stacks, GPtrArray *slices, guint pass)
{
  VlxDicomStack *stack = g_new(VlxDicomStack, 1);

  *stack = (VlxDicomStack){.slices = g_ptr_array_ref(slices), .pass = pass};
  g_ptr_array_add(stacks, stack);
}

/* Arrays of the slices of @files that are parallel and of one size. */
static GPtrArray *
find_parts(GPtrArray *files)
{
  GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < files->len; i++) {
    const VlxDicomFile *file = files->pdata[i];
    for (guint j = 0; j < file->slices->len; j++) {
      VlxSlice *slice = &g_array_index(file->slices, VlxSlice, j);
      GPtrArray *part = NULL;
      for (guint k = parts->len; k > 0 && part == NULL; k--)
        if (belong_together(((GPtrArray *)parts->pdata[k - 1])->pdata[0], slice))
          part = parts->pdata[k - 1];
      if (part == NULL)
        g_ptr_array_add(parts, part = g_ptr_array_new());
      g_ptr_array_add(part, slice);
    }
  }
  return parts;
}

static void
add_series(GPtrArray *stacks, const char *uid, GPtrArray *files)
{
  g_autoptr(GPtrArray) parts = find_parts(files);
  guint start = stacks->len;

  vlx_dicom_share_scan_start(files);
  for (guint i = 0; i < parts->len; i++) {
    g_autoptr(GPtrArray) passes = vlx_dicom_split_passes(parts->pdata[i]);
    if (passes == NULL)
      add_stack(stacks, parts->pdata[i], 0);
    for (guint j = 0; passes != NULL && j < passes->len; j++)
      add_stack(stacks, passes->pdata[j], j + 1);
  }
  for (guint i = start; i < stacks->len; i++) {
    VlxDicomStack *stack = stacks->pdata[i];
    stack->n_parts = stacks->len - start;
    stack->id = g_strdup_printf(stack->n_parts > 1 ? "%s/%u" : "%s",
                                uid[0] != '\0' ? uid : "unnamed", i - start + 1);
  }
}

GPtrArray *
vlx_dicom_group(GPtrArray *files)
{
  GPtrArray *stacks = g_ptr_array_new_with_free_func(stack_free);
  g_autoptr(GHashTable) series =
      g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);
  GHashTableIter iter;

  for (guint i = 0; i < files->len; i++) {
    VlxDicomFile *file = files->pdata[i];
    if (file->slices->len == 0)
      continue;
    if (!g_hash_table_contains(series, file->series))
      g_hash_table_insert(series, file->series, g_ptr_array_new());
    g_ptr_array_add(g_hash_table_lookup(series, file->series), file);
  }
  g_hash_table_iter_init(&iter, series);
  for (gpointer uid, members; g_hash_table_iter_next(&iter, &uid, &members);)
    add_series(stacks, uid, members);
  g_ptr_array_sort(stacks, compare_stacks);
  return stacks;
}
