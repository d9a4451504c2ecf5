/**
 * VlxRenderer:
 *
 * Turns a [class@Scene] into pictures, on the CPU or through OpenGL. It needs no display and no
 * main loop.
 *
 * A picture is a [class@Buffer] of uint8 RGBA with straight alpha, top row first, unless
 * [property@Renderer:pixel-format] asks for another kind. Each call draws
 * the scene as it was at that moment, so the scene may be changed, and its buffers edited, while a
 * frame is under way. Calls run in order on the renderer's own thread, and what one has prepared
 * serves the next: keep a renderer for as long as its scene.
 *
 * In a child of `fork()` a renderer goes on working, on the CPU if the parent had used OpenGL.
 */
#include "render/vlx-renderer-private.h"

#include "model/vlx-property-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-preparation-private.h"
#include "vlx-enum-types.h"

enum {
  PROP_SCENE = 1,
  PROP_CAMERA,
  PROP_FIGURE,
  PROP_DETAIL,
  PROP_ANNOTATE,
  PROP_BACKEND,
  PROP_DEVICE,
  PROP_PIXEL_SCALE,
  PROP_PIXEL_FORMAT,
  PROP_PREVIEW,
  PROP_ACTIVE_BACKEND,
  PROP_ACTIVE_DEVICE,
  PROP_FALLBACK_REASON,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint progress_signal;

G_DEFINE_FINAL_TYPE(VlxRenderer, vlx_renderer, G_TYPE_OBJECT)

static void
set_text(VlxRenderer *self, guint id, char **place, const char *text)
{
  if (g_strcmp0(*place, text) == 0)
    return;
  g_free(*place);
  *place = g_strdup(text);
  g_object_notify_by_pspec(G_OBJECT(self), props[id]);
}

void
vlx_renderer_take_outcome(VlxRenderer *self, const VlxRequest *request)
{
  gboolean moved = self->active_backend != request->active_backend;

  self->active_backend = request->active_backend;
  set_text(self, PROP_FALLBACK_REASON, &self->fallback_reason, request->fallback_reason);
  set_text(self, PROP_ACTIVE_DEVICE, &self->active_device, request->active_device);
  if (moved)
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_ACTIVE_BACKEND]);
}

void
vlx_renderer_emit_progress(VlxRenderer *self, double fraction)
{
  g_signal_emit(self, progress_signal, 0, fraction);
}

static void
vlx_renderer_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxRenderer *self = VLX_RENDERER(object);

  switch (id) {
  case PROP_SCENE:
    g_value_set_object(value, self->scene);
    break;
  case PROP_CAMERA:
    g_value_set_object(value, self->camera);
    break;
  case PROP_FIGURE:
    g_value_set_object(value, self->figure);
    break;
  case PROP_DETAIL:
    g_value_set_object(value, self->detail);
    break;
  case PROP_ANNOTATE:
    g_value_set_boolean(value, self->annotate);
    break;
  case PROP_PREVIEW:
    g_value_set_boolean(value, self->preview);
    break;
  case PROP_BACKEND:
    g_value_set_enum(value, self->backend);
    break;
  case PROP_DEVICE:
    g_value_set_string(value, self->device);
    break;
  case PROP_PIXEL_FORMAT:
    g_value_set_enum(value, self->pixel_format);
    break;
  case PROP_ACTIVE_DEVICE:
    g_value_set_string(value, self->active_device);
    break;
  case PROP_PIXEL_SCALE:
    g_value_set_double(value, self->pixel_scale);
    break;
  case PROP_ACTIVE_BACKEND:
    g_value_set_enum(value, self->active_backend);
    break;
  case PROP_FALLBACK_REASON:
    g_value_set_string(value, self->fallback_reason);
    break;
  default:
    G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, pspec);
  }
}

static void
set_figure(VlxRenderer *self, VlxFigure *figure)
{
  g_autoptr(VlxFigure) next = figure != NULL ? g_object_ref(figure) : vlx_figure_new();

  if (g_set_object(&self->figure, next))
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_FIGURE]);
}

static void
vlx_renderer_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxRenderer *self = VLX_RENDERER(object);

  if (id == PROP_SCENE) {
    vlx_renderer_set_scene(self, g_value_get_object(value));
  } else if (id == PROP_CAMERA && g_set_object(&self->camera, g_value_get_object(value))) {
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_FIGURE) {
    set_figure(self, g_value_get_object(value));
  } else if (id == PROP_ANNOTATE && self->annotate != g_value_get_boolean(value)) {
    self->annotate = g_value_get_boolean(value);
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_PREVIEW && self->preview != g_value_get_boolean(value)) {
    self->preview = g_value_get_boolean(value);
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_BACKEND && (int)self->backend != g_value_get_enum(value)) {
    self->backend = g_value_get_enum(value);
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_DEVICE) {
    set_text(self, id, &self->device, g_value_get_string(value));
  } else if (id == PROP_PIXEL_FORMAT && (int)self->pixel_format != g_value_get_enum(value)) {
    self->pixel_format = g_value_get_enum(value);
    g_object_notify_by_pspec(object, pspec);
  } else if (id == PROP_PIXEL_SCALE &&
             islessgreater(self->pixel_scale, g_value_get_double(value))) {
    self->pixel_scale = g_value_get_double(value);
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_renderer_finalize(GObject *object)
{
  VlxRenderer *self = VLX_RENDERER(object);

  vlx_renderer_end_jobs(self);
  g_object_unref(self->scene);
  g_clear_object(&self->camera);
  g_object_unref(self->figure);
  g_object_unref(self->detail);
  g_free(self->device);
  g_free(self->active_device);
  g_free(self->fallback_reason);
  G_OBJECT_CLASS(vlx_renderer_parent_class)->finalize(object);
}

static void
vlx_renderer_class_init(VlxRendererClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  object_class->get_property = vlx_renderer_get_property;
  object_class->set_property = vlx_renderer_set_property;
  object_class->finalize = vlx_renderer_finalize;

  /**
   * VlxRenderer:scene:
   *
   * The scene that is drawn. Setting %NULL makes a new, empty one.
   */
  props[PROP_SCENE] =
      g_param_spec_object("scene", "Scene", "What is drawn", VLX_TYPE_SCENE, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:camera:
   *
   * Where this renderer sees the scene from, or %NULL to use the scene's camera. With cameras of
   * their own, several renderers can draw one scene from different sides.
   */
  props[PROP_CAMERA] =
      g_param_spec_object("camera", "Camera", "A camera to use in place of the scene's",
                          VLX_TYPE_CAMERA, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:figure:
   *
   * The bars, marker and text to draw over each picture. Setting %NULL makes a new figure, which
   * shows nothing.
   */
  props[PROP_FIGURE] = g_param_spec_object("figure", "Figure", "What is drawn over each picture",
                                           VLX_TYPE_FIGURE, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:detail:
   *
   * The object that tells how fine the last picture of a [class@VolumeSource] was, and says whether
   * pictures wait for their voxels.
   */
  props[PROP_DETAIL] = g_param_spec_object("detail", "Detail", "How fine the last picture was",
                                           VLX_TYPE_DETAIL, read_only);
  /**
   * VlxRenderer:annotate:
   *
   * Whether pictures hold the figure, the captions, and the measurements and crosshair that are on
   * top. Turn it off to draw those yourself with [method@Figure.draw].
   */
  props[PROP_ANNOTATE] =
      g_param_spec_boolean("annotate", "Annotate", "Whether pictures hold what is drawn over them",
                           TRUE, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:backend:
   *
   * The back end to use. If OpenGL is missing or fails, the CPU takes over and
   * [property@Renderer:fallback-reason] says why.
   */
  props[PROP_BACKEND] =
      g_param_spec_enum("backend", "Back end", "Whether to draw on the CPU or through OpenGL",
                        VLX_TYPE_BACKEND, VLX_BACKEND_AUTO, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:device:
   *
   * The GPU for OpenGL to use: its place in [func@Renderer.list_devices], such as "1", or a part of
   * its name, such as "nvidia". With %NULL it is the one that the variable `VOLUMEX_GL_DEVICE`
   * names in the same way, or else the first.
   */
  props[PROP_DEVICE] =
      g_param_spec_string("device", "Device", "The GPU to use, by its number or a part of its name",
                          NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:pixel-format:
   *
   * The format of the pictures' pixels. Cairo can paint ARGB32 with no copy, through
   * `cairo_image_surface_create_for_data()`. A picture that is to be saved must be RGBA or RGBA16.
   */
  props[PROP_PIXEL_FORMAT] =
      g_param_spec_enum("pixel-format", "Pixel format", "What the pictures' pixels hold",
                        VLX_TYPE_PIXEL_FORMAT, VLX_PIXEL_FORMAT_RGBA, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:pixel-scale:
   *
   * The number of the picture's pixels for each pixel of a line's width or a marker's size. Use 2
   * for a HiDPI screen. Below 1 the picture is a draft that will be shown enlarged, and an
   * automatic [property@Scene:step] is then up to twice as long.
   */
  props[PROP_PIXEL_SCALE] =
      g_param_spec_double("pixel-scale", "Pixel scale", "A factor on the size of lines and markers",
                          0.01, 64, 1, VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:preview:
   *
   * Whether a path-traced scene is drawn as a quick draft, to be shown until the finished picture
   * is ready. With one sample for each pixel, the draft is ray cast with shadows. With more it is
   * path traced, and denoised by the quick built-in filter instead of Open Image Denoise.
   */
  props[PROP_PREVIEW] = g_param_spec_boolean(
      "preview", "Preview", "Whether a path-traced scene is drawn as a quick draft", FALSE,
      VLX_PROPERTY_FLAGS);
  /**
   * VlxRenderer:active-backend:
   *
   * The back end that drew the last picture; auto before the first.
   */
  props[PROP_ACTIVE_BACKEND] = g_param_spec_enum("active-backend", "Active back end",
                                                 "The back end that drew the last picture",
                                                 VLX_TYPE_BACKEND, VLX_BACKEND_AUTO, read_only);
  /**
   * VlxRenderer:active-device:
   *
   * The name of the OpenGL device that drew the last picture, or %NULL if none did.
   */
  props[PROP_ACTIVE_DEVICE] = g_param_spec_string(
      "active-device", "Active device", "The GPU that drew the last picture", NULL, read_only);
  /**
   * VlxRenderer:fallback-reason:
   *
   * Why the CPU is drawing although OpenGL was allowed, or %NULL.
   */
  props[PROP_FALLBACK_REASON] = g_param_spec_string("fallback-reason", "Fallback reason",
                                                    "Why OpenGL is not in use", NULL, read_only);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxRenderer::progress:
   * @self: the renderer
   * @fraction: the share of the picture's passes that is done
   *
   * Emitted as a picture of several samples for each pixel advances, and with 1 when any is done.
   */
  progress_signal = g_signal_new("progress", VLX_TYPE_RENDERER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);
}

static void
vlx_renderer_init(VlxRenderer *self)
{
  self->scene = vlx_scene_new();
  self->figure = vlx_figure_new();
  self->annotate = TRUE;
  self->pixel_scale = 1;
  self->detail = g_object_new(VLX_TYPE_DETAIL, NULL);
  vlx_renderer_init_jobs(self);
}

/**
 * vlx_renderer_new:
 * @scene: (nullable): what to draw, or %NULL for a new, empty scene
 *
 * Makes a renderer.
 *
 * Returns: (transfer full): the renderer
 */
VlxRenderer *
vlx_renderer_new(VlxScene *scene)
{
  return g_object_new(VLX_TYPE_RENDERER, "scene", scene, NULL);
}

static gpointer
list_devices(gpointer unused)
{
  return vlx_gl_list_devices();
}

/**
 * vlx_renderer_list_devices:
 *
 * Lists what [property@Renderer:device] can choose from: the GPUs, and then any software driver. It
 * loads their drivers, which may take a second.
 *
 * Returns: (transfer full) (array zero-terminated=1): their names
 */
char **
vlx_renderer_list_devices(void)
{
  /* The caller's thread may have an OpenGL context of its own. */
  GThread *thread = g_thread_try_new("vlx-devices", list_devices, NULL, NULL);

  return thread != NULL ? g_thread_join(thread) : g_new0(char *, 1);
}

/**
 * vlx_renderer_get_scene:
 * @self: a renderer
 *
 * Gets [property@Renderer:scene].
 *
 * Returns: (transfer none): the scene
 */
VlxScene *
vlx_renderer_get_scene(VlxRenderer *self)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return self->scene;
}

/**
 * vlx_renderer_set_scene:
 * @self: a renderer
 * @scene: (nullable): what to draw, or %NULL for a new, empty scene
 *
 * Sets [property@Renderer:scene].
 */
void
vlx_renderer_set_scene(VlxRenderer *self, VlxScene *scene)
{
  g_return_if_fail(VLX_IS_RENDERER(self) && (scene == NULL || VLX_IS_SCENE(scene)));

  g_autoptr(VlxScene) own = scene == NULL ? vlx_scene_new() : NULL;
  if (scene == NULL)
    scene = own;
  if (g_set_object(&self->scene, scene))
    g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SCENE]);
}

/**
 * vlx_renderer_get_detail:
 * @self: a renderer
 *
 * Gets [property@Renderer:detail].
 *
 * Returns: (transfer none): the detail
 */
VlxDetail *
vlx_renderer_get_detail(VlxRenderer *self)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return self->detail;
}

/**
 * vlx_renderer_get_figure:
 * @self: a renderer
 *
 * Gets [property@Renderer:figure].
 *
 * Returns: (transfer none): the figure
 */
VlxFigure *
vlx_renderer_get_figure(VlxRenderer *self)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), NULL);
  return self->figure;
}

/**
 * vlx_renderer_can_render:
 * @self: a renderer
 * @mode: the mode to ask about
 * @error: a place for the reason why not
 *
 * Tells whether the scene's data can be drawn in a mode. Every mode runs on every machine, so only
 * the data can stand in the way.
 *
 * Returns: %TRUE if it can
 */
gboolean
vlx_renderer_can_render(VlxRenderer *self, VlxMode mode, GError **error)
{
  g_return_val_if_fail(VLX_IS_RENDERER(self), FALSE);

  g_auto(VlxSceneSnapshot) scene = {0};
  vlx_scene_snapshot(self->scene, &scene);
  return vlx_check_mode(&scene, mode, error);
}
