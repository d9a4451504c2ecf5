/* The argument of --volume. */
#include "arguments.h"
#include "values.h"

#include <glib/gi18n-lib.h>

#define SETTING ":(?=[A-Za-z][A-Za-z_-]*=)"

gboolean
demo_is_url(const char *path)
{
  return g_regex_match_simple("^https?://.", path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

gboolean
demo_is_store(const char *path)
{
  g_autofree char *version_3 = g_build_filename(path, "zarr.json", NULL);
  g_autofree char *version_2 = g_build_filename(path, ".zattrs", NULL);

  return demo_is_url(path) || g_file_test(version_3, G_FILE_TEST_EXISTS) ||
         g_file_test(version_2, G_FILE_TEST_EXISTS);
}

/* FILE, and then each NAME=VALUE. A value may hold colons, as tf=FILE:NAME does, and so may the
 * name of a file that exists. */
static GStrv
split(const char *text)
{
  g_auto(GStrv) parts = g_regex_split_simple(SETTING, text, G_REGEX_RAW, 0);
  g_autoptr(GStrvBuilder) result = g_strv_builder_new();
  g_autoptr(GString) path = g_string_new(parts[0]);
  gsize length = path->len;
  guint first = parts[0] != NULL;

  for (guint i = first; parts[i] != NULL; i++) {
    g_string_append_printf(path, ":%s", parts[i]);
    if (g_file_test(path->str, G_FILE_TEST_EXISTS)) {
      length = path->len;
      first = i + 1;
    }
  }
  g_strv_builder_add(result, g_string_truncate(path, length)->str);
  g_strv_builder_addv(result, (const char **)parts + first);
  return g_strv_builder_end(result);
}

static gboolean
is_for_reader(const char *name)
{
  return g_strv_contains((const char *[]){"labels", "series", "channel", "frame", "units", NULL},
                         name);
}

static gboolean
set_on_reader(VlxStudyReader *reader, const char *name, const char *value, GError **error)
{
  int index;

  if (value[0] == '\0')
    return demo_fail(error, _("%s= needs a value"), name);
  if (g_str_equal(name, "units"))
    return demo_set_property(reader, name, value, name, error);
  if (g_str_equal(name, "labels") || g_str_equal(name, "series"))
    g_object_set(reader, name[0] == 'l' ? "labels-path" : name, value, NULL);
  else if (demo_parse_index(value, name, &index, error))
    g_object_set(reader, name, index, NULL);
  else
    return FALSE;
  return TRUE;
}

static gboolean
load(gpointer reader, GPtrArray *warnings, GCancellable *cancellable, GError **error)
{
  if (!vlx_reader_load(reader, cancellable, error))
    return FALSE;
  for (const char *const *line = vlx_producer_get_warnings(reader); *line != NULL; line++)
    if (!g_ptr_array_find_with_equal_func(warnings, *line, g_str_equal, NULL))
      g_ptr_array_add(warnings, g_strdup(*line));
  return TRUE;
}

static gboolean
set_on_volume(VlxVolume *volume, const char *name, const char *value, GPtrArray *warnings,
              GCancellable *cancellable, GError **error)
{
  if (!g_str_equal(name, "tf") && !g_str_equal(name, "transfer-function"))
    return demo_set_property(volume, name, value, name, error);

  g_autoptr(VlxTFFile) file = demo_look_file_new(value, volume);
  return load(file, warnings, cancellable, error);
}

/* With no @volume, the settings that are for the reader. */
static gboolean
apply(char **settings, VlxStudyReader *reader, VlxVolume *volume, GPtrArray *warnings,
      GCancellable *cancellable, GError **error)
{
  for (; *settings != NULL; settings++) {
    g_auto(GStrv) pair = g_strsplit(*settings, "=", 2);
    if (is_for_reader(pair[0]) ? volume == NULL && !set_on_reader(reader, pair[0], pair[1], error)
                               : volume != NULL && !set_on_volume(volume, pair[0], pair[1],
                                                                  warnings, cancellable, error))
      return FALSE;
  }
  return TRUE;
}

GList *
demo_load_volumes(const char *text, VlxStudyReader *reader, GPtrArray *warnings,
                  GCancellable *cancellable, GError **error)
{
  g_auto(GStrv) parts = split(text);
  g_autoptr(VlxVolume) trial = vlx_volume_new(NULL);

  /* A mistyped setting is told of before a long reading, not after it. */
  gboolean ok = (parts[0][0] != '\0' || demo_fail(error, _("--volume needs the name of a file"))) &&
                apply(parts + 1, reader, trial, warnings, cancellable, error) &&
                apply(parts + 1, reader, NULL, warnings, cancellable, error);
  if (!ok) {
    vlx_producer_cancel(VLX_PRODUCER(reader));
    return NULL;
  }
  vlx_reader_set_path(VLX_READER(reader), parts[0]);
  if (!load(reader, warnings, cancellable, error))
    return NULL;

  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(reader);
  for (GList *l = volumes; l != NULL; l = l->next)
    if (!apply(parts + 1, reader, l->data, warnings, cancellable, error))
      return NULL;
  return g_steal_pointer(&volumes);
}
