/* Clips from text, as the command line takes them. */
#include "io/mesh/vlx-mesh-file.h"

#include "io/vlx-text-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#include <glib/gi18n-lib.h>

#define MAX_NUMBERS 9

typedef struct {
  const char *name, *usage;
  guint least; /* numbers */
  guint up;    /* where the up vector may follow; 0 if it may not */
} Form;

/* In the order of VlxClipShape. */
static const Form forms[] = {
    {"plane", "plane:A,B,C,D", 4, 0},
    {"box", "box:X,Y,Z,SIZE_X,SIZE_Y,SIZE_Z[,UP_X,UP_Y,UP_Z]", 6, 6},
    {"sphere", "sphere:X,Y,Z,RADIUS", 4, 0},
    {"cylinder", "cylinder:X,Y,Z,RADIUS,HEIGHT[,UP_X,UP_Y,UP_Z]", 5, 5},
    {"prism", "prism:X,Y,Z,RADIUS,HEIGHT[,SIDES[,UP_X,UP_Y,UP_Z]]", 5, 6},
};

/* How many there are; 0 if one is not a number or there are too many. */
static guint
parse_numbers(const char *text, double numbers[MAX_NUMBERS])
{
  g_auto(GStrv) words = g_strsplit(text, ",", MAX_NUMBERS + 1);
  guint count = 0;

  for (; words[count] != NULL; count++)
    if (count == MAX_NUMBERS || !vlx_text_parse_double(words[count], &numbers[count]) ||
        fabs(numbers[count]) > VLX_FAR)
      return 0;
  return count;
}

/* What is wrong with the numbers, or NULL. */
static const char *
find_fault(VlxClipShape shape, const double *n, guint count)
{
  const Form *form = &forms[shape];
  gboolean has_up = form->up > 0 && count == form->up + 3;
  const double *direction = shape == VLX_CLIP_SHAPE_PLANE ? n : has_up ? n + form->up : NULL;

  if (count < form->least || (count != form->least && count != form->up && !has_up))
    return _("the numbers do not fit");
  if (direction != NULL && direction[0] == 0 && direction[1] == 0 && direction[2] == 0)
    return _("its direction is 0, 0, 0");
  for (guint i = 3; shape != VLX_CLIP_SHAPE_PLANE && i < form->least; i++)
    if (n[i] <= 0)
      return _("its sizes must be above 0");
  if (shape == VLX_CLIP_SHAPE_PRISM &&
      (n[5] != floor(n[5]) || n[5] < 3 || n[5] > VLX_MAX_PRISM_SIDES))
    return _("it needs from 3 to 64 sides");
  return NULL;
}

static VlxClip *
new_solid(VlxClipShape shape, const double *n)
{
  switch (shape) {
  case VLX_CLIP_SHAPE_PLANE:
    return vlx_clip_new_plane(n[0], n[1], n[2], n[3]);
  case VLX_CLIP_SHAPE_BOX:
    return vlx_clip_new_box(n[0], n[1], n[2], n[3], n[4], n[5]);
  case VLX_CLIP_SHAPE_SPHERE:
    return vlx_clip_new_sphere(n[0], n[1], n[2], n[3]);
  case VLX_CLIP_SHAPE_CYLINDER:
    return vlx_clip_new_cylinder(n[0], n[1], n[2], n[3], n[4]);
  default:
    return vlx_clip_new_prism(n[0], n[1], n[2], n[3], n[4], n[5]);
  }
}

/**
 * vlx_clip_new_from_string:
 * @text: a shape, in world mm
 * @cancellable: (nullable): a way to stop the reading of a mesh
 * @error: a place for the error
 *
 * Makes a clip from text as the command line takes it. X, Y, Z is the centre.
 *
 * - `plane:A,B,C,D`
 * - `sphere:X,Y,Z,RADIUS`
 * - `box:X,Y,Z,SIZE_X,SIZE_Y,SIZE_Z[,UP_X,UP_Y,UP_Z]`
 * - `cylinder:X,Y,Z,RADIUS,HEIGHT[,UP_X,UP_Y,UP_Z]`
 * - `prism:X,Y,Z,RADIUS,HEIGHT[,SIDES[,UP_X,UP_Y,UP_Z]]`
 * - `mesh:FILE`
 *
 * Returns: (transfer full): the clip, or %NULL if @text is none of these
 */
VlxClip *
vlx_clip_new_from_string(const char *text, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(text != NULL, NULL);

  if (g_str_has_prefix(text, "mesh:"))
    return vlx_clip_new_from_file(text + strlen("mesh:"), cancellable, error);

  g_autofree char *shown = g_utf8_make_valid(text, -1);
  gsize length = strcspn(text, ":");
  for (guint shape = 0; shape < G_N_ELEMENTS(forms); shape++) {
    const Form *form = &forms[shape];
    if (length != strlen(form->name) || strncmp(text, form->name, length) != 0)
      continue;

    double n[MAX_NUMBERS] = {[5] = 3};
    guint count = text[length] == ':' ? parse_numbers(text + length + 1, n) : 0;
    const char *fault = find_fault(shape, n, count);
    if (fault != NULL) {
      g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID, _("“%s” is not a shape: %s. Write %s"),
                  shown, fault, form->usage);
      return NULL;
    }

    VlxClip *self = new_solid(shape, n);
    if (form->up > 0 && count > form->up)
      vlx_clip_set_up(self, n[form->up], n[form->up + 1], n[form->up + 2]);
    return self;
  }
  g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID,
              _("“%s” is not a shape: it must start with plane:, sphere:, box:, cylinder:, prism: "
                "or mesh:"),
              shown);
  return NULL;
}
