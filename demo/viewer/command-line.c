#include "command-line.h"

#include "arguments.h"
#include "load/load-reader.h"
#include "values.h"
#include "window.h"

#include <glib/gi18n-lib.h>

static gboolean
parse_index(GVariantDict *options, const char *name, int *number, GError **error)
{
  g_autofree char *option = g_strconcat("--", name, NULL);
  const char *text = NULL;

  g_variant_dict_lookup(options, name, "^&ay", &text);
  return demo_parse_index(text, option, number, error);
}

static gboolean
parse_units(GVariantDict *options, VlxUnits *units, GError **error)
{
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "units", *units, NULL);
  const char *text;

  if (g_variant_dict_lookup(options, "units", "^&ay", &text) &&
      !demo_set_property(reader, "units", text, "--units", error))
    return FALSE;
  g_object_get(reader, "units", units, NULL);
  return TRUE;
}

static gboolean
take_memory_budget(GVariantDict *options, GError **error)
{
  g_autoptr(VlxStudyReader) reader = vlx_study_reader_new();
  const char *text;
  guint mebibytes;

  if (!g_variant_dict_lookup(options, "memory-budget", "^&ay", &text))
    return TRUE;
  if (!demo_set_property(reader, "memory-budget", text, "--memory-budget", error))
    return FALSE;
  g_object_get(reader, "memory-budget", &mebibytes, NULL);
  viewer_set_memory_budget(mebibytes);
  return TRUE;
}

static int
check_options(GApplication *application, GVariantDict *options)
{
  g_autoptr(GError) error = NULL;
  int number;

  if (g_variant_dict_contains(options, "version")) {
    g_print("volumex-viewer %s\n", VIEWER_VERSION);
    return EXIT_SUCCESS;
  }
  if (!parse_index(options, "frame", &number, &error) ||
      !parse_index(options, "channel", &number, &error) || !take_memory_budget(options, &error) ||
      !parse_units(options, &(VlxUnits){VLX_UNITS_AUTO}, &error)) {
    g_printerr("%s\n", error->message);
    return EXIT_FAILURE;
  }
  return -1;
}

static void
add_files(ViewerLoad *load, GVariantDict *options, const char *name, ViewerFileKind kind)
{
  g_autofree const char **paths = NULL;

  if (g_variant_dict_lookup(options, name, "^a&ay", &paths))
    for (const char **path = paths; *path != NULL; path++)
      viewer_load_add(load, kind, *path);
}

static int
on_command_line(GtkApplication *application, GApplicationCommandLine *command_line)
{
  GVariantDict *options = g_application_command_line_get_options_dict(command_line);
  ViewerLoad *load = viewer_load_new();
  const char *terrain;

  g_variant_dict_lookup(options, "labels", "^ay", &load->labels_path);
  g_variant_dict_lookup(options, "series", "^ay", &load->series);
  parse_index(options, "frame", &load->frame, NULL);
  parse_index(options, "channel", &load->channel, NULL);
  parse_units(options, &load->units, NULL);
  g_variant_dict_lookup(options, "trim-labels", "d", &load->trim);
  g_variant_dict_lookup(options, "trim", "d", &load->trim);
  add_files(load, options, G_OPTION_REMAINING, VIEWER_FILE_VOLUME);
  add_files(load, options, "volume", VIEWER_FILE_OVERLAY);
  add_files(load, options, "surface", VIEWER_FILE_SURFACE);
  if (g_variant_dict_lookup(options, "terrain", "^&ay", &terrain))
    viewer_load_add(load, VIEWER_FILE_TERRAIN, terrain);
  load->allows_network = g_variant_dict_contains(options, "allow-network");
  load->phantom = load->scene_path == NULL && load->volume_path == NULL &&
                  load->labels_path == NULL && load->files->len == 0;
  add_files(load, options, "tf", VIEWER_FILE_LOOK);

  ViewerWindow *window = g_object_new(VIEWER_TYPE_WINDOW, "application", application, NULL);
  viewer_window_load(window, load);
  viewer_window_offer_recovery(window);
  gtk_widget_show(GTK_WIDGET(window));
  return EXIT_SUCCESS;
}

void
viewer_command_line_install(GApplication *application)
{
  /* Those that `volumex render` has too mean the same here. */
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry options[] = {
      {"volume", 0, 0, many, NULL, _(DEMO_VOLUME_HELP), _(DEMO_VOLUME_ARGUMENT)},
      {"labels", 0, 0, one, NULL, _("A label volume"), _("FILE")},
      {"tf", 0, 0, many, NULL,
       _("A transfer function or label table; each adds its rows. See “volumex presets”"),
       _("FILE[:NAME]|PRESET")},
      {"trim", 0, 0, G_OPTION_ARG_DOUBLE, NULL,
       _("Make the labels clear where the volume is below a value"), _("VALUE")},
      {"trim-labels", 0, 0, G_OPTION_ARG_DOUBLE, NULL, _("The older name of --trim"), _("VALUE")},
      {"frame", 0, 0, one, NULL, _("The frame of a time series, from 0"), "N"},
      {"channel", 0, 0, one, NULL, _(DEMO_CHANNEL_HELP), "N"},
      {"series", 0, 0, one, NULL, _("The series, as “volumex series” lists them"), "N|ID"},
      {"units", 0, 0, one, NULL, _(DEMO_UNITS_HELP), _("NAME")},
      {"memory-budget", 0, 0, one, NULL, _(DEMO_BUDGET_HELP), "MiB"},
      {"surface", 0, 0, many, NULL, _("Draw a mesh: STL, OBJ, PLY or ASE"), _("MESH")},
      {"terrain", 0, 0, one, NULL, _("Draw a height map: a grey picture or a 2D volume"),
       _("HEIGHTMAP")},
      {"allow-network", 0, 0, G_OPTION_ARG_NONE, NULL, _(DEMO_NETWORK_HELP), NULL},
      {"version", 0, 0, G_OPTION_ARG_NONE, NULL, _("Print the version"), NULL},
      {G_OPTION_REMAINING, 0, 0, many, NULL, NULL, _("[FILE…]")},
      {NULL},
  };

  g_application_add_main_option_entries(application, options);
  g_application_set_option_context_summary(
      application, _("Shows medical volumes, the later files over the first, or a saved scene. "
                     "With nothing to open, it shows a "
                     "computed head phantom."));
  g_signal_connect(application, "handle-local-options", G_CALLBACK(check_options), NULL);
  g_signal_connect(application, "command-line", G_CALLBACK(on_command_line), NULL);
}
