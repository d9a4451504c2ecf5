/* Draws oblique slices 1 mm apart, and prints their times as JSON. compare.py gives the options. */
#include "setup.h"

static void
print_times(const char *name, const double *times, int count)
{
  g_print("\"%s\": [", name);
  for (int i = 0; i < count; i++)
    g_print("%s%.3f", i > 0 ? ", " : "", times[i]);
  g_print("]");
}

int
main(int argc, char **argv)
{
  g_autofree char *axes_text = NULL, *out = NULL;
  double view_height = 300, thickness = 0, axes[9] = {0};
  int frames = 20;
  const GOptionEntry options[] = {
      {"axes", 0, 0, G_OPTION_ARG_STRING, &axes_text, "The cursor's axes", "'9 NUMBERS'"},
      {"view-height", 0, 0, G_OPTION_ARG_DOUBLE, &view_height, "The picture's height", "MM"},
      {"thickness", 0, 0, G_OPTION_ARG_DOUBLE, &thickness, "That of a maximum slab", "MM"},
      {"frames", 0, 0, G_OPTION_ARG_INT, &frames, "How many slices to draw", "N"},
      {"out", 0, 0, G_OPTION_ARG_FILENAME, &out, "Where the first one's RGBA goes", "FILE"},
      {NULL},
  };
  GError *error = NULL;

  parse_options(&argc, &argv, options);
  char *rest = axes_text;
  for (int n = 0; rest != NULL && n < 9; n++)
    axes[n] = g_ascii_strtod(rest, &rest);

  g_autoptr(VlxBuffer) buffer = load_volume(setup.volume);
  g_autoptr(VlxVolume) volume = vlx_volume_new(buffer);
  g_autoptr(VlxSliceRenderer) renderer = g_object_new(VLX_TYPE_SLICE_RENDERER, "view-height",
                                                      view_height, "thickness", thickness, NULL);
  VlxCursor *cursor = vlx_slice_renderer_get_active_cursor(renderer);
  g_autofree double *wall = g_new(double, frames), *cpu = g_new(double, frames);

  g_object_set(volume, "window", 400.0, "level", 40.0, NULL);
  vlx_scene_add_volume(vlx_slice_renderer_get_scene(renderer), volume);
  scene_set(vlx_slice_renderer_get_scene(renderer), setup.words);
  check(vlx_cursor_set_axes(cursor, axes, &error), &error);
  for (int i = 0; i < frames; i++) {
    double began = wall_ms(), cpu_began = cpu_ms();

    vlx_cursor_set_position(cursor, i * axes[6], i * axes[7], i * axes[8]);
    g_autoptr(VlxBuffer) picture =
        vlx_slice_renderer_render(renderer, setup.size, setup.size, NULL, &error);
    check(picture != NULL, &error);
    wall[i] = wall_ms() - began;
    cpu[i] = cpu_ms() - cpu_began;
    if (i == 0 && out != NULL) {
      g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
      check(
          g_file_set_contents(out, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error),
          &error);
    }
  }
  g_print("{");
  print_times("frames_ms", wall, frames);
  g_print(", ");
  print_times("cpu_ms", cpu, frames);
  g_print("}\n");
  return 0;
}
