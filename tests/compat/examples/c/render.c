/* Renders a scan to a picture, with no display and no GTK: render FILE OUT.png */
#include <volumex.h>

static gboolean
render(const char *scan, const char *output, GError **error)
{
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", scan, NULL);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return FALSE;

  g_autoptr(VlxScene) scene = vlx_scene_new();
  vlx_scene_set_primary(scene, vlx_volume_reader_get_buffer(reader));
  g_object_set(vlx_scene_get_camera(scene), "azimuth", 30.0, "elevation", 15.0, NULL);

  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 512, 512, NULL, error);
  return picture != NULL && vlx_buffer_save(picture, output, NULL, error);
}

int
main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;

  if (argc != 3)
    g_printerr("Usage: %s FILE OUT.png\n", argv[0]);
  else if (!render(argv[1], argv[2], &error))
    g_printerr("%s\n", error->message);
  else
    return 0;
  return 1;
}
