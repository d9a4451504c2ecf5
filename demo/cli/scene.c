/* Fills a scene with the volumes, labels, surfaces and measurements that options name. */
#include "cli.h"

void
cli_scene_add_options(CliScene *self, GOptionContext *context, char **argv)
{
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry contents[] = {
      {"volume", 0, 0, many, &self->volumes, _(DEMO_VOLUME_HELP), _(DEMO_VOLUME_ARGUMENT)},
      {"save-scene", 0, 0, one, &self->saved_name,
       _("Also save all of it as a scene; a .zip holds its data too"), _("OUT.vlxscene")},
      {"with-related", 0, 0, G_OPTION_ARG_NONE, &self->with_related,
       _("Show the series of FILE with its scan, PET, dose and segmentation"), NULL},
      {"labels", 0, 0, one, &self->labels, _("A label volume"), _("FILE")},
      {"tf", 0, 0, many, &self->functions,
       _("A transfer function or label table; each adds its rows. See “volumex presets”"),
       _("FILE[:NAME]|PRESET")},
      {"surface", 0, 0, many, &self->surfaces, _("Draw a mesh: STL, OBJ, PLY or ASE"), _("MESH")},
      {"markups", 0, 0, many, &self->markups, _("Draw the measurements of a 3D Slicer .mrk.json"),
       _("FILE")},
      {NULL},
  };
  const GOptionEntry cursor[] = {
      {"position", 0, 0, one, &self->position,
       _("The point that slices pass through, in world mm [the centre]"), "X,Y,Z"},
      {"align", 0, 0, G_OPTION_ARG_NONE, &self->align,
       _("Turn the planes to the first volume's own axes"), NULL},
      {"rotate", 0, 0, many, &self->turns, _("Turn the planes about a direction in the world"),
       _("DEGREES,X,Y,Z")},
      {NULL},
  };

  self->settings = vlx_volume_new(NULL);
  self->file = vlx_scene_file_new(NULL);
  self->attached = g_ptr_array_new_with_free_func(g_object_unref);
  cli_add_group(context, "contents", _("Contents:"), contents);
  cli_input_add_options(&self->input, context);
  cli_add_property_options(context, self->settings, "volume",
                           _("The first volume (--volume takes these too, and labels, series, "
                             "channel, frame and units):"),
                           NULL);
  cli_add_group(context, "cursor", _("Cursor:"), cursor);
  cli_complete_switches(argv, self->settings);
}

void
cli_scene_add_3d_options(CliScene *self, VlxScene *scene, GOptionContext *context, char **argv)
{
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry shapes[] = {
      {"keep", 0, 0, many, &self->keep, _("Show only what is inside the shape"), _("SHAPE")},
      {"cut", 0, 0, many, &self->cut, _("Take away what is inside the shape"), _("SHAPE")},
      {"terrain", 0, 0, one, &self->terrain, _("Draw a height map: a grey picture or a 2D volume"),
       _("HEIGHTMAP")},
      {NULL},
  };

  cli_add_group(context, "shapes", _("Shapes:"), shapes);
  cli_add_property_options(context, scene, "scene", _("Scene:"), NULL);
  cli_add_property_options(context, vlx_scene_get_camera(scene), "camera", _("Camera:"), NULL);
  cli_complete_switches(argv, scene);
  cli_complete_switches(argv, vlx_scene_get_camera(scene));
}

void
cli_scene_clear(CliScene *self)
{
  cli_input_clear(&self->input);
  g_free(self->labels);
  g_free(self->terrain);
  g_free(self->position);
  g_strfreev(self->volumes);
  g_strfreev(self->functions);
  g_strfreev(self->surfaces);
  g_strfreev(self->markups);
  g_strfreev(self->turns);
  g_strfreev(self->keep);
  g_strfreev(self->cut);
  g_clear_object(&self->settings);
  g_free(self->saved_name);
  g_clear_object(&self->file);
  g_clear_pointer(&self->attached, g_ptr_array_unref);
}

void
cli_scene_attach(CliScene *self, const char *name, gpointer renderer, VlxFigure *figure)
{
  vlx_scene_file_attach(self->file, name, renderer);
  g_ptr_array_add(self->attached, g_object_ref(renderer));
  g_ptr_array_add(self->attached, g_object_ref(figure));
}

gboolean
cli_scene_save(const CliScene *self, GError **error)
{
  return self->saved_name == NULL || cli_save_scene(self->file, self->saved_name, error);
}

gboolean
cli_add_functions(VlxVolume *volume, char **functions, GError **error)
{
  for (; functions != NULL && *functions != NULL; functions++) {
    g_autoptr(VlxTFFile) file = demo_look_file_new(*functions, volume);
    if (!vlx_reader_load(VLX_READER(file), NULL, error))
      return FALSE;
    cli_warn(*functions, vlx_producer_get_warnings(VLX_PRODUCER(file)));
  }
  return TRUE;
}

gboolean
cli_add_markups(VlxScene *scene, char **paths, GError **error)
{
  for (; paths != NULL && *paths != NULL; paths++) {
    g_auto(GStrv) warnings = NULL;
    cli_note_input(*paths);
    if (!vlx_scene_load_markups(scene, *paths, &warnings, NULL, error))
      return FALSE;
    if (warnings != NULL)
      cli_warn(*paths, (const char *const *)warnings);
  }
  return TRUE;
}

gboolean
cli_parse_position(const char *text, double position[3], GError **error)
{
  return demo_parse_numbers(text, ",", position, 3) == 3 ||
         demo_fail(error, _("--position cannot be “%s”; it takes X,Y,Z in mm"), text);
}

typedef struct {
  const CliScene *options;
  VlxScene *scene;
  const CliInput *input; /* it is for the first of FILE, --volume, --labels and --terrain */
  CliReading reading;
  GList *first; /* the volumes of that file */
  gboolean wants_suv, is_from_scene;
  CliInput later_input; /* for the other files */
} Filling;

static gboolean
is_in_suv(VlxVolume *volume)
{
  VlxBuffer *values = vlx_volume_get_typical_buffer(volume);

  return values != NULL && g_strcmp0(vlx_buffer_get_units(values), "SUV") == 0;
}

/* With --volume, --units is for whichever of the files are PETs. */
static void
share_units(Filling *self, VlxStudyReader *reader)
{
  VlxUnits units = VLX_UNITS_ORIGINAL;

  if (self->options->volumes == NULL || self->options->input.units == NULL)
    return;
  demo_set_property(reader, "units", self->options->input.units, "--units", NULL);
  g_object_get(reader, "units", &units, NULL);
  self->wants_suv = units == VLX_UNITS_SUV;
  g_object_set(reader, "units", self->wants_suv ? VLX_UNITS_AUTO : units, NULL);
}

static gboolean
check_suv(const Filling *self, GError **error)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  for (GList *l = volumes; l != NULL; l = l->next)
    if (is_in_suv(l->data))
      return TRUE;
  return !self->wants_suv ||
         demo_fail(error,
                   _("There is no SUV in any of the volumes; “volumex info --units=suv FILE” "
                     "tells why"));
}

static VlxStudyReader *
make_reader(Filling *self, GError **error)
{
  VlxStudyReader *reader = cli_input_make_reader(self->input, self->reading, error);

  self->later_input.memory_budget = self->options->input.memory_budget;
  self->input = &self->later_input;
  if (reader == NULL)
    return NULL;
  g_object_set(reader, "scene", self->scene, NULL);
  share_units(self, reader);
  return reader;
}

static gboolean
load(VlxStudyReader *reader, const char *property, const char *path, GError **error)
{
  if (cli_load(reader, property, path, error))
    return TRUE;
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR) && vlx_mesh_detect(path)) {
    g_clear_error(error);
    return demo_fail(error, _("%s: This is a mesh, not a volume; give it with --surface"), path);
  }
  return FALSE;
}

static gboolean
add_file(Filling *self, const char *path, GError **error)
{
  g_autoptr(VlxStudyReader) reader = make_reader(self, error);

  if (reader == NULL)
    return FALSE;
  g_object_set(reader, "with-related", self->options->with_related, NULL);
  if (!load(reader, "path", path, error))
    return FALSE;

  /* The options for the first volume are for all its channels, but not for what lies over it. */
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(reader);
  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_study_reader_get_values_series(reader, l->data) ==
        vlx_study_reader_get_values_series(reader, volumes->data))
      self->first = g_list_append(self->first, l->data);
  return TRUE;
}

static gboolean
add_volume(Filling *self, const char *text, GError **error)
{
  g_autoptr(VlxStudyReader) reader = make_reader(self, error);
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  g_autoptr(GList) volumes =
      reader != NULL ? demo_load_volumes(text, reader, warnings, NULL, error) : NULL;

  if (volumes == NULL)
    return FALSE;
  cli_warn(vlx_reader_get_path(VLX_READER(reader)), (const char *const *)warnings->pdata);
  if (self->first == NULL)
    self->first = g_steal_pointer(&volumes);
  return TRUE;
}

static gboolean
add_labels(Filling *self, const char *path, GError **error)
{
  g_autoptr(VlxStudyReader) reader = NULL;

  self->reading = CLI_READ_FRAME;
  if ((reader = make_reader(self, error)) == NULL)
    return FALSE;
  if (self->first != NULL)
    g_object_set(reader, "volume", self->first->data, NULL);
  else
    self->first = vlx_study_reader_list_volumes(reader);
  return load(reader, "labels-path", path, error);
}

/* Either of the window and the level keeps the other as it is shown. */
static void
apply_settings(VlxVolume *settings, VlxVolume *volume)
{
  double window, level;

  if (cli_was_given(settings, "window") != cli_was_given(settings, "level") &&
      vlx_volume_get_display_window(volume, &window, &level, NULL))
    g_object_set(volume, "window", window, "level", level, NULL);
  cli_copy_given(settings, volume);
}

gboolean
cli_choose_frame(VlxScene *scene, const char *text, GError **error)
{
  VlxSequence *sequence = vlx_scene_get_sequence(scene);
  guint frames = sequence != NULL ? vlx_sequence_get_frames(sequence) : 1;
  int frame = 0;

  if (!demo_parse_index(text, "--frame", &frame, error))
    return FALSE;
  if ((guint)frame >= frames)
    return demo_fail(error, _("There is no frame %d: the last one is %u"), frame, frames - 1);
  g_object_set(scene, "frame", frame, NULL);
  return TRUE;
}

/* Whether @path is a time series of one channel. This reads its first frame, so a pipe, which can
 * be read only once, counts as no series. */
static gboolean
is_plain_series(const CliInput *input, const char *path)
{
  g_autoptr(VlxStudyReader) reader = cli_input_make_reader(input, CLI_READ_FRAME, NULL);

  if (reader == NULL || !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR))
    return FALSE;
  g_object_set(reader, "path", path, "channel", 0, "frame", 0, NULL);
  return vlx_reader_load(VLX_READER(reader), NULL, NULL) &&
         vlx_study_reader_get_channels(reader) == 1 && vlx_study_reader_get_frames(reader) > 1 &&
         vlx_volume_get_labels(vlx_study_reader_get_volume(reader)) == NULL;
}

/* Whole series are read, so that all their frames have one look, and --frame is the scene's. But
 * where it also counts the channels of FILE, it picks one volume out of that. */
static gboolean
reads_series(const CliScene *options, const char *path, VlxScene *scene)
{
  VlxMode mode;

  g_object_get(scene, "mode", &mode, NULL);
  if (options->volumes != NULL || path == NULL)
    return options->volumes != NULL;
  if (options->input.channel != NULL)
    return TRUE;
  /* The direct mode takes the channels together, as one colour. */
  return mode != VLX_MODE_DIRECT && (options->input.frame == NULL || demo_is_store(path) ||
                                     is_plain_series(&options->input, path));
}

/* Loading replaces the values that options have set, so they are set again after it. */
static gboolean
open_scene(Filling *self, const char *path, GError **error)
{
  const CliScene *options = self->options;
  g_autoptr(GPtrArray) objects = g_ptr_array_new();
  g_autoptr(GPtrArray) kept = g_ptr_array_new();
  VlxVolume *volume;

  g_ptr_array_add(objects, self->scene);
  g_ptr_array_add(objects, vlx_scene_get_camera(self->scene));
  g_ptr_array_extend(objects, options->attached, NULL, NULL);
  for (guint i = 0; i < objects->len; i++)
    g_ptr_array_add(kept, cli_keep_given(objects->pdata[i]));

  gboolean ok = cli_open_scene(&options->input, options->file, path, FALSE, &volume, error);
  for (guint i = 0; i < objects->len; i++)
    cli_restore_given(objects->pdata[i], kept->pdata[i]);
  if (ok && volume != NULL)
    self->first = g_list_append(NULL, volume);
  self->later_input.memory_budget = options->input.memory_budget;
  self->input = &self->later_input;
  self->is_from_scene = TRUE;
  return ok;
}

static gboolean
add_volumes(Filling *self, const char *path, GError **error)
{
  const CliScene *options = self->options;
  gboolean has_series = reads_series(options, path, self->scene);

  self->reading = has_series ? CLI_READ_SERIES : CLI_READ_FRAME;
  if (path != NULL && !add_file(self, path, error))
    return FALSE;
  for (char **text = options->volumes; text != NULL && *text != NULL; text++)
    if (!add_volume(self, *text, error))
      return FALSE;
  if (!check_suv(self, error) ||
      (options->labels != NULL && !add_labels(self, options->labels, error)) ||
      (has_series && !self->is_from_scene &&
       !cli_choose_frame(self->scene, options->input.frame, error)))
    return FALSE;
  for (GList *l = self->first; l != NULL; l = l->next) {
    if (!cli_add_functions(l->data, options->functions, error))
      return FALSE;
    if (options->settings != NULL)
      apply_settings(options->settings, l->data);
  }
  return self->first != NULL || cli_add_functions(options->settings, options->functions, error);
}

static gboolean
place_cursor(const CliScene *self, VlxCursor *cursor, VlxVolume *first, GError **error)
{
  double numbers[4];

  if (self->align && first != NULL)
    vlx_cursor_align(cursor, first);
  for (char **turn = self->turns; turn != NULL && *turn != NULL; turn++) {
    if (demo_parse_numbers(*turn, ",", numbers, 4) != 4 ||
        (numbers[1] == 0 && numbers[2] == 0 && numbers[3] == 0))
      return demo_fail(
          error, _("--rotate cannot be “%s”; it takes an angle and a direction: 30,0,0,1"), *turn);
    vlx_cursor_rotate(cursor, numbers[0], numbers[1], numbers[2], numbers[3]);
  }
  if (self->position == NULL)
    return TRUE;
  if (!cli_parse_position(self->position, numbers, error))
    return FALSE;
  vlx_cursor_set_position(cursor, numbers[0], numbers[1], numbers[2]);
  return TRUE;
}

gboolean
cli_scene_fill(const CliScene *self, const char *path, VlxScene *scene, GError **error)
{
  Filling filling = {self, scene, &self->input};

  if (path == NULL && self->volumes == NULL && self->labels == NULL && self->surfaces == NULL &&
      self->terrain == NULL)
    return demo_fail(error, _("There is nothing to draw: give a volume, --labels or --surface"));

  gboolean is_scene = path != NULL && vlx_scene_file_detect(path);
  vlx_scene_file_set_scene(self->file, scene);
  gboolean ok =
      (!is_scene || open_scene(&filling, path, error)) &&
      cli_add_clips(scene, self->keep, FALSE, error) &&
      cli_add_clips(scene, self->cut, TRUE, error) &&
      cli_add_surfaces(scene, self->surfaces, error) &&
      add_volumes(&filling, is_scene ? NULL : path, error) &&
      (self->terrain == NULL || cli_add_terrain(scene, filling.input, self->terrain, error)) &&
      cli_add_markups(scene, self->markups, error) &&
      place_cursor(self, vlx_scene_get_cursor(scene),
                   filling.first != NULL ? filling.first->data : NULL, error);
  g_list_free(filling.first);
  return ok;
}
