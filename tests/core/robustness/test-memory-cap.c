/* Work that is within the limits, but for which there is too little memory, fails with an error.
 * Each piece is tried with ever more room, so that each of its big allocations gets to fail. */
#define _GNU_SOURCE

#include "common.h"
#include "world.h"

#include <glib/gstdio.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define MIB ((gsize)1 << 20)
#define LEAST_ROOM (12 * MIB)
#define CAP (2048 * MIB)

typedef struct {
  const char *name;
  void (*prepare)(World *world);
  gboolean (*work)(World *world, GError **error);
  gsize most_room; /* that it may need, if it works a piece at a time; otherwise 0 */
} Case;

static gsize
address_space(void)
{
  g_autofree char *pages = NULL;

  g_assert_true(g_file_get_contents("/proc/self/statm", &pages, NULL, NULL));
  return g_ascii_strtoull(pages, NULL, 10) * sysconf(_SC_PAGESIZE);
}

static gboolean
work_within(gsize cap, const Case *self, World *world)
{
  g_autoptr(GError) error = NULL;
  struct rlimit usual;

  getrlimit(RLIMIT_AS, &usual);
  g_assert_no_errno(setrlimit(RLIMIT_AS, &(struct rlimit){cap, usual.rlim_max}));
  gboolean done = self->work(world, &error);
  setrlimit(RLIMIT_AS, &usual);
  if (!done) {
    g_assert_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE);
    g_assert_nonnull(strstr(error->message, "memory"));
  }
  return done;
}

/* Pages that are never written cost nothing. */
static void
resize(VlxBuffer *buffer, VlxElementType type, gsize x, gsize y, gsize z, guint components)
{
  g_autoptr(VlxBuffer) zeros = vlx_buffer_new_sized(type, x, y, z, components, NULL);

  vlx_buffer_take_contents(buffer, zeros);
}

static void
prepare_nothing(World *world)
{
}

static void
prepare_volumes(World *world)
{
  resize(world->volume, VLX_ELEMENT_TYPE_UINT8, 256, 256, 256, 1);
  resize(world->labels, VLX_ELEMENT_TYPE_UINT32, 256, 256, 256, 1);
  g_object_set(world->scene, "depth-shading", 1.0, NULL);
}

static void
prepare_picture(World *world)
{
  resize(world->volume, VLX_ELEMENT_TYPE_UINT8, 4096, 4096, 1, 1);
}

static void
prepare_terrain(World *world)
{
  g_autoptr(VlxBuffer) heights = world_make_noise(1000, 1000, 1, 1, 2);
  g_autoptr(VlxBuffer) levels = world_make_noise(1000, 1000, 1, 1, 2);
  g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain(heights, levels, NULL, NULL);

  g_object_set(terrain, "style", VLX_SURFACE_STYLE_HIDDEN_LINE, NULL);
  vlx_scene_add_surface(world->scene, terrain);
}

static char *
write_repeated(const char *start, const char *part, gsize part_size, gsize count)
{
  char *path = g_build_filename(scratch_folder(), "file", NULL);
  FILE *file = fopen(path, "wb");

  fputs(start, file);
  for (gsize i = 0; i < count; i++)
    fwrite_unlocked(part, part_size, 1, file);
  g_assert_no_errno(fclose(file));
  return path;
}

/* One polygon, whose triangles take six times the room of its text. */
static void
prepare_polygon(World *world)
{
  g_free(write_repeated("v 0 0 0\nf", " 1", 2, 3 * MIB));
}

static void
prepare_stl(World *world)
{
  const guint32 count = 600000;
  g_autofree char *path = write_repeated("", "\0", 1, 80);
  FILE *file = fopen(path, "ab");

  fwrite(&(guint32){GUINT32_TO_LE(count)}, 4, 1, file);
  g_assert_no_errno(fclose(file));
  g_assert_no_errno(truncate(path, 84 + (gsize)50 * count));
}

/* It is not UTF-8, so it is converted. */
static void
prepare_latin_text(World *world)
{
  g_free(write_repeated("v 0 0 0\nf 1 1 1\n#", "\xe9\xe9\xe9\xe9\xe9\xe9\xe9\xe9", 8, 3 * MIB));
}

static gboolean
render_at(World *world, guint side, GError **error)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, side, side, NULL, error);

  return picture != NULL;
}

static gboolean
render(World *world, GError **error)
{
  return render_at(world, 16, error);
}

static gboolean
render_large(World *world, GError **error)
{
  g_object_set(world->scene, "mode", VLX_MODE_IDLE, "stereo", VLX_STEREO_ANAGLYPH, NULL);
  return render_at(world, 1600, error);
}

static gboolean
render_largest(World *world, GError **error)
{
  g_object_set(world->scene, "pixel-samples", 2, NULL);
  return render_at(world, 16384, error);
}

static gboolean
classify(World *world, GError **error)
{
  g_autoptr(VlxSoftwareClassifier) classifier =
      g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", world->volume, NULL);

  return vlx_software_classifier_classify(classifier, NULL, error);
}

static gboolean
edit_a_copy(World *world, GError **error)
{
  g_autoptr(VlxBuffer) copy = vlx_buffer_copy(world->volume);
  g_autoptr(VlxBuffer) patch = world_make_noise(1, 1, 1, 1, 256);

  return vlx_buffer_edit(copy, patch, 0, 0, 0, error);
}

static gboolean
save_as(World *world, const char *name, GError **error)
{
  g_autofree char *path = g_build_filename(scratch_folder(), name, NULL);
  gboolean saved = vlx_buffer_save(world->volume, path, NULL, error);

  g_assert_true(saved == (g_remove(path) == 0));
  return saved;
}

static gboolean
save_jpeg(World *world, GError **error)
{
  return save_as(world, "a.jpg", error);
}

static gboolean
save_bmp(World *world, GError **error)
{
  return save_as(world, "a.bmp", error);
}

static gboolean
mark_with_picture(World *world, GError **error)
{
  return vlx_marker_set_picture(world->marker, world->volume, error);
}

static gboolean
load_mesh(World *world, GError **error)
{
  g_autofree char *path = g_build_filename(scratch_folder(), "file", NULL);
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;

  return vlx_mesh_load(path, &vertices, &faces, NULL, NULL, error);
}

static VlxVolume *
first_volume(World *world)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(world->scene);

  return volumes->data;
}

static char *
scratch_path(const char *name)
{
  return g_build_filename(scratch_folder(), name, NULL);
}

/* Takes the result of a call that gives an object. */
static gboolean
is_made(gpointer object)
{
  g_autoptr(GObject) made = object;

  return made != NULL;
}

/* A big allocation leaves 32 MiB for the small ones, so only a volume of more than that shows a
 * copy of it to be unchecked. */
static void
prepare_values(World *world)
{
  resize(world->volume, VLX_ELEMENT_TYPE_UINT8, 512, 512, 144, 1);
  vlx_scene_set_labels(world->scene, NULL);
}

/* Two labels that overlap, in opposite corners, so that their box is the whole volume. */
static void
prepare_labels(World *world)
{
  g_autoptr(VlxBuffer) patch = world_make_noise(4, 4, 4, 1, 4);

  resize(world->labels, VLX_ELEMENT_TYPE_UINT8, 512, 512, 144, 1);
  g_assert_true(vlx_buffer_edit(world->labels, patch, 0, 0, 0, NULL));
  g_assert_true(vlx_buffer_edit(world->labels, patch, 508, 508, 140, NULL));
  g_assert_true(vlx_buffer_set_overlap(world->labels, 3, (gint64[]){1, 2}, 2, NULL));
}

static void
prepare_several_volumes(World *world)
{
  g_autoptr(VlxBuffer) values =
      vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 256, 256, 256, 1, NULL);
  g_autoptr(VlxVolume) overlay = vlx_volume_new(values);

  vlx_scene_add_volume(world->scene, overlay);
  g_object_set(world->scene, "illumination", VLX_ILLUMINATION_SHADOWS, "show-axial-plane", TRUE,
               NULL);
}

static void
prepare_paths(World *world)
{
  g_object_set(world->scene, "illumination", VLX_ILLUMINATION_PATH_TRACED, "pixel-samples", 1,
               "environment", "uniform", NULL);
  g_object_set(vlx_scene_get_camera(world->scene), "zoom", 0.05, NULL);
}

static void
prepare_paths_in_mesh(World *world)
{
  g_autoptr(VlxBuffer) heights = world_make_noise(400, 400, 1, 1, 2);
  g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain(heights, heights, NULL, NULL);

  prepare_paths(world);
  vlx_scene_add_surface(world->scene, terrain);
}

/* The picture is followed by far more than it needs. */
static void
prepare_environment(World *world)
{
  g_autofree char *path = write_repeated("#?RADIANCE\n\n-Y 1 +X 2\n", "\x80\x80\x80\x81", 4, 2);

  g_assert_no_errno(truncate(path, 40 * MIB));
  prepare_paths(world);
  g_object_set(world->scene, "environment", path, NULL);
}

static void
prepare_large_surface(World *world)
{
  g_autoptr(VlxBuffer) heights = world_make_noise(640, 640, 1, 1, 2);

  g_object_unref(world->surface);
  world->surface = vlx_surface_new_terrain(heights, heights, NULL, NULL);
}

static void
prepare_volume_file(World *world)
{
  g_autofree char *path = write_repeated(
      "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 512 512 144\nencoding: raw\n\n", "", 0, 0);

  g_assert_no_errno(truncate(path, 37 * MIB));
}

static gboolean
render_paths(World *world, GError **error)
{
  return render_at(world, 640, error);
}

static VlxSliceRenderer *
slice_renderer_new(World *world)
{
  return g_object_new(VLX_TYPE_SLICE_RENDERER, "scene", world->scene, "view-height", 300.0, NULL);
}

static gboolean
slice_large(World *world, GError **error)
{
  g_autoptr(VlxSliceRenderer) renderer = slice_renderer_new(world);

  g_object_set(vlx_slice_renderer_get_figure(renderer), "show-scale-bar", TRUE, NULL);
  return is_made(vlx_slice_renderer_render(renderer, 3072, 3072, NULL, error));
}

static void
prepare_color_picture(World *world)
{
  resize(world->volume, VLX_ELEMENT_TYPE_UINT8, 2048, 2048, 1, 4);
}

static gboolean
save_png(World *world, GError **error)
{
  return save_as(world, "a.png", error);
}

static gboolean
save_tiff(World *world, GError **error)
{
  return save_as(world, "a.tif", error);
}

static gboolean
measure_labels(World *world, GError **error)
{
  return is_made(vlx_volume_compute_label_statistics(first_volume(world), NULL, error));
}

static gboolean
fit_camera(World *world, GError **error)
{
  return vlx_scene_fit_camera(world->scene, vlx_scene_get_camera(world->scene), 16, 16, 0, NULL,
                              error);
}

static gboolean
extract_label(World *world, GError **error)
{
  return is_made(vlx_buffer_extract_label(world->labels, 1, NULL, error));
}

static gboolean
flatten_labels(World *world, GError **error)
{
  return is_made(vlx_buffer_flatten_labels(world->labels, NULL, error));
}

static gboolean
resample_labels(World *world, GError **error)
{
  return is_made(vlx_buffer_resample_labels(world->labels, world->volume, NULL, error));
}

static gboolean
wrap_label(World *world, GError **error)
{
  return is_made(vlx_surface_new_from_label(world->labels, 1, NULL, error));
}

static gboolean
save_segmentation(World *world, GError **error)
{
  g_autofree char *path = scratch_path("a.seg.nrrd");

  return vlx_buffer_save_labels(world->labels, NULL, path, NULL, error);
}

static gboolean
save_surface(World *world, GError **error)
{
  g_autofree char *path = scratch_path("a.stl");

  return vlx_surface_save(world->surface, path, NULL, error);
}

static gboolean
save_and_load_scene(World *world, GError **error)
{
  g_autofree char *path = scratch_path("a.vlxscene");
  g_autoptr(VlxSceneFile) saver = vlx_scene_file_new(world->scene);
  g_autoptr(VlxSceneFile) loader = g_object_new(VLX_TYPE_SCENE_FILE, "path", path, NULL);

  return (g_file_test(path, G_FILE_TEST_EXISTS) || vlx_scene_file_save(saver, path, NULL, error)) &&
         vlx_reader_load(VLX_READER(loader), NULL, error);
}

static gboolean
save_page(World *world, GError **error)
{
  g_autofree char *path = scratch_path("a.html");
  g_autoptr(VlxWebPage) page = g_object_new(VLX_TYPE_WEB_PAGE, "scene", world->scene, "still-width",
                                            8, "still-height", 8, NULL);

  return vlx_web_page_save(page, path, NULL, error);
}

static gboolean
save_movie(World *world, GError **error)
{
  g_autofree char *path = scratch_path("a.gif");
  g_autoptr(VlxSliceRenderer) renderer = slice_renderer_new(world);
  g_autoptr(VlxMovie) movie =
      g_object_new(VLX_TYPE_MOVIE, "kind", VLX_MOVIE_KIND_SWEEP, "slice-renderer", renderer,
                   "frames", 1, "width", 2048, "height", 2048, NULL);

  return vlx_movie_save(movie, path, NULL, error);
}

static gboolean
convert_and_draw(World *world, GError **error)
{
  g_autofree char *path = scratch_path("file"), *store = scratch_path("a.ome.zarr");
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL);

  if (!g_file_test(store, G_FILE_TEST_EXISTS) &&
      !vlx_study_reader_convert(reader, store, NULL, error))
    return FALSE;
  g_object_set(reader, "path", store, "scene", world->scene, NULL);
  return vlx_reader_load(VLX_READER(reader), NULL, error) && render(world, error);
}

static gboolean
make_thumbnail(World *world, GError **error)
{
  g_autofree char *path = scratch_path("file"), *folder = scratch_path("study");
  g_autofree char *moved = scratch_path("study/a.nrrd");

  if (g_mkdir(folder, 0700) == 0)
    g_assert_no_errno(g_rename(path, moved));

  g_autoptr(VlxSeriesReader) reader = g_object_new(VLX_TYPE_SERIES_READER, "path", folder, NULL);
  if (!vlx_reader_load(VLX_READER(reader), NULL, error))
    return FALSE;

  g_autoptr(VlxSeries) series = g_list_model_get_item(vlx_series_reader_get_list(reader), 0);
  return is_made(vlx_series_compute_thumbnail(series, 1024, NULL, error));
}

static const Case cases[] = {
    {"volumes", prepare_volumes, render},
    {"several-volumes", prepare_several_volumes, render},
    {"picture", prepare_nothing, render_large},
    {"surface", prepare_terrain, render},
    {"paths", prepare_paths, render_paths},
    {"paths-in-mesh", prepare_paths_in_mesh, render},
    {"environment", prepare_environment, render},
    {"slice", prepare_nothing, slice_large},
    {"fit", prepare_volumes, fit_camera},
    {"classify", prepare_volumes, classify},
    {"statistics", prepare_volumes, measure_labels},
    {"edit", prepare_volumes, edit_a_copy},
    {"extract-label", prepare_labels, extract_label},
    {"flatten-labels", prepare_labels, flatten_labels},
    {"resample-labels", prepare_values, resample_labels},
    {"label-surface", prepare_labels, wrap_label},
    {"segmentation", prepare_labels, save_segmentation, LEAST_ROOM},
    {"jpeg", prepare_picture, save_jpeg},
    {"bmp", prepare_picture, save_bmp},
    {"png", prepare_color_picture, save_png, LEAST_ROOM},
    {"tiff", prepare_color_picture, save_tiff, LEAST_ROOM},
    {"marker", prepare_picture, mark_with_picture},
    {"polygon", prepare_polygon, load_mesh},
    {"stl", prepare_stl, load_mesh},
    {"latin-1", prepare_latin_text, load_mesh},
    {"saved-mesh", prepare_large_surface, save_surface},
    {"scene", prepare_values, save_and_load_scene},
    {"web-page", prepare_values, save_page, 2 * LEAST_ROOM}, /* a piece for each thread */
    {"movie", prepare_nothing, save_movie},
    {"store", prepare_volume_file, convert_and_draw},
    {"thumbnail", prepare_volume_file, make_thumbnail},
};

static void
test_ever_more_room(gconstpointer data)
{
  const Case *self = data;
  g_autoptr(World) world = world_new();
  gsize room = LEAST_ROOM;

  g_assert_true(render(world, NULL)); /* starts the pool's threads */
  self->prepare(world);
  while (!work_within(address_space() + room, self, world)) {
    room += room / 3;
    g_assert_cmpuint(room, <, CAP);
  }
  g_test_message("Done with %zu MiB of room", room / MIB);
  if (self->most_room > 0)
    g_assert_cmpuint(room, <=, self->most_room);
  else
    g_assert_cmpuint(room, >, LEAST_ROOM);
}

/* The volume takes more than half of the cap, so no copy of it fits. */
static void
test_under_two_gib(void)
{
  g_autoptr(World) world = world_new();

  g_assert_false(work_within(CAP, &(Case){.work = render_largest}, world));
  resize(world->volume, VLX_ELEMENT_TYPE_UINT8, 1024, 1024, 1100, 1);
  g_assert_false(work_within(CAP, &(Case){.work = classify}, world));
  g_assert_false(work_within(CAP, &(Case){.work = edit_a_copy}, world));
}

/* Pango starts threads to look for each new font, and aborts if it cannot. Stacks of the usual 8
 * MiB fit in the least room only if those of earlier threads happen to be free again. */
static void
use_small_stacks(void)
{
  pthread_attr_t attributes;

  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, MIB / 2);
  g_assert_cmpint(pthread_setattr_default_np(&attributes), ==, 0);
  pthread_attr_destroy(&attributes);
}

int
main(int argc, char **argv)
{
  g_setenv("VOLUMEX_THREADS", "2", TRUE); /* the room that work needs grows with them */
  use_small_stacks();
  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/memory-cap/", cases[i].name, NULL);
    g_test_add_data_func(path, &cases[i], test_ever_more_room);
  }
  g_test_add_func("/memory-cap/under-two-gib", test_under_two_gib);
  return g_test_run();
}
