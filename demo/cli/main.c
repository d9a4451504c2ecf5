#include "cli.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>

static const struct {
  const char *name;
  gboolean (*run)(char **argv, GError **error);
  const char *summary;
} commands[] = {
    {"info", cli_info, N_("Describe a volume or a mesh")},
    {"convert", cli_convert, N_("Save a volume as NIfTI, NRRD or OME-Zarr")},
    {"render", cli_render, N_("Draw a picture of a volume, with no display")},
    {"slice", cli_slice, N_("Draw a slice through a volume, with no display")},
    {"export", cli_export, N_("Save a web page that draws a volume in the browser")},
    {"measure", cli_measure, N_("Give the volume and the values of each label")},
    {"series", cli_series, N_("List the series in a folder or an archive")},
    {"presets", cli_presets, N_("List the built-in transfer functions, or those of a file")},
};

static void
print_help(void)
{
  g_print("%s\n  volumex %s\n\n%s\n", _("Usage:"), _("COMMAND [OPTION…]"), _("Commands:"));
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    g_print("  %-9s %s\n", commands[i].name, _(commands[i].summary));
  g_print("\n%s\n"
          "  volumex info head.nii.gz\n"
          "  volumex convert dicom-folder scan.nrrd\n"
          "  volumex render scan.nrrd --tf=ct-bone --azimuth=30 -o bone.png\n"
          "  volumex slice ct.nii.gz --volume=pet.nii.gz --plane=coronal -o fused.png\n"
          "  volumex measure ct.nii.gz --labels=organs.nii.gz\n\n%s\n",
          _("Examples:"), _("“volumex COMMAND --help” lists the options of a command."));
}

static gboolean
run(char **argv, GError **error)
{
  if (argv[0] == NULL)
    return demo_fail(error,
                     _("Give a command, such as info, convert or render; see “volumex --help”"));
  if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, argv[0])) {
    print_help();
    return TRUE;
  }
  if (g_str_equal(argv[0], "--version")) {
    g_print("volumex %s\n", CLI_VERSION);
    return TRUE;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    if (g_str_equal(argv[0], commands[i].name)) {
      g_autofree char *name = g_strconcat("volumex ", argv[0], NULL);
      g_set_prgname(name);
      return commands[i].run(argv, error);
    }
  return demo_fail(error, _("Unknown command “%s”; see “volumex --help”"), argv[0]);
}

int
main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;

  setlocale(LC_ALL, "");
  vlx_init();
  cli_watch_readers();
  /* As for gettext's own programs, so that a translation can be tried before it is installed. */
  bindtextdomain(GETTEXT_PACKAGE, g_getenv("TEXTDOMAINDIR"));
  textdomain(GETTEXT_PACKAGE);
  demo_guard_terminal();
  if (!run(argv + MIN(argc, 1), &error) && error->domain == CLI_HELP_SHOWN)
    g_clear_error(&error);
  if (error == NULL && (fflush(stdout) != 0 || ferror(stdout)))
    g_set_error(&error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Could not write the output: %s"),
                g_strerror(errno));
  cli_finish(error);
  return error != NULL;
}
