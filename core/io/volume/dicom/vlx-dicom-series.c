/* Describes the stacks, and picks the one to read. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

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
  if (stack->pass > 0)
    g_string_append_printf(text, _(", acquisition %u"), stack->pass);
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
      others += is_localizer(file) || (stack->pass > 0 && other->pass > 0) ? 0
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
  if (stack->pass > 0)
    vlx_run_warn(load->run, _("The series holds acquisitions that overlap; only one, %s, was read"),
                 stack->id);
  else if (stack->n_parts > 1)
    vlx_run_warn(load->run,
                 _("Images of the series with another orientation or size were left out"));
  if (stacks->len > stack->n_parts && !by_uid && !holds_named_file(stack))
    vlx_run_warn(load->run, _("The folder holds %u series; the largest, %s, was read"), stacks->len,
                 stack->id);
  return stack;
}
