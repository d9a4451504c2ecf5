/* Groups slices into stacks, and picks the one to read. Series are never merged. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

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

static gboolean
belong_together(const VlxSlice *a, const VlxSlice *b)
{
  const VlxDicomFile *f = a->file, *g = b->file;

  if (f->columns != g->columns || f->rows != g->rows || f->components != g->components ||
      f->tiles_across != g->tiles_across || a->placed != b->placed ||
      is_localizer(f) != is_localizer(g) || fabs(a->spacing[0] / b->spacing[0] - 1) > SAME ||
      fabs(a->spacing[1] / b->spacing[1] - 1) > SAME)
    return FALSE;
  if (f != g && (f->cine || g->cine || (!a->placed && (f->frames > 1 || g->frames > 1))))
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
  return strcmp(f->series, g->series) != 0 ? strcmp(f->series, g->series)
                                           : (int)b->slices->len - (int)a->slices->len;
}

static void
add_slice(GPtrArray *stacks, GPtrArray *parts, VlxSlice *slice)
{
  VlxDicomStack *stack = NULL;

  for (guint i = parts->len; i > 0 && stack == NULL; i--)
    if (belong_together(first_slice(parts->pdata[i - 1]), slice))
      stack = parts->pdata[i - 1];
  if (stack == NULL) {
    stack = g_new0(VlxDicomStack, 1);
    stack->slices = g_ptr_array_new();
    g_ptr_array_add(parts, stack);
    g_ptr_array_add(stacks, stack);
  }
  g_ptr_array_add(stack->slices, slice);
}

GPtrArray *
vlx_dicom_group(GPtrArray *files)
{
  GPtrArray *stacks = g_ptr_array_new_with_free_func(stack_free);
  g_autoptr(GHashTable) series =
      g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);

  for (guint i = 0; i < files->len; i++) {
    VlxDicomFile *file = files->pdata[i];
    if (file->slices->len > 0 && !g_hash_table_contains(series, file->series))
      g_hash_table_insert(series, file->series, g_ptr_array_new());
    for (guint j = 0; j < file->slices->len; j++)
      add_slice(stacks, g_hash_table_lookup(series, file->series),
                &g_array_index(file->slices, VlxSlice, j));
  }

  g_ptr_array_sort(stacks, compare_stacks);
  for (guint i = 0; i < stacks->len; i++) {
    VlxDicomStack *stack = stacks->pdata[i];
    const char *uid = first_slice(stack)->file->series;
    GPtrArray *parts = g_hash_table_lookup(series, uid);
    guint part = 0;
    g_ptr_array_find(parts, stack, &part);
    stack->n_parts = parts->len;
    stack->id = g_strdup_printf(parts->len > 1 ? "%s/%u" : "%s", uid[0] != '\0' ? uid : "unnamed",
                                part + 1);
  }
  return stacks;
}

static char *
describe(const VlxDicomStack *stack)
{
  const VlxSlice *slice = first_slice(stack);
  const VlxDicomFile *file = slice->file;
  VlxVec3 n = vlx_vec3_cross(slice->across, slice->down);
  GString *text = g_string_new(file->modality);

  if (file->description[0] != '\0')
    g_string_append_printf(text, " “%s”", file->description);
  g_string_append(text, text->len > 0 ? ", " : "");
  g_string_append_printf(
      text,
      g_dngettext(GETTEXT_PACKAGE, "%u image of %u×%u", "%u images of %u×%u", stack->slices->len),
      stack->slices->len, file->columns / file->tiles_across, file->rows / file->tiles_across);
  if (slice->placed)
    g_string_append_printf(text, ", %s",
                           fabs(n.z) >= MAX(fabs(n.x), fabs(n.y)) ? _("axial")
                           : fabs(n.y) >= fabs(n.x)               ? _("coronal")
                                                                  : _("sagittal"));
  return g_string_free(text, FALSE);
}

static gboolean
holds_named_file(const VlxDicomStack *stack)
{
  for (guint i = 0; i < stack->slices->len; i++)
    if (((VlxSlice *)stack->slices->pdata[i])->file->named)
      return TRUE;
  return FALSE;
}

/* Whether the rest of its series is only the picture that shows where the slices lie. */
static gboolean
stands_for_series(GPtrArray *stacks, const VlxDicomStack *stack)
{
  guint others = 0;

  for (guint i = 0; i < stacks->len; i++) {
    const VlxDicomStack *other = stacks->pdata[i];
    const VlxDicomFile *file = first_slice(other)->file;
    if (other != stack && g_str_equal(file->series, first_slice(stack)->file->series))
      others += is_localizer(file) ? 0
                : first_slice(other)->placed &&
                        g_str_equal(file->image_type, first_slice(stack)->file->image_type)
                    ? 2
                    : other->slices->len;
  }
  return stack->n_parts == 1 ||
         (stack->slices->len > 1 && others <= 1 && !is_localizer(first_slice(stack)->file));
}

/* A stack that can be read without asking comes before a larger one that cannot. Of two with as
 * many slices, such as a PET and its CT, the one with more pixels is the larger. */
static guint64
rank(GPtrArray *stacks, const VlxDicomStack *stack)
{
  gboolean usable = stack->slices->len > 1 && first_slice(stack)->placed &&
                    (stacks->len > 1000 || stands_for_series(stacks, stack));
  guint64 pixels = (guint64)first_slice(stack)->file->columns * first_slice(stack)->file->rows;

  return (guint64)holds_named_file(stack) << 63 | (guint64)usable << 62 |
         (guint64)stack->slices->len << 30 | MIN(pixels, (1U << 30) - 1);
}

VlxDicomStack *
vlx_dicom_choose(GPtrArray *stacks, VlxLoad *load, GError **error)
{
  guint64 best = 0;
  gboolean by_uid = FALSE;

  for (guint i = 0; i < stacks->len; i++) {
    VlxDicomStack *stack = stacks->pdata[i];
    g_autofree char *description = describe(stack);
    gboolean has_uid =
        stack->n_parts > 1 && g_strcmp0(load->series, first_slice(stack)->file->series) == 0;
    guint64 own = load->series == NULL || has_uid ? rank(stacks, stack) : 0;
    vlx_load_add_series(load, stack->id, description);
    by_uid |= has_uid;
    load->chosen = own > best ? i : load->chosen;
    best = MAX(best, own);
  }
  if (!by_uid && !vlx_load_choose_series(load, error))
    return NULL;

  VlxDicomStack *stack = stacks->pdata[load->chosen];
  if (load->series != NULL && !by_uid)
    return stack;
  if (!holds_named_file(stack) && !stands_for_series(stacks, stack)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
                _("The slices are not parallel or not of one size, so they are no volume; choose "
                  "one of their %u groups as the series"),
                stack->n_parts);
    return NULL;
  }
  if (stack->n_parts > 1)
    vlx_run_warn(load->run,
                 _("Images of the series with another orientation or size were left out"));
  if (stacks->len > stack->n_parts && !by_uid && !holds_named_file(stack))
    vlx_run_warn(load->run, _("The folder holds %u series; the largest, %s, was read"), stacks->len,
                 stack->id);
  return stack;
}
