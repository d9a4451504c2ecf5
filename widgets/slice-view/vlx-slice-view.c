/**
 * VlxSliceView:
 *
 * Shows a slice of a [class@Volumex.Scene], and lets the user scroll through it, set its window,
 * pan, zoom, and move and turn the cursor. Views that share a scene, or a [class@Volumex.Cursor],
 * are linked.
 *
 * The properties of its [class@Volumex.SliceRenderer] are properties of the view too, as are
 * `show-color-bar`, `show-scale-bar`, `show-orientation`, `title` and `text-scale` of that one's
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

#include "vlx-mirror-private.h"

#include <glib/gi18n-lib.h>

#define LEAST_SIDE 32
#define NATURAL_SIDE 320
#define READ_ONLY (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)
#define READ_WRITE (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

enum {
  PROP_VOLUME = 1,
  PROP_TOOL,
  PROP_SHOW_READOUT,
  PROP_ENABLE_MOUSE,
  PROP_READOUT,
  PROP_BUSY,
  PROP_ERROR_MESSAGE,
  N_PROPS,
  PROP_MIRRORED = N_PROPS /* and on; each is handled by its name */
};

static GParamSpec *props[N_PROPS];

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

static GObject *
source_of(VlxSliceView *self, const char *name)
{
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(self->renderer), name) != NULL)
    return G_OBJECT(self->renderer);
  return G_OBJECT(vlx_slice_renderer_get_figure(self->renderer));
}

static void
pass_on(VlxSliceView *self, GParamSpec *original)
{
  GParamSpec *own = g_object_class_find_property(G_OBJECT_GET_CLASS(self), original->name);

  if (self->tool != NULL && g_str_equal(original->name, "scene"))
    vlx_pointer_tool_set_scene(self->tool, vlx_slice_view_get_scene(self));
  if (own != NULL)
    g_object_notify_by_pspec(G_OBJECT(self), own);
}

static gboolean *
flag_field(VlxSliceView *self, guint id)
{
  return id == PROP_SHOW_READOUT ? &self->show_readout : &self->enable_mouse;
}

static void
vlx_slice_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  if (id == PROP_VOLUME)
    g_value_set_object(value, self->volume);
  else if (id == PROP_TOOL)
    g_value_set_enum(value, vlx_pointer_tool_get_tool(self->tool));
  else if (id == PROP_READOUT)
    g_value_set_string(value, self->readout);
  else if (id == PROP_BUSY)
    g_value_set_boolean(value, self->frames.busy);
  else if (id == PROP_ERROR_MESSAGE)
    g_value_set_string(value, self->error_message);
  else if (id < N_PROPS)
    g_value_set_boolean(value, *flag_field(self, id));
  else
    g_object_get_property(source_of(self, pspec->name), pspec->name, value);
}

/* Returns whether the value is a new one. */
static gboolean
store(VlxSliceView *self, guint id, const GValue *value)
{
  if (id == PROP_VOLUME)
    return g_set_object(&self->volume, g_value_get_object(value));
  if (id == PROP_TOOL)
    return vlx_pointer_tool_set_tool(self->tool, g_value_get_enum(value));

  gboolean was = *flag_field(self, id);
  *flag_field(self, id) = g_value_get_boolean(value);
  return was != *flag_field(self, id);
}

static void
vlx_slice_view_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  if (id >= PROP_MIRRORED) {
    g_object_set_property(source_of(self, pspec->name), pspec->name, value);
  } else if (store(self, id, value)) {
    vlx_slices_update_pointer_shape(self);
    vlx_slices_invalidate(self);
    g_object_notify_by_pspec(object, pspec);
  }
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
  self->pointer.button = 0;
  vlx_slices_drop_backdrop(self);
  vlx_slices_invalidate(self);
}

static void
vlx_slice_view_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->map(widget);
  vlx_slices_update_pointer_shape(VLX_SLICE_VIEW(widget));
  vlx_slices_invalidate(VLX_SLICE_VIEW(widget));
}

static void
vlx_slice_view_unmap(GtkWidget *widget)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->unmap(widget);
  self->pointer.button = 0;
  self->pointer.is_inside = FALSE;
  self->pointer.shape = NULL;
  vlx_slices_stop_frames(self);
}

static void
vlx_slice_view_get_preferred_size(GtkWidget *widget, int *minimum, int *natural)
{
  *minimum = LEAST_SIDE;
  *natural = NATURAL_SIDE;
}

/* The renderer stays to the end, so that every call is still safe on a destroyed view. */
static void
vlx_slice_view_destroy(GtkWidget *widget)
{
  VlxSliceView *self = VLX_SLICE_VIEW(widget);

  self->is_destroyed = TRUE;
  vlx_slices_stop_frames(self);
  vlx_slices_drop_picture(self);
  g_clear_object(&self->pointer.pinch);
  vlx_pointer_tool_set_scene(self->tool, NULL);
  GTK_WIDGET_CLASS(vlx_slice_view_parent_class)->destroy(widget);
}

static void
vlx_slice_view_finalize(GObject *object)
{
  VlxSliceView *self = VLX_SLICE_VIEW(object);

  vlx_pointer_tool_free(self->tool);
  g_object_unref(self->renderer);
  g_clear_object(&self->volume);
  g_free(self->readout);
  g_free(self->window_text);
  g_free(self->error_message);
  G_OBJECT_CLASS(vlx_slice_view_parent_class)->finalize(object);
}

static void
mirror(GObjectClass *klass, GParamSpec *original)
{
  GParamSpec *copy = vlx_mirror_param_spec(original);

  for (gsize i = 0; i < G_N_ELEMENTS(own_defaults); i++)
    if (g_str_equal(own_defaults[i].name, copy->name))
      G_PARAM_SPEC_BOOLEAN(copy)->default_value = own_defaults[i].value;
  g_object_class_install_property(klass, PROP_MIRRORED, copy);
}

static void
install_mirrored(GObjectClass *klass)
{
  static const char *const left_out[] = {"annotate", "figure", "pixel-scale", NULL};
  static const char *const of_figure[] = {VLX_MIRRORED_OF_FIGURE};
  GObjectClass *figure_class = g_type_class_ref(VLX_TYPE_FIGURE);
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(g_type_class_ref(VLX_TYPE_SLICE_RENDERER), &count);

  for (guint i = 0; i < count; i++)
    if (!g_strv_contains(left_out, pspecs[i]->name))
      mirror(klass, pspecs[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(of_figure); i++)
    mirror(klass, g_object_class_find_property(figure_class, of_figure[i]));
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

static void
install_signal(const char *name, GType argument)
{
  g_signal_new(name, VLX_TYPE_SLICE_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               argument);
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
  widget_class->draw = vlx_slices_draw;
  widget_class->size_allocate = vlx_slice_view_size_allocate;
  widget_class->map = vlx_slice_view_map;
  widget_class->unmap = vlx_slice_view_unmap;
  widget_class->get_preferred_width = vlx_slice_view_get_preferred_size;
  widget_class->get_preferred_height = vlx_slice_view_get_preferred_size;
  vlx_slices_input_install(widget_class);
  gtk_widget_class_set_css_name(widget_class, "sliceview");
  install_properties(object_class);

  /**
   * VlxSliceView::error:
   * @self: the view
   * @error: what went wrong
   *
   * Emitted when a slice cannot be drawn. The view keeps the picture that it showed.
   */
  install_signal("error", G_TYPE_ERROR);
  /**
   * VlxSliceView::picked:
   * @self: the view
   * @pick: what is there
   *
   * Emitted when the user has clicked in a volume or dragged the cursor there, or presses Enter
   * with the cursor in one. The background emits nothing.
   */
  install_signal("picked", VLX_TYPE_PICK);
  /**
   * VlxSliceView::rendered:
   * @self: the view
   * @picture: uint8 RGBA with no annotations, and smaller than the view while a thick slab moves
   *
   * Emitted for each new picture, before it is painted.
   */
  install_signal("rendered", VLX_TYPE_BUFFER);
}

static void
vlx_slice_view_init(VlxSliceView *self)
{
  self->renderer = g_object_new(VLX_TYPE_SLICE_RENDERER, "annotate", FALSE, NULL);
  /* This is where vlx_scene_file_attach() finds the settings. */
  g_object_set_data(G_OBJECT(self), "vlx-renderer", self->renderer);
  self->show_readout = self->enable_mouse = TRUE;
  self->readout = g_strdup("");
  for (gsize i = 0; i < G_N_ELEMENTS(own_defaults); i++)
    g_object_set(source_of(self, own_defaults[i].name), own_defaults[i].name, own_defaults[i].value,
                 NULL);
  vlx_slices_input_init(self);

  g_signal_connect_object(self->renderer, "notify", G_CALLBACK(pass_on), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(vlx_slice_renderer_get_figure(self->renderer), "notify",
                          G_CALLBACK(pass_on), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->renderer, "changed", G_CALLBACK(vlx_slices_on_renderer_changed),
                          self, G_CONNECT_SWAPPED);
  g_signal_connect_object(vlx_slice_renderer_get_detail(self->renderer), "arrived",
                          G_CALLBACK(vlx_slices_on_voxels_arrived), self, G_CONNECT_SWAPPED);
  g_signal_connect(self, "style-updated", G_CALLBACK(vlx_slices_drop_backdrop), NULL);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(vlx_slices_invalidate), NULL);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Slice view"));
}

/* A view that has not been laid out yet takes the size that it would ask for. */
void
vlx_slices_get_size(VlxSliceView *self, int *width, int *height)
{
  *width = gtk_widget_get_allocated_width(GTK_WIDGET(self));
  *height = gtk_widget_get_allocated_height(GTK_WIDGET(self));
  if (*width <= 1 && *height <= 1)
    *width = *height = NATURAL_SIDE;
}

void
vlx_slices_set_error(VlxSliceView *self, const GError *error)
{
  const char *message = error != NULL ? error->message : NULL;

  if (g_strcmp0(message, self->error_message) == 0)
    return;
  g_free(self->error_message);
  self->error_message = g_strdup(message);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_ERROR_MESSAGE]);
  if (error != NULL)
    g_signal_emit_by_name(self, "error", error);
}

VlxSlicePlane
vlx_slices_get_plane(VlxSliceView *self)
{
  VlxSlicePlane plane;
  g_object_get(self->renderer, "plane", &plane, NULL);
  return plane;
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
 * Gets the cursor that the slice passes through: the view's own, or else the scene's.
 *
 * Returns: (transfer none): the cursor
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
 * vlx_slice_view_get_renderer:
 * @self: a slice view
 *
 * Gets what draws the view's slices. Given the view's allocated size, its
 * [method@Volumex.SliceRenderer.project] says where a point is in the widget.
 *
 * Returns: (transfer none): the renderer
 */
VlxSliceRenderer *
vlx_slice_view_get_renderer(VlxSliceView *self)
{
  g_return_val_if_fail(VLX_IS_SLICE_VIEW(self), NULL);
  return self->renderer;
}
