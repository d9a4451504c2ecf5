/* volumex measure: reads the input, and computes the tables. */
#include "measure.h"

static void
measure_clear(Measure *self)
{
  cli_input_clear(&self->input);
  g_free(self->labels);
  g_free(self->position);
  g_strfreev(self->functions);
  g_strfreev(self->markups);
  g_object_unref(self->scene);
  g_ptr_array_unref(self->tables);
  g_clear_object(&self->scene_labels);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Measure, measure_clear)

static GStrv
parse_options(Measure *self, char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("FILE|SCENE"));
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry entries[] = {
      {"labels", 0, 0, one, &self->labels, _("Measure each label of this file, on any grid"),
       _("FILE")},
      {"tf", 0, 0, many, &self->functions, _("A label table that names the labels"), _("FILE")},
      {"markups", 0, 0, many, &self->markups,
       _("Measure the lines, angles, curves and regions of a 3D Slicer .mrk.json"), _("FILE")},
      {"position", 0, 0, one, &self->position,
       _("Give the value over time of the voxel there, in world mm"), "X,Y,Z"},
      {"over-time", 0, 0, G_OPTION_ARG_NONE, &self->over_time,
       _("Measure in each frame of a time series"), NULL},
      {"json", 0, 0, G_OPTION_ARG_NONE, &self->json, _("Print one JSON object"), NULL},
      {"csv", 0, 0, G_OPTION_ARG_NONE, &self->csv, _("Print a table for a spreadsheet"), NULL},
      {NULL},
  };

  g_option_context_set_summary(
      context,
      _("Counts the voxels of FILE whose centres lie in each label but 0, and gives their\n"
        "millilitres, their values and their centroid in RAS mm. With nothing else to "
        "measure,\nFILE is itself the labels, unless it is a store that has a label image."));
  g_option_context_add_main_entries(context, entries, NULL);
  cli_input_add_options(&self->input, context);
  return cli_parse_options(context, argv, 1, 1, error);
}

static gboolean
check_options(Measure *self, GError **error)
{
  self->of_markups = self->markups != NULL;
  self->over_time |= self->position != NULL;
  if (self->json && self->csv)
    return demo_fail(error, _("Give --json or --csv, not both"));
  if ((self->labels != NULL) + (self->markups != NULL) + (self->position != NULL) > 1)
    return demo_fail(error, _("Give just one of --labels, --markups and --position"));
  if (self->over_time && self->input.frame != NULL)
    return demo_fail(error, _("A value over time is of all frames, so it takes no --frame"));
  return TRUE;
}

/* Whether an option says what to measure. If none does, FILE has to bring its own labels. */
static gboolean
has_subject(const Measure *self)
{
  return self->labels != NULL || self->markups != NULL || self->position != NULL;
}

static void
warn_of_the_rest(const Measure *self, const char *path, VlxStudyReader *reader)
{
  if (self->input.channel == NULL && vlx_study_reader_get_channels(reader) > 1)
    cli_warnf(path, _("Only the first channel was measured; --channel picks another"));
  if (self->input.frame == NULL && !self->over_time && vlx_study_reader_get_frames(reader) > 1)
    cli_warnf(path, _("Only the first frame was measured; --frame picks another, and "
                      "--over-time takes all"));
}

static VlxStudyReader *
make_reader(const Measure *self, GError **error)
{
  VlxStudyReader *reader = cli_input_make_reader(
      &self->input, self->over_time ? CLI_READ_SERIES : CLI_READ_FRAME, error);

  if (reader != NULL && self->input.channel == NULL)
    g_object_set(reader, "channel", 0, NULL);
  return reader;
}

/* NULL, with no error, unless @path is a store that has both an image and its labels. */
static VlxVolume *
load_labelled_store(const Measure *self, const char *path, GError **error)
{
  g_autoptr(VlxStudyReader) reader = demo_is_store(path) ? make_reader(self, error) : NULL;

  if (reader == NULL)
    return NULL;
  /* A reader that splits channels brings the image's own labels along. */
  g_object_set(reader, "split-channels", TRUE, "path", path, NULL);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return NULL;

  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  if (vlx_volume_get_source(volume) == NULL || vlx_volume_get_label_source(volume) == NULL)
    return NULL;
  cli_warn(path, vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  warn_of_the_rest(self, path, reader);
  return cli_add_functions(volume, self->functions, error) ? g_object_ref(volume) : NULL;
}

static VlxVolume *
load_volume(const Measure *self, const char *path, GError **error)
{
  gboolean is_labels = !has_subject(self);
  g_autoptr(GError) fault = NULL;
  VlxVolume *labelled = is_labels ? load_labelled_store(self, path, &fault) : NULL;

  if (fault != NULL) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return NULL;
  }
  if (labelled != NULL)
    return labelled;
  if (is_labels && self->over_time) {
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED,
                        _("--over-time needs --labels, --markups or --position"));
    return NULL;
  }

  g_autoptr(VlxStudyReader) reader = make_reader(self, error);
  if (reader == NULL || !cli_load(reader, is_labels ? "labels-path" : "path", path, error))
    return NULL;
  warn_of_the_rest(self, path, reader);

  /* Where FILE is labels, its values are their ids. */
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  if (is_labels && vlx_volume_get_label_source(volume) != NULL)
    vlx_volume_set_source(volume, vlx_volume_get_label_source(volume));
  else if (vlx_volume_get_labels(volume) != NULL && vlx_volume_get_source(volume) == NULL)
    vlx_volume_set_buffer(volume, vlx_volume_get_labels(volume));

  g_autoptr(VlxStudyReader) labels = g_object_new(VLX_TYPE_STUDY_READER, "volume", volume, NULL);
  if ((self->labels != NULL && !cli_load(labels, "labels-path", self->labels, error)) ||
      !cli_add_functions(volume, self->functions, error))
    return NULL;
  return g_object_ref(volume);
}

/* With nothing else asked for, a scene gives its labels and its measurements. */
static VlxVolume *
load_scene(Measure *self, const char *path, GError **error)
{
  gboolean takes_all = !has_subject(self);
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(self->scene);
  VlxVolume *picked;

  if (!cli_open_scene(&self->input, file, path, takes_all, &picked, error))
    return NULL;

  g_autoptr(VlxVolume) volume = picked != NULL ? g_object_ref(picked) : vlx_volume_new(NULL);
  g_autoptr(VlxStudyReader) labels = g_object_new(VLX_TYPE_STUDY_READER, "volume", volume, NULL);
  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);
  gboolean has_labels = vlx_volume_get_labels(volume) != NULL;

  if ((self->labels != NULL && !cli_load(labels, "labels-path", self->labels, error)) ||
      !cli_add_functions(volume, self->functions, error))
    return NULL;
  if (takes_all && !has_labels && measurements == NULL) {
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED,
                _("%s: The scene has no labels and no measurements; give --labels or --markups"),
                path);
    return NULL;
  }
  /* A table for a spreadsheet has one kind of row. */
  self->of_markups |=
      takes_all && measurements != NULL && !(has_labels && (self->csv || self->over_time));
  if (takes_all && has_labels && self->of_markups &&
      (self->scene_labels = vlx_volume_compute_label_statistics(volume, NULL, error)) == NULL)
    return NULL;
  return g_steal_pointer(&volume);
}

/* So that their rows can be told apart. */
static void
name_the_unnamed(GList *measurements)
{
  g_autoptr(GEnumClass) kinds = g_type_class_ref(VLX_TYPE_MEASUREMENT_KIND);

  for (guint number = 1; measurements != NULL; measurements = measurements->next, number++) {
    const char *given = vlx_measurement_get_name(measurements->data);
    g_autofree char *name = g_strdup_printf(
        "%s %u", g_enum_get_value(kinds, vlx_measurement_get_kind(measurements->data))->value_nick,
        number);
    if (given == NULL || *given == '\0')
      g_object_set(measurements->data, "name", name, NULL);
  }
}

static gboolean
add_table(Measure *self, VlxStatisticsTable *table)
{
  if (table != NULL)
    g_ptr_array_add(self->tables, table);
  return table != NULL;
}

gboolean
cli_is_region(VlxMeasurement *measurement)
{
  VlxMeasurementKind kind = vlx_measurement_get_kind(measurement);

  return kind == VLX_MEASUREMENT_KIND_SPHERE || kind == VLX_MEASUREMENT_KIND_BOX;
}

static gboolean
compute(Measure *self, VlxVolume *volume, GError **error)
{
  double at[3];

  self->of_source =
      vlx_volume_get_source(volume) != NULL || vlx_volume_get_label_source(volume) != NULL;
  if (self->position != NULL)
    return cli_parse_position(self->position, at, error) &&
           add_table(self,
                     vlx_volume_compute_time_curve_at(volume, at[0], at[1], at[2], NULL, error));
  if (!self->of_markups)
    return add_table(self, self->over_time
                               ? vlx_volume_compute_time_curve(volume, NULL, NULL, error)
                               : vlx_volume_compute_label_statistics(volume, NULL, error));

  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);
  for (GList *l = measurements; l != NULL; l = l->next)
    if (cli_is_region(l->data) &&
        !add_table(self, (self->over_time ? vlx_volume_compute_time_curve
                                          : vlx_volume_compute_region_statistics)(volume, l->data,
                                                                                  NULL, error)))
      return FALSE;
  return TRUE;
}

gboolean
cli_measure(char **argv, GError **error)
{
  g_auto(Measure) self = {.scene = vlx_scene_new(),
                          .tables = g_ptr_array_new_with_free_func(g_object_unref)};
  g_auto(GStrv) files = parse_options(&self, argv, error);
  gboolean is_scene = files != NULL && vlx_scene_file_detect(files[0]);
  if (files == NULL || !check_options(&self, error))
    return FALSE;

  g_autoptr(VlxVolume) volume = is_scene ? load_scene(&self, files[0], error) : NULL;
  if ((is_scene && volume == NULL) || !cli_add_markups(self.scene, self.markups, error))
    return FALSE;

  g_autoptr(GList) measurements = self.of_markups ? vlx_scene_list_measurements(self.scene) : NULL;
  if (!self.json)
    name_the_unnamed(measurements);
  if (!is_scene)
    volume = load_volume(&self, files[0], error);
  if (volume == NULL || !compute(&self, volume, error))
    return FALSE;
  if (self.labels != NULL && vlx_statistics_table_get_n_rows(self.tables->pdata[0]) == 0)
    cli_warnf(self.labels, _("No voxel of the image lies in any of these labels"));
  cli_measure_print(&self, measurements);
  return TRUE;
}
