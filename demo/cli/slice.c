/* volumex slice. */
#include "cli.h"

typedef struct {
  CliScene scene;
  CliPicture picture;
  CliMovie movie;
} Slice;

static void
slice_clear(Slice *self)
{
  cli_scene_clear(&self->scene);
  cli_picture_clear(&self->picture);
  cli_movie_clear(&self->movie);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Slice, slice_clear)

static GStrv
parse_options(Slice *self, VlxSliceRenderer *renderer, char **argv, GError **error)
{
  g_autoptr(GOptionContext) context = g_option_context_new(_("[FILE|SCENE] -o OUT.png"));
  g_auto(GStrv) arguments = g_strdupv(argv);

  g_option_context_set_summary(
      context,
      _("Draws one slice through volumes and their labels, with --position at the centre of "
        "the\npicture. It needs no display."));
  g_option_context_set_description(
      context, _("--plane=straightened follows the first curve of --markups.\n"));
  cli_picture_add_options(&self->picture, vlx_slice_renderer_get_figure(renderer), context,
                          arguments);
  cli_add_property_options(context, renderer, "slice", _("Slice:"), NULL);
  cli_movie_add_options(&self->movie, TRUE, context, arguments);
  cli_scene_add_options(&self->scene, context, arguments);
  cli_add_property_options(context, vlx_slice_renderer_get_scene(renderer), "scene", _("Scene:"),
                           (const char *[]){"filter", "background-color", NULL});
  cli_complete_switches(arguments, renderer);
  return cli_parse_options(context, arguments, 0, 1, error);
}

static gboolean
choose_curve(VlxSliceRenderer *renderer, GError **error)
{
  g_autoptr(GList) measurements =
      vlx_scene_list_measurements(vlx_slice_renderer_get_scene(renderer));
  g_autoptr(VlxMeasurement) saved = NULL;
  VlxSlicePlane plane;

  g_object_get(renderer, "plane", &plane, "curve", &saved, NULL);
  if (plane != VLX_SLICE_PLANE_STRAIGHTENED || saved != NULL)
    return TRUE;
  for (GList *l = measurements; l != NULL; l = l->next)
    if (vlx_measurement_get_kind(l->data) == VLX_MEASUREMENT_KIND_CURVE) {
      g_object_set(renderer, "curve", l->data, NULL);
      return TRUE;
    }
  return demo_fail(error, _("--plane=straightened needs a curve: give one with --markups"));
}

static void
warn_if_outside(VlxSliceRenderer *renderer)
{
  const double *bounds = vlx_scene_get_bounds(vlx_slice_renderer_get_scene(renderer));
  double at[3];

  vlx_slice_renderer_get_position(renderer, &at[0], &at[1], &at[2]);
  for (int a = 0; a < 3; a++)
    if (at[a] < bounds[a] || at[a] > bounds[a + 3]) {
      cli_warnf("--position", _("It is outside the volumes, whose %c runs from %.4g to %.4g mm"),
                'x' + a, bounds[a], bounds[a + 3]);
      return;
    }
}

static gboolean
draw(const Slice *self, VlxSliceRenderer *renderer, GError **error)
{
  const CliPicture *picture = &self->picture;
  VlxMovie *movie = self->movie.movie;

  if (!self->movie.moves) {
    g_autoptr(VlxBuffer) pixels =
        vlx_slice_renderer_render(renderer, picture->width, picture->height, NULL, error);
    cli_warn_of_detail(vlx_slice_renderer_get_detail(renderer), picture->output);
    return pixels != NULL && cli_picture_save(picture, pixels, picture->output, error);
  }
  g_object_set(movie, "slice-renderer", renderer, NULL);
  if (cli_is_movie_name(picture->output))
    return cli_movie_save_file(&self->movie, picture, error);

  guint frames = vlx_movie_count_frames(movie, error);
  for (guint frame = 0; frame < frames; frame++) {
    g_autoptr(VlxBuffer) pixels = vlx_movie_render_frame(movie, frame, NULL, error);
    if (pixels == NULL || !cli_movie_save_frame(picture, frame, pixels, error))
      return FALSE;
    cli_progress(_("Rendering"), (frame + 1.0) / frames);
  }
  return frames > 0;
}

/* A scene has the settings of a slice under the name of its plane, and those of the one that was
 * last used under "slice" too. */
static void
attach(Slice *self, VlxSliceRenderer *renderer, gboolean as_last)
{
  g_autoptr(GEnumClass) planes = g_type_class_ref(VLX_TYPE_SLICE_PLANE);
  VlxFigure *figure = vlx_slice_renderer_get_figure(renderer);
  VlxSlicePlane plane;

  g_object_get(renderer, "plane", &plane, NULL);
  for (guint i = 0; i < planes->n_values; i++)
    vlx_scene_file_attach(self->scene.file, planes->values[i].value_nick, NULL);
  cli_scene_attach(&self->scene, g_enum_get_value(planes, plane)->value_nick, renderer, figure);
  if (as_last)
    cli_scene_attach(&self->scene, "slice", renderer, figure);
}

gboolean
cli_slice(char **argv, GError **error)
{
  g_auto(Slice) self = {0};
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxSliceRenderer) renderer = vlx_slice_renderer_new(scene);
  g_auto(GStrv) files = parse_options(&self, renderer, argv, error);

  if (files == NULL)
    return FALSE;

  /* With --save-scene there need be no picture. */
  gboolean draws = self.picture.output != NULL || self.scene.saved_name == NULL;
  VlxFigure *figure = vlx_slice_renderer_get_figure(renderer);
  if (draws && !(cli_picture_check(&self.picture, figure, error) &&
                 cli_movie_check(&self.movie, &self.picture, error)))
    return FALSE;
  attach(&self, renderer, !cli_was_given(renderer, "plane"));
  if (!cli_scene_fill(&self.scene, files[0], scene, error) || !choose_curve(renderer, error) ||
      !cli_picture_add_texts(&self.picture, figure, error))
    return FALSE;
  attach(&self, renderer, TRUE);
  warn_if_outside(renderer);
  return cli_scene_save(&self.scene, error) && (!draws || draw(&self, renderer, error));
}
