/* The arguments of the `volumex` command, one on each line, in a folder of small files. */
#include "cli.h"
#include "parts.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define MOST_FRAMES 2
#define MOST_PIXELS 4 /* a side */

VlxBuffer *fuzz_render_briefly(VlxRenderer *renderer, guint width, guint height,
                               GCancellable *cancellable, GError **error);
VlxBuffer *fuzz_slice_briefly(VlxSliceRenderer *renderer, guint width, guint height,
                              GCancellable *cancellable, GError **error);
VlxBuffer *fuzz_film_frame_briefly(VlxMovie *movie, guint frame, GCancellable *cancellable,
                                   GError **error);
gboolean fuzz_film_briefly(VlxMovie *movie, const char *path, GCancellable *cancellable,
                           GError **error);
gboolean fuzz_export_briefly(VlxWebPage *page, const char *path, GCancellable *cancellable,
                             GError **error);

static guint frames;

static gboolean
allow_frame(GError **error)
{
  if (++frames > MOST_FRAMES)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "Enough");
  return frames <= MOST_FRAMES;
}

static void
limit(gpointer object, const char *property, guint most)
{
  guint value;

  g_object_get(object, property, &value, NULL);
  g_object_set(object, property, MIN(value, most), NULL);
}

/* What the options ask for may rightly take hours. */
static void
hurry(VlxRenderer *renderer)
{
  limit(vlx_renderer_get_scene(renderer), "pixel-samples", 2);
  g_object_set(renderer, "backend", VLX_BACKEND_CPU, NULL);
}

VlxBuffer *
fuzz_render_briefly(VlxRenderer *renderer, guint width, guint height, GCancellable *cancellable,
                    GError **error)
{
  hurry(renderer);
  return allow_frame(error) ? vlx_renderer_render(renderer, MIN(width, MOST_PIXELS),
                                                  MIN(height, MOST_PIXELS), cancellable, error)
                            : NULL;
}

static void
shrink_movie(VlxMovie *movie)
{
  g_autoptr(VlxRenderer) renderer = NULL;

  g_object_get(movie, "renderer", &renderer, NULL);
  if (renderer != NULL)
    hurry(renderer);
  limit(movie, "width", MOST_PIXELS);
  limit(movie, "height", MOST_PIXELS);
}

VlxBuffer *
fuzz_film_frame_briefly(VlxMovie *movie, guint frame, GCancellable *cancellable, GError **error)
{
  shrink_movie(movie);
  return allow_frame(error) ? vlx_movie_render_frame(movie, frame, cancellable, error) : NULL;
}

/* As a GIF whatever was asked for, since ffmpeg is not ours to test. */
gboolean
fuzz_film_briefly(VlxMovie *movie, const char *path, GCancellable *cancellable, GError **error)
{
  shrink_movie(movie);
  g_object_set(movie, "frames", MOST_FRAMES, NULL);
  return vlx_movie_save(movie, "movie.gif", cancellable, error);
}

gboolean
fuzz_export_briefly(VlxWebPage *page, const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxScene) scene = NULL;

  g_object_get(page, "scene", &scene, NULL);
  limit(scene, "pixel-samples", 2);
  limit(page, "still-width", MOST_PIXELS);
  limit(page, "still-height", MOST_PIXELS);
  return vlx_web_page_save(page, path, cancellable, error);
}

VlxBuffer *
fuzz_slice_briefly(VlxSliceRenderer *renderer, guint width, guint height, GCancellable *cancellable,
                   GError **error)
{
  return vlx_slice_renderer_render(renderer, MIN(width, MOST_PIXELS), MIN(height, MOST_PIXELS),
                                   cancellable, error);
}

void
cli_warn(const char *path, const char *const *warnings)
{
}

void
cli_warn_of_detail(VlxDetail *detail, const char *path)
{
}

void
cli_progress(const char *label, double fraction)
{
}

/* Sends the standard output to @descriptor, which it closes, and returns where it went before. */
static int
redirect_output(int descriptor)
{
  int before = dup(STDOUT_FILENO);

  g_assert_no_errno(fflush(stdout));
  g_assert_no_errno(dup2(descriptor, STDOUT_FILENO));
  close(descriptor);
  return before;
}

static void
write_files(void)
{
  static const char mesh[] = "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\n"
                             "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
  static const char markups[] =
      "{\"markups\": [{\"type\": \"ROI\", \"center\": [-1, -1, 1], \"size\": [2, 2, 2]}]}";
  static const char times[] = "NRRD0004\ntype: uchar\nencoding: raw\ndimension: 4\n"
                              "sizes: 2 2 1 2\nkinds: domain domain domain time\n\n12345678";
  static const char scene[] = "{\"format\": \"volumex-scene\", \"version\": 1, "
                              "\"volumes\": [{\"buffer\": {\"path\": \"v.nii\"}}]}";
  static const char voxels[] = "0123456789 ABCDEFGHIJKLMNOPQRSTUVWXYZ abcdefghijklmnopqrstuvwxyz";
  g_autoptr(GBytes) bytes = g_bytes_new_static(voxels, 64);
  g_autoptr(VlxBuffer) cube =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 4, 4, 4, 1, NULL);
  g_autoptr(GBytes) few = g_bytes_new_static(voxels + 8, 4);
  g_autoptr(VlxBuffer) heights =
      vlx_buffer_new_from_bytes(few, VLX_ELEMENT_TYPE_UINT8, 2, 2, 1, 1, NULL);

  g_free(fuzz_write_file(".", "m.obj", mesh, strlen(mesh)));
  g_free(fuzz_write_file(".", "r.mrk.json", markups, strlen(markups)));
  g_free(fuzz_write_file(".", "t.nrrd", times, strlen(times)));
  g_free(fuzz_write_file(".", "s.vlxscene", scene, strlen(scene)));
  g_free(fuzz_write_file(".", "v_4x4x4_uint8.raw", voxels, 64));
  g_assert_true(vlx_buffer_save(cube, "v.nii", NULL, NULL));
  g_assert_true(vlx_buffer_save(heights, "h.nii", NULL, NULL));
}

gboolean
fuzz_options(GBytes *input)
{
  static const struct {
    const char *name;
    gboolean (*run)(char **argv, GError **error);
  } commands[] = {{"info", cli_info},       {"convert", cli_convert}, {"render", cli_render},
                  {"slice", cli_slice},     {"measure", cli_measure}, {"series", cli_series},
                  {"presets", cli_presets}, {"export", cli_export}};
  gsize size = g_bytes_get_size(input), chosen = 0;
  g_autofree char *text = g_strndup(size > 0 ? g_bytes_get_data(input, NULL) : "", size);
  /* With no slash and no "..", every name is within the folder. */
  g_auto(GStrv) argv = g_strsplit(g_strdelimit(text, "/", '_'), "\n", -1);

  while (chosen < G_N_ELEMENTS(commands) && g_strcmp0(argv[0], commands[chosen].name) != 0)
    chosen++;
  if (chosen == G_N_ELEMENTS(commands) || strstr(text, "..") != NULL)
    return FALSE;

  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *before = g_get_current_dir();
  g_autoptr(GError) error = NULL;
  g_assert_no_errno(g_chdir(folder));
  write_files();
  frames = 0;

  int output = redirect_output(open("/dev/null", O_WRONLY | O_CLOEXEC));
  gboolean accepted = commands[chosen].run(argv, &error);
  close(redirect_output(output));
  g_assert_true(accepted == (error == NULL));
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  g_assert_no_errno(g_chdir(before));
  fuzz_remove_folder(folder);
  return accepted;
}
