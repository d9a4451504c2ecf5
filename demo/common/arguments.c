#include "arguments.h"

#include "values.h"

#include <glib/gi18n-lib.h>

/* A file comes before a preset of the same name. */
VlxTFFile *
demo_look_file_new(const char *text, VlxVolume *volume)
{
  g_autofree char *path = g_strdup(text);
  const char *preset = NULL;

  for (char *colon; !g_file_test(path, G_FILE_TEST_EXISTS) && (colon = strrchr(path, ':')) != NULL;
       *colon = '\0')
    preset = text + (colon - path) + 1;

  gboolean built_in =
      preset == NULL && !g_file_test(path, G_FILE_TEST_IS_REGULAR) && strpbrk(path, "./") == NULL;
  return g_object_new(VLX_TYPE_TF_FILE, "transfer-function",
                      vlx_volume_get_transfer_function(volume), "volume", volume, "merge", TRUE,
                      "path", built_in ? NULL : path, "preset", built_in ? path : preset, NULL);
}

char *
demo_split_settings(const char *text, GStrv *settings)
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

gboolean
demo_apply_settings(gpointer object, char **settings, GError **error)
{
  for (; *settings != NULL; settings++) {
    g_auto(GStrv) pair = g_strsplit(*settings, "=", 2);
    if (!demo_set_property(object, pair[0], pair[1], pair[0], error))
      return FALSE;
  }
  return TRUE;
}

VlxSurface *
demo_load_surface(const char *path, char **settings, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxSurface) surface = vlx_surface_new_from_file(path, cancellable, error);

  if (surface == NULL || !demo_apply_settings(surface, settings, error))
    return NULL;
  return g_steal_pointer(&surface);
}

static gboolean
parse_relief(const char *text, double *relief, GError **error)
{
  return (demo_parse_numbers(text, ",", relief, 1) == 1 && *relief > 0) ||
         demo_fail(error, _("relief cannot be “%s”; it takes a height in mm, above 0"), text);
}

VlxSurface *
demo_make_terrain(VlxBuffer *heights, const char *path, char **settings, GError **error)
{
  g_autoptr(GPtrArray) properties = g_ptr_array_new();
  double relief = 0;

  for (; *settings != NULL; settings++) {
    if (!g_str_has_prefix(*settings, "relief="))
      g_ptr_array_add(properties, *settings);
    else if (!parse_relief(*settings + strlen("relief="), &relief, error))
      return NULL;
  }
  g_ptr_array_add(properties, NULL);

  g_autoptr(VlxSurface) surface =
      vlx_surface_new_terrain_from_picture(heights, relief, NULL, error);
  g_prefix_error(error, "%s: ", path);
  if (surface == NULL || !demo_apply_settings(surface, (char **)properties->pdata, error))
    return NULL;
  return g_steal_pointer(&surface);
}
