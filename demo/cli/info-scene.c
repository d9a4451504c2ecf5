/* What `volumex info` tells of a scene, beside its one volume. */
#include "cli.h"

static JsonArray *
to_json_texts(char **texts)
{
  JsonArray *array = json_array_new();

  for (; *texts != NULL; texts++)
    json_array_add_string_element(array, *texts);
  return array;
}

static JsonObject *
describe_volume(VlxVolume *volume)
{
  VlxBuffer *grid = vlx_volume_get_buffer(volume) != NULL ? vlx_volume_get_buffer(volume)
                                                          : vlx_volume_get_labels(volume);
  VlxVolumeSource *source = vlx_volume_get_source(volume);
  VlxSequence *sequence = vlx_volume_get_sequence(volume);
  JsonObject *info = json_object_new();
  JsonArray *size = json_array_new();

  for (int i = 0; i < 3 && grid != NULL; i++) {
    const guint64 own[] = {vlx_buffer_get_size_x(grid), vlx_buffer_get_size_y(grid),
                           vlx_buffer_get_size_z(grid)};
    json_array_add_int_element(
        size, (gint64)(source != NULL ? vlx_volume_source_get_level_size(source, 0) : own)[i]);
  }
  json_object_set_string_member(info, "name", vlx_volume_get_name(volume));
  json_object_set_array_member(info, "size", size);
  json_object_set_int_member(info, "frames",
                             sequence != NULL ? vlx_sequence_get_frames(sequence) : 1);
  json_object_set_boolean_member(info, "has_labels", vlx_volume_get_labels(volume) != NULL);
  return info;
}

static const struct {
  const char *name;
  GList *(*list)(VlxScene *);
} parts[] = {
    {"clips", vlx_scene_list_clips},
    {"surfaces", vlx_scene_list_surfaces},
    {"markers", vlx_scene_list_markers},
    {"measurements", vlx_scene_list_measurements},
};

JsonObject *
cli_describe_scene(VlxSceneFile *file)
{
  static const char *const troubles[] = {"missing", "changed", "remote"};
  VlxScene *scene = vlx_scene_file_get_scene(file);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_auto(GStrv) views = vlx_scene_list_views(scene);
  JsonObject *info = json_object_new();
  JsonArray *list = json_array_new();

  for (GList *l = volumes; l != NULL; l = l->next)
    json_array_add_object_element(list, describe_volume(l->data));
  json_object_set_array_member(info, "volumes", list);
  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
    g_autoptr(GList) all = parts[i].list(scene);
    json_object_set_int_member(info, parts[i].name, g_list_length(all));
  }
  json_object_set_array_member(info, "views", to_json_texts(views));
  for (gsize i = 0; i < G_N_ELEMENTS(troubles); i++) {
    g_autofree char *property = g_strconcat(troubles[i], "-files", NULL);
    g_auto(GStrv) names = NULL;
    g_object_get(file, property, &names, NULL);
    json_object_set_array_member(info, troubles[i], to_json_texts(names));
  }
  return info;
}

void
cli_print_scene(JsonObject *info)
{
  JsonArray *volumes = json_object_get_array_member(info, "volumes");
  JsonArray *views = json_object_get_array_member(info, "views");

  for (guint i = 0; i < json_array_get_length(volumes); i++) {
    JsonObject *volume = json_array_get_object_element(volumes, i);
    JsonArray *size = json_object_get_array_member(volume, "size");
    g_autofree char *name = demo_make_plain(json_object_get_string_member(volume, "name"));

    g_print("%-12s%u  %s  ", i == 0 ? "volumes" : "", i, name);
    for (guint axis = 0; axis < json_array_get_length(size); axis++)
      g_print("%s%" G_GINT64_FORMAT, axis > 0 ? " × " : "", json_array_get_int_element(size, axis));
    g_print("%s\n", json_object_get_boolean_member(volume, "has_labels") ? _(", with labels") : "");
  }
  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    if (json_object_get_int_member(info, parts[i].name) > 0)
      g_print("%-11s %" G_GINT64_FORMAT "\n", parts[i].name,
              json_object_get_int_member(info, parts[i].name));
  for (guint i = 0; i < json_array_get_length(views); i++) {
    g_autofree char *name = demo_make_plain(json_array_get_string_element(views, i));
    g_print("%-12s%s\n", i == 0 ? "views" : "", name);
  }
}
