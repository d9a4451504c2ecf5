#include "setup.h"

#include <locale.h>
#include <math.h>

struct Setup setup = {.words = "", .points = "", .size = 512};

void
check(gboolean success, GError **error)
{
  if (success)
    return;
  g_printerr("%s\n", (*error)->message);
  exit(1);
}

void
parse_options(int *argc, char ***argv, const GOptionEntry *more)
{
  static const GOptionEntry entries[] = {
      {"volume", 0, 0, G_OPTION_ARG_FILENAME, &setup.volume, "The primary volume", "FILE"},
      {"labels", 0, 0, G_OPTION_ARG_FILENAME, &setup.labels, "Labels, each with a tinted row",
       "FILE"},
      {"set", 0, 0, G_OPTION_ARG_STRING, &setup.words, "Properties", "'NAME=VALUE ...'"},
      {"points", 0, 0, G_OPTION_ARG_STRING, &setup.points, "The transfer function",
       "VALUE,R,G,B,A,..."},
      {"overlay", 0, 0, G_OPTION_ARG_FILENAME, &setup.overlay, "A second volume", "FILE"},
      {"overlay-points", 0, 0, G_OPTION_ARG_STRING, &setup.overlay_points, "Its transfer function",
       "VALUE,R,G,B,A,..."},
      {"size", 0, 0, G_OPTION_ARG_INT, &setup.size, "The picture's side", "PIXELS"},
      {"clip", 0, 0, G_OPTION_ARG_NONE, &setup.clip, "Cut away a torus of 16,384 triangles"},
      {NULL},
  };
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  GError *error = NULL;

  setlocale(LC_CTYPE, "");
  g_option_context_add_main_entries(context, entries, NULL);
  if (more != NULL)
    g_option_context_add_main_entries(context, more, NULL);
  check(g_option_context_parse(context, argc, argv, &error), &error);
}

VlxBuffer *
load_volume(const char *path)
{
  g_autoptr(VlxVolumeReader) reader = vlx_volume_reader_new();
  GError *error = NULL;

  vlx_reader_set_path(VLX_READER(reader), path);
  check(vlx_reader_load(VLX_READER(reader), NULL, &error), &error);
  return g_object_ref(vlx_volume_reader_get_buffer(reader));
}

/* Labels keep the opacities, so that their rays are as long as those without. */
static void
add_row(VlxTransferFunction *function, gint64 id, const char *points)
{
  g_auto(GStrv) numbers = g_strsplit(points, ",", -1);

  for (guint i = 0; i + 5 <= g_strv_length(numbers); i += 5) {
    double p[5];
    for (int c = 0; c < 5; c++)
      p[c] = g_ascii_strtod(numbers[i + c], NULL) *
             (id > 0 && c >= 1 && c <= 3 ? 0.6 + 0.4 * sin((double)id * c) : 1);
    vlx_transfer_function_add_point(function, id, p[0], p[1], p[2], p[3], p[4]);
  }
  vlx_transfer_function_set_opacity_unit(function, id, 1);
}

VlxScene *
make_scene(VlxBuffer *volume)
{
  VlxScene *scene = vlx_scene_new();

  vlx_scene_set_primary(scene, volume);
  add_row(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW, setup.points);
  scene_set(scene, "show-boundary-box=0 step=1");
  scene_set(scene, setup.words);
  if (setup.labels != NULL) {
    g_autoptr(VlxBuffer) labels = load_volume(setup.labels);
    double greatest = 0;
    vlx_buffer_get_statistics(labels, NULL, &greatest, NULL);
    for (gint64 id = 1; id <= (gint64)greatest; id++)
      add_row(vlx_scene_get_transfer_function(scene), id, setup.points);
    vlx_scene_set_secondary(scene, labels);
  }
  if (setup.overlay != NULL && setup.overlay_points != NULL) {
    g_autoptr(VlxBuffer) voxels = load_volume(setup.overlay);
    g_autoptr(VlxVolume) overlay = vlx_volume_new(voxels);
    add_row(vlx_volume_get_transfer_function(overlay), VLX_DEFAULT_ROW, setup.overlay_points);
    vlx_scene_add_volume(scene, overlay);
  }
  if (setup.clip) {
    g_autoptr(VlxBuffer) vertices = NULL;
    g_autoptr(VlxBuffer) faces = NULL;
    torus_new(75, 28, 128, &vertices, &faces);
    g_autoptr(VlxClip) clip = reference_mesh_clip(vertices, faces);
    vlx_clip_set_position(clip, 0, 0, 20);
    vlx_clip_set_invert(clip, TRUE);
    vlx_scene_add_clip(scene, clip);
  }
  return scene;
}

VlxRenderer *
make_renderer(VlxScene *scene, VlxBackend backend)
{
  return g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", backend, NULL);
}

VlxBuffer *
draw(VlxRenderer *renderer)
{
  GError *error = NULL;
  VlxBuffer *picture = vlx_renderer_render(renderer, setup.size, setup.size, NULL, &error);

  check(picture != NULL, &error);
  return picture;
}

void
turn_camera(VlxScene *scene)
{
  double azimuth;

  g_object_get(vlx_scene_get_camera(scene), "azimuth", &azimuth, NULL);
  g_object_set(vlx_scene_get_camera(scene), "azimuth", fmod(azimuth + 30, 360), NULL);
}
