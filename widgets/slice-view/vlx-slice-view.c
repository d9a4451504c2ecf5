/**
 * VlxSliceView:
 *
 * A widget that shows a slice of a [class@Volumex.Scene], and lets the user scroll through it, set
 * its window, pan, zoom, and move and turn the cursor. Views that share a scene, or a
 * [class@Volumex.Cursor], are linked.
 *
 * The settings of a [class@Volumex.SliceRenderer] are properties of the view too, as are
 * `show-color-bar`, `show-scale-bar`, `show-orientation`, `title` and `text-scale` of a
 * [class@Volumex.Figure]. In a view `follow-cursor` is off at first, and `show-cursor`,
 * `show-orientation` and `show-scale-bar` are on.
 *
 * Slices are drawn off the main thread and painted with cairo. While nothing changes the view uses
 * no CPU.
 *
 * ## CSS nodes
 *
 * It has a single node, `sliceview`, whose background shows through a transparent
 * [property@Volumex.Scene:background-color].
 */
#include "slice-view/vlx-slice-view-private.h"

#include "slice-view/vlx-slice-input-private.h"
#include "slice-view/vlx-slice-painter-private.h"
#include "slice-view/vlx-slice-readout-private.h"
#include "tools/vlx-pointer-tool-private.h"
#include "view/vlx-mirror-private.h"
#include "view/vlx-pointer-private.h"
#include "view/vlx-view-private.h"

#include <glib/gi18n-lib.h>

#define LEAST_SIDE 32
#define READ_ONLY (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)
#define READ_WRITE (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

/* The view holds its properties and signals, and joins its parts, which do the work. They all stay
 * until it is finalized, so that every call is still safe on a destroyed view. */
struct _VlxSliceView {
  GtkDrawingArea parent_instance;

  VlxSliceRenderer *renderer;
  VlxSliceViewport *viewport;
  VlxMirror *mirror;
  VlxSliceLoop *loop;
  VlxSliceInput *input;
  VlxSlicePainter *painter;

  VlxSliceInputSettings input_settings;
  gboolean show_readout;
  char *readout, *window_text, *error_message;
};

enum {
  PROP_VOLUME = 1,
  PROP_TOOL,
  PROP_SHOW_READOUT,
  PROP_ENABLE_MOUSE,
  PROP_READOUT,
  PROP_BUSY,
  PROP_ERROR_MESSAGE,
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

/* Where a view differs from a renderer and a figure that nobody has set. */
static const struct {
  const char *name;
  gboolean value;
} own_defaults[] = {
    {"follow-cursor", FALSE},
    {"show-cursor", TRUE},
    {"show-orientation", TRUE},
    {"show-scale-bar", TRUE},
};

G_DEFINE_FINAL_TYPE(VlxSliceView, vlx_slice_view, GTK_TYPE_DRAWING_AREA)

static void
update_readout(VlxSliceView *self)
{
  double place[3];

  vlx_slice_input_get_place(self->input, place);

  g_autofree char *text = vlx_slice_viewport_has_image(self->viewport)
                              ? vlx_slice_describe_place(self->viewport, place)
                              : g_strdup("");
  if (g_str_equal(text, self->readout))
    return;
  g_free(self->readout);
  self->readout = g_steal_pointer(&text);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_READOUT]);
}

/* An automatic window is slow to find, so it is asked for only once the renderer has found it. */
static void
update_window_text(VlxSliceView *self)
{
  VlxVolume *volume = vlx_slice_viewport_find_windowed_volume(self->viewport);

  if (volume != NULL && vlx_view_get_number(volume, "window") == 0 &&
      !vlx_slice_loop_is_current(self->loop))
    return;
  g_free(self->window_text);
  self->window_text = volume != NULL ? vlx_slice_describe_window(volume) : NULL;
}

static void
set_error(VlxSliceView *self, const GError *error)
{
  const char *message = error != NULL ? error->message : NULL;

  if (g_strcmp0(message, self->error_message) == 0)
    return;
  g_free(self->error_message);
  self->error_message = g_strdup(message);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_ERROR_MESSAGE]);
  if (error != NULL)
    g_signal_emit(self, signals[SIGNAL_ERROR], 0, error);
}

static VlxSliceOverlays
gather_overlays(VlxSliceView *self)
{
  VlxSliceOverlays overlays = {
      .error_message = self->error_message,
      .readout = self->show_readout ? self->readout : NULL,
      .window_text = self->window_text,
      .shows_focus = vlx_slice_input_shows_focus(self->input),
  };

  overlays.n_handles =
      vlx_slice_input_list_handles(self->input, overlays.handles, &overlays.hovered_handle);
  return overlays;
}

static void
on_prepare(GtkWidget *widget)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  vlx_slice_viewport_follow_cursor(self->viewport, vlx_slice_painter_has_picture(self->painter));
  update_window_text(self);
  update_readout(self);
}

static void
on_rendered(GtkWidget *widget, const VlxSlicePicture *picture, const GError *error)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  gtk_widget_queue_draw(widget);
  if (error == NULL)
    vlx_slice_painter_set_picture(self->painter, picture);
  if (picture != NULL)
    g_signal_emit(self, signals[SIGNAL_RENDERED], 0, picture->buffer);
  set_error(self, error);
  update_window_text(self);
  update_readout(self);
}

static void
on_picture_kept(GtkWidget *widget)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  const VlxSliceOverlays overlays = gather_overlays(self);

  vlx_slice_painter_queue_draw(self->painter, &overlays);
}

static void
on_busy_changed(GtkWidget *self)
{
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_BUSY]);
}

static void
on_picked(GtkWidget *self, VlxPick *pick)
{
  g_signal_emit(self, signals[SIGNAL_PICKED], 0, pick);
}

static void
invalidate(GtkWidget *widget)
{
  vlx_slice_loop_invalidate(VLX_SLICE_VIEW(widget)->loop);
}

static void
follow_scene(VlxSliceView *self)
{
  vlx_slice_input_set_scene(self->input, vlx_slice_view_get_scene(self));
}

static void
vlx_slice_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  if (id == PROP_VOLUME)
    g_value_set_object(value, vlx_slice_viewport_get_volume(self->viewport));
  else if (id == PROP_TOOL)
    g_value_set_enum(value, self->input_settings.tool);
  else if (id == PROP_SHOW_READOUT)
    g_value_set_boolean(value, self->show_readout);
  else if (id == PROP_ENABLE_MOUSE)
    g_value_set_boolean(value, self->input_settings.enable_mouse);
  else if (id == PROP_READOUT)
    g_value_set_string(value, self->readout);
  else if (id == PROP_BUSY)
    g_value_set_boolean(value, vlx_slice_view_get_busy(self));
  else if (id == PROP_ERROR_MESSAGE)
    g_value_set_string(value, self->error_message);
  else
    vlx_mirror_get(self->mirror, id, value);
}

/* Returns whether the value is a new one. */
static gboolean
store(VlxSliceView *self, guint id, const GValue *value)
{
  if (id == PROP_VOLUME)
    return vlx_slice_viewport_set_volume(self->viewport, g_value_get_object(value));
  if (id == PROP_TOOL) {
    VlxTool was = self->input_settings.tool;
    self->input_settings.tool = g_value_get_enum(value);
    return was != self->input_settings.tool;
  }

  gboolean *flag =
      id == PROP_SHOW_READOUT ? &self->show_readout : &self->input_settings.enable_mouse;
  gboolean was = *flag;
  *flag = g_value_get_boolean(value);
  return was != *flag;
}

static void
vlx_slice_view_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  if (id >= N_PROPS) {
    vlx_mirror_set(self->mirror, id, value);
  } else if (store(self, id, value)) {
    vlx_slice_input_configure(self->input, self->input_settings);
    vlx_slice_loop_invalidate(self->loop);
    g_object_notify_by_pspec(object, pspec);
  }
}

static gboolean
vlx_slice_view_handle_event(GtkWidget *widget, GdkEvent *event)
{
  g_autoptr(VlxSliceView) self = g_object_ref(VLX_SLICE_VIEW(widget));

  return vlx_slice_input_handle_event(self->input, event);
}

static gboolean
vlx_slice_view_draw(GtkWidget *widget, cairo_t *cr)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  const VlxSliceOverlays overlays = gather_overlays(self);

  vlx_slice_painter_draw(self->painter, cr, &overlays);
  return GDK_EVENT_PROPAGATE;
}

static void
vlx_slice_view_size_allocate(GtkWidget *widget, GtkAllocation *allocation)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);
  gboolean is_resized = allocation->width != gtk_widget_get_allocated_width(widget) ||
                        allocation->height != gtk_widget_get_allocated_height(widget);

  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->size_allocate(widget, allocation);
  if (!is_resized)
    return;
  /* Something else is now under the pointer, as when a double click makes the view large. */
  vlx_slice_input_cancel_drag(self->input);
  vlx_slice_painter_drop_backdrop(self->painter);
  invalidate(widget);
}

static void
vlx_slice_view_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->map(widget);
  invalidate(widget);
}

static void
vlx_slice_view_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->unmap(widget);
  vlx_slice_loop_stop(VLX_SLICE_VIEW(widget)->loop, FALSE);
}

static void
vlx_slice_view_get_preferred_size(GtkWidget *widget, int *minimum, int *natural)
{
  *minimum = LEAST_SIDE;
  *natural = VLX_SLICE_VIEW_NATURAL_SIDE;
}

static void
vlx_slice_view_destroy(GtkWidget *widget)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  vlx_slice_loop_stop(self->loop, TRUE);
  vlx_slice_painter_set_picture(self->painter, NULL);
  vlx_slice_input_set_scene(self->input, NULL);
  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->destroy(widget);
}

static void
vlx_slice_view_finalize(GObject *object)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  vlx_slice_painter_free(self->painter);
  vlx_slice_input_free(self->input);
  vlx_slice_loop_free(self->loop);
  vlx_mirror_free(self->mirror);
  vlx_slice_viewport_free(self->viewport);
  g_object_unref(self->renderer);
  g_free(self->readout);
  g_free(self->window_text);
  g_free(self->error_message);
  G_OBJECT_CLASS(vlx_slice_view_parent_class)->finalize(object);
}

static void
install_mirrored(GObjectClass *klass)
{
  const VlxMirroredModel models[] = {
      {VLX_TYPE_SLICE_RENDERER, "scene cursor curve detail plane convention "
                                "view-height zoom pan-x pan-y roll follow-cursor curve-angle "
                                "thickness slab-mode label-style label-opacity outline-width "
                                "show-shapes show-cursor"},
      {VLX_TYPE_FIGURE, VLX_MIRRORED_OF_FIGURE},
  };

  mirrored_props = vlx_mirror_install(klass, models, G_N_ELEMENTS(models));
  for (gsize i = 0; i < G_N_ELEMENTS(own_defaults); i++)
    G_PARAM_SPEC_BOOLEAN(g_object_class_find_property(klass, own_defaults[i].name))->default_value =
        own_defaults[i].value;
}

static void
install_properties(GObjectClass *klass)
{
  /**
   * VlxSliceView:volume:
   *
   * The volume whose window the user's drags set. With %NULL, or one that the view does not show,
   * it is the first that it does.
   */
  props[PROP_VOLUME] = g_param_spec_object("volume", "Volume", "The volume whose window drags set",
                                           VLX_TYPE_VOLUME, READ_WRITE);
  /**
   * VlxSliceView:tool:
   *
   * The kind of measurement that the pointer makes. Those that are there can always be dragged.
   */
  props[PROP_TOOL] = vlx_pointer_tool_param_spec();
  /**
   * VlxSliceView:show-readout:
   *
   * Whether to show the plane's name, the window and [property@SliceView:readout] in the corners.
   */
  props[PROP_SHOW_READOUT] = g_param_spec_boolean(
      "show-readout", "Show readout", "Whether to show the position, the values and the window",
      TRUE, READ_WRITE);
  /**
   * VlxSliceView:enable-mouse:
   *
   * Whether the pointer and the keys move the slice and the cursor, and set the window.
   */
  props[PROP_ENABLE_MOUSE] = g_param_spec_boolean(
      "enable-mouse", "Enable mouse", "Whether pointer and keys move the slice", TRUE, READ_WRITE);
  /**
   * VlxSliceView:readout:
   *
   * Lines of text for people about the place under the pointer, or else the cursor's: the label
   * there, each visible volume's value, and the position.
   */
  props[PROP_READOUT] = g_param_spec_string(
      "readout", "Readout", "The label, the values and the position", "", READ_ONLY);
  /**
   * VlxSliceView:busy:
   *
   * Whether a newer picture is still to come. A view that is not mapped renders nothing.
   */
  props[PROP_BUSY] = g_param_spec_boolean(
      "busy", "Busy", "Whether a newer picture is still to come", FALSE, READ_ONLY);
  /**
   * VlxSliceView:error-message:
   *
   * Why the last slice could not be drawn, until one can.
   */
  props[PROP_ERROR_MESSAGE] = g_param_spec_string(
      "error-message", "Error message", "Why the last slice could not be drawn", NULL, READ_ONLY);
  g_object_class_install_properties(klass, N_PROPS, props);
  install_mirrored(klass);
}

static guint
install_signal(const char *name, GType argument)
{
  return g_signal_new(name, VLX_TYPE_SLICE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                      G_TYPE_NONE, 1, argument);
}

static void
vlx_slice_view_class_init(VlxSliceViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  object_class->get_property = vlx_slice_view_get_property;
  object_class->set_property = vlx_slice_view_set_property;
  object_class->finalize = vlx_slice_view_finalize;
  widget_class->destroy = vlx_slice_view_destroy;
  widget_class->draw = vlx_slice_view_draw;
  widget_class->size_allocate = vlx_slice_view_size_allocate;
  widget_class->map = vlx_slice_view_map;
  widget_class->unmap = vlx_slice_view_unmap;
  widget_class->get_preferred_width = vlx_slice_view_get_preferred_size;
  widget_class->get_preferred_height = vlx_slice_view_get_preferred_size;
  vlx_pointer_take_events(widget_class, vlx_slice_view_handle_event);
  gtk_widget_class_set_css_name(widget_class, "sliceview");
  install_properties(object_class);

  /**
   * VlxSliceView::error:
   * @self: the view
   * @error: what went wrong
   *
   * Emitted when a slice cannot be drawn. The view keeps the picture that it showed.
   */
  signals[SIGNAL_ERROR] = install_signal("error", G_TYPE_ERROR);
  /**
   * VlxSliceView::picked:
   * @self: the view
   * @pick: what is there
   *
   * Emitted when the user has clicked in a volume or dragged the cursor there, or presses Enter
   * with the cursor in one. The background emits nothing.
   */
  signals[SIGNAL_PICKED] = install_signal("picked", VLX_TYPE_PICK);
  /**
   * VlxSliceView::rendered:
   * @self: the view
   * @picture: uint8 RGBA with no annotations, and smaller than the view while a thick slab moves
   *
   * Emitted for each new picture, before it is painted.
   */
  signals[SIGNAL_RENDERED] = install_signal("rendered", VLX_TYPE_BUFFER);
}

static void
vlx_slice_view_init(VlxSliceView *self)
{
  static const VlxSliceLoopHandlers loop_handlers = {on_prepare, on_rendered, on_picture_kept,
                                                     on_busy_changed};
  static const VlxSliceInputHandlers input_handlers = {on_picked, invalidate};

  self->renderer = g_object_new(VLX_TYPE_SLICE_RENDERER, "annotate", FALSE, NULL);
  self->viewport = vlx_slice_viewport_new(GTK_WIDGET(self), self->renderer);
  self->mirror = vlx_mirror_new(GTK_WIDGET(self), mirrored_props);
  vlx_mirror_follow(self->mirror, self->renderer);
  vlx_mirror_follow(self->mirror, vlx_slice_renderer_get_figure(self->renderer));
  for (gsize i = 0; i < G_N_ELEMENTS(own_defaults); i++)
    g_object_set(self, own_defaults[i].name, own_defaults[i].value, NULL);
  self->painter = vlx_slice_painter_new(self->viewport);
  self->loop = vlx_slice_loop_new(self->viewport, &loop_handlers);
  self->input = vlx_slice_input_new(self->viewport, &input_handlers);

  self->show_readout = self->input_settings.enable_mouse = TRUE;
  self->readout = g_strdup("");
  vlx_slice_input_configure(self->input, self->input_settings);
  follow_scene(self);
  /* This is where vlx_scene_file_attach() finds the settings. */
  g_object_set_data(G_OBJECT(self), "vlx-renderer", self->renderer);
  g_signal_connect_object(self->renderer, "notify::scene", G_CALLBACK(follow_scene), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(invalidate), NULL);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Slice view"));
}

VlxSliceRenderer *
vlx_slice_view_get_renderer(VlxSliceView *self)
{
  return self->renderer;
}

/**
 * vlx_slice_view_new:
 *
 * Makes an axial view with an empty scene of its own.
 *
 * Returns: the view
 */
GtkWidget *
vlx_slice_view_new(void)
{
  return g_object_new(VLX_TYPE_SLICE_VIEW, NULL);
}

/**
 * vlx_slice_view_get_scene:
 * @self: a slice view
 *
 * Gets the scene that it shows.
 *
 * Returns: (transfer none): the scene
 */
VlxScene *
vlx_slice_view_get_scene(VlxSliceView *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);
  return vlx_slice_renderer_get_scene(self->renderer);
}

/**
 * vlx_slice_view_set_scene:
 * @self: a slice view
 * @scene: (nullable): what to show, or %NULL for a new, empty scene
 *
 * Sets the scene that it shows.
 */
void
vlx_slice_view_set_scene(VlxSliceView *self, VlxScene *scene)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  vlx_slice_renderer_set_scene(self->renderer, scene);
}

/**
 * vlx_slice_view_get_cursor:
 * @self: a slice view
 *
 * Gets [property@SliceView:cursor].
 *
 * Returns: (transfer none) (nullable): the view's own cursor, or %NULL if it uses the scene's
 */
VlxCursor *
vlx_slice_view_get_cursor(VlxSliceView *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);
  return vlx_slice_renderer_get_cursor(self->renderer);
}

/**
 * vlx_slice_view_set_cursor:
 * @self: a slice view
 * @cursor: (nullable): a cursor of its own, or %NULL for the scene's
 *
 * Links the view to the others that have this cursor, whatever their scenes.
 */
void
vlx_slice_view_set_cursor(VlxSliceView *self, VlxCursor *cursor)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  vlx_slice_renderer_set_cursor(self->renderer, cursor);
}

/**
 * vlx_slice_view_get_busy:
 * @self: a slice view
 *
 * Gets [property@SliceView:busy].
 *
 * Returns: %TRUE if a newer picture is still to come
 */
gboolean
vlx_slice_view_get_busy(VlxSliceView *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), FALSE);
  return vlx_slice_loop_is_busy(self->loop);
}

/**
 * vlx_slice_view_step:
 * @self: a slice view
 * @slices: how many slices to go: toward superior, anterior or the patient's right, or back
 *
 * Does what the wheel does. See [method@Volumex.SliceRenderer.step].
 */
void
vlx_slice_view_step(VlxSliceView *self, int slices)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  vlx_slice_renderer_step(self->renderer, slices);
}

/**
 * vlx_slice_view_reset_view:
 * @self: a slice view
 *
 * Undoes zooming and panning. The cursor and the windows stay as they are.
 */
void
vlx_slice_view_reset_view(VlxSliceView *self)
{
  g_return_if_fail(VLX_IS_SLICE_VIEW(self));
  vlx_slice_viewport_reset(self->viewport);
}

/**
 * vlx_slice_view_pick:
 * @self: a slice view
 * @x: a place in the widget's coordinates, as events give them
 * @y: the place
 *
 * Finds the point of the slice at a place, with the values and labels there.
 *
 * Returns: (transfer full) (nullable): what is there, or %NULL outside all the visible volumes
 */
VlxPick *
vlx_slice_view_pick(VlxSliceView *self, double x, double y)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);
  return vlx_slice_viewport_pick(self->viewport, x, y);
}

/**
 * vlx_slice_view_project:
 * @self: a slice view
 * @x: a point, in world mm
 * @y: the point
 * @z: the point
 * @widget_x: (out): where it is, in the widget's coordinates
 * @widget_y: (out): where it is
 * @depth: (out) (optional): the mm that it lies behind the slice's plane
 *
 * Finds where the view shows a point, as [method@Volumex.SliceRenderer.project] does.
 *
 * Returns: %TRUE if the point lies in the slice: within half of the slab, or of the slices' spacing
 */
gboolean
vlx_slice_view_project(VlxSliceView *self, double x, double y, double z, double *widget_x,
                       double *widget_y, double *depth)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), FALSE);
  return vlx_slice_viewport_project(self->viewport, (double[]){x, y, z}, widget_x, widget_y, depth);
}
