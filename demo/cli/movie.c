/* The movie that a command saves, as one file or as numbered pictures. */
#include "cli.h"

#include <math.h>

#define MOST_FRAMES 100000
#define MOST_FPS 120

static const char *const kind_options[CLI_N_MOVIE_KINDS] = {
    [VLX_MOVIE_KIND_ORBIT] = "--orbit",
    [VLX_MOVIE_KIND_SWEEP] = "--sweep",
    [VLX_MOVIE_KIND_TIME_SERIES] = "--time-series",
    [VLX_MOVIE_KIND_FLIGHT] = "--flight",
};

/* GOption's own optional values would swallow a file name that follows. */
static void
complete_counts(char **argv)
{
  double number;

  for (; *argv != NULL && !g_str_equal(*argv, "--"); argv++)
    for (int kind = 0; kind < CLI_N_MOVIE_KINDS; kind++)
      if (g_str_equal(*argv, kind_options[kind]) &&
          (argv[1] == NULL || demo_parse_numbers(argv[1], " ", &number, 1) != 1)) {
        g_free(*argv);
        *argv = g_strconcat(kind_options[kind], "=auto", NULL);
      }
}

void
cli_movie_add_options(CliMovie *self, gboolean of_slices, GOptionContext *context, char **argv)
{
  const GOptionArg one = G_OPTION_ARG_FILENAME;
  const GOptionEntry entries[] = {
      {"sweep", 0, 0, one, &self->counts[VLX_MOVIE_KIND_SWEEP],
       _("Pass through the volumes, in N frames or one for each slice"), "N"},
      {"orbit", 0, 0, one, &self->counts[VLX_MOVIE_KIND_ORBIT],
       _("Turn once around, in N frames or 120"), "N"},
      {"flight", 0, 0, one, &self->counts[VLX_MOVIE_KIND_FLIGHT],
       _("Fly through each --view, or the scene's saved views, in N frames or 50 to each"), "N"},
      {"time-series", 0, 0, one, &self->counts[VLX_MOVIE_KIND_TIME_SERIES],
       _("Play the time series, in N frames or all of its own"), "N"},
      {"fps", 0, 0, one, &self->fps, _("Frames a second [25, or the rate of a time series]"), "N"},
      {NULL},
  };

  cli_add_group(
      context, "movie", _("Movie (OUT is .gif, .mp4 or .webm, or a picture's name with %d in it):"),
      of_slices ? (GOptionEntry[]){entries[0], entries[3], entries[4], {NULL}} : entries + 1);
  complete_counts(argv);
  self->kind = of_slices ? VLX_MOVIE_KIND_SWEEP : VLX_MOVIE_KIND_ORBIT;
}

void
cli_movie_clear(CliMovie *self)
{
  for (int kind = 0; kind < CLI_N_MOVIE_KINDS; kind++)
    g_free(self->counts[kind]);
  g_free(self->fps);
  g_clear_object(&self->movie);
}

gboolean
cli_is_movie_name(const char *path)
{
  return cli_ends_in(path, "gif|mp4|webm");
}

/* NULL for a frame that is not saved. */
static char *
name_frame(const char *output, guint frame)
{
  g_auto(GStrv) parts =
      g_regex_split_simple("^(.*)%([0-9]{0,2})d(.*)$", output, G_REGEX_RAW | G_REGEX_DOTALL, 0);

  if (g_strv_length(parts) < 4)
    return frame == 0 ? g_strdup(output) : NULL;
  return g_strdup_printf("%s%0*u%s", parts[1], (int)g_ascii_strtoll(parts[2], NULL, 10), frame,
                         parts[3]);
}

static gboolean
choose_kind(CliMovie *self, const char **count, GError **error)
{
  for (int kind = 0; kind < CLI_N_MOVIE_KINDS; kind++) {
    if (self->counts[kind] == NULL)
      continue;
    if (*count != NULL)
      return demo_fail(error, _("%s and %s cannot be given together"), kind_options[self->kind],
                       kind_options[kind]);
    self->kind = kind;
    *count = self->counts[kind];
  }
  return TRUE;
}

gboolean
cli_movie_check(CliMovie *self, const CliPicture *picture, GError **error)
{
  g_autofree char *second = name_frame(picture->output, 1);
  gboolean is_one_file = cli_is_movie_name(picture->output);
  const char *count = NULL;
  double frames = 0, fps = 0;

  if (!choose_kind(self, &count, error))
    return FALSE;
  if (count != NULL && !g_str_equal(count, "auto") &&
      (demo_parse_numbers(count, " ", &frames, 1) != 1 || frames < 1 || frames > MOST_FRAMES ||
       frames != floor(frames)))
    return demo_fail(error, _("%s takes 1 to %d frames"), kind_options[self->kind], MOST_FRAMES);
  if (self->fps != NULL &&
      (demo_parse_numbers(self->fps, " ", &fps, 1) != 1 || fps <= 0 || fps > MOST_FPS))
    return demo_fail(error, _("--fps cannot be “%s”; it takes a number above 0, up to %d"),
                     self->fps, MOST_FPS);
  /* An orbit of N frames that saves only the first serves for timing. */
  if (count != NULL && !is_one_file && second == NULL &&
      (self->kind != VLX_MOVIE_KIND_ORBIT || frames == 0))
    return demo_fail(error,
                     _("%s needs a movie to save: give -o a name that ends in .gif, .mp4 or .webm, "
                       "or a picture's name with %%d in it"),
                     kind_options[self->kind]);

  self->moves = count != NULL || is_one_file;
  self->movie = g_object_new(VLX_TYPE_MOVIE, "kind", self->kind, "frames", (guint)frames, "rate",
                             fps, "width", picture->width, "height", picture->height, NULL);
  return TRUE;
}

static void
show_progress(VlxMovie *movie, double fraction)
{
  cli_progress(_("Rendering"), fraction);
}

gboolean
cli_movie_save_file(const CliMovie *self, const CliPicture *picture, GError **error)
{
  g_signal_connect(self->movie, "progress", G_CALLBACK(show_progress), NULL);
  return cli_check_output(picture->output, error) &&
         vlx_movie_save(self->movie, picture->output, NULL, error);
}

gboolean
cli_movie_save_frame(const CliPicture *picture, guint frame, VlxBuffer *pixels, GError **error)
{
  g_autofree char *name = name_frame(picture->output, frame);

  return name == NULL || cli_picture_save(picture, pixels, name, error);
}
