/* The figures other than the orbits, all on the CPU: `bench-figures NAME`, with a scene's options.
 * Each wants a process of its own, since some measure memory or a first time. */
#include "setup.h"

#include <math.h>

#define ROUNDS 25

static double
time_frame(VlxRenderer *renderer)
{
  double start = wall_ms();

  g_object_unref(draw(renderer));
  return wall_ms() - start;
}

static double
time_orbit(VlxRenderer *renderer)
{
  double times[12];

  for (gsize i = 0; i < G_N_ELEMENTS(times); i++) {
    turn_camera(vlx_renderer_get_scene(renderer));
    times[i] = time_frame(renderer);
  }
  return median(times, G_N_ELEMENTS(times));
}

static VlxRenderer *
renderer_for(VlxBuffer *volume)
{
  g_autoptr(VlxScene) scene = make_scene(volume);
  return make_renderer(scene, VLX_BACKEND_CPU);
}

/* The same box with other numbers of voxels, each a copy of the nearest. */
static VlxBuffer *
resize_turned(VlxBuffer *volume, gsize nx, gsize ny, gsize nz, gboolean upside_down)
{
  const gsize old[] = {vlx_buffer_get_size_x(volume), vlx_buffer_get_size_y(volume),
                       vlx_buffer_get_size_z(volume)};
  g_autoptr(GBytes) source = vlx_buffer_get_bytes(volume);
  gsize element = g_bytes_get_size(source) / (old[0] * old[1] * old[2]), row = nx * element;
  const guint8 *in = g_bytes_get_data(source, NULL), *last = NULL;
  guint8 *out = g_malloc(row * ny * nz);
  GError *error = NULL;

  for (gsize i = 0; i < ny * nz; i++) {
    gsize z = upside_down ? nz - 1 - i / ny : i / ny;
    const guint8 *from = in + (z * old[2] / nz * old[1] + i % ny * old[1] / ny) * old[0] * element;
    if (from == last)
      memcpy(out + i * row, out + (i - 1) * row, row);
    for (gsize x = 0; x < nx && from != last; x++)
      memcpy(out + i * row + x * element, from + x * old[0] / nx * element, element);
    last = from;
  }
  g_autoptr(GBytes) bytes = g_bytes_new_take(out, row * ny * nz);
  VlxBuffer *resized =
      vlx_buffer_new_from_bytes(bytes, vlx_buffer_get_element_type(volume), nx, ny, nz, 1, &error);
  check(resized != NULL && vlx_buffer_set_spacing(resized, (double)old[0] / nx, (double)old[1] / ny,
                                                  (double)old[2] / nz, &error),
        &error);
  return resized;
}

static VlxBuffer *
resize(VlxBuffer *volume, gsize nx, gsize ny, gsize nz)
{
  return resize_turned(volume, nx, ny, nz, FALSE);
}

/* @field is one of /proc/self/status. */
static double
memory_bytes(const char *field)
{
  g_autofree char *status = NULL;
  GError *error = NULL;

  check(g_file_get_contents("/proc/self/status", &status, NULL, &error), &error);
  return 1024 * g_ascii_strtod(strstr(status, field) + strlen(field), NULL);
}

static double
voxel_count(VlxBuffer *volume)
{
  return (double)vlx_buffer_get_size_x(volume) * vlx_buffer_get_size_y(volume) *
         vlx_buffer_get_size_z(volume);
}

static double
psnr(const guint8 *a, const guint8 *b, gsize pixels)
{
  double squares = 0;

  for (gsize i = 0; i < 4 * pixels; i++)
    squares += i % 4 < 3 ? pow(a[i] - b[i], 2) : 0;
  return 10 * log10(255.0 * 255 * 3 * pixels / squares);
}

static GBytes *
draw_with(VlxRenderer *renderer, const char *words)
{
  scene_set(vlx_renderer_get_scene(renderer), words);
  g_autoptr(VlxBuffer) picture = draw(renderer);
  return vlx_buffer_get_bytes(picture);
}

static double
psnr_with(VlxRenderer *renderer, const char *words, GBytes *truth)
{
  g_autoptr(GBytes) picture = draw_with(renderer, words);
  return psnr(g_bytes_get_data(picture, NULL), g_bytes_get_data(truth, NULL),
              g_bytes_get_size(truth) / 4);
}

/* What a change adds is the frame after it, its own time included, less the frame after that. */
static void
figure_edits(VlxBuffer *volume)
{
  g_autoptr(VlxBuffer) cube = resize(volume, 256, 256, 256);
  g_autoptr(VlxRenderer) renderer = renderer_for(cube);
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  double added[2][ROUNDS];

  time_frame(renderer);
  for (int i = 0; i < 2 * ROUNDS; i++) {
    int round = i % ROUNDS;
    g_autoptr(VlxBuffer) patch = volume_new(vlx_buffer_get_element_type(cube), (int[]){16, 16, 16},
                                            1, constant_voxel, &(double){100 + round});
    double start = wall_ms();
    if (i < ROUNDS)
      scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){30 + round, 0, 80, 0.6, 255, 0.9}, 6);
    else
      vlx_buffer_edit(cube, patch, 7 + 9 * round, 230 - 8 * round, 100 + 5 * round, NULL);
    time_frame(renderer);
    added[i / ROUNDS][round] = wall_ms() - start;
    added[i / ROUNDS][round] -= time_frame(renderer);
  }
  g_print("In 256³ voxels, dragging a control point adds %.1f ms to a frame, and editing 16³ adds "
          "%.1f ms\n",
          median(added[0], ROUNDS), median(added[1], ROUNDS));
}

static void
figure_classifier(VlxBuffer *volume)
{
  g_autoptr(VlxBuffer) cube = resize(volume, 256, 256, 256);
  g_autoptr(VlxScene) scene = make_scene(cube);
  GError *error = NULL;
  double times[5];

  for (gsize i = 0; i < G_N_ELEMENTS(times); i++) {
    g_autoptr(VlxSoftwareClassifier) classifier =
        g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", cube, "transfer-function",
                     vlx_scene_get_transfer_function(scene), NULL);
    double start = wall_ms();
    check(vlx_software_classifier_classify(classifier, NULL, &error), &error);
    times[i] = wall_ms() - start;
  }
  g_print("Classifying and shading 256³ voxels takes %.0f ms\n",
          median(times, G_N_ELEMENTS(times)));
}

static void
figure_depth_shading(VlxBuffer *volume)
{
  g_autoptr(VlxRenderer) renderer = renderer_for(volume);
  VlxScene *scene = vlx_renderer_get_scene(renderer);

  time_frame(renderer);
  double before = time_orbit(renderer);
  scene_set(scene, "depth-shading=0.8");
  double preparing = time_frame(renderer);
  preparing -= time_frame(renderer);
  double shaded = time_orbit(renderer);

  g_autoptr(VlxBuffer) patch = volume_new(vlx_buffer_get_element_type(volume), (int[]){16, 16, 16},
                                          1, constant_voxel, &(double){100});
  vlx_buffer_edit(volume, patch, 80, 90, 80, NULL);
  double edited = time_frame(renderer);
  edited -= time_frame(renderer);

  scene_set(scene, "fog=exp filter=cubic pre-integration=1 render-style=cel");
  time_frame(renderer);
  scene_set(scene, "fog=none filter=linear pre-integration=0 render-style=smooth depth-shading=0");
  time_frame(renderer);
  double after = time_orbit(renderer);
  g_print("Depth shading takes %.0f ms to prepare, and adds %.0f%% to a frame\n", preparing,
          100 * (2 * shaded / (before + after) - 1));
  g_print("With it, editing 16³ voxels adds %.1f ms to a frame\n", edited);
  g_print("A frame takes %.1f ms, and %.1f ms once the features have been on and are off again\n",
          before, after);
}

static void
figure_quality(VlxBuffer *volume)
{
  g_autoptr(VlxRenderer) renderer = renderer_for(volume);
  g_autoptr(GBytes) fine = draw_with(renderer, "step=0.1");
  double plain = psnr_with(renderer, "step=1", fine);

  g_print("Against a step of 0.1 mm, one of 1 mm has %.2f dB, and %.2f dB pre-integrated\n", plain,
          psnr_with(renderer, "pre-integration=1", fine));
  g_autoptr(GBytes) converged = draw_with(renderer, "pre-integration=0 pixel-samples=512");
  g_print("Against 512 rays a pixel:");
  for (int samples = 1; samples <= 32; samples *= 2) {
    g_object_set(vlx_renderer_get_scene(renderer), "pixel-samples", samples, NULL);
    g_print(" %d: %.1f dB%s", samples, psnr_with(renderer, "", converged),
            samples < 32 ? "," : "\n");
  }
}

/* With nothing set, as in a program that is given only a file. */
static void
figure_opening(void)
{
  double start = wall_ms();
  g_autoptr(VlxBuffer) volume = load_volume(setup.volume);
  double loaded = wall_ms();
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "primary", volume, NULL);
  g_autoptr(VlxRenderer) renderer = make_renderer(scene, VLX_BACKEND_AUTO);

  time_frame(renderer);
  g_print("From opening the file to the first lit picture: %.0f ms, of which loading is %.0f\n",
          wall_ms() - start, loaded - start);
}

/* A small volume is drawn first, so that threads and pictures are not counted. */
static void
figure_memory(VlxBuffer *volume)
{
  g_autoptr(VlxBuffer) small = resize(volume, 8, 8, 8);
  g_autoptr(VlxRenderer) renderer = renderer_for(small);
  g_autoptr(GBytes) voxels = vlx_buffer_get_bytes(volume);
  VlxScene *scene = vlx_renderer_get_scene(renderer);

  time_orbit(renderer);
  double before = memory_bytes("VmRSS:");
  g_object_set(scene, "primary", volume, "mode", VLX_MODE_CLASSIFIED, NULL);
  time_orbit(renderer);
  double unlit = memory_bytes("VmRSS:");
  g_object_set(scene, "mode", VLX_MODE_SPECULAR, NULL);
  time_orbit(renderer);
  g_print("Memory over the voxels: %.1f%% unlit, and %.2f bytes a voxel more lit\n",
          100 * (unlit - before) / g_bytes_get_size(voxels),
          (memory_bytes("VmRSS:") - unlit) / voxel_count(volume));
}

static double
time_preparing(VlxRenderer *renderer)
{
  double first = time_frame(renderer);
  return first - time_frame(renderer);
}

static void
figure_sharing(VlxBuffer *volume)
{
  g_autoptr(VlxRenderer) first = renderer_for(volume);
  g_autoptr(VlxRenderer) second = renderer_for(volume);
  double start = memory_bytes("VmRSS:"), alone = time_preparing(first);
  double between = memory_bytes("VmRSS:"), shared = time_preparing(second);

  g_print(
      "One view of a buffer prepares in %.0f ms and %.0f MB, and a second in %.0f ms and %.0f MB\n",
      alone, (between - start) / 1e6, shared, (memory_bytes("VmRSS:") - between) / 1e6);
}

static void
figure_scaling(VlxBuffer *volume)
{
  double times[2][3], counts[2];

  for (int i = 0; i < 6; i++) {
    double factor = i % 2 ? cbrt(10) : 1;
    g_autoptr(VlxBuffer) resized =
        resize(volume, factor * vlx_buffer_get_size_x(volume),
               factor * vlx_buffer_get_size_y(volume), factor * vlx_buffer_get_size_z(volume));
    g_autoptr(VlxRenderer) renderer = renderer_for(resized);
    times[i % 2][i / 2] = time_preparing(renderer);
    counts[i % 2] = voxel_count(resized);
  }
  double small = median(times[0], 3), large = median(times[1], 3);
  g_print("Preparing takes %.0f ms, and %.1f times as long for %.1f times the voxels\n", small,
          large / small, counts[1] / counts[0]);
}

/* The voxels past 2³² are the last slices, which are air above a head, so it is stored upside down.
 */
static void
figure_huge(VlxBuffer *volume)
{
  g_autoptr(VlxBuffer) huge = resize_turned(volume, 2048, 2048, 1100, TRUE);
  g_autoptr(VlxRenderer) renderer = renderer_for(huge);
  VlxScene *scene = vlx_renderer_get_scene(renderer);

  scene_set(scene, "elevation=50 step=0.2");

  double first = time_frame(renderer), frame = time_orbit(renderer);
  g_autoptr(GBytes) picture = draw_with(renderer, "");
  g_autoptr(Reference) reference = reference_new(scene, setup.size, setup.size);
  const guint8(*pixels)[4] = g_bytes_get_data(picture, NULL);
  guint8 ours[64 * 64][4], judged[64 * 64][4];

  for (gsize i = 0; i < G_N_ELEMENTS(ours); i++) {
    gsize column = i % 64 * setup.size / 64, row = i / 64 * setup.size / 64;
    memcpy(ours[i], pixels[row * setup.size + column], 4);
    reference_pixel(reference, column, row, judged[i]);
  }
  g_print("2048×2048×1100, lit: the first frame %.0f ms, then %.0f ms; %.2f times the voxels' "
          "memory; %.1f dB against the reference\n",
          first, frame, memory_bytes("VmHWM:") / voxel_count(huge),
          psnr(*ours, *judged, G_N_ELEMENTS(ours)));
}

int
main(int argc, char **argv)
{
  static const struct {
    const char *name;
    void (*measure)(VlxBuffer *volume);
  } figures[] = {
      {"edits", figure_edits},
      {"classifier", figure_classifier},
      {"depth-shading", figure_depth_shading},
      {"quality", figure_quality},
      {"memory", figure_memory},
      {"sharing", figure_sharing},
      {"scaling", figure_scaling},
      {"huge", figure_huge},
  };

  parse_options(&argc, &argv, NULL);
  if (g_strcmp0(argv[1], "opening") == 0) {
    figure_opening();
    return 0;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
    if (g_strcmp0(argv[1], figures[i].name) == 0) {
      g_autoptr(VlxBuffer) volume = load_volume(setup.volume);
      figures[i].measure(volume);
      return 0;
    }
  g_printerr("Name a figure; tests/bench/run --help lists them\n");
  return 1;
}
