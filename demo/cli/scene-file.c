/* What the commands do with .vlxscene files: open one under the options that were given, take one
 * of its volumes, and save one. */
#include "cli.h"

static gboolean
check_options(const CliInput *input, const char *path, GError **error)
{
  return (input->channel == NULL && input->series == NULL && input->units == NULL &&
          input->raw_size == NULL && input->raw_type == NULL && input->raw_spacing == NULL &&
          input->raw_components == NULL && input->raw_byte_order == NULL &&
          input->raw_header_bytes == NULL) ||
         demo_fail(error,
                   _("%s: A scene says itself how its files are read, so it takes no --series, "
                     "--channel, --units or --raw options; --scene-volume picks a volume"),
                   path);
}

/* NAME may hold a "=" as well as PATH, so it is cut where a file follows. */
static gboolean
locate(VlxSceneFile *file, const char *text, GError **error)
{
  for (const char *sign = strchr(text, '='); sign != NULL; sign = strchr(sign + 1, '='))
    if (g_file_test(sign + 1, G_FILE_TEST_EXISTS)) {
      g_autofree char *name = g_utf8_make_valid(text, sign - text);
      vlx_scene_file_locate(file, name, sign + 1);
      return TRUE;
    }
  return demo_fail(error, _("--locate cannot be “%s”; it takes NAME=PATH, and PATH must exist"),
                   text);
}

static gboolean
choose_frame(VlxScene *scene, const char *text, GError **error)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  if (text != NULL && !cli_choose_frame(scene, text, error))
    return FALSE;
  for (GList *l = volumes; l != NULL; l = l->next) {
    VlxSequence *sequence = vlx_volume_get_sequence(l->data);
    if (sequence != NULL &&
        !vlx_sequence_load_frame(sequence, vlx_sequence_get_frame(sequence), NULL, error))
      return FALSE;
  }
  return TRUE;
}

static guint
get_budget(gpointer object)
{
  guint mebibytes;

  g_object_get(object, "memory-budget", &mebibytes, NULL);
  return mebibytes;
}

/* Scales the saved budgets of all the scene's sources until they add up to --memory-budget. */
static gboolean
share_budget(VlxScene *scene, const char *text, GError **error)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_autoptr(GList) sources = NULL;
  guint64 total = 0;

  for (GList *l = volumes; l != NULL && text != NULL; l = l->next)
    sources = g_list_prepend(g_list_prepend(sources, vlx_volume_get_source(l->data)),
                             vlx_volume_get_label_source(l->data));
  sources = g_list_remove_all(sources, NULL);
  for (GList *l = sources; l != NULL; l = l->next)
    total += get_budget(l->data);
  for (GList *l = sources; l != NULL; l = l->next) {
    guint64 saved = get_budget(l->data);
    if (!demo_set_property(l->data, "memory-budget", text, "--memory-budget", error))
      return FALSE;
    g_object_set(l->data, "memory-budget",
                 (guint)MAX(get_budget(l->data) * saved / MAX(total, 1), 1), NULL);
  }
  return TRUE;
}

static void
show_progress(GObject *file, double fraction)
{
  cli_progress(_("Reading"), fraction);
}

static void
add_advice(VlxSceneFile *file, GError **error)
{
  g_auto(GStrv) missing = NULL;
  g_auto(GStrv) remote = NULL;

  g_object_get(file, "missing-files", &missing, "remote-files", &remote, NULL);
  if (missing[0] == NULL && remote[0] == NULL)
    return;

  g_autofree char *cause = (*error)->message;
  (*error)->message = g_strdup_printf(
      remote[0] != NULL ? _("%s; if you trust the scene, give --allow-network")
                        : _("%s; give --locate=NAME=PATH, or --allow-missing to go on without"),
      cause);
}

gboolean
cli_load_scene(const CliInput *input, VlxSceneFile *file, const char *path, GError **error)
{
  VlxScene *scene = vlx_scene_file_get_scene(file);

  if (!check_options(input, path, error))
    return FALSE;
  for (char **text = input->places; text != NULL && *text != NULL; text++)
    if (!locate(file, *text, error))
      return FALSE;
  g_signal_connect(file, "progress", G_CALLBACK(show_progress), NULL);
  g_object_set(file, "path", path, "allow-missing", input->allow_missing, "allow-network",
               input->allow_network, NULL);
  if (!vlx_reader_load(VLX_READER(file), NULL, error)) {
    add_advice(file, error);
    return FALSE;
  }
  cli_warn(path, vlx_producer_get_warnings(VLX_PRODUCER(file)));
  return share_budget(scene, input->memory_budget, error) &&
         choose_frame(scene, input->frame, error);
}

gboolean
cli_open_scene(const CliInput *input, VlxSceneFile *file, const char *path, gboolean with_labels,
               VlxVolume **volume, GError **error)
{
  if (!cli_load_scene(input, file, path, error))
    return FALSE;

  g_autoptr(GList) volumes = vlx_scene_list_volumes(vlx_scene_file_get_scene(file));
  int place = 0;

  *volume = NULL;
  for (GList *l = g_list_last(volumes); l != NULL; l = l->prev)
    if (input->volume != NULL ? g_strcmp0(vlx_volume_get_name(l->data), input->volume) == 0
                              : with_labels && vlx_volume_get_labels(l->data) != NULL)
      *volume = l->data;
  if (*volume == NULL && demo_parse_index(input->volume, "", &place, NULL))
    *volume = g_list_nth_data(volumes, place);
  return *volume != NULL || input->volume == NULL ||
         demo_fail(error, _("The scene has no volume “%s”; “volumex info” lists them"),
                   input->volume);
}

/* A copy of @buffer that lies where @volume shows it. */
static VlxBuffer *
place(VlxBuffer *buffer, VlxVolume *volume)
{
  const double *move = vlx_volume_get_matrix(volume), *own = vlx_buffer_get_matrix(buffer);
  VlxBuffer *copy = vlx_buffer_copy(buffer);
  double product[16] = {0};

  for (int i = 0; i < 16; i++)
    for (int k = 0; k < 4; k++)
      product[i] += move[i / 4 * 4 + k] * own[4 * k + i % 4];
  vlx_buffer_set_matrix(copy, product, NULL);
  g_object_set(copy, "oriented", vlx_buffer_get_oriented(buffer), NULL);
  return copy;
}

VlxStudyReader *
cli_wrap_volume(const CliInput *input, VlxVolume *volume, gboolean takes_labels, GError **error)
{
  gboolean is_labels = volume != NULL && vlx_volume_get_labels(volume) != NULL &&
                       (takes_labels || vlx_volume_get_buffer(volume) == NULL);
  VlxBuffer *voxels = volume == NULL ? NULL
                      : is_labels    ? vlx_volume_get_labels(volume)
                                     : vlx_volume_get_buffer(volume);
  if (voxels == NULL) {
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED,
                        _("The scene has no voxels there"));
    return NULL;
  }

  VlxVolumeSource *source =
      (is_labels ? vlx_volume_get_label_source : vlx_volume_get_source)(volume);
  g_autoptr(VlxBuffer) placed = place(voxels, volume);
  g_autoptr(VlxVolume) part =
      g_object_new(VLX_TYPE_VOLUME, "transfer-function", vlx_volume_get_transfer_function(volume),
                   is_labels ? "labels" : "buffer", placed, NULL);
  VlxStudyReader *reader = cli_input_make_reader(input, CLI_READ_FRAME, error);

  if (source != NULL)
    g_object_set(part, is_labels ? "label-source" : "source", source, NULL);
  if (reader != NULL)
    g_object_set(reader, "volume", part, NULL);
  return reader;
}

gboolean
cli_is_scene_name(const char *path)
{
  return cli_ends_in(path, "vlxscene|zip");
}

gboolean
cli_save_scene(VlxSceneFile *file, const char *path, GError **error)
{
  if (!cli_is_scene_name(path))
    return demo_fail(error,
                     _("%s: The name of a scene must end in .vlxscene, or in .zip for one "
                       "archive with all its data"),
                     path);
  /* A scene that was read may be saved again in its place, which loses nothing. */
  return (vlx_scene_file_detect(path) || cli_check_output(path, error)) &&
         vlx_scene_file_save(file, path, NULL, error);
}
