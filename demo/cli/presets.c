/* volumex presets. */
#include "cli.h"

gboolean
cli_presets(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE]"));

  g_option_context_set_summary(context, _("Lists the built-in transfer functions, for --tf=NAME, "
                                          "or those in FILE, for --tf=FILE:NAME."));
  g_auto(GStrv) files = cli_parse_options(context, argv, 0, 1, error);
  if (files == NULL)
    return FALSE;

  g_auto(GStrv) names = NULL;
  if (files[0] == NULL) {
    names = vlx_tf_file_list_presets();
    for (char **name = names; *name != NULL; name++)
      g_print("%-20s %s\n", *name, vlx_tf_file_get_preset_title(*name));
    return TRUE;
  }

  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", files[0], NULL);
  if (!vlx_reader_load(VLX_READER(file), NULL, error))
    return FALSE;
  g_object_get(file, "file-presets", &names, NULL);
  for (char **name = names; name != NULL && *name != NULL; name++) {
    g_autofree char *plain = demo_make_plain(*name);
    g_print("%s\n", plain);
  }
  return TRUE;
}
