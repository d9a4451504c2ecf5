#include "io/tf/vlx-tf-reading-private.h"

#include <math.h>

#define NAMES_IN_MESSAGE 40

gboolean
vlx_tf_is_label_id(double number)
{
  return number == floor(number) && vlx_row_id_is_valid(number);
}

VlxRow *
vlx_tf_add_row(VlxTFReading *self, gint64 id, const char *name)
{
  VlxRow *row = vlx_row_new(id, NULL);

  row->name = name != NULL ? g_utf8_make_valid(name, -1) : NULL;
  g_ptr_array_add(self->rows, row);
  return row;
}

VlxRow *
vlx_tf_find_default_row(VlxTFReading *self)
{
  for (guint i = self->rows->len; i-- > 0;)
    if (((VlxRow *)self->rows->pdata[i])->id == VLX_DEFAULT_ROW)
      return self->rows->pdata[i];
  return NULL;
}

static gboolean
equal_in_any_case(gconstpointer a, gconstpointer b)
{
  return g_ascii_strcasecmp(a, b) == 0;
}

gboolean
vlx_tf_choose(VlxTFReading *self, guint *index, GError **error)
{
  GPtrArray *names = self->presets;

  *index = 0;
  if (names->len == 0)
    return vlx_fail(error, CORRUPT, _("The file holds no presets"));
  if (self->wanted == NULL) {
    if (names->len > 1)
      vlx_run_warn(self->run, _("The file holds %u presets; the first, “%s”, was loaded"),
                   names->len, (char *)names->pdata[0]);
    return TRUE;
  }
  if (g_ptr_array_find_with_equal_func(names, self->wanted, g_str_equal, index) ||
      g_ptr_array_find_with_equal_func(names, self->wanted, equal_in_any_case, index))
    return TRUE;

  g_autoptr(GString) list = g_string_new(NULL);
  for (guint i = 0; i < MIN(names->len, NAMES_IN_MESSAGE); i++)
    g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", (char *)names->pdata[i]);
  return vlx_fail(error, INVALID, _("There is no preset “%s” among %s%s"), self->wanted, list->str,
                  names->len > NAMES_IN_MESSAGE ? "…" : "");
}
