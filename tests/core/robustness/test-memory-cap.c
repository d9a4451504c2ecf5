/* Work that is within the limits, but for which there is too little memory, fails with an error.
 * Each piece is tried with ever more room, so that each of its big allocations gets to fail. */
#include "common.h"
#include "world.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define MIB ((gsize)1 << 20)
#define CAP (2048 * MIB)

typedef struct {
  const char *name;
  void (*prepare)(World *world);
  gboolean (*work)(World *world, GError **error);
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

static const Case cases[] = {
    {"volumes", prepare_volumes, render},       {"picture", prepare_nothing, render_large},
    {"surface", prepare_terrain, render},       {"classify", prepare_volumes, classify},
    {"edit", prepare_volumes, edit_a_copy},     {"jpeg", prepare_picture, save_jpeg},
    {"bmp", prepare_picture, save_bmp},         {"marker", prepare_picture, mark_with_picture},
    {"polygon", prepare_polygon, load_mesh},    {"stl", prepare_stl, load_mesh},
    {"latin-1", prepare_latin_text, load_mesh},
};

static void
test_ever_more_room(gconstpointer data)
{
  const Case *self = data;
  g_autoptr(World) world = world_new();
  gsize room = 12 * MIB;

  g_assert_true(render(world, NULL)); /* starts the pool's threads */
  self->prepare(world);
  while (!work_within(address_space() + room, self, world)) {
    room += room / 3;
    g_assert_cmpuint(room, <, CAP);
  }
  g_test_message("Done with %zu MiB of room", room / MIB);
  g_assert_cmpuint(room, >, 12 * MIB);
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

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/memory-cap/", cases[i].name, NULL);
    g_test_add_data_func(path, &cases[i], test_ever_more_room);
  }
  g_test_add_func("/memory-cap/under-two-gib", test_under_two_gib);
  return g_test_run();
}
