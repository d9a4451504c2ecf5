/* The clips and surfaces that options describe. */
#include "cli.h"

gboolean
cli_add_clips(VlxScene *scene, char **shapes, gboolean invert, GError **error)
{
  for (; shapes != NULL && *shapes != NULL; shapes++) {
    g_autoptr(VlxClip) clip = vlx_clip_new_from_string(*shapes, NULL, error);
    if (clip == NULL)
      return FALSE;
    vlx_clip_set_invert(clip, invert);
    vlx_scene_add_clip(scene, clip);
  }
  return TRUE;
}

gboolean
cli_add_surfaces(VlxScene *scene, char **paths, GError **error)
{
  for (; paths != NULL && *paths != NULL; paths++) {
    g_auto(GStrv) settings = NULL;
    g_autofree char *path = demo_split_settings(*paths, &settings);
    g_autoptr(VlxSurface) surface = demo_load_surface(path, settings, NULL, error);
    if (surface == NULL)
      return FALSE;
    cli_note_input(path);
    vlx_scene_add_surface(scene, surface);
  }
  return TRUE;
}

gboolean
cli_add_terrain(VlxScene *scene, const CliInput *input, const char *text, GError **error)
{
  g_auto(GStrv) settings = NULL;
  g_autofree char *path = demo_split_settings(text, &settings);
  g_autoptr(VlxBuffer) heights = cli_input_load(input, path, error);
  g_autoptr(VlxSurface) surface =
      heights != NULL ? demo_make_terrain(heights, path, settings, error) : NULL;

  if (surface != NULL)
    vlx_scene_add_surface(scene, surface);
  return surface != NULL;
}
