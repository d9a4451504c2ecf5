/* The views that --view names or describes, and fitting them with --fit. */
#include "cli.h"

static gboolean
refuse_name(VlxScene *scene, const char *name, GError **error)
{
  g_auto(GStrv) names = vlx_scene_list_views(scene);
  g_autofree char *list = g_strjoinv(", ", names);

  if (names[0] != NULL)
    return demo_fail(error, _("There is no saved view named “%s”; there are: %s"), name, list);
  return demo_fail(error,
                   _("There is no saved view named “%s”; describe one as --view=%s:azimuth=90"),
                   name, name);
}

/* A zoom that was given counts from the fitted one. */
static gboolean
fit(VlxScene *scene, VlxCamera *camera, const CliPicture *picture, VlxFit how, double zoom,
    GError **error)
{
  double fitted;

  g_object_set(camera, "zoom", 1.0, NULL);
  if (!vlx_scene_fit_camera(scene, camera, picture->width, picture->height, how, NULL, error))
    return FALSE;
  g_object_get(camera, "zoom", &fitted, NULL);

  const GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(camera), "zoom"));
  g_object_set(camera, "zoom", CLAMP(fitted * zoom, range->minimum, range->maximum), NULL);
  return TRUE;
}

static double
zoom_of(VlxCamera *camera)
{
  double zoom;

  g_object_get(camera, "zoom", &zoom, NULL);
  return zoom;
}

/* A view that is new starts as the scene's camera. Returns its name. */
static char *
add_view(const CliViews *self, VlxScene *scene, const char *text, const CliPicture *picture,
         GError **error)
{
  g_auto(GStrv) settings = NULL;
  g_autofree char *bytes = vlx_scene_get_view(scene, text) != NULL
                               ? g_strdup(text)
                               : demo_split_settings(text, &settings);
  g_autofree char *name = g_utf8_make_valid(bytes, -1);
  VlxCamera *view = vlx_scene_get_view(scene, name);

  if (settings == NULL || settings[0] == NULL)
    return view != NULL || refuse_name(scene, name, error) ? g_steal_pointer(&name) : NULL;

  gboolean fits = self->fit && view == NULL;
  view = view != NULL ? view : vlx_scene_add_view(scene, name, NULL);
  if (!demo_apply_settings(view, settings, error) ||
      (fits && !fit(scene, view, picture, VLX_FIT_VIEW, zoom_of(view), error)))
    return NULL;
  return g_steal_pointer(&name);
}

gboolean
cli_views_apply(const CliViews *self, VlxScene *scene, const CliPicture *picture,
                const CliMovie *movie, GError **error)
{
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  VlxCamera *camera = vlx_scene_get_camera(scene);
  gboolean orbits = movie != NULL && movie->moves && movie->kind == VLX_MOVIE_KIND_ORBIT;

  for (char **text = self->views; text != NULL && *text != NULL; text++) {
    char *name = add_view(self, scene, *text, picture, error);
    if (name == NULL)
      return FALSE;
    g_ptr_array_add(names, name);
  }
  if (names->len > 0) {
    vlx_camera_copy_from(camera, vlx_scene_get_view(scene, names->pdata[0]));
    if (movie != NULL)
      g_object_set(movie->movie, "views", names->pdata, NULL);
  }
  if (!self->fit || (names->len > 0 && !orbits))
    return TRUE;
  return fit(scene, camera, picture, orbits ? VLX_FIT_ORBIT : VLX_FIT_VIEW,
             names->len == 0 && cli_was_given(camera, "zoom") ? zoom_of(camera) : 1, error);
}

void
cli_views_add_options(CliViews *self, GOptionContext *context)
{
  const GOptionEntry entries[] = {
      {"fit", 0, 0, G_OPTION_ARG_NONE, &self->fit,
       _("Fill the picture with what is visible; --zoom then counts from there"), NULL},
      {"view", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->views,
       _("A saved view of the scene, or a new one with these properties of the camera. A picture "
         "is taken from the first"),
       _("NAME[:PROPERTY=VALUE]…")},
      {NULL},
  };

  cli_add_group(context, "views", _("Views:"), entries);
}
