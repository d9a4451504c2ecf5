/* volumex render. */
#include "cli.h"

#include <math.h>

#define MOST_ORBIT_FRAMES 100000

typedef struct {
  char *output, *labels, *size, *backend, *terrain;
  GStrv functions, keep, cut, surfaces;
  int orbit;
  gboolean timing;
  CliInput input;

  guint width, height;
  int frame; /* of the orbit, that is being drawn */
} Render;

static void
render_clear(Render *self)
{
  g_free(self->output);
  g_free(self->labels);
  g_free(self->size);
  g_free(self->backend);
  g_free(self->terrain);
  g_strfreev(self->functions);
  g_strfreev(self->keep);
  g_strfreev(self->cut);
  g_strfreev(self->surfaces);
  cli_input_clear(&self->input);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Render, render_clear)

static GStrv
parse_options(Render *self, VlxScene *scene, char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE] -o OUT.png"));
  g_auto(GStrv) arguments = g_strdupv(argv);
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionEntry entries[] = {
      {"output", 'o', 0, one, &self->output, _("The picture to save: .png, .jpg or .bmp"),
       _("OUT")},
      {"labels", 0, 0, one, &self->labels, _("A label volume"), _("FILE")},
      {"tf", 0, 0, many, &self->functions,
       _("A transfer function or label table; each adds its rows. See “volumex presets”"),
       _("FILE[:NAME]|PRESET")},
      {"size", 0, 0, one, &self->size, _("The size of the picture [512x512]"), "WxH"},
      {"backend", 0, 0, one, &self->backend,
       _("What draws it; gl fails where there is no OpenGL [auto]"), "auto|cpu|gl"},
      {"keep", 0, 0, many, &self->keep, _("Show only what is inside the shape"), _("SHAPE")},
      {"cut", 0, 0, many, &self->cut, _("Take away what is inside the shape"), _("SHAPE")},
      {"surface", 0, 0, many, &self->surfaces, _("Draw a mesh: STL, OBJ, PLY or ASE"), _("MESH")},
      {"terrain", 0, 0, one, &self->terrain, _("Draw a height map: a grey picture or a 2D volume"),
       _("HEIGHTMAP")},
      {"orbit", 0, 0, G_OPTION_ARG_INT, &self->orbit,
       _("Draw N frames of one turn; save the first, or all if OUT holds %d"), "N"},
      {"timing", 0, 0, G_OPTION_ARG_NONE, &self->timing,
       _("Print the back end and the times, as JSON"), NULL},
      {NULL},
  };

  g_option_context_set_summary(
      context, _("Draws a volume (a file or a folder), labels and surfaces. It needs no display."));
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
  cli_add_group(context, "picture", _("Picture:"), entries);
  cli_input_add_options(&self->input, context);
  cli_add_property_options(context, scene, "scene", _("Scene:"));
  cli_add_property_options(context, vlx_scene_get_camera(scene), "camera", _("Camera:"));
  cli_complete_switches(arguments, scene);
  cli_complete_switches(arguments, vlx_scene_get_camera(scene));
  return cli_parse_options(context, arguments, 0, 1, error);
}

static gboolean
check_options(Render *self, const char *path, GError **error)
{
  double size[2] = {512, 512};
  guint count = self->size != NULL ? demo_parse_numbers(self->size, "xX,", size, 2) : 2;

  size[1] = count == 1 ? size[0] : size[1];
  if (count == 0 || MIN(size[0], size[1]) < 1 || MAX(size[0], size[1]) > 16384 ||
      size[0] != floor(size[0]) || size[1] != floor(size[1]))
    return demo_fail(error, _("--size cannot be “%s”; it takes WxH, from 1 to 16384 pixels a side"),
                     self->size);
  self->width = size[0];
  self->height = size[1];
  if (self->orbit < 1 || self->orbit > MOST_ORBIT_FRAMES)
    return demo_fail(error, _("--orbit takes 1 to %d frames"), MOST_ORBIT_FRAMES);
  if (self->output == NULL)
    return demo_fail(error, _("Name the picture to save, with -o OUT.png"));
  if (!g_regex_match_simple("\\.(png|jpe?g|bmp)$", self->output, G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return demo_fail(error, _("%s: The name of the picture must end in .png, .jpg or .bmp"),
                     self->output);
  if (path == NULL && self->labels == NULL && self->surfaces == NULL && self->terrain == NULL)
    return demo_fail(
        error, _("There is nothing to draw: give a volume, --labels, --surface or --terrain"));
  return TRUE;
}

static gboolean
add_function(VlxScene *scene, const char *text, GError **error)
{
  g_autoptr(VlxTFFile) file = demo_look_file_new(text, vlx_scene_get_transfer_function(scene));

  if (!vlx_reader_load(VLX_READER(file), NULL, error))
    return FALSE;
  cli_warn(text, vlx_producer_get_warnings(VLX_PRODUCER(file)));
  return TRUE;
}

static gboolean
add_volume(VlxScene *scene, const char *property, const CliInput *input, const char *path,
           GError **error)
{
  if (path == NULL)
    return TRUE;

  g_autoptr(VlxStudyReader) reader = cli_input_make_reader(input, error);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  if (reader == NULL)
    return FALSE;
  g_object_set(reader, "volume", volumes != NULL ? volumes->data : NULL, "scene", scene, NULL);
  if (cli_load(reader, property, path, error))
    return TRUE;
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR) && vlx_mesh_detect(path)) {
    g_clear_error(error);
    return demo_fail(error, _("%s: This is a mesh, not a volume; give it with --surface"), path);
  }
  return FALSE;
}

static gboolean
fill_scene(const Render *self, VlxScene *scene, const char *path, GError **error)
{
  const CliInput none = {0}; /* the options are for the first of FILE, --labels and --terrain */
  gboolean ok =
      cli_add_clips(scene, self->keep, FALSE, error) &&
      cli_add_clips(scene, self->cut, TRUE, error) &&
      cli_add_surfaces(scene, self->surfaces, error) &&
      (self->terrain == NULL ||
       cli_add_terrain(scene, path != NULL || self->labels != NULL ? &none : &self->input,
                       self->terrain, error)) &&
      add_volume(scene, "path", &self->input, path, error) &&
      add_volume(scene, "labels-path", path != NULL ? &none : &self->input, self->labels, error);

  for (char **function = self->functions; ok && function != NULL && *function != NULL; function++)
    ok = add_function(scene, *function, error);
  return ok;
}

/* NULL for a frame that is not saved. */
static char *
name_frame(const char *output, int frame)
{
  g_auto(GStrv) parts =
      g_regex_split_simple("^(.*)%([0-9]{0,2})d(.*)$", output, G_REGEX_RAW | G_REGEX_DOTALL, 0);

  if (g_strv_length(parts) < 4)
    return frame == 0 ? g_strdup(output) : NULL;
  return g_strdup_printf("%s%0*d%s", parts[1], (int)g_ascii_strtoll(parts[2], NULL, 10), frame,
                         parts[3]);
}

static gboolean
uses_gl(VlxRenderer *renderer, const char *property)
{
  VlxBackend backend;

  g_object_get(renderer, property, &backend, NULL);
  return backend == VLX_BACKEND_GL;
}

static gboolean
check_backend(VlxRenderer *renderer, GError **error)
{
  g_autofree char *reason = NULL;

  if (!uses_gl(renderer, "backend") || uses_gl(renderer, "active-backend"))
    return TRUE;
  g_object_get(renderer, "fallback-reason", &reason, NULL);
  return demo_fail(error, _("OpenGL cannot be used, but --backend=cpu can: %s"),
                   reason != NULL ? reason : "");
}

static void
show_progress(VlxRenderer *renderer, double fraction, const Render *self)
{
  cli_progress(_("Rendering"), (self->frame + fraction) / self->orbit);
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
draw_orbit(Render *self, VlxRenderer *renderer, GString *times, GError **error)
{
  VlxCamera *camera = vlx_scene_get_camera(vlx_renderer_get_scene(renderer));
  double first;

  g_object_get(camera, "azimuth", &first, NULL);
  g_signal_connect(renderer, "progress", G_CALLBACK(show_progress), self);
  for (self->frame = 0; self->frame < self->orbit; self->frame++) {
    gint64 start = g_get_monotonic_time();
    if (self->frame > 0)
      g_object_set(camera, "azimuth", remainder(first + 360.0 * self->frame / self->orbit, 360),
                   NULL);
    g_autoptr(VlxBuffer) picture =
        vlx_renderer_render(renderer, self->width, self->height, NULL, error);
    append_milliseconds(times, self->frame > 0 ? ", " : "", start);

    g_autofree char *name = name_frame(self->output, self->frame);
    if (picture == NULL || !check_backend(renderer, error) ||
        (name != NULL && !vlx_buffer_save(picture, name, NULL, error)))
      return FALSE;
    show_progress(renderer, 1, self);
  }
  return TRUE;
}

gboolean
cli_render(char **argv, GError **error)
{
  g_auto(Render) self = {.orbit = 1};
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_auto(GStrv) files = parse_options(&self, scene, argv, error);
  if (files == NULL || !check_options(&self, files[0], error))
    return FALSE;

  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  if (self.backend != NULL &&
      !demo_set_property(renderer, "backend", self.backend, "--backend", error))
    return FALSE;

  g_autoptr(GString) times = g_string_new(NULL);
  gint64 start = g_get_monotonic_time();
  if (!fill_scene(&self, scene, files[0], error))
    return FALSE;
  append_milliseconds(times, "\"load_ms\": ", start);
  if (!draw_orbit(&self, renderer, g_string_append(times, ", \"frames_ms\": ["), error))
    return FALSE;
  if (self.timing)
    g_print("{\"backend\": \"%s\", %s]}\n", uses_gl(renderer, "active-backend") ? "gl" : "cpu",
            times->str);
  return TRUE;
}
