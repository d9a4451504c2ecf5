/* volumex render. */
#include "cli.h"

typedef struct {
  CliScene scene;
  CliPicture picture;
  CliMovie movie;
  CliViews views;
  char *backend, *device;
  gboolean timing;
  char *bit_depth;

  guint frame, frames; /* the one that is being drawn, and how many there are */
} Render;

static void
render_clear(Render *self)
{
  cli_scene_clear(&self->scene);
  cli_picture_clear(&self->picture);
  cli_movie_clear(&self->movie);
  g_strfreev(self->views.views);
  g_free(self->backend);
  g_free(self->device);
  g_free(self->bit_depth);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Render, render_clear)

static GStrv
parse_options(Render *self, VlxRenderer *renderer, char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE|SCENE] -o OUT.png"));
  g_auto(GStrv) arguments = g_strdupv(argv);
  VlxScene *scene = vlx_renderer_get_scene(renderer);
  const GOptionArg one = G_OPTION_ARG_FILENAME;
  const GOptionEntry entries[] = {
      {"backend", 0, 0, one, &self->backend,
       _("What draws it; gl fails where there is no OpenGL [auto]"), "auto|cpu|gl"},
      {"device", 0, 0, one, &self->device,
       _("The GPU to use, by its number or a part of its name; list prints them"), _("N|NAME")},
      {"bit-depth", 0, 0, one, &self->bit_depth, _("The bits of each colour, in a PNG or TIFF [8]"),
       "8|16"},
      {"timing", 0, 0, G_OPTION_ARG_NONE, &self->timing,
       _("Print the back end and the times, as JSON"), NULL},
      {NULL},
  };

  g_option_context_set_summary(
      context, _("Draws volumes (files or folders), labels and surfaces. It needs no display."));
  g_option_context_set_description(
      context,
      _("A SHAPE is in world mm, with X,Y,Z its centre and UX,UY,UZ an optional up vector:\n"
        "  plane:A,B,C,D                  its inside is where Ax + By + Cz + D ≥ 0\n"
        "  sphere:X,Y,Z,RADIUS\n"
        "  box:X,Y,Z,SIZE-X,SIZE-Y,SIZE-Z[,UX,UY,UZ]\n"
        "  cylinder:X,Y,Z,RADIUS,HEIGHT[,UX,UY,UZ]\n"
        "  prism:X,Y,Z,RADIUS,HEIGHT[,SIDES[,UX,UY,UZ]]\n"
        "  mesh:FILE                      any closed mesh\n\n"
        "A COLOUR is written as in CSS: white, #ff8000, rgba(0,0,0,0.5), transparent.\n"
        "A MESH or HEIGHTMAP may be followed by properties: implant.stl:color=gold:opacity=0.5\n"
        "A HEIGHTMAP also takes the mm from its lowest point to its highest: "
        "hills.png:relief=20\n"));
  cli_picture_add_options(&self->picture, vlx_renderer_get_figure(renderer), context, arguments);
  cli_add_group(context, "rendering", _("Rendering:"), entries);
  cli_views_add_options(&self->views, context);
  cli_movie_add_options(&self->movie, FALSE, context, arguments);
  cli_scene_add_options(&self->scene, context, arguments);
  cli_scene_add_3d_options(&self->scene, scene, context, arguments);
  return cli_parse_options(context, arguments, 0, 1, error);
}

/* With --save-scene there need be no picture. */
static gboolean
draws(const Render *self)
{
  return self->picture.output != NULL || self->scene.saved_name == NULL;
}

static gboolean
check_options(Render *self, VlxRenderer *renderer, GError **error)
{
  if (g_strcmp0(self->bit_depth, "16") == 0)
    g_object_set(renderer, "pixel-format", VLX_PIXEL_FORMAT_RGBA16, NULL);
  else if (self->bit_depth != NULL && !g_str_equal(self->bit_depth, "8"))
    return demo_fail(error, _("--bit-depth takes 8 or 16"));
  if (!draws(self))
    return cli_picture_check_size(&self->picture, error);
  /* To name a device is to ask for OpenGL, even where that would not be chosen. */
  if (self->device != NULL)
    g_object_set(renderer, "device", self->device, "backend", VLX_BACKEND_GL, NULL);
  return cli_picture_check(&self->picture, vlx_renderer_get_figure(renderer), error) &&
         cli_movie_check(&self->movie, &self->picture, error) &&
         (self->backend == NULL ||
          demo_set_property(renderer, "backend", self->backend, "--backend", error));
}

static void
warn_of_lost_bits(const Render *self)
{
  const char *output = self->picture.output;

  if (g_strcmp0(self->bit_depth, "16") == 0 && !cli_ends_in(output, "png|tiff?"))
    cli_warnf(output, _("This format cannot hold 16 bits for each colour; a PNG or "
                        "TIFF can"));
}

static gboolean
uses_gl(VlxRenderer *renderer)
{
  VlxBackend backend;

  g_object_get(renderer, "active-backend", &backend, NULL);
  return backend == VLX_BACKEND_GL;
}

static gboolean
check_backend(VlxRenderer *renderer, GError **error)
{
  g_autofree char *reason = NULL;
  VlxBackend backend;

  g_object_get(renderer, "backend", &backend, "fallback-reason", &reason, NULL);
  if (backend != VLX_BACKEND_GL || uses_gl(renderer))
    return TRUE;
  return demo_fail(error, _("OpenGL cannot be used, but --backend=cpu can: %s"),
                   reason != NULL ? reason : "");
}

static void
show_progress(VlxRenderer *renderer, double fraction, const Render *self)
{
  cli_progress(_("Rendering"), (self->frame + fraction) / self->frames);
}

static void
append_milliseconds(GString *text, const char *before, gint64 start)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf(
      text, "%s%s", before,
      g_ascii_formatd(digits, sizeof digits, "%.3f", (g_get_monotonic_time() - start) / 1e3));
}

static gboolean
draw_pictures(Render *self, VlxRenderer *renderer, GString *times, GError **error)
{
  VlxMovie *movie = self->movie.moves ? self->movie.movie : NULL;

  self->frames = movie != NULL ? vlx_movie_count_frames(movie, error) : 1;
  g_signal_connect(renderer, "progress", G_CALLBACK(show_progress), self);
  for (self->frame = 0; self->frame < self->frames; self->frame++) {
    gint64 start = g_get_monotonic_time();
    g_autoptr(VlxBuffer) picture =
        movie != NULL
            ? vlx_movie_render_frame(movie, self->frame, NULL, error)
            : vlx_renderer_render(renderer, self->picture.width, self->picture.height, NULL, error);
    append_milliseconds(times, self->frame > 0 ? ", " : "", start);
    if (picture == NULL || !check_backend(renderer, error) ||
        !cli_movie_save_frame(&self->picture, self->frame, picture, error))
      return FALSE;
    show_progress(renderer, 1, self);
  }
  cli_warn_of_detail(vlx_renderer_get_detail(renderer), self->picture.output);
  return self->frames > 0;
}

static gboolean
draw(Render *self, VlxRenderer *renderer, GString *times, GError **error)
{
  VlxBackend backend;

  g_object_set(self->movie.movie, "renderer", renderer, NULL);
  if (!cli_is_movie_name(self->picture.output))
    return draw_pictures(self, renderer, times, error);

  /* One pixel tells whether OpenGL works, before a whole movie is drawn without it. */
  g_object_get(renderer, "backend", &backend, NULL);
  if (backend == VLX_BACKEND_GL) {
    g_autoptr(VlxBuffer) pixel = vlx_renderer_render(renderer, 1, 1, NULL, error);
    if (pixel == NULL || !check_backend(renderer, error))
      return FALSE;
  }
  return cli_movie_save_file(&self->movie, &self->picture, error);
}

static void
print_devices(void)
{
  g_auto(GStrv) names = vlx_renderer_list_devices();

  for (guint i = 0; names[i] != NULL; i++)
    g_print("%u: %s\n", i, names[i]);
}

static void
print_timing(VlxRenderer *renderer, const char *times)
{
  g_autoptr(GString) text = g_string_new(NULL);
  g_autofree char *name = NULL;

  g_string_printf(text, "{\"backend\": \"%s\", %s]", uses_gl(renderer) ? "gl" : "cpu", times);
  g_object_get(renderer, "active-device", &name, NULL);
  if (name != NULL) {
    g_autoptr(JsonNode) node = json_node_init_string(json_node_alloc(), name);
    g_autofree char *quoted = json_to_string(node, FALSE);
    g_string_append_printf(text, ", \"device\": %s", quoted);
  }
  demo_print_json(g_string_append_c(text, '}')->str);
}

gboolean
cli_render(char **argv, GError **error)
{
  g_auto(Render) self = {0};
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  g_auto(GStrv) files = parse_options(&self, renderer, argv, error);
  if (files != NULL && g_strcmp0(self.device, "list") == 0) {
    print_devices();
    return TRUE;
  }
  if (files == NULL || !check_options(&self, renderer, error))
    return FALSE;

  g_autoptr(GString) times = g_string_new(NULL);
  gint64 start = g_get_monotonic_time();
  cli_scene_attach(&self.scene, "3d", renderer, vlx_renderer_get_figure(renderer));
  if (!cli_scene_fill(&self.scene, files[0], scene, error))
    return FALSE;
  append_milliseconds(times, "\"load_ms\": ", start);
  if (!cli_picture_add_texts(&self.picture, vlx_renderer_get_figure(renderer), error) ||
      !cli_views_apply(&self.views, scene, &self.picture, draws(&self) ? &self.movie : NULL,
                       error) ||
      !cli_scene_save(&self.scene, error))
    return FALSE;
  if (!draws(&self))
    return TRUE;
  if (!draw(&self, renderer, g_string_append(times, ", \"frames_ms\": ["), error))
    return FALSE;
  warn_of_lost_bits(&self);
  if (self.timing)
    print_timing(renderer, times->str);
  return TRUE;
}
