/* The clips and surfaces that options describe. */
#include "cli.h"

gboolean
cli_add_clips(VlxScene *scene, char **shapes, gboolean invert, GError **error)
{
  for (; shapes != NULL && *shapes != NULL; shapes++) {
    g_autoptr(VlxClip) clip = vlx_clip_new_from_string(*shapes, error);
    if (clip == NULL)
      return FALSE;
    vlx_clip_set_invert(clip, invert);
    vlx_scene_add_clip(scene, clip);
  }
  return TRUE;
}

/* FILE, or FILE:PROPERTY=VALUE:… unless a file has just that name. Returns FILE. */
static char *
split_settings(const char *text, GStrv *settings)
{
  g_autoptr(GStrvBuilder) found = g_strv_builder_new();
  char *path = g_strdup(text), *colon;

  while (!g_file_test(path, G_FILE_TEST_EXISTS) && (colon = strrchr(path, ':')) != NULL &&
         strchr(colon, '=') != NULL) {
    g_strv_builder_add(found, colon + 1);
    *colon = '\0';
  }
  *settings = g_strv_builder_end(found);
  return path;
}

static gboolean
add_surface(VlxScene *scene, VlxSurface *surface, char **settings, GError **error)
{
  for (; *settings != NULL; settings++) {
    g_auto(GStrv) pair = g_strsplit(*settings, "=", 2);
    if (!cli_set_property(surface, pair[0], pair[1], pair[0], error))
      return FALSE;
  }
  vlx_scene_add_surface(scene, surface);
  return TRUE;
}

gboolean
cli_add_surfaces(VlxScene *scene, char **paths, GError **error)
{
  for (; paths != NULL && *paths != NULL; paths++) {
    g_auto(GStrv) settings = NULL;
    g_autofree char *path = split_settings(*paths, &settings);
    g_autoptr(VlxSurface) surface = vlx_surface_new_from_file(path, NULL, error);
    if (surface == NULL || !add_surface(scene, surface, settings, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
cli_add_terrain(VlxScene *scene, const CliInput *input, const char *text, GError **error)
{
  g_auto(GStrv) settings = NULL;
  g_autofree char *path = split_settings(text, &settings);
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  g_autoptr(VlxBuffer) heights = cli_input_load(input, path, reader, error);
  if (heights == NULL)
    return FALSE;

  double relief = 0;
  g_autoptr(GPtrArray) properties = g_ptr_array_new();
  for (char **setting = settings; *setting != NULL; setting++) {
    const char *value = strchr(*setting, '=') + 1;
    if (!g_str_has_prefix(*setting, "relief="))
      g_ptr_array_add(properties, *setting);
    else if (cli_parse_numbers(value, ",", &relief, 1) != 1 || !(relief > 0))
      return cli_fail(error, _("relief cannot be “%s”; it takes a height in mm, above 0"), value);
  }
  g_ptr_array_add(properties, NULL);
  vlx_buffer_fit_height_map(heights, relief);

  g_autoptr(VlxSurface) surface = vlx_surface_new_terrain(heights, NULL, error);
  g_prefix_error(error, "%s: ", path);
  return surface != NULL && add_surface(scene, surface, (char **)properties->pdata, error);
}
