#include "tf-gradient/vlx-color-bar-private.h"

#include <math.h>

#define BAR_HEIGHT 22
#define MARKER_HEIGHT 17
#define MARKER_REACH 7 /* to each side of its tip */
#define MARGIN 9
#define NONE G_MAXUINT

typedef struct {
  double x;
  double rgb[3];
} Stop;

struct _VlxColorBar {
  GtkDrawingArea parent_instance;
  VlxTFEditor *editor;
  GArray *stops;
  guint selected;
  double low, high; /* at the ends of the bar, in the draft's domain */
  VlxDomain domain;
  double grip; /* in pixels, from the tip of the marker that is being dragged */
  GtkWidget *dialog;
};

G_DEFINE_FINAL_TYPE(VlxColorBar, vlx_color_bar, GTK_TYPE_DRAWING_AREA)

#define STOP(self, index) (&g_array_index((self)->stops, Stop, index))

GdkRectangle
vlx_color_bar_area(VlxColorBar *self)
{
  int width = gtk_widget_get_allocated_width(GTK_WIDGET(self));
  return (GdkRectangle){MARGIN, 1, MAX(width - 2 * MARGIN, 1), BAR_HEIGHT};
}

/* A stop beyond the bar is shown at its end. */
static double
pixel_of(VlxColorBar *self, double x)
{
  GdkRectangle area = vlx_color_bar_area(self);
  return area.x + area.width * CLAMP((x - self->low) / (self->high - self->low), 0, 1);
}

static double
value_at(VlxColorBar *self, double pixel)
{
  GdkRectangle area = vlx_color_bar_area(self);
  return self->low + (self->high - self->low) * CLAMP((pixel - area.x) / area.width, 0, 1);
}

/* There is a stop wherever any of the three curves has a point, and two at a step. */
static void
read_stops(VlxColorBar *self, const VlxDraft *draft)
{
  guint next[3] = {0};

  g_array_set_size(self->stops, 0);
  for (;;) {
    Stop stop = {INFINITY};
    for (int c = 0; c < 3; c++)
      if (next[c] < draft->curves[c]->len)
        stop.x = fmin(stop.x, vlx_knot(draft->curves[c], next[c])->x);
    if (isinf(stop.x))
      return;
    for (int c = 0; c < 3; c++)
      stop.rgb[c] =
          next[c] < draft->curves[c]->len && vlx_knot(draft->curves[c], next[c])->x == stop.x
              ? vlx_knot(draft->curves[c], next[c]++)->y
              : vlx_draft_evaluate(draft, c, stop.x);
    g_array_append_val(self->stops, stop);
  }
}

/* Last: see vlx_tf_editor_commit(). */
static void
commit(VlxColorBar *self)
{
  VlxDraft *draft = vlx_tf_editor_draft(self->editor);

  for (int c = 0; c < 3; c++) {
    g_array_set_size(draft->curves[c], self->stops->len);
    for (guint i = 0; i < self->stops->len; i++)
      *vlx_knot(draft->curves[c], i) = (VlxKnot){STOP(self, i)->x, STOP(self, i)->rgb[c]};
  }
  vlx_tf_editor_commit(self->editor, VLX_COLOR_CHANNELS);
}

static void
select_stop(VlxColorBar *self, guint index)
{
  double scale, offset;

  self->selected = index < self->stops->len ? index : NONE;
  vlx_tf_editor_units(self->editor, &scale, &offset);
  g_autofree char *text =
      self->selected == NONE
          ? g_strdup(_("No stop is selected"))
          : g_strdup_printf(_("Stop %u of %u, at %.5g"), index + 1, self->stops->len,
                            STOP(self, index)->x * scale + offset);
  atk_object_set_description(gtk_widget_get_accessible(GTK_WIDGET(self)), text);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void
vlx_color_bar_refresh(VlxColorBar *self, VlxTFEditor *editor, gboolean foreign)
{
  const VlxDraft *draft = vlx_tf_editor_draft(editor);
  double low, high;

  self->editor = editor;
  read_stops(self, draft);

  /* The bar holds still while its own stops move, but never loses sight of one. */
  vlx_tf_editor_extent(editor, &low, &high);
  gboolean anew = foreign || draft->domain != self->domain;
  self->low = anew ? low : fmin(self->low, low);
  self->high = anew ? high : fmax(self->high, high);
  self->domain = draft->domain;
  select_stop(self, self->selected);
}

static void
add_stop(VlxColorBar *self, double x)
{
  GdkRGBA color = vlx_draft_color(vlx_tf_editor_draft(self->editor), x);
  guint index = 0;

  while (index < self->stops->len && STOP(self, index)->x <= x)
    index++;
  g_array_insert_vals(self->stops, index, &(Stop){x, {color.red, color.green, color.blue}}, 1);
  self->selected = index;
  commit(self);
}

static void
move_stop(VlxColorBar *self, double x)
{
  Stop stop = *STOP(self, self->selected);
  guint index = self->selected;

  stop.x = CLAMP(x, self->low, self->high);
  g_array_remove_index(self->stops, index);
  while (index > 0 && STOP(self, index - 1)->x > stop.x)
    index--;
  while (index < self->stops->len && STOP(self, index)->x < stop.x)
    index++;
  g_array_insert_val(self->stops, index, stop);
  self->selected = index;
  commit(self);
}

static void
remove_stop(VlxColorBar *self)
{
  if (self->stops->len == 1) {
    gtk_widget_error_bell(GTK_WIDGET(self));
    return;
  }
  g_array_remove_index(self->stops, self->selected);
  self->selected = MIN(self->selected, self->stops->len - 1);
  commit(self);
}

static void
dialog_answered(GtkDialog *dialog, int response, VlxColorBar *self)
{
  GdkRGBA color;

  gtk_color_chooser_get_rgba(GTK_COLOR_CHOOSER(dialog), &color);
  gtk_widget_destroy(GTK_WIDGET(dialog));
  if (response != GTK_RESPONSE_OK || self->selected == NONE)
    return;
  *STOP(self, self->selected) =
      (Stop){STOP(self, self->selected)->x, {color.red, color.green, color.blue}};
  commit(self);
}

static void
pick_color(VlxColorBar *self)
{
  GtkWidget *toplevel = gtk_widget_get_toplevel(GTK_WIDGET(self));
  const double *rgb = STOP(self, self->selected)->rgb;

  if (self->dialog == NULL) {
    self->dialog = gtk_color_chooser_dialog_new(
        _("Stop Colour"), GTK_IS_WINDOW(toplevel) ? GTK_WINDOW(toplevel) : NULL);
    g_object_set(self->dialog, "modal", TRUE, "use-alpha", FALSE, NULL);
    g_signal_connect(self->dialog, "response", G_CALLBACK(dialog_answered), self);
    g_signal_connect(self->dialog, "destroy", G_CALLBACK(gtk_widget_destroyed), &self->dialog);
  }
  gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(self->dialog),
                             &(GdkRGBA){rgb[0], rgb[1], rgb[2], 1});
  gtk_window_present(GTK_WINDOW(self->dialog));
}

/* The selected one wins a tie, since it is drawn on top. */
static guint
stop_near(VlxColorBar *self, double pixel)
{
  double least = MARKER_REACH + 1;
  guint found = NONE;

  for (guint i = 0; i < self->stops->len; i++) {
    double distance = fabs(pixel_of(self, STOP(self, i)->x) - pixel) - (i == self->selected);
    if (distance < least) {
      least = distance;
      found = i;
    }
  }
  return found;
}

static gboolean
vlx_color_bar_button_press_event(GtkWidget *widget, GdkEventButton *event)
{
  VlxColorBar *self = VLX_COLOR_BAR(widget);
  gboolean dragging = vlx_tf_editor_in_gesture(self->editor);

  if (event->type == GDK_2BUTTON_PRESS && event->button == GDK_BUTTON_PRIMARY &&
      self->selected != NONE) {
    pick_color(self);
    vlx_tf_editor_end_gesture(self->editor);
    return GDK_EVENT_STOP;
  }
  if (event->type != GDK_BUTTON_PRESS || dragging)
    return GDK_EVENT_STOP;

  guint found = stop_near(self, event->x);
  gtk_widget_grab_focus(widget);
  select_stop(self, found);
  if (gdk_event_triggers_context_menu((GdkEvent *)event) && found != NONE) {
    pick_color(self);
  } else if (event->button == GDK_BUTTON_PRIMARY) {
    self->grip = found != NONE ? event->x - pixel_of(self, STOP(self, found)->x) : 0;
    vlx_tf_editor_begin_gesture(self->editor);
    if (found == NONE)
      add_stop(self, value_at(self, event->x));
  }
  return GDK_EVENT_STOP;
}

static gboolean
vlx_color_bar_motion_notify_event(GtkWidget *widget, GdkEventMotion *event)
{
  VlxColorBar *self = VLX_COLOR_BAR(widget);

  if (!vlx_tf_editor_in_gesture(self->editor) || self->selected == NONE)
    vlx_editor_set_cursor(widget, stop_near(self, event->x) != NONE ? "ew-resize" : "copy");
  else if (event->state & GDK_BUTTON1_MASK)
    move_stop(self, value_at(self, event->x - self->grip));
  else
    vlx_tf_editor_end_gesture(self->editor); /* the release went elsewhere */
  return GDK_EVENT_STOP;
}

static gboolean
vlx_color_bar_button_release_event(GtkWidget *widget, GdkEventButton *event)
{
  if (event->button == GDK_BUTTON_PRIMARY)
    vlx_tf_editor_end_gesture(VLX_COLOR_BAR(widget)->editor);
  return GDK_EVENT_STOP;
}

/* Halfway to the next stop, or to the one before the last. */
static double
room_for_stop(VlxColorBar *self)
{
  if (self->selected == NONE)
    return (self->low + self->high) / 2;

  double x = STOP(self, self->selected)->x;
  if (self->stops->len == 1)
    return x > (self->low + self->high) / 2 ? self->low : self->high;
  return x / 2 +
         STOP(self, self->selected + 1 < self->stops->len ? self->selected + 1 : self->selected - 1)
                 ->x /
             2;
}

static gboolean
vlx_color_bar_key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  VlxColorBar *self = VLX_COLOR_BAR(widget);
  guint key = vlx_editor_key(event), at = self->selected, last = self->stops->len - 1;
  double step = (self->high - self->low) * (event->state & GDK_CONTROL_MASK ? 0.001 : 0.01);

  if (key == GDK_KEY_Escape && vlx_tf_editor_in_gesture(self->editor))
    vlx_tf_editor_cancel_gesture(self->editor);
  else if (key == GDK_KEY_Insert)
    add_stop(self, room_for_stop(self));
  else if (key == GDK_KEY_Home || key == GDK_KEY_Page_Up)
    select_stop(self, key == GDK_KEY_Home || at == NONE ? 0 : MAX(at, 1) - 1);
  else if (key == GDK_KEY_End || key == GDK_KEY_Page_Down)
    select_stop(self, key == GDK_KEY_End ? last : MIN(at + 1, last));
  else if (at != NONE && (key == GDK_KEY_Left || key == GDK_KEY_Right))
    move_stop(self, STOP(self, at)->x + (key == GDK_KEY_Left ? -step : step));
  else if (at != NONE && key == GDK_KEY_Delete)
    remove_stop(self);
  else if (at != NONE && key == GDK_KEY_Return)
    pick_color(self);
  else
    return GDK_EVENT_PROPAGATE;
  return GDK_EVENT_STOP;
}

static gboolean
vlx_color_bar_focus_in_event(GtkWidget *widget, GdkEventFocus *event)
{
  VlxColorBar *self = VLX_COLOR_BAR(widget);

  select_stop(self, self->selected == NONE ? 0 : self->selected);
  return GDK_EVENT_PROPAGATE;
}

static void
draw_marker(VlxColorBar *self, cairo_t *cr, guint index, gboolean selected)
{
  GtkWidget *widget = GTK_WIDGET(self);
  const Stop *stop = STOP(self, index);
  double x = floor(pixel_of(self, stop->x)) + 0.5, top = BAR_HEIGHT + 2.5;
  double side = MARKER_REACH - 1, bottom = top + MARKER_HEIGHT - 1;
  GdkRGBA edge = selected ? vlx_editor_named_color(widget, "theme_selected_bg_color", "#3584e4")
                          : vlx_editor_ink(widget, 0.55);
  GdkRGBA paper = vlx_editor_named_color(widget, "theme_base_color", "white");

  cairo_move_to(cr, x, top);
  cairo_line_to(cr, x + side, top + 5);
  cairo_arc(cr, x + side - 2, bottom - 2, 2, 0, G_PI_2);
  cairo_arc(cr, x - side + 2, bottom - 2, 2, G_PI_2, G_PI);
  cairo_line_to(cr, x - side, top + 5);
  cairo_close_path(cr);
  gdk_cairo_set_source_rgba(cr, selected ? &edge : &paper);
  cairo_fill_preserve(cr);
  gdk_cairo_set_source_rgba(cr, &edge);
  cairo_set_line_width(cr, selected ? 2 : 1);
  cairo_stroke(cr);

  vlx_rounded_box(cr, x - side + 1.5, top + 5.5, 2 * side - 3, bottom - top - 7, 1.5);
  cairo_set_source_rgb(cr, stop->rgb[0], stop->rgb[1], stop->rgb[2]);
  cairo_fill(cr);
}

static gboolean
vlx_color_bar_draw(GtkWidget *widget, cairo_t *cr)
{
  VlxColorBar *self = VLX_COLOR_BAR(widget);
  GdkRectangle area = vlx_color_bar_area(self);
  GdkRGBA edge = vlx_editor_ink(widget, 0.3);
  double drawn = -INFINITY;

  vlx_rounded_box(cr, area.x - 0.5, area.y + 0.5, area.width + 1, area.height - 1, 4);
  vlx_draft_set_source(vlx_tf_editor_draft(self->editor), cr, &area, self->low, self->high);
  cairo_fill_preserve(cr);
  gdk_cairo_set_source_rgba(cr, &edge);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);

  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  for (guint i = 0; i < self->stops->len; i++)
    if (pixel_of(self, STOP(self, i)->x) >= drawn + 3) {
      drawn = pixel_of(self, STOP(self, i)->x);
      draw_marker(self, cr, i, FALSE);
    }
  if (self->selected != NONE && (gtk_widget_is_focus(widget) || self->dialog != NULL))
    draw_marker(self, cr, self->selected, TRUE);
  return GDK_EVENT_PROPAGATE;
}

static void
vlx_color_bar_destroy(GtkWidget *widget)
{
  g_clear_pointer(&VLX_COLOR_BAR(widget)->dialog, gtk_widget_destroy);
  GTK_WIDGET_CLASS(vlx_color_bar_parent_class)->destroy(widget);
}

static void
vlx_color_bar_finalize(GObject *object)
{
  g_array_unref(VLX_COLOR_BAR(object)->stops);
  G_OBJECT_CLASS(vlx_color_bar_parent_class)->finalize(object);
}

static void
vlx_color_bar_class_init(VlxColorBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = vlx_color_bar_finalize;
  widget_class->destroy = vlx_color_bar_destroy;
  widget_class->draw = vlx_color_bar_draw;
  widget_class->button_press_event = vlx_color_bar_button_press_event;
  widget_class->button_release_event = vlx_color_bar_button_release_event;
  widget_class->motion_notify_event = vlx_color_bar_motion_notify_event;
  widget_class->key_press_event = vlx_color_bar_key_press_event;
  widget_class->focus_in_event = vlx_color_bar_focus_in_event;
  gtk_widget_class_set_css_name(widget_class, "colorbar");
}

static void
vlx_color_bar_init(VlxColorBar *self)
{
  GtkWidget *widget = GTK_WIDGET(self);

  self->stops = g_array_new(FALSE, FALSE, sizeof(Stop));
  self->selected = NONE;
  gtk_widget_set_can_focus(widget, TRUE);
  gtk_widget_set_size_request(widget, 120, BAR_HEIGHT + MARKER_HEIGHT + 4);
  gtk_widget_add_events(widget,
                        GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK | GDK_POINTER_MOTION_MASK);
}
