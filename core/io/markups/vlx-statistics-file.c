/* A table of statistics as JSON and as CSV. */
#include "io/markups/vlx-statistics-file.h"

#include "io/json/vlx-json-print-private.h"
#include "io/vlx-replace-private.h"
#include "io/vlx-text-private.h"
#include "measure/vlx-statistics-table-private.h"

#define FIGURE(name)                               \
  {                                                \
#name, G_STRUCT_OFFSET(VlxStatisticsRow, name) \
  }

static const struct {
  const char *name;
  gsize offset;
} figures[] = {FIGURE(ml), FIGURE(min), FIGURE(max), FIGURE(mean), FIGURE(sd)};

static void
append_json_row(GString *text, VlxStatisticsTable *table, const VlxStatisticsRow *row)
{
  g_string_append(text, "\n    {");
  if (table->over_time)
    g_string_append_printf(text, "\"frame\": %u, ", row->frame);
  if (table->of_labels)
    g_string_append_printf(text, "\"id\": %" G_GINT64_FORMAT ", ", row->id);
  vlx_json_append_string(g_string_append(text, "\"name\": "), row->name);
  g_string_append_printf(text, ", \"voxels\": %" G_GUINT64_FORMAT, row->voxels);
  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
    g_string_append_printf(text, ", \"%s\": ", figures[i].name);
    vlx_json_append_number(text, G_STRUCT_MEMBER(double, row, figures[i].offset));
  }
  g_string_append(text, ", \"centroid\": ");
  if (row->voxels > 0)
    vlx_json_append_numbers(text, (double[]){row->centroid_x, row->centroid_y, row->centroid_z}, 3);
  else
    g_string_append(text, "null");
  if (table->level >= 0)
    g_string_append_printf(text, ", \"level\": %d", table->level);
  g_string_append_c(text, '}');
}

/**
 * vlx_statistics_table_to_json:
 * @self: a table
 *
 * Writes the table as a JSON object, whose member `labels` or `regions` lists the rows. Each has
 * `name`, `voxels`, `ml`, `min`, `max`, `mean`, `sd` and `centroid`; a label has `id`, and a row of
 * a time curve has `frame`. A volume with a source adds `level`. A missing name or figure is
 * `null`.
 *
 * Returns: (transfer full): the text, which ends with a newline
 */
char *
vlx_statistics_table_to_json(VlxStatisticsTable *self)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), NULL);

  GString *text = g_string_new(self->of_labels ? "{\n  \"labels\": [" : "{\n  \"regions\": [");
  for (guint i = 0; i < self->rows->len; i++)
    append_json_row(g_string_append(text, i > 0 ? "," : ""), self,
                    vlx_statistics_table_get_row(self, i));
  return g_string_free(g_string_append(text, "\n  ]\n}\n"), FALSE);
}

/* Whether a spreadsheet might take a cell that begins with @text for a formula. Some skip spaces and
 * quotes first, and some take the full-width signs too. */
static gboolean
starts_formula(const char *text)
{
  for (; *text != '\0'; text = g_utf8_next_char(text)) {
    gunichar c = g_utf8_get_char(text);
    if (c != '"' && !g_unichar_isspace(c) && g_unichar_isprint(c))
      return g_utf8_strchr("=+-@＝＋－＠", -1, c) != NULL;
  }
  return FALSE;
}

/* Names come from files that anyone may have written. An apostrophe makes a cell text. One also
 * goes after a semicolon, where a spreadsheet that splits at semicolons would start a cell in spite
 * of the quotes. For the same reason tabs and line breaks become spaces. */
static void
append_csv_name(GString *text, const char *name)
{
  gboolean at_start = TRUE;

  g_string_append_c(text, '"');
  for (const char *p = name; *p != '\0'; p = g_utf8_next_char(p)) {
    gunichar c = g_utf8_get_char(p);
    if (at_start && starts_formula(p))
      g_string_append_c(text, '\'');
    if (c == '"')
      g_string_append_c(text, '"');
    g_string_append_unichar(text, g_unichar_iscntrl(c) ? ' ' : c);
    at_start = c == ';';
  }
  g_string_append_c(text, '"');
}

static void
append_csv_number(GString *text, double value)
{
  g_string_append_c(text, ',');
  if (isfinite(value))
    vlx_text_append_double(text, value);
}

/**
 * vlx_statistics_table_to_csv:
 * @self: a table
 *
 * Writes the table as comma-separated values with a header, in the columns of
 * [method@StatisticsTable.to_json]; the centroid takes three. Numbers have a decimal point in every
 * locale, and a missing one is an empty cell. A name that a spreadsheet could take for a formula
 * gets an apostrophe ahead of it.
 *
 * Returns: (transfer full): the text, which ends with a newline
 */
char *
vlx_statistics_table_to_csv(VlxStatisticsTable *self)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self), NULL);

  GString *text = g_string_new(self->over_time ? "frame," : "");
  g_string_append(text, self->of_labels ? "id,name,voxels" : "name,voxels");
  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
    g_string_append_printf(text, ",%s", figures[i].name);
  g_string_append(text, ",centroid_x,centroid_y,centroid_z");
  g_string_append(text, self->level >= 0 ? ",level\n" : "\n");

  for (guint r = 0; r < self->rows->len; r++) {
    const VlxStatisticsRow *row = vlx_statistics_table_get_row(self, r);
    if (self->over_time)
      g_string_append_printf(text, "%u,", row->frame);
    if (self->of_labels)
      g_string_append_printf(text, "%" G_GINT64_FORMAT ",", row->id);
    if (row->name != NULL)
      append_csv_name(text, row->name);
    g_string_append_printf(text, ",%" G_GUINT64_FORMAT, row->voxels);
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
      append_csv_number(text, G_STRUCT_MEMBER(double, row, figures[i].offset));
    append_csv_number(text, row->centroid_x);
    append_csv_number(text, row->centroid_y);
    append_csv_number(text, row->centroid_z);
    if (self->level >= 0)
      g_string_append_printf(text, ",%d", self->level);
    g_string_append_c(text, '\n');
  }
  return g_string_free(text, FALSE);
}

/**
 * vlx_statistics_table_save:
 * @self: a table
 * @path: (type filename): where to save
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Saves the table in UTF-8: as JSON if the name ends in `.json`, and otherwise as CSV. The file
 * replaces any old one only once it is whole. Any thread may call this.
 *
 * Returns: whether it was saved
 */
gboolean
vlx_statistics_table_save(VlxStatisticsTable *self, const char *path, GCancellable *cancellable,
                          GError **error)
{
  g_return_val_if_fail(VLX_IS_STATISTICS_TABLE(self) && path != NULL, FALSE);

  g_autofree char *lower = g_ascii_strdown(path, -1);
  g_autofree char *text = g_str_has_suffix(lower, ".json") ? vlx_statistics_table_to_json(self)
                                                           : vlx_statistics_table_to_csv(self);
  return vlx_save_text(path, text, cancellable, error);
}
