/* volumex export. */
#include "cli.h"

/* Options of `render` that mean nothing to a page. They are taken, so that a command line can be
 * turned from one into the other. */
static const char *const ignored_options[] = {"backend", "device", "bit-depth",   "dpi", "text",
                                              "orbit",   "flight", "time-series", "fps"};
#define N_IGNORED G_N_ELEMENTS(ignored_options)

typedef struct {
  CliScene scene;
  CliPicture picture;
  CliViews views;
  gboolean separate_data;
  GStrv ignored[N_IGNORED];
  gboolean timing;
} Export;

static void
export_clear(Export *self)
{
  cli_scene_clear(&self->scene);
  cli_picture_clear(&self->picture);
  g_strfreev(self->views.views);
  for (gsize i = 0; i < N_IGNORED; i++)
    g_strfreev(self->ignored[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Export, export_clear)

static void
add_own_options(Export *self, GOptionContext *context)
{
  const GOptionArg one = G_OPTION_ARG_FILENAME, many = G_OPTION_ARG_FILENAME_ARRAY;
  const GOptionFlags hidden = G_OPTION_FLAG_HIDDEN;
  const GOptionEntry entries[] = {
      {"output", 'o', 0, one, &self->picture.output, _("The page to save"), "OUT.html"},
      {"separate-data", 0, 0, G_OPTION_ARG_NONE, &self->separate_data,
       _("Put the data in the folder OUT_files, from which it streams in"), NULL},
      {"size", 0, 0, one, &self->picture.size,
       _("The size of the picture for browsers with no WebGL 2 [640x640]"), "WxH"},
      {"timing", 0, hidden, G_OPTION_ARG_NONE, &self->timing},
      {NULL},
  };

  cli_add_group(context, "page", _("Page:"), entries);
  for (gsize i = 0; i < N_IGNORED; i++)
    g_option_context_add_main_entries(
        context, (GOptionEntry[]){{ignored_options[i], 0, hidden, many, &self->ignored[i]}, {NULL}},
        NULL);
}

static GStrv
parse_options(Export *self, VlxScene *scene, VlxFigure *figure, char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE|SCENE] -o OUT.html"));
  g_auto(GStrv) arguments = g_strdupv(argv);

  g_option_context_set_summary(
      context, _("Saves a web page that draws the scene in the reader’s browser. It takes the "
                 "options of “volumex render”, whose help explains SHAPE and COLOUR."));
  g_option_context_set_description(context, vlx_web_page_get_privacy_notice());
  add_own_options(self, context);
  cli_views_add_options(&self->views, context);
  cli_scene_add_options(&self->scene, context, arguments);
  cli_scene_add_3d_options(&self->scene, scene, context, arguments);
  cli_add_figure_options(figure, context, arguments);
  return cli_parse_options(context, arguments, 0, 1, error);
}

static void
warn_of_option(const Export *self, const char *name, gboolean given)
{
  if (given)
    cli_warnf(self->picture.output, _("--%s has no effect on a page"), name);
}

static void
warn_of_options(const Export *self, VlxFigure *figure)
{
  static const char *const styles[] = {"text-scale", "font", "ink-color"};

  for (gsize i = 0; i < G_N_ELEMENTS(styles); i++)
    warn_of_option(self, styles[i], cli_was_given(figure, styles[i]));
  for (gsize i = 0; i < N_IGNORED; i++)
    warn_of_option(self, ignored_options[i], self->ignored[i] != NULL);
  warn_of_option(self, "timing", self->timing);
}

static gboolean
set_up_page(Export *self, VlxFigure *figure, VlxWebPage *page, GError **error)
{
  const char *output = self->picture.output;

  if (output == NULL)
    return demo_fail(error, _("Name the page to save, with -o OUT.html"));
  if (!cli_ends_in(output, "html?"))
    return demo_fail(error, _("%s: The name of the page must end in .html"), output);
  if (self->picture.size != NULL) {
    if (!cli_picture_check_size(&self->picture, error))
      return FALSE;
    g_object_set(page, "still-width", self->picture.width, "still-height", self->picture.height,
                 NULL);
  }
  g_object_set(page, "figure", figure, "separate-data", self->separate_data, NULL);
  return TRUE;
}

gboolean
cli_export(char **argv, GError **error)
{
  g_auto(Export) self = {0};
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene); /* only holds the figure */
  VlxFigure *figure = vlx_renderer_get_figure(renderer);
  g_autoptr(VlxWebPage) page = vlx_web_page_new(scene);
  g_auto(GStrv) files = parse_options(&self, scene, figure, argv, error);

  cli_scene_attach(&self.scene, "3d", renderer, figure);
  if (files == NULL || !set_up_page(&self, figure, page, error) ||
      !cli_scene_fill(&self.scene, files[0], scene, error) ||
      !cli_views_apply(&self.views, scene, &self.picture, NULL, error) ||
      !cli_scene_save(&self.scene, error) || !cli_check_output(self.picture.output, error) ||
      !vlx_web_page_save(page, self.picture.output, NULL, error))
    return FALSE;
  cli_warn(self.picture.output, vlx_web_page_get_warnings(page));
  warn_of_options(&self, figure);
  g_print("%s\n", vlx_web_page_get_privacy_notice());
  return TRUE;
}
