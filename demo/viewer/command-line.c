#include "command-line.h"

#include "values.h"
#include "window.h"

#include <glib/gi18n-lib.h>

static gboolean
parse_frame(GVariantDict *options, guint *frame, GError **error)
{
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  const char *text = "0";

  g_variant_dict_lookup(options, "frame", "^&ay", &text);
  if (!demo_set_property(reader, "frame", text, "--frame", error))
    return FALSE;
  g_object_get(reader, "frame", frame, NULL);
  return TRUE;
}

static int
check_options(GApplication *application, GVariantDict *options)
{
  g_autofree const char **files = NULL;
  g_autoptr(GError) error = NULL;
  guint frame;

  if (g_variant_dict_contains(options, "version")) {
    g_print("volumex-viewer %s\n", VIEWER_VERSION);
    return EXIT_SUCCESS;
  }
  if (g_variant_dict_lookup(options, G_OPTION_REMAINING, "^a&ay", &files) && files[1] != NULL) {
    g_printerr("%s\n", _("Give one volume; a label map goes after --labels="));
    return EXIT_FAILURE;
  }
  if (!parse_frame(options, &frame, &error)) {
    g_printerr("%s\n", error->message);
    return EXIT_FAILURE;
  }
  return -1;
}

static int
on_command_line(GtkApplication *application, GApplicationCommandLine *command_line)
{
  GVariantDict *options = g_application_command_line_get_options_dict(command_line);
  ViewerLoad *load = viewer_load_new();
  g_auto(GStrv) files = NULL;
  g_auto(GStrv) looks = NULL;
  g_auto(GStrv) surfaces = NULL;
  g_autofree char *terrain = NULL;

  if (g_variant_dict_lookup(options, G_OPTION_REMAINING, "^aay", &files))
    viewer_load_add(load, VIEWER_FILE_VOLUME, files[0]);
  g_variant_dict_lookup(options, "labels", "^ay", &load->labels_path);
  g_variant_dict_lookup(options, "series", "^ay", &load->series);
  parse_frame(options, &load->frame, NULL);
  g_variant_dict_lookup(options, "trim-labels", "d", &load->trim);
  if (g_variant_dict_lookup(options, "tf", "^aay", &looks))
    for (char **look = looks; *look != NULL; look++)
      viewer_load_add(load, VIEWER_FILE_LOOK, *look);
  if (g_variant_dict_lookup(options, "surface", "^aay", &surfaces))
    for (char **surface = surfaces; *surface != NULL; surface++)
      viewer_load_add(load, VIEWER_FILE_SURFACE, *surface);
  if (g_variant_dict_lookup(options, "terrain", "^ay", &terrain))
    viewer_load_add(load, VIEWER_FILE_TERRAIN, terrain);
  load->phantom = files == NULL && load->labels_path == NULL && surfaces == NULL && terrain == NULL;

  ViewerWindow *window = g_object_new(VIEWER_TYPE_WINDOW, "application", application, NULL);
  viewer_window_load(window, load);
  gtk_widget_show(GTK_WIDGET(window));
  return EXIT_SUCCESS;
}

void
viewer_command_line_install(GApplication *application)
{
  /* Those that `volumex render` has too mean the same here. */
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry options[] = {
      {"labels", 0, 0, one, NULL, _("A label volume"), _("FILE")},
      {"tf", 0, 0, many, NULL,
       _("A transfer function or label table; each adds its rows. See “volumex presets”"),
       _("FILE[:NAME]|PRESET")},
      {"trim-labels", 0, 0, G_OPTION_ARG_DOUBLE, NULL,
       _("Make the labels clear where the volume is below a value"), _("VALUE")},
      {"frame", 0, 0, one, NULL, _("The frame of a time series, from 0"), "N"},
      {"series", 0, 0, one, NULL, _("The series, as “volumex series” lists them"), "N|ID"},
      {"surface", 0, 0, many, NULL, _("Draw a mesh: STL, OBJ, PLY or ASE"), _("MESH")},
      {"terrain", 0, 0, one, NULL, _("Draw a height map: a grey picture or a 2D volume"),
       _("HEIGHTMAP")},
      {"version", 0, 0, G_OPTION_ARG_NONE, NULL, _("Print the version"), NULL},
      {G_OPTION_REMAINING, 0, 0, many, NULL, NULL, _("[FILE]")},
      {NULL},
  };

  g_application_add_main_option_entries(application, options);
  g_application_set_option_context_summary(
      application,
      _("Shows a medical volume. With nothing to open, it shows a computed head phantom."));
  g_signal_connect(application, "handle-local-options", G_CALLBACK(check_options), NULL);
  g_signal_connect(application, "command-line", G_CALLBACK(on_command_line), NULL);
}
