/* volumex convert. */
#include "cli.h"

/* @buffer has the values or the labels of @volume, or what was made of them. */
static gboolean
save(VlxVolume *volume, VlxBuffer *buffer, const char *in, const char *out, GError **error)
{
  if (vlx_volume_get_labels(volume) == NULL)
    return vlx_buffer_save(buffer, out, NULL, error);
  if (vlx_buffer_has_overlaps(buffer) && !cli_ends_in(out, "nrrd"))
    cli_warnf(
        in, _("The segments overlap, which this format cannot hold, so a shared voxel went to the "
              "smaller one. Save as .seg.nrrd to keep all, or pick some with --label=NAME "
              "or --series=layerN"));
  if (vlx_buffer_get_components(buffer) == 1 && cli_ends_in(out, "nii|nii\\.gz|nrrd"))
    return vlx_buffer_save_labels(buffer, vlx_volume_get_transfer_function(volume), out, NULL,
                                  error);
  cli_warnf(in, _("The names and colours of the labels were not saved"));
  return vlx_buffer_save(buffer, out, NULL, error);
}

/* A segmentation or a mesh is made of the volume's labels, and any other file of its values. */
static VlxStudyReader *
take_from_scene(const CliInput *input, const char *in, const char *label, const char *out,
                GError **error)
{
  gboolean takes_labels = label != NULL || cli_is_mesh_name(out) || cli_ends_in(out, "seg\\.nrrd");
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(NULL);
  VlxVolume *volume;

  if (!cli_open_scene(input, file, in, takes_labels, &volume, error))
    return NULL;

  g_autoptr(VlxStudyReader) reader = cli_wrap_volume(input, volume, takes_labels, error);
  return reader != NULL && cli_read_store_whole(reader, error) ? g_steal_pointer(&reader) : NULL;
}

/* From a scene, which is so packed or unpacked, or from anything that `render` opens. */
static gboolean
save_scene(const CliInput *input, const char *in, const char *out, GError **error)
{
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(NULL);
  const CliScene options = {*input, .file = file};

  return (vlx_scene_file_detect(in)
              ? cli_load_scene(input, file, in, error)
              : cli_scene_fill(&options, in, vlx_scene_file_get_scene(file), error)) &&
         cli_save_scene(file, out, error);
}

static gboolean
save_frame(const CliInput *input, const char *in, const char *label, const char *out,
           GError **error)
{
  g_autoptr(VlxStudyReader) reader =
      (vlx_scene_file_detect(in) ? take_from_scene : cli_load_to_convert)(input, in, label, out,
                                                                          error);

  if (reader == NULL || !cli_check_output(out, error))
    return FALSE;
  if (cli_is_mesh_name(out))
    return cli_save_surface(reader, in, label, out, error);

  g_autoptr(VlxBuffer) result = cli_prepare_labels(reader, in, label, error);
  if (result == NULL)
    return FALSE;

  guint frames = vlx_study_reader_get_frames(reader);
  if (frames > 1 && input->frame == NULL)
    cli_warnf(in, _("Only the first of %u frames was saved; --frame picks another"), frames);
  return save(vlx_study_reader_get_volume(reader), result, in, out, error);
}

gboolean
cli_convert(char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("IN OUT"));
  g_auto(CliInput) input = {0};
  g_autofree char *label = NULL, *labels = NULL;
  gboolean as_labels = FALSE;
  const GOptionEntry entries[] = {
      {"label", 0, 0, G_OPTION_ARG_FILENAME, &label,
       _("Save just this label: as a mask, or to .stl, .ply or .obj as a surface"), _("ID|NAME")},
      {"labels", 0, 0, G_OPTION_ARG_FILENAME, &labels,
       _("For .ome.zarr: labels to put in the store, with the image"), _("FILE")},
      {"as-labels", 0, 0, G_OPTION_ARG_NONE, &as_labels,
       _("For .ome.zarr: IN is labels, so coarser levels take the commonest value"), NULL},
      {NULL},
  };

  g_option_context_set_summary(
      context,
      _("Saves one frame of a volume as .nii, .nii.gz or .nrrd, as the name of OUT says, with its\n"
        "place in the patient and no details of the patient. Labels keep their names and "
        "colours.\n\n"
        "An OUT that ends in .ome.zarr becomes an OME-Zarr pyramid of all frames and channels.\n"
        "IN may then be larger than the memory.\n\n"
        "IN may be a scene, which gives one of its volumes. An OUT that ends in .vlxscene becomes\n"
        "a scene, and one that ends in .zip a scene with all its data."));
  g_option_context_add_main_entries(context, entries, NULL);
  cli_input_add_options(&input, context);

  g_auto(GStrv) files = cli_parse_options(context, argv, 2, 2, error);
  if (files == NULL)
    return FALSE;
  if (cli_is_scene_name(files[1]))
    return label == NULL && labels == NULL && !as_labels
               ? save_scene(&input, files[0], files[1], error)
               : demo_fail(
                     error,
                     _("For a scene with labels, use “volumex render --labels --save-scene”"));
  if (cli_is_store_name(files[1]) && vlx_scene_file_detect(files[0]))
    return demo_fail(error, _("%s: A scene cannot become a store; convert one of its files"),
                     files[0]);
  if (!cli_is_store_name(files[1]))
    return labels == NULL && !as_labels
               ? save_frame(&input, files[0], label, files[1], error)
               : demo_fail(error, _("--labels and --as-labels need an OUT that ends in .ome.zarr"));
  if (label != NULL || (labels != NULL && as_labels))
    return demo_fail(error, _("A store takes either --labels or --as-labels, and not --label"));
  return cli_convert_to_store(&input, as_labels ? NULL : files[0], as_labels ? files[0] : labels,
                              files[1], error);
}
