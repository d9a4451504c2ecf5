/* The options that say how FILE is read, and the reader that follows them. */
#include "cli.h"

void
cli_input_add_options(CliInput *self, GOptionContext *context)
{
  const GOptionArg text = G_OPTION_ARG_FILENAME; /* taken as it is, in any locale */
  const GOptionEntry series[] = {
      {"frame", 0, 0, text, &self->frame, _("The frame of a time series, from 0"), "N"},
      {"channel", 0, 0, text, &self->channel, _(DEMO_CHANNEL_HELP), "N"},
      {"series", 0, 0, text, &self->series, _("The series, as “volumex series” lists them"),
       "N|ID"},
      {"units", 0, 0, text, &self->units, _(DEMO_UNITS_HELP), _("NAME")},
      {"reference", 0, 0, text, &self->reference,
       _("The image that gives a grid to what has none, such as an RTSTRUCT"), _("IMAGE")},
      {"memory-budget", 0, 0, text, &self->memory_budget, _(DEMO_BUDGET_HELP), "MiB"},
      {NULL},
  };
  const GOptionEntry raw[] = {
      {"raw-size", 0, 0, text, &self->raw_size, _("The number of voxels along each axis"), "XxYxZ"},
      {"raw-type", 0, 0, text, &self->raw_type,
       "uint8, int8, uint16, int16, uint32, int32, float32 [uint8]", _("NAME")},
      {"raw-components", 0, 0, text, &self->raw_components, _("Values in each voxel [1]"), "N"},
      {"raw-byte-order", 0, 0, text, &self->raw_byte_order,
       "little-endian, big-endian [little-endian]", _("NAME")},
      {"raw-header-bytes", 0, 0, text, &self->raw_header_bytes,
       _("Bytes ahead of the data; -1 takes the data from the end [0]"), "N"},
      {"raw-spacing", 0, 0, text, &self->raw_spacing, _("The size of a voxel, in mm [1,1,1]"),
       "X,Y,Z"},
      {NULL},
  };
  const GOptionEntry scene[] = {
      {"scene-volume", 0, 0, text, &self->volume, _("The volume that is meant, if not the first"),
       _("N|NAME")},
      {"locate", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->places,
       _("Where a file that the scene names is now"), _("NAME=PATH")},
      {"allow-missing", 0, 0, G_OPTION_ARG_NONE, &self->allow_missing,
       _("Go on without the files that cannot be read"), NULL},
      {"allow-network", 0, 0, G_OPTION_ARG_NONE, &self->allow_network, _(DEMO_NETWORK_HELP), NULL},
      {NULL},
  };

  cli_add_group(context, "scene-file", _("If FILE is a .vlxscene:"), scene);
  cli_add_group(context, "series", _("Series:"), series);
  cli_add_group(context, "raw",
                _("Raw files (a name like foot_256x256x256_uint8.raw needs none of these):"), raw);
}

void
cli_input_clear(CliInput *self)
{
  g_free(self->volume);
  g_strfreev(self->places);
  g_free(self->frame);
  g_free(self->channel);
  g_free(self->series);
  g_free(self->units);
  g_free(self->reference);
  g_free(self->memory_budget);
  g_free(self->raw_size);
  g_free(self->raw_type);
  g_free(self->raw_components);
  g_free(self->raw_byte_order);
  g_free(self->raw_header_bytes);
  g_free(self->raw_spacing);
}

static gboolean
set_if_given(gpointer object, const char *name, const char *text, const char *option,
             GError **error)
{
  return text == NULL || demo_set_property(object, name, text, option, error);
}

/* Sets NAME-x, NAME-y and NAME-z. One number stands for all three, and a missing z is 1. */
static gboolean
set_triple(VlxRawReader *reader, const char *name, const char *text, const char *option,
           GError **error)
{
  if (text == NULL)
    return TRUE;

  g_auto(GStrv) parts = g_regex_split_simple("[x,]|×", text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
  guint count = g_strv_length(parts);
  if (count < 1 || count > 3)
    return demo_fail(error, _("%s cannot be “%s”; it takes three numbers"), option, text);
  for (guint i = 0; i < 3; i++) {
    g_autofree char *property = g_strdup_printf("%s-%c", name, 'x' + i);
    if (!demo_set_property(reader, property,
                           i < count    ? parts[i]
                           : count == 1 ? parts[0]
                                        : "1",
                           option, error))
      return FALSE;
  }
  return TRUE;
}

static void
show_progress(GObject *reader, double fraction)
{
  cli_progress(_("Reading"), fraction);
}

static gboolean
describe_raw(const CliInput *self, VlxStudyReader *study, GError **error)
{
  const char *order = g_strcmp0(self->raw_byte_order, "big") == 0      ? "big-endian"
                      : g_strcmp0(self->raw_byte_order, "little") == 0 ? "little-endian"
                                                                       : self->raw_byte_order;
  const char *type = g_strcmp0(self->raw_type, "float") == 0 ? "float32" : self->raw_type;

  if (self->raw_size == NULL && type == NULL && self->raw_components == NULL && order == NULL &&
      self->raw_header_bytes == NULL && self->raw_spacing == NULL)
    return TRUE;

  g_autoptr(VlxRawReader) reader = vlx_raw_reader_new();
  g_object_set(study, "raw-settings", reader, NULL);
  return set_triple(reader, "size", self->raw_size, "--raw-size", error) &&
         set_triple(reader, "spacing", self->raw_spacing, "--raw-spacing", error) &&
         set_if_given(reader, "element-type", type, "--raw-type", error) &&
         set_if_given(reader, "components", self->raw_components, "--raw-components", error) &&
         set_if_given(reader, "byte-order", order, "--raw-byte-order", error) &&
         set_if_given(reader, "header-bytes", self->raw_header_bytes, "--raw-header-bytes", error);
}

static gboolean
set_reference(VlxStudyReader *reader, const char *path, GError **error)
{
  g_autoptr(VlxBuffer) image = cli_input_load(&(CliInput){0}, path, error);

  if (image != NULL)
    g_object_set(reader, "reference", image, NULL);
  return image != NULL;
}

VlxStudyReader *
cli_input_make_reader(const CliInput *self, CliReading reading, GError **error)
{
  int frame = 0, channel = -1;

  if (!demo_parse_index(self->frame, "--frame", &frame, error) ||
      !demo_parse_index(self->channel, "--channel", &channel, error))
    return NULL;

  g_autoptr(VlxStudyReader) reader = g_object_new(
      VLX_TYPE_STUDY_READER, "series", self->series, "channel", channel, "frame",
      reading == CLI_READ_SERIES ? -1 : frame, "split-channels", reading == CLI_READ_SERIES, NULL);
  g_signal_connect(reader, "progress", G_CALLBACK(show_progress), reader);
  if (!describe_raw(self, reader, error) ||
      !set_if_given(reader, "units", self->units, "--units", error) ||
      !set_if_given(reader, "memory-budget", self->memory_budget, "--memory-budget", error) ||
      (self->reference != NULL && !set_reference(reader, self->reference, error)))
    return NULL;
  return g_steal_pointer(&reader);
}

gboolean
cli_load(VlxStudyReader *reader, const char *property, const char *path, GError **error)
{
  g_object_set(reader, property, path, NULL);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return FALSE;
  cli_warn(path, vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  return TRUE;
}

VlxBuffer *
cli_get_voxels(VlxStudyReader *reader)
{
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  VlxBuffer *labels = vlx_volume_get_labels(volume);

  return labels != NULL ? labels : vlx_volume_get_buffer(volume);
}

VlxBuffer *
cli_input_load(const CliInput *self, const char *path, GError **error)
{
  g_autoptr(VlxStudyReader) reader = cli_input_make_reader(self, CLI_READ_FRAME, error);

  if (reader == NULL || !cli_load(reader, "path", path, error) ||
      !cli_read_store_whole(reader, error))
    return NULL;
  return g_object_ref(cli_get_voxels(reader));
}
