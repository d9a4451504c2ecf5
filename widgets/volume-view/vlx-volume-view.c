/**
 * VlxVolumeView:
 *
 * Shows a [class@Volumex.Scene], and lets the user turn, zoom, pan and pick it.
 *
 * Every property of the scene and of its [class@Volumex.Camera] is a property of the view too,
 * with colours as [struct@Gdk.RGBA]; so are `backend`, `device`, their `active-` forms,
 * `fallback-reason` and `detail` of its [class@Volumex.Renderer], and `show-color-bar`,
 * `show-scale-bar`,
 * `show-orientation`, `title` and `text-scale` of its [class@Volumex.Figure].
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

#include <glib/gi18n-lib.h>

#define LEAST_SIDE 16
#define NATURAL_SIDE 400
#define PROPERTY_FLAGS (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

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

G_DEFINE_FINAL_TYPE_WITH_CODE(VlxVolumeView, vlx_volume_view, GTK_TYPE_DRAWING_AREA,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_BUILDABLE,
                                                    vlx_view_mirror_buildable_init))

static void
configure_loop(VlxVolumeView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  int scale = gtk_widget_get_scale_factor(widget);
  int shown = gtk_widget_get_mapped(widget) ? scale : 0;

  if (self->loop == NULL)
    return;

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

  if (!vlx_view_picture_set(&self->shown, frame, &error)) {
    on_failed(self, error);
    return;
  }
  if (frame->moving) {
    memmove(self->frame_times + 1, self->frame_times, sizeof self->frame_times - sizeof(gint64));
    self->frame_times[0] = g_get_monotonic_time();
  }
  gtk_widget_queue_draw(GTK_WIDGET(self));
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
  if (convergence != self->convergence) {
    if (vlx_frame_loop_traces_paths(vlx_volume_view_get_scene(self)))
      gtk_widget_queue_draw_area(owner, 0,
                                 gtk_widget_get_allocated_height(owner) - VLX_VIEW_BAR_HEIGHT,
                                 gtk_widget_get_allocated_width(owner), VLX_VIEW_BAR_HEIGHT);
    g_object_notify_by_pspec(owner, props[PROP_CONVERGENCE]);
  }
  if (busy != self->told_busy)
    g_object_notify_by_pspec(owner, props[PROP_BUSY]);
  self->convergence = convergence;
  self->told_busy = busy;
  g_object_thaw_notify(owner);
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
  vlx_view_update_tool(VLX_VOLUME_VIEW(widget));
  configure_loop(VLX_VOLUME_VIEW(widget));
}

static void
vlx_volume_view_unmap(GtkWidget *widget)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);

  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->unmap(widget);
  self->pointer.button = 0;
  configure_loop(self);
}

static void
get_natural_size(GtkWidget *widget, int *width, int *height)
{
  gtk_widget_get_size_request(widget, width, height);
  *width = *width > 0 ? *width : NATURAL_SIDE;
  *height = *height > 0 ? *height : NATURAL_SIDE;
}

static void
vlx_volume_view_get_preferred_width(GtkWidget *widget, int *minimum, int *natural)
{
  int height;
  get_natural_size(widget, natural, &height);
  *minimum = MIN(LEAST_SIDE, *natural);
}

static void
vlx_volume_view_get_preferred_height(GtkWidget *widget, int *minimum, int *natural)
{
  int width;
  get_natural_size(widget, &width, natural);
  *minimum = MIN(LEAST_SIDE, *natural);
}

/* A view that has not been laid out yet takes the size that it would ask for. */
void
vlx_view_get_size(VlxVolumeView *self, int *width, int *height)
{
  *width = gtk_widget_get_allocated_width(GTK_WIDGET(self));
  *height = gtk_widget_get_allocated_height(GTK_WIDGET(self));
  if (*width <= 1 && *height <= 1)
    get_natural_size(GTK_WIDGET(self), width, height);
}

static gboolean *
flag_field(VlxVolumeView *self, guint id)
{
  gboolean *fields[] = {
      &self->refine,      &self->continuous_rendering, &self->enable_mouse,      &self->show_fps,
      &self->show_errors, &self->keep_upright,         &self->click_moves_cursor};
  return fields[id - PROP_REFINE];
}

static void
vlx_volume_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(object);

  if (id == PROP_SCENE)
    g_value_set_object(value, vlx_volume_view_get_scene(self));
  else if (id == PROP_OWN_CAMERA)
    g_object_get_property(G_OBJECT(self->renderer), "camera", value);
  else if (id == PROP_TOOL)
    g_value_set_enum(value, vlx_pointer_tool_get_tool(self->pointer.tool));
  else if (id == PROP_BUSY)
    g_value_set_boolean(value, vlx_volume_view_get_busy(self));
  else if (id == PROP_CONVERGENCE)
    g_value_set_double(value, self->convergence);
  else if (id == PROP_ERROR_MESSAGE)
    g_value_set_string(value, self->error != NULL ? self->error->message : NULL);
  else if (id < N_PROPS)
    g_value_set_boolean(value, *flag_field(self, id));
  else
    vlx_view_mirror_get(self, id, value);
}

static void
set_own_camera(VlxVolumeView *self, VlxCamera *camera)
{
  g_autoptr(VlxCamera) old = NULL;

  g_object_get(self->renderer, "camera", &old, NULL);
  if (camera == old)
    return;
  g_object_set(self->renderer, "camera", camera, NULL);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_OWN_CAMERA]);
}

static void
set_tool(VlxVolumeView *self, VlxTool tool)
{
  if (!vlx_pointer_tool_set_tool(self->pointer.tool, tool))
    return;
  vlx_view_update_tool(self);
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
    vlx_view_mirror_set(self, id, value);
  } else if (*flag_field(self, id) != g_value_get_boolean(value)) {
    *flag_field(self, id) = g_value_get_boolean(value);
    configure_loop(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    g_object_notify_by_pspec(object, pspec);
  }
}

/* The scene stays to the end, so that every call is still safe on a destroyed view. */
static void
vlx_volume_view_destroy(GtkWidget *widget)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(widget);

  g_clear_pointer(&self->loop, vlx_frame_loop_free);
  g_cancellable_cancel(self->destroyed);
  vlx_view_picture_clear(&self->shown);
  vlx_pointer_tool_set_scene(self->pointer.tool, NULL);
  g_clear_pointer(&self->built, g_hash_table_unref);
  g_clear_object(&self->pointer.pinch);
  GTK_WIDGET_CLASS(vlx_volume_view_parent_class)->destroy(widget);
}

static void
vlx_volume_view_finalize(GObject *object)
{
  VlxVolumeView *self = VLX_VOLUME_VIEW(object);

  g_clear_error(&self->error);
  vlx_pointer_tool_free(self->pointer.tool);
  g_object_unref(self->destroyed);
  g_object_unref(self->camera);
  g_object_unref(self->renderer);
  G_OBJECT_CLASS(vlx_volume_view_parent_class)->finalize(object);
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
   * Whether to lower the resolution while things move too slowly, and add rays when they rest, up
   * to 32 a pixel or the scene's `pixel-samples`. Without it, each frame is just what the scene
   * says, except that a path-traced scene is still drawn with shadows while it moves.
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
  vlx_view_mirror_install(klass);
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
  widget_class->draw = vlx_view_draw;
  widget_class->size_allocate = vlx_volume_view_size_allocate;
  widget_class->map = vlx_volume_view_map;
  widget_class->unmap = vlx_volume_view_unmap;
  widget_class->get_preferred_width = vlx_volume_view_get_preferred_width;
  widget_class->get_preferred_height = vlx_volume_view_get_preferred_height;
  vlx_view_input_install(widget_class);
  gtk_widget_class_set_css_name(widget_class, "volumeview");
  install_properties(object_class);
  install_signals();
}

static void
vlx_volume_view_init(VlxVolumeView *self)
{
  static const VlxLoopHandlers handlers = {on_frame, on_failed, on_status_changed, wants_rgba};
  g_autoptr(VlxScene) scene = vlx_scene_new();

  self->refine = self->enable_mouse = self->show_errors = self->owns_scene = TRUE;
  self->pointer.tool = vlx_view_tool_new(self);
  self->destroyed = g_cancellable_new();
  self->renderer = g_object_new(VLX_TYPE_RENDERER, "scene", scene, "annotate", FALSE, NULL);
  /* This is where vlx_scene_file_attach() finds the settings. */
  g_object_set_data(G_OBJECT(self), "vlx-renderer", self->renderer);
  self->loop = vlx_frame_loop_new(self->renderer, &handlers, self);
  vlx_view_adopt_scene(self, NULL, scene);
  vlx_view_follow_renderer(self);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(configure_loop), NULL);
  vlx_view_input_init(self);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Volume view"));
}

void
vlx_view_emit_picked(VlxVolumeView *self, VlxPick *pick)
{
  g_signal_emit(self, signals[SIGNAL_PICKED], 0, pick);
}

gboolean
vlx_view_propagate(VlxVolumeView *self, GError *failure, GError **error)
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
  return vlx_renderer_get_scene(self->renderer);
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

  g_autoptr(VlxScene) old = g_object_ref(vlx_volume_view_get_scene(self));
  if (scene == old || (scene == NULL && self->owns_scene))
    return;
  g_autoptr(VlxScene) next = scene != NULL ? g_object_ref(scene) : vlx_scene_new();
  self->owns_scene = scene == NULL;
  vlx_view_adopt_scene(self, old, next);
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
  return self->loop != NULL && vlx_frame_loop_is_busy(self->loop);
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
