#include "store.h"

VlxScene *
open_store(const char *path, guint budget)
{
  VlxScene *scene = vlx_scene_new();
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "path", path, "memory-budget", budget, NULL);
  g_autoptr(GError) error = NULL;

  if (!vlx_reader_load(VLX_READER(reader), NULL, &error)) {
    g_printerr("%s\n", error->message);
    exit(1);
  }
  vlx_scene_add_volume(scene, vlx_study_reader_get_volume(reader));
  return scene;
}

VlxVolumeSource *
source_of(VlxScene *scene)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  return vlx_volume_get_source(volumes->data);
}

/* getrusage() would count what the parent had when it forked. */
double
peak_megabytes(void)
{
  g_autofree char *status = NULL;
  const char *line = g_file_get_contents("/proc/self/status", &status, NULL, NULL)
                         ? strstr(status, "VmHWM:")
                         : NULL;

  return line != NULL ? g_ascii_strtod(line + strlen("VmHWM:"), NULL) * 1024 / 1e6 : 0;
}
