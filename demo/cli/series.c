/* volumex series. */
#include "cli.h"

void
cli_print_series(VlxStudyReader *reader)
{
  const char *const *ids = vlx_study_reader_get_series_ids(reader);

  for (guint i = 0; ids[i] != NULL; i++)
    g_print("%3u  %s  %s\n", i, ids[i], vlx_study_reader_get_series_description(reader, ids[i]));
}

gboolean
cli_series(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FOLDER"));
  g_autoptr(VlxStudyReader) reader = vlx_study_reader_new();
  g_autoptr(GError) fault = NULL;

  g_option_context_set_summary(context, _("Lists the number, the id and a description of each "
                                          "series; --series takes a number or an id."));
  g_auto(GStrv) files = cli_parse_options(context, argv, 1, 1, error);
  if (files == NULL)
    return FALSE;

  /* Asking for a series that is not there lists them, and reads no pixels. */
  g_object_set(reader, "path", files[0], "series", "-1", NULL);
  vlx_reader_load(VLX_READER(reader), NULL, &fault);
  cli_print_series(reader);
  if (vlx_study_reader_get_series_ids(reader)[0] != NULL ||
      g_error_matches(fault, VLX_ERROR, VLX_ERROR_INVALID))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}
