/* volumex convert. */
#include "cli.h"

gboolean
cli_convert(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("IN OUT"));
  g_auto(CliInput) input = {0};
  VlxBuffer *buffer;

  g_option_context_set_summary(
      context,
      _("Saves one frame of a volume as .nii, .nii.gz or .nrrd, as the name of OUT says, with its\n"
        "place in the patient and no details of the patient."));
  cli_input_add_options(&input, context);

  g_auto(GStrv) files = cli_parse_options(context, argv, 2, 2, error);
  g_autoptr(VlxStudyReader) reader =
      files != NULL ? cli_input_load(&input, files[0], &buffer, error) : NULL;
  if (reader == NULL)
    return FALSE;

  /* What is left out must not be lost by saving over the only copy. */
  g_autoptr(GFile) in = g_file_new_for_path(files[0]);
  g_autoptr(GFile) out = g_file_new_for_path(files[1]);
  guint frames = vlx_study_reader_get_frames(reader);
  if (frames > 1 && g_file_equal(in, out))
    return demo_fail(error, _("%s: Saving one frame over the file would lose the others"),
                     files[1]);
  if (input.channel != NULL && vlx_study_reader_get_channels(reader) > 1 && g_file_equal(in, out))
    return demo_fail(error, _("%s: Saving one channel over the file would lose the others"),
                     files[1]);
  if (frames > 1 && input.frame == NULL) {
    g_autofree char *warning =
        g_strdup_printf(_("Only the first of %u frames was saved; --frame picks another"), frames);
    cli_warn(files[0], (const char *[]){warning, NULL});
  }
  if (vlx_volume_get_labels(vlx_study_reader_get_volume(reader)) != NULL)
    cli_warn(files[0],
             (const char *[]){_("The names and colours of the labels were not saved"), NULL});
  return vlx_buffer_save(buffer, files[1], NULL, error);
}
