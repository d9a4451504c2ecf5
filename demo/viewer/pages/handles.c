#include "pages/handles.h"

#include "pages/shape-layout.h"

#include <math.h>

#define REACH 13.0      /* pixels from a handle's centre */
#define ARROW 70.0      /* pixels from the position to the handle that turns */
#define MESH_REACH 70.0 /* pixels from the position to the handle that sizes a mesh */
#define SLACK 3.0       /* pixels that a press may slip before it is a drag */
#define WHEEL_STEP 8.0  /* pixels' worth of depth */

typedef enum {
  HANDLE_MOVE,
  HANDLE_SIZE,
  HANDLE_TURN,
  HANDLE_NONE
} Handle;

struct ViewerHandles {
  VlxVolumeView *view;
  GObject *shape;
  Handle held, hovered;
  double grip[2]; /* from the pointer to the held handle, in pixels */
  double press[2];
  gboolean is_dragging;
  double first_scale; /* of a mesh, when its size handle was taken */
};

/* A mesh may have any size, so its handle rests at one distance, and scales it as it is pulled. */
static double
reach_of(ViewerHandles *self, const Layout *layout)
{
  if (layout->kind == VLX_CLIP_SHAPE_MESH)
    return MESH_REACH * layout->pixel *
           (self->held == HANDLE_SIZE ? layout->scale / self->first_scale : 1);
  return layout->kind == VLX_CLIP_SHAPE_BOX
             ? (layout->size[0] + layout->size[1] + layout->size[2]) / 6
             : layout->radius;
}

/* In the picture; the column is NaN if the shape has no such handle. */
static Vector
place_of(ViewerHandles *self, const Layout *layout, Handle handle)
{
  gboolean has_size = layout->kind != VLX_CLIP_SHAPE_PLANE && !VLX_IS_MARKER(self->shape);
  gboolean has_up = layout->kind != VLX_CLIP_SHAPE_SPHERE && !VLX_IS_MARKER(self->shape);

  if (handle == HANDLE_SIZE && has_size)
    return viewer_layout_project(
        layout, viewer_vector_along(layout->position, layout->right, reach_of(self, layout)));
  if (handle == HANDLE_TURN && has_up)
    return viewer_layout_project(
        layout, viewer_vector_along(layout->position, layout->axes[2], ARROW * layout->pixel));
  return handle == HANDLE_MOVE ? viewer_layout_project(layout, layout->position) : (Vector){NAN};
}

static Handle
handle_at(ViewerHandles *self, double x, double y)
{
  Handle nearest = HANDLE_NONE;
  double least = REACH;

  if (self->shape == NULL)
    return HANDLE_NONE;

  Layout layout = viewer_lay_out(self->view, self->shape);
  for (Handle handle = 0; handle < HANDLE_NONE; handle++) {
    Vector place = place_of(self, &layout, handle);
    /* Where they cover each other, the first wins. */
    if (hypot(place.x - x, place.y - y) < least - 1) {
      least = hypot(place.x - x, place.y - y);
      nearest = handle;
    }
  }
  return nearest;
}

static void
draw_handle(cairo_t *cr, Handle handle, Vector place, gboolean is_lit)
{
  if (!(fabs(place.x) < 1e5 && fabs(place.y) < 1e5))
    return;
  if (handle == HANDLE_SIZE)
    cairo_rectangle(cr, place.x - 6, place.y - 6, 12, 12);
  else
    cairo_arc(cr, place.x, place.y, handle == HANDLE_MOVE ? 9 : 6, 0, 2 * G_PI);
  if (is_lit)
    cairo_set_source_rgb(cr, 1, 0.78, 0.25);
  else
    cairo_set_source_rgb(cr, 0.21, 0.52, 0.89);
  cairo_fill_preserve(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_set_line_width(cr, 2);
  cairo_stroke(cr);
}

static gboolean
on_draw(ViewerHandles *self, cairo_t *cr)
{
  if (self->shape == NULL)
    return GDK_EVENT_PROPAGATE;

  Layout layout = viewer_lay_out(self->view, self->shape);
  cairo_save(cr);
  cairo_new_path(cr);
  viewer_layout_trace_outline(cr, &layout);
  if (!isnan(place_of(self, &layout, HANDLE_TURN).x)) {
    cairo_new_sub_path(cr);
    viewer_layout_line_to(cr, &layout, 0, 0, 0);
    viewer_layout_line_to(cr, &layout, 0, 0, ARROW * layout.pixel);
  }
  cairo_set_source_rgba(cr, 0.55, 0.76, 1, 0.8);
  cairo_set_line_width(cr, 1.25);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke(cr);
  for (int handle = HANDLE_TURN; handle >= 0; handle--)
    draw_handle(cr, handle, place_of(self, &layout, handle), (Handle)handle == self->hovered);
  cairo_restore(cr);
  return GDK_EVENT_PROPAGATE;
}

static void
resize(ViewerHandles *self, const Layout *layout, double reach)
{
  const char *names[] = {"size-x", "size-y", "size-z"};
  double now = reach_of(self, layout);

  if (layout->kind == VLX_CLIP_SHAPE_MESH)
    viewer_set_number(self->shape, "scale", layout->scale * reach / now);
  else if (layout->kind != VLX_CLIP_SHAPE_BOX)
    viewer_set_number(self->shape, "radius", reach);
  for (int i = 0; i < 3 && layout->kind == VLX_CLIP_SHAPE_BOX; i++)
    viewer_set_number(self->shape, names[i], now > 0 ? layout->size[i] * reach / now : 2 * reach);
}

/* The handle rides on a ball about the position, and stays on the half that it is on. */
static void
turn(ViewerHandles *self, const Layout *layout, double x, double y)
{
  Vector centre = place_of(self, layout, HANDLE_MOVE), tip = place_of(self, layout, HANDLE_TURN);
  double out = hypot(x - centre.x, y - centre.y);
  double rise = layout->pixel * sqrt(fmax(ARROW * ARROW - out * out, 0));
  Vector up = viewer_vector_along(
      viewer_layout_unproject(layout, x, y, centre.z + (tip.z > centre.z + 1e-6 ? rise : -rise)),
      layout->position, -1);
  double length = viewer_vector_length(up);

  if (length > 0)
    g_object_set(self->shape, "up-x", up.x / length, "up-y", up.y / length, "up-z", up.z / length,
                 NULL);
}

static gboolean
on_press(ViewerHandles *self, GdkEventButton *event)
{
  if (event->button != GDK_BUTTON_PRIMARY)
    return GDK_EVENT_PROPAGATE;

  Handle handle = handle_at(self, event->x, event->y);
  self->held = HANDLE_NONE;
  if (handle == HANDLE_NONE)
    return GDK_EVENT_PROPAGATE;

  Layout layout = viewer_lay_out(self->view, self->shape);
  Vector place = place_of(self, &layout, handle);
  self->held = handle;
  self->is_dragging = FALSE;
  self->first_scale = layout.scale;
  self->press[0] = event->x;
  self->press[1] = event->y;
  self->grip[0] = place.x - event->x;
  self->grip[1] = place.y - event->y;
  return GDK_EVENT_STOP;
}

static gboolean
on_motion(ViewerHandles *self, GdkEventMotion *event)
{
  if (self->held == HANDLE_NONE || (event->state & GDK_BUTTON1_MASK) == 0) {
    Handle hovered = handle_at(self, event->x, event->y);
    if (hovered != self->hovered)
      gtk_widget_queue_draw(GTK_WIDGET(self->view));
    self->hovered = hovered;
    return GDK_EVENT_PROPAGATE;
  }
  self->is_dragging |= hypot(event->x - self->press[0], event->y - self->press[1]) > SLACK;
  if (!self->is_dragging)
    return GDK_EVENT_STOP;

  Layout layout = viewer_lay_out(self->view, self->shape);
  Vector centre = viewer_layout_project(&layout, layout.position);
  double x = event->x + self->grip[0], y = event->y + self->grip[1];
  if (self->held == HANDLE_MOVE)
    viewer_move_shape(self->shape, viewer_layout_unproject(&layout, x, y, centre.z));
  else if (self->held == HANDLE_SIZE)
    resize(self, &layout, fmax(hypot(x - centre.x, y - centre.y), REACH) * layout.pixel);
  else
    turn(self, &layout, x, y);
  return GDK_EVENT_STOP;
}

static gboolean
on_release(ViewerHandles *self, GdkEventButton *event)
{
  if (event->button == GDK_BUTTON_PRIMARY)
    self->held = HANDLE_NONE;
  if (self->shape != NULL)
    gtk_widget_queue_draw(GTK_WIDGET(self->view));
  return GDK_EVENT_PROPAGATE;
}

static gboolean
on_scroll(ViewerHandles *self, GdkEventScroll *event)
{
  double steps = event->direction == GDK_SCROLL_SMOOTH
                     ? -event->delta_y
                     : (event->direction == GDK_SCROLL_UP) - (event->direction == GDK_SCROLL_DOWN);

  if (handle_at(self, event->x, event->y) != HANDLE_MOVE)
    return GDK_EVENT_PROPAGATE;

  Layout layout = viewer_lay_out(self->view, self->shape);
  Vector centre = viewer_layout_project(&layout, layout.position);
  viewer_move_shape(self->shape,
                    viewer_layout_unproject(&layout, centre.x, centre.y,
                                            centre.z + steps * WHEEL_STEP * layout.pixel));
  return GDK_EVENT_STOP;
}

ViewerHandles *
viewer_handles_new(VlxVolumeView *view)
{
  ViewerHandles *self = g_new(ViewerHandles, 1);

  *self = (ViewerHandles){g_object_ref(view), NULL, HANDLE_NONE, HANDLE_NONE};
  gtk_widget_add_events(GTK_WIDGET(view), GDK_POINTER_MOTION_MASK);
  g_signal_connect_data(view, "draw", G_CALLBACK(on_draw), self, NULL,
                        G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_swapped(view, "button-press-event", G_CALLBACK(on_press), self);
  g_signal_connect_swapped(view, "motion-notify-event", G_CALLBACK(on_motion), self);
  g_signal_connect_swapped(view, "button-release-event", G_CALLBACK(on_release), self);
  g_signal_connect_swapped(view, "scroll-event", G_CALLBACK(on_scroll), self);
  return self;
}

void
viewer_handles_free(ViewerHandles *self)
{
  g_signal_handlers_disconnect_by_data(self->view, self);
  g_clear_object(&self->shape);
  g_object_unref(self->view);
  g_free(self);
}

void
viewer_handles_set_shape(ViewerHandles *self, GObject *shape)
{
  g_set_object(&self->shape, shape);
  self->held = self->hovered = HANDLE_NONE;
  gtk_widget_queue_draw(GTK_WIDGET(self->view));
}
