/**
 * VlxVolumeView:
 *
 * A widget that shows a [class@Volumex.Scene] in 3D, and lets the user turn, zoom, pan and pick it.
 *
 * The settings that most programs need are properties of the view as well as of its scene, its
 * [class@Volumex.Camera], its [class@Volumex.Renderer] or its [class@Volumex.Figure]. On the view,
 * colours are [struct@Gdk.RGBA]. Every other setting, such as the time series' `frame` or the
 * `exposure`, is reached through [property@VolumeView:scene] and `camera`.
 *
 * Frames are rendered off the main thread and painted with cairo, so the view needs no OpenGL and
 * leaves the application's own alone. While nothing changes it uses no CPU.
 *
 * ## CSS nodes
 *
 * It has a single node, `volumeview`, whose background shows through a transparent
 * `background-color`.
 */
#include "volume-view/vlx-volume-view-private.h"

#include "tools/vlx-pointer-tool-private.h"
#include "view/vlx-pointer-private.h"
#include "volume-view/vlx-model-watch-private.h"
#include "volume-view/vlx-volume-input-private.h"
#include "volume-view/vlx-volume-painter-private.h"
#include "volume-view/vlx-volume-status-private.h"

#include <glib/gi18n-lib.h>

#define LEAST_SIDE 16
#define PROPERTY_FLAGS (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

/* The view holds its properties and signals, and joins its parts, which do the work. They all stay
 * until it is finalized, so that every call is still safe on a destroyed view. */
struct _VlxVolumeView {
  GtkDrawingArea parent_instance;

  VlxVolumeViewport viewport;
  VlxMirror *mirror;
  VlxFrameLoop *loop;
  VlxModelWatch *watch;
  VlxVolumeInput *input;
  VlxVolumePainter *painter;
  VlxVolumeStatus *status;
  VlxVolumeCapturer *capturer;

  VlxVolumeInputSettings input_settings;
  gboolean refine, continuous_rendering, show_fps, show_errors;
  gboolean owns_scene, is_destroyed;
  gboolean was_busy; /* when that was last notified */
  GError *error;
  gboolean error_is_of_frame; /* and so the next frame that succeeds dismisses it */
};

enum {
  PROP_SCENE = 1,
  PROP_OWN_CAMERA,
  PROP_TOOL,
  PROP_BUSY,
  PROP_CONVERGENCE,
  PROP_ERROR_MESSAGE,
  PROP_REFINE,
  PROP_CONTINUOUS_RENDERING,
  PROP_ENABLE_MOUSE,
  PROP_SHOW_FPS,
  PROP_SHOW_ERRORS,
  PROP_KEEP_UPRIGHT,
  PROP_CLICK_MOVES_CURSOR,
  N_PROPS
};

enum {
  SIGNAL_ERROR,
  SIGNAL_PICKED,
  SIGNAL_RENDERED,
  N_SIGNALS
};

static GParamSpec *props[N_PROPS];
static guint signals[N_SIGNALS];

static GPtrArray *mirrored_props;
static GtkBuildableIface *parent_buildable;

static void buildable_init(GtkBuildableIface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE(VlxVolumeView, vlx_volume_view, GTK_TYPE_DRAWING_AREA,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_BUILDABLE, buildable_init))

static void
configure_loop(VlxVolumeView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  int scale = gtk_widget_get_scale_factor(widget);
  int shown = gtk_widget_get_mapped(widget) ? scale : 0;

  vlx_frame_loop_configure(self->loop,
                           (VlxLoopSettings){gtk_widget_get_allocated_width(widget) * shown,
                                             gtk_widget_get_allocated_height(widget) * shown, scale,
                                             self->refine, self->continuous_rendering});
}

static void
set_error(VlxVolumeView *self, const GError *error, gboolean is_of_frame)
{
  if (self->error == NULL && error == NULL)
    return;

  g_autoptr(VlxVolumeView) held = g_object_ref(self);
  G_GNUC_UNUSED g_autoptr(GError) old = held->error;
  g_autoptr(GError) emitted = error != NULL ? g_error_copy(error) : NULL;
  self->error = error != NULL ? g_error_copy(error) : NULL;
  self->error_is_of_frame = is_of_frame;
  gtk_widget_queue_draw(GTK_WIDGET(self));
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_ERROR_MESSAGE]);
  if (emitted != NULL)
    g_signal_emit(self, signals[SIGNAL_ERROR], 0, emitted);
}

static void
on_failed(gpointer owner, const GError *error)
{
  VlxVolumeView *self = owner;

  /* A drag would tell of one fault at every step. */
  if (self->error == NULL || !g_str_equal(self->error->message, error->message))
    set_error(self, error, TRUE);
}

static void
on_frame(gpointer owner, const VlxLoopFrame *frame)
{
  g_autoptr(VlxVolumeView) self = g_object_ref(owner);
  g_autoptr(GError) error = NULL;

  if (!vlx_volume_painter_set_frame(self->painter, frame, &error)) {
    on_failed(self, error);
    return;
  }
  if (frame->moving)
    vlx_volume_status_count_frame(self->status);
  if (self->error_is_of_frame)
    set_error(self, NULL, FALSE);
  if (frame->format == VLX_PIXEL_FORMAT_RGBA)
    g_signal_emit(self, signals[SIGNAL_RENDERED], 0, frame->picture);
}

static gboolean
wants_rgba(gpointer owner)
{
  return g_signal_has_handler_pending(owner, signals[SIGNAL_RENDERED], 0, TRUE);
}

static void
on_status_changed(gpointer owner)
{
  g_autoptr(VlxVolumeView) self = g_object_ref(owner);
  double convergence = vlx_frame_loop_get_convergence(self->loop);
  gboolean busy = vlx_frame_loop_is_busy(self->loop);

  g_object_freeze_notify(owner);
  if (vlx_volume_status_set_convergence(self->status, convergence))
    g_object_notify_by_pspec(owner, props[PROP_CONVERGENCE]);
  if (busy != self->was_busy)
    g_object_notify_by_pspec(owner, props[PROP_BUSY]);
  self->was_busy = busy;
  g_object_thaw_notify(owner);
}

static void
on_picked(GtkWidget *self, VlxPick *pick)
{
  g_signal_emit(self, signals[SIGNAL_PICKED], 0, pick);
}

static gboolean
dismiss_error(GtkWidget *widget)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  gboolean was_shown = self->error != NULL && self->show_errors;

  if (was_shown)
    set_error(self, NULL, FALSE);
  return was_shown;
}

static void
adopt_scene(VlxVolumeView *self, VlxScene *scene)
{
  g_object_freeze_notify(G_OBJECT(self));
  vlx_volume_input_set_scene(self->input, self->is_destroyed ? NULL : scene);
  vlx_model_watch_set_scene(self->watch, scene);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_SCENE]);
  g_object_thaw_notify(G_OBJECT(self));
}

static gboolean
vlx_volume_view_handle_event(GtkWidget *widget, GdkEvent *event)
{
  g_autoptr(VlxVolumeView) self = g_object_ref(VLX_VOLUME_VIEW(widget));

  return vlx_volume_input_handle_event(self->input, event);
}

static gboolean
vlx_volume_view_draw(GtkWidget *widget, cairo_t *cr)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);
  const VlxVolumeReport report = {
      .error = self->error,
      .show_errors = self->show_errors,
      .show_fps = self->show_fps,
      .shows_focus = vlx_volume_input_shows_focus(self->input),
      .picks_matter = self->input_settings.click_moves_cursor ||
                      g_signal_has_handler_pending(self, signals[SIGNAL_PICKED], 0, FALSE),
  };

  vlx_volume_painter_draw(self->painter, cr);
  vlx_volume_status_draw(self->status, cr, &report);
  return GDK_EVENT_PROPAGATE;
}

static void
vlx_volume_view_size_allocate(GtkWidget *widget, GtkAllocation *allocation)
{
  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->size_allocate(widget, allocation);
  configure_loop(VLX_VOLUME_VIEW(widget));
}

static void
vlx_volume_view_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->map(widget);
  configure_loop(VLX_VOLUME_VIEW(widget));
}

static void
vlx_volume_view_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->unmap(widget);
  configure_loop(VLX_VOLUME_VIEW(widget));
}

/* A view with a size request asks for no more than that. */
static void
measure_side(int request, int *minimum, int *natural)
{
  *natural = request > 0 ? request : VLX_VOLUME_VIEW_NATURAL_SIDE;
  *minimum = MIN(LEAST_SIDE, *natural);
}

static void
vlx_volume_view_get_preferred_width(GtkWidget *widget, int *minimum, int *natural)
{
  int request;

  gtk_widget_get_size_request(widget, &request, NULL);
  measure_side(request, minimum, natural);
}

static void
vlx_volume_view_get_preferred_height(GtkWidget *widget, int *minimum, int *natural)
{
  int request;

  gtk_widget_get_size_request(widget, NULL, &request);
  measure_side(request, minimum, natural);
}

static gboolean *
find_flag(VlxVolumeView *self, guint id)
{
  gboolean *flags[N_PROPS] = {
      [PROP_REFINE] = &self->refine,
      [PROP_CONTINUOUS_RENDERING] = &self->continuous_rendering,
      [PROP_SHOW_FPS] = &self->show_fps,
      [PROP_SHOW_ERRORS] = &self->show_errors,
      [PROP_ENABLE_MOUSE] = &self->input_settings.enable_mouse,
      [PROP_KEEP_UPRIGHT] = &self->input_settings.keep_upright,
      [PROP_CLICK_MOVES_CURSOR] = &self->input_settings.click_moves_cursor,
  };

  return flags[id];
}

static void
vlx_volume_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(object);

  if (id == PROP_SCENE)
    g_value_set_object(value, vlx_volume_view_get_scene(self));
  else if (id == PROP_OWN_CAMERA)
    g_object_get_property(G_OBJECT(self->viewport.renderer), "camera", value);
  else if (id == PROP_TOOL)
    g_value_set_enum(value, self->input_settings.tool);
  else if (id == PROP_BUSY)
    g_value_set_boolean(value, vlx_volume_view_get_busy(self));
  else if (id == PROP_CONVERGENCE)
    g_value_set_double(value, vlx_volume_status_get_convergence(self->status));
  else if (id == PROP_ERROR_MESSAGE)
    g_value_set_string(value, self->error != NULL ? self->error->message : NULL);
  else if (id < N_PROPS)
    g_value_set_boolean(value, *find_flag(self, id));
  else
    vlx_mirror_get(self->mirror, id, value);
}

static void
set_own_camera(VlxVolumeView *self, VlxCamera *camera)
{
  g_autoptr(VlxCamera) old = NULL;

  g_object_get(self->viewport.renderer, "camera", &old, NULL);
  if (camera == old)
    return;
  g_object_set(self->viewport.renderer, "camera", camera, NULL);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_OWN_CAMERA]);
}

static void
set_tool(VlxVolumeView *self, VlxTool tool)
{
  if (tool == self->input_settings.tool)
    return;
  self->input_settings.tool = tool;
  vlx_volume_input_configure(self->input, self->input_settings);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_TOOL]);
}

static void
vlx_volume_view_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(object);

  if (id == PROP_SCENE) {
    vlx_volume_view_set_scene(self, g_value_get_object(value));
  } else if (id == PROP_OWN_CAMERA) {
    set_own_camera(self, g_value_get_object(value));
  } else if (id == PROP_TOOL) {
    set_tool(self, g_value_get_enum(value));
  } else if (id >= N_PROPS) {
    vlx_mirror_set(self->mirror, id, value);
  } else if (*find_flag(self, id) != g_value_get_boolean(value)) {
    *find_flag(self, id) = g_value_get_boolean(value);
    vlx_volume_input_configure(self->input, self->input_settings);
    configure_loop(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_volume_view_destroy(GtkWidget *widget)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);

  self->is_destroyed = TRUE;
  vlx_frame_loop_stop(self->loop);
  vlx_volume_capturer_cancel_all(self->capturer);
  vlx_volume_painter_drop_picture(self->painter);
  vlx_volume_input_set_scene(self->input, NULL);
  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->destroy(widget);
}

static void
vlx_volume_view_finalize(GObject *object)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(object);

  g_clear_error(&self->error);
  vlx_volume_capturer_free(self->capturer);
  vlx_volume_status_free(self->status);
  vlx_volume_painter_free(self->painter);
  vlx_volume_input_free(self->input);
  vlx_model_watch_free(self->watch);
  vlx_frame_loop_free(self->loop);
  vlx_mirror_free(self->mirror);
  g_object_unref(self->viewport.renderer);
  G_OBJECT_CLASS(vlx_volume_view_parent_class)->finalize(object);
}

/* GtkBuilder names every object. It sets references to objects further down the file later, as
 * plain properties, so this call may be the only sign that it is at work. */
static void
buildable_set_name(GtkBuildable *buildable, const char *name)
{
  vlx_mirror_start_recording(VLX_VOLUME_VIEW(buildable)->mirror);
  parent_buildable->set_name(buildable, name);
}

static void
buildable_set_property(GtkBuildable *buildable, GtkBuilder *builder, const char *name,
                       const GValue *value)
{
  vlx_mirror_start_recording(VLX_VOLUME_VIEW(buildable)->mirror);
  parent_buildable->set_buildable_property(buildable, builder, name, value);
}

static void
buildable_parser_finished(GtkBuildable *buildable, GtkBuilder *builder)
{
  vlx_mirror_replay(VLX_VOLUME_VIEW(buildable)->mirror);
  parent_buildable->parser_finished(buildable, builder);
}

static void
buildable_init(GtkBuildableIface *iface)
{
  parent_buildable = g_type_interface_peek_parent(iface);
  iface->set_name = buildable_set_name;
  iface->set_buildable_property = buildable_set_property;
  iface->parser_finished = buildable_parser_finished;
}

/* This list is closed: a new setting belongs to the scene or the camera alone. Values from a .ui
 * file are applied in this order, so `camera` comes before the camera's properties, a flag such
 * as `target-set` after the values that turn it on, and a clear name after its older one. */
static void
install_mirrored(GObjectClass *klass)
{
  const VlxMirroredModel models[] = {
      {VLX_TYPE_SCENE, "primary secondary slices buffer labels transfer-function camera "
                       "mode blend-mode blend-mode-set alpha-test alpha-threshold "
                       "scale-x scale-y scale-z show-boundary-box boundary-box-color "
                       "background-color filter ray-samples step pre-integration smooth-labels "
                       "pixel-samples pixel-samples-set pixel-filter gradient-method "
                       "ambient-color diffuse-color specular-color shininess "
                       "light-azimuth light-elevation illumination "
                       "fog fog-color fog-start fog-end fog-density depth-shading "
                       "render-style cel-levels outline-color stereo eye-separation"},
      {VLX_TYPE_CAMERA, "azimuth elevation roll projection view-height zoom field-of-view "
                        "pan-x pan-y near-plane far-plane target-x target-y target-z target-set"},
      {VLX_TYPE_RENDERER, "backend device active-backend active-device fallback-reason detail"},
      {VLX_TYPE_FIGURE, VLX_MIRRORED_OF_FIGURE},
  };

  mirrored_props = vlx_mirror_install(klass, models, G_N_ELEMENTS(models));
}

static void
install_interaction(void)
{
  /**
   * VlxVolumeView:own-camera:
   *
   * A camera to use in place of the scene's, or %NULL. Views with cameras of their own show one
   * scene from different sides. The view's `azimuth`, `zoom` and so on are then this camera's.
   */
  props[PROP_OWN_CAMERA] =
      g_param_spec_object("own-camera", "Own camera", "A camera to use in place of the scene's",
                          VLX_TYPE_CAMERA, PROPERTY_FLAGS | G_PARAM_CONSTRUCT);
  /**
   * VlxVolumeView:keep-upright:
   *
   * Whether drags and the arrow keys turn the patient about their long axis and tilt them no
   * further than to a view from above or below, with no roll. Otherwise the scene tumbles freely.
   */
  props[PROP_KEEP_UPRIGHT] =
      g_param_spec_boolean("keep-upright", "Keep upright",
                           "Whether the patient stays upright in a drag", FALSE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:click-moves-cursor:
   *
   * Whether a click moves the scene's [property@Volumex.Scene:cursor] to what was picked, and with
   * it the scene's slice views.
   */
  props[PROP_CLICK_MOVES_CURSOR] = g_param_spec_boolean(
      "click-moves-cursor", "Click moves cursor",
      "Whether a click moves the scene's cursor to what was picked", FALSE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:tool:
   *
   * The measurement that the primary button makes, with its points on what is picked. A drag that
   * starts on the background still turns the scene.
   */
  props[PROP_TOOL] = vlx_pointer_tool_param_spec();
}

static void
install_properties(GObjectClass *klass)
{
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  /**
   * VlxVolumeView:scene:
   *
   * What is shown; several views may share one. The view then has that scene's properties, except
   * that those given to the constructor or in a .ui file are applied to it, whatever their order.
   * With %NULL the view has a scene of its own.
   */
  props[PROP_SCENE] = g_param_spec_object("scene", "Scene", "What is shown", VLX_TYPE_SCENE,
                                          PROPERTY_FLAGS | G_PARAM_CONSTRUCT);
  /**
   * VlxVolumeView:busy:
   *
   * Whether a newer or finer picture is still to come. A view that is not mapped renders nothing.
   */
  props[PROP_BUSY] = g_param_spec_boolean(
      "busy", "Busy", "Whether a newer or finer picture is still to come", FALSE, read_only);
  /**
   * VlxVolumeView:convergence:
   *
   * The share of the finished picture's rays or paths that have been cast: 0 while things move, and
   * 1 once that picture is shown. While paths are traced, a thin bar along the bottom shows it.
   */
  props[PROP_CONVERGENCE] =
      g_param_spec_double("convergence", "Convergence",
                          "How far the finished picture is, from 0 to 1", 0, 1, 0, read_only);
  /**
   * VlxVolumeView:error-message:
   *
   * The message of the last [signal@VolumeView::error], until it is dismissed or, for a frame that
   * failed, until one succeeds.
   */
  props[PROP_ERROR_MESSAGE] = g_param_spec_string("error-message", "Error message",
                                                  "The message of the last error", NULL, read_only);
  /**
   * VlxVolumeView:refine:
   *
   * Whether the view trades quality for speed while things move, and improves the picture at rest.
   * It then lowers the resolution of frames that would be too slow, and at rest casts up to 32 rays
   * for each pixel, or `pixel-samples` if that is more.
   *
   * With this off, every frame has the whole resolution and `pixel-samples` rays. A path-traced
   * scene is drawn with shadows while it moves, either way.
   */
  props[PROP_REFINE] =
      g_param_spec_boolean("refine", "Refine", "Whether to be coarser in motion and finer at rest",
                           TRUE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:continuous-rendering:
   *
   * Whether to render even when nothing changes, at up to 60 frames a second. The view then never
   * rests.
   */
  props[PROP_CONTINUOUS_RENDERING] =
      g_param_spec_boolean("continuous-rendering", "Continuous rendering",
                           "Whether to render even when nothing changes", FALSE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:enable-mouse:
   *
   * Whether the user may move the camera. A drag rotates, the wheel or a pinch zooms, and a middle
   * or Shift-drag pans; the arrow keys, + and − do the same, and Home resets the view.
   */
  props[PROP_ENABLE_MOUSE] =
      g_param_spec_boolean("enable-mouse", "Enable mouse",
                           "Whether pointer and keys move the camera", TRUE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:show-fps:
   *
   * Whether to show the frames a second of the latest movement.
   */
  props[PROP_SHOW_FPS] = g_param_spec_boolean(
      "show-fps", "Show frame rate", "Whether to show the frames a second", FALSE, PROPERTY_FLAGS);
  /**
   * VlxVolumeView:show-errors:
   *
   * Whether to show [property@VolumeView:error-message] inside the view, over the last good
   * picture. A click or Escape dismisses it.
   */
  props[PROP_SHOW_ERRORS] = g_param_spec_boolean(
      "show-errors", "Show errors", "Whether to show errors inside the view", TRUE, PROPERTY_FLAGS);
  install_interaction();
  g_object_class_install_properties(klass, N_PROPS, props);
  install_mirrored(klass);
}

static void
install_signals(void)
{
  /**
   * VlxVolumeView::error:
   * @self: the view
   * @error: what went wrong
   *
   * Emitted when a frame, an edit or a capture fails, and by [method@VolumeView.report_error]. The
   * view keeps the picture that it showed.
   */
  signals[SIGNAL_ERROR] = g_signal_new("error", VLX_TYPE_VOLUME_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                       NULL, NULL, G_TYPE_NONE, 1, G_TYPE_ERROR);
  /**
   * VlxVolumeView::picked:
   * @self: the view
   * @pick: what is seen there
   *
   * Emitted when the user clicks on something, or presses Enter with something in the centre. The
   * background emits nothing.
   */
  signals[SIGNAL_PICKED] = g_signal_new("picked", VLX_TYPE_VOLUME_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                        NULL, NULL, G_TYPE_NONE, 1, VLX_TYPE_PICK);
  /**
   * VlxVolumeView::rendered:
   * @self: the view
   * @picture: uint8 RGBA with no overlays, and smaller than the view while things move too slowly
   *
   * Emitted for each new picture, before it is painted.
   */
  signals[SIGNAL_RENDERED] = g_signal_new("rendered", VLX_TYPE_VOLUME_VIEW, G_SIGNAL_RUN_LAST, 0,
                                          NULL, NULL, NULL, G_TYPE_NONE, 1, VLX_TYPE_BUFFER);
}

static void
vlx_volume_view_class_init(VlxVolumeViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  object_class->get_property = vlx_volume_view_get_property;
  object_class->set_property = vlx_volume_view_set_property;
  object_class->finalize = vlx_volume_view_finalize;
  widget_class->destroy = vlx_volume_view_destroy;
  widget_class->draw = vlx_volume_view_draw;
  widget_class->size_allocate = vlx_volume_view_size_allocate;
  widget_class->map = vlx_volume_view_map;
  widget_class->unmap = vlx_volume_view_unmap;
  widget_class->get_preferred_width = vlx_volume_view_get_preferred_width;
  widget_class->get_preferred_height = vlx_volume_view_get_preferred_height;
  vlx_pointer_take_events(widget_class, vlx_volume_view_handle_event);
  gtk_widget_class_set_css_name(widget_class, "volumeview");
  install_properties(object_class);
  install_signals();
}

static void
vlx_volume_view_init(VlxVolumeView *self)
{
  static const VlxLoopHandlers loop_handlers = {on_frame, on_failed, on_status_changed, wants_rgba};
  static const VlxVolumeInputHandlers input_handlers = {on_picked, dismiss_error};
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxRenderer *renderer = g_object_new(VLX_TYPE_RENDERER, "scene", scene, "annotate", FALSE, NULL);

  self->viewport = (VlxVolumeViewport){GTK_WIDGET(self), renderer};
  self->mirror = vlx_mirror_new(GTK_WIDGET(self), mirrored_props);
  self->loop = vlx_frame_loop_new(renderer, &loop_handlers, self);
  self->watch = vlx_model_watch_new(&self->viewport, self->loop, self->mirror);
  self->input = vlx_volume_input_new(&self->viewport, &input_handlers);
  self->painter = vlx_volume_painter_new(&self->viewport);
  self->status = vlx_volume_status_new(&self->viewport);
  self->capturer = vlx_volume_capturer_new(&self->viewport, self->loop);

  self->refine = self->show_errors = self->input_settings.enable_mouse = self->owns_scene = TRUE;
  vlx_volume_input_configure(self->input, self->input_settings);
  configure_loop(self);
  adopt_scene(self, scene);
  /* This is where vlx_scene_file_attach() finds the settings. */
  g_object_set_data(G_OBJECT(self), "vlx-renderer", renderer);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(configure_loop), NULL);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Volume view"));
}

VlxVolumeViewport *
vlx_volume_view_get_viewport(VlxVolumeView *self)
{
  return &self->viewport;
}

VlxVolumeCapturer *
vlx_volume_view_get_capturer(VlxVolumeView *self)
{
  return self->capturer;
}

gboolean
vlx_volume_view_propagate(VlxVolumeView *self, GError *failure, GError **error)
{
  if (failure == NULL)
    return TRUE;
  vlx_volume_view_report_error(self, failure);
  g_propagate_error(error, failure);
  return FALSE;
}

/**
 * vlx_volume_view_new:
 *
 * Makes a view with an empty scene of its own.
 *
 * Returns: the view
 */
GtkWidget *
vlx_volume_view_new(void)
{
  return g_object_new(VLX_TYPE_VOLUME_VIEW, NULL);
}

/**
 * vlx_volume_view_get_scene:
 * @self: a view
 *
 * Gets [property@VolumeView:scene].
 *
 * Returns: (transfer none): the scene
 */
VlxScene *
vlx_volume_view_get_scene(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), NULL);
  return vlx_renderer_get_scene(self->viewport.renderer);
}

/**
 * vlx_volume_view_set_scene:
 * @self: a view
 * @scene: (nullable): the scene, or %NULL for one of the view's own
 *
 * Sets [property@VolumeView:scene].
 */
void
vlx_volume_view_set_scene(VlxVolumeView *self, VlxScene *scene)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));
  g_return_if_fail(scene == NULL || VLX_IS_SCENE(scene));

  if (scene == vlx_volume_view_get_scene(self) || (scene == NULL && self->owns_scene))
    return;
  g_autoptr(VlxScene) next = scene != NULL ? g_object_ref(scene) : vlx_scene_new();
  self->owns_scene = scene == NULL;
  adopt_scene(self, next);
}

/**
 * vlx_volume_view_get_busy:
 * @self: a view
 *
 * Gets [property@VolumeView:busy].
 *
 * Returns: %TRUE if a newer or finer picture is still to come
 */
gboolean
vlx_volume_view_get_busy(VlxVolumeView *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME_VIEW(self), FALSE);
  return vlx_frame_loop_is_busy(self->loop);
}

/**
 * vlx_volume_view_report_error:
 * @self: a view
 * @error: (nullable): what went wrong, or %NULL to dismiss the last error
 *
 * Shows an error as the view does its own, and emits [signal@VolumeView::error]. A reader's `error`
 * signal can be connected to it, swapped. A cancellation is no error, and is ignored.
 */
void
vlx_volume_view_report_error(VlxVolumeView *self, const GError *error)
{
  g_return_if_fail(VLX_IS_VOLUME_VIEW(self));

  if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    set_error(self, error, FALSE);
}
