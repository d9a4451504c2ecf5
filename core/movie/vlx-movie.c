/**
 * VlxMovie:
 *
 * Makes a movie of a [class@Scene]: an orbit, a sweep of slices, a time series, or a flight between
 * saved views. It needs no display and no main loop.
 *
 * GIF is built in. MP4 and WebM are written by the program ffmpeg, if it is installed. The scene's
 * camera and cursor stay where they are, and its frame is put back at the end.
 *
 * ```c
 * g_autoptr(VlxMovie) movie = vlx_movie_new(scene, VLX_MOVIE_KIND_ORBIT);
 * g_object_set(movie, "width", 800, "height", 600, NULL);
 * vlx_movie_save(movie, "orbit.gif", NULL, &error);
 * ```
 */
#include "movie/vlx-movie-private.h"

#include "base/vlx-memory-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxMovie, settings.name)

enum {
  PROP_SCENE = 1,
  PROP_RENDERER,
  PROP_SLICE_RENDERER,
  PROP_VIEWS,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_FINAL_TYPE(VlxMovie, vlx_movie, G_TYPE_OBJECT)

static void
vlx_movie_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxMovie *self = VLX_MOVIE(object);
  gpointer objects[] = {NULL, self->scene, self->renderer, self->slice_renderer};

  if (id == PROP_VIEWS)
    g_value_set_boxed(value, self->views);
  else if (id < N_PROPS)
    g_value_set_object(value, objects[id]);
  else
    vlx_fields_get(object, id, value, pspec);
}

static gboolean
set_scene(VlxMovie *self, VlxScene *scene)
{
  g_autoptr(VlxScene) next = scene != NULL ? g_object_ref(scene) : vlx_scene_new();

  if (!g_set_object(&self->scene, next))
    return FALSE;
  g_clear_object(&self->own_renderer);
  return TRUE;
}

static gboolean
set_views(VlxMovie *self, GStrv views)
{
  if (self->views == NULL || views == NULL
          ? self->views == views
          : g_strv_equal((const char *const *)self->views, (const char *const *)views))
    return FALSE;
  g_strfreev(self->views);
  self->views = g_strdupv(views);
  return TRUE;
}

static gboolean
store(VlxMovie *self, guint id, const GValue *value)
{
  switch (id) {
  case PROP_SCENE:
    return set_scene(self, g_value_get_object(value));
  case PROP_RENDERER:
    return g_set_object(&self->renderer, g_value_get_object(value));
  case PROP_SLICE_RENDERER:
    return g_set_object(&self->slice_renderer, g_value_get_object(value));
  default:
    return set_views(self, g_value_get_boxed(value));
  }
}

static void
vlx_movie_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id >= N_PROPS)
    vlx_fields_store(object, id, value, pspec);
  else if (store(VLX_MOVIE(object), id, value))
    g_object_notify_by_pspec(object, pspec);
}

static void
vlx_movie_finalize(GObject *object)
{
  VlxMovie *self = VLX_MOVIE(object);

  g_clear_object(&self->scene);
  g_clear_object(&self->renderer);
  g_clear_object(&self->slice_renderer);
  g_clear_object(&self->own_renderer);
  g_strfreev(self->views);
  G_OBJECT_CLASS(vlx_movie_parent_class)->finalize(object);
}

static void
install_settings(GObjectClass *klass)
{
  /**
   * VlxMovie:kind:
   *
   * What moves in the movie: the camera, a slice or time.
   */
  vlx_install_enum(klass, FIELD(kind), "kind", "Kind", "What moves in the movie.",
                   VLX_TYPE_MOVIE_KIND, VLX_MOVIE_KIND_ORBIT);
  /**
   * VlxMovie:frames:
   *
   * The number of frames. With 0, an orbit has 120, a sweep has one for each slice, a time series
   * has one for each of its frames, and a flight has 50 from each view to the next.
   */
  vlx_install_uint(klass, FIELD(frames), "frames", "Frames",
                   "The number of frames, or 0 for the usual number of its kind.", 0,
                   VLX_MAX_MOVIE_FRAMES, 0);
  /**
   * VlxMovie:rate:
   *
   * The playing speed in frames per second. With 0 it is 25, or for a time series that series'
   * [property@Sequence:rate]. A GIF plays at no more than 50.
   */
  vlx_install_double(klass, FIELD(rate), "rate", "Rate",
                     "The playing speed in frames per second, or 0 for the usual speed.", 0,
                     VLX_MAX_MOVIE_RATE, 0);
  /**
   * VlxMovie:width:
   *
   * The width of a frame in pixels. MP4 and WebM round an odd width up.
   */
  vlx_install_uint(klass, FIELD(width), "width", "Width", "The width of a frame in pixels.", 1,
                   VLX_MAX_PICTURE_SIDE, 512);
  /**
   * VlxMovie:height:
   *
   * The height of a frame in pixels. MP4 and WebM round an odd height up.
   */
  vlx_install_uint(klass, FIELD(height), "height", "Height", "The height of a frame in pixels.", 1,
                   VLX_MAX_PICTURE_SIDE, 512);
  /**
   * VlxMovie:pixel-samples:
   *
   * The least number of rays for each pixel of a 3D frame. The scene's
   * [property@Scene:pixel-samples] is used if it is greater. Four or more keep edges from
   * shimmering as they move.
   */
  vlx_install_uint(klass, FIELD(pixel_samples), "pixel-samples", "Pixel samples",
                   "The least number of rays for each pixel of a 3D frame.", 1, 1024, 1);
}

static void
vlx_movie_class_init(VlxMovieClass *movie_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(movie_class);

  klass->get_property = vlx_movie_get_property;
  klass->set_property = vlx_movie_set_property;
  klass->finalize = vlx_movie_finalize;

  /**
   * VlxMovie:scene:
   *
   * The scene that the movie shows. A renderer that is given draws its own scene instead. Setting
   * %NULL makes a new, empty scene.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "The scene that the movie shows.",
                                          VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxMovie:renderer:
   *
   * The renderer that draws the 3D frames, with its scene, figure, camera and back end. With %NULL
   * the movie uses a renderer with default settings.
   */
  props[PROP_RENDERER] =
      g_param_spec_object("renderer", "Renderer", "The renderer that draws the 3D frames.",
                          VLX_TYPE_RENDERER, VLX_PROPERTY_FLAGS);
  /**
   * VlxMovie:slice-renderer:
   *
   * The renderer that draws the slices of a sweep, with its plane and figure. With %NULL a sweep
   * shows plain axial slices. If it is set, a time series is also shown as a slice and not in 3D.
   */
  props[PROP_SLICE_RENDERER] = g_param_spec_object("slice-renderer", "Slice renderer",
                                                   "The renderer that draws the slices of a sweep.",
                                                   VLX_TYPE_SLICE_RENDERER, VLX_PROPERTY_FLAGS);
  /**
   * VlxMovie:views:
   *
   * The names of the saved views that a flight passes through, in order. With %NULL it passes
   * through all of the scene's views. End with the first name to get a loop. See
   * [method@Scene.add_view].
   */
  props[PROP_VIEWS] = g_param_spec_boxed(
      "views", "Views", "The names of the saved views that a flight passes through.", G_TYPE_STRV,
      VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(klass, N_PROPS, props);
  install_settings(klass);

  /**
   * VlxMovie::progress:
   * @self: the movie
   * @fraction: the share of the work that is done, from 0 to 1
   *
   * Emitted after each frame while the movie is being saved, and with 1 once the file is there.
   */
  g_signal_new("progress", VLX_TYPE_MOVIE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_DOUBLE);
}

static void
vlx_movie_init(VlxMovie *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->scene = vlx_scene_new();
}

/**
 * vlx_movie_new:
 * @scene: (nullable): what to show, or %NULL for a new, empty scene
 * @kind: what moves
 *
 * Makes a movie of 512×512 pixels.
 *
 * Returns: (transfer full): the movie
 */
VlxMovie *
vlx_movie_new(VlxScene *scene, VlxMovieKind kind)
{
  g_return_val_if_fail(scene == NULL || VLX_IS_SCENE(scene), NULL);
  return g_object_new(VLX_TYPE_MOVIE, "scene", scene, "kind", kind, NULL);
}
