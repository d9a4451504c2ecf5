#include "parts/framing.h"

#include "volumes/guess.h"

#include <math.h>

struct ViewerFraming {
  ViewerParts *parts;
  guint idle;
  GCancellable *work;
  gboolean is_done;
  double aspect; /* of the view */
};

void
viewer_framing_stop(ViewerFraming *self)
{
  g_clear_handle_id(&self->idle, g_source_remove);
  g_cancellable_cancel(self->work);
  g_clear_object(&self->work);
  self->is_done = FALSE;
}

/* The fit moves the camera too, and so has been stopped by now. A failure shows in the view. */
static void
on_fitted(GObject *scene, GAsyncResult *result, gpointer data)
{
  ViewerFraming *self = data;
  G_GNUC_UNUSED g_autoptr(GtkWindow) held = self->parts->window;
  g_autoptr(GError) error = NULL;
  gboolean is_done = vlx_scene_fit_camera_finish(VLX_SCENE(scene), result, &error);

  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  viewer_framing_stop(self);
  self->is_done = is_done;
}

static void
start_fitting(gpointer data)
{
  ViewerFraming *self = data;
  GtkWidget *view = GTK_WIDGET(self->parts->view);

  self->idle = 0;
  self->work = g_cancellable_new();
  g_object_ref(self->parts->window);
  vlx_scene_fit_camera_async(self->parts->scene, NULL, gtk_widget_get_allocated_width(view),
                             gtk_widget_get_allocated_height(view), VLX_FIT_VIEW, self->work,
                             on_fitted, self);
}

/* From an idle, when a scan that is being opened has its labels and its look. */
static void
fit_soon(ViewerFraming *self)
{
  viewer_framing_stop(self);
  self->idle = g_timeout_add_once(0, start_fitting, self);
}

gboolean
viewer_framing_is_busy(ViewerFraming *self)
{
  return self->idle != 0 || self->work != NULL;
}

gboolean
viewer_framing_is_fitted(ViewerFraming *self)
{
  return self->is_done || viewer_framing_is_busy(self);
}

static void
on_view_allocated(ViewerFraming *self, const GtkAllocation *allocation)
{
  double aspect = (double)allocation->width / MAX(allocation->height, 1);

  if (aspect != self->aspect && viewer_framing_is_fitted(self))
    fit_soon(self);
  self->aspect = aspect;
}

/* As the slice across @axis shows it. */
static void
face(ViewerFraming *self, VlxVolume *volume, int axis)
{
  static const VlxSide sides[] = {VLX_SIDE_LEFT, VLX_SIDE_ANTERIOR, VLX_SIDE_INFERIOR};

  vlx_volume_view_look_from(self->parts->view, sides[axis]);
  g_object_set(self->parts->view, "zoom", 1.3, "roll",
               axis == 2 && viewer_is_unoriented(volume) ? 180.0 : 0.0, NULL);
}

/* A microscope's stack is seen as through the microscope, and a slab face on. Anything else is seen
 * from the front left, which shows more of a body than a square view does, and from above if it is
 * flat or has a map in it. A body leaves the corners of a bulky box empty, so that can be seen from
 * closer, until the camera has been fitted to what is visible. */
void
viewer_framing_reset(ViewerFraming *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);
  const double *b = vlx_scene_get_bounds(self->parts->scene);
  double x = b[3] - b[0], y = b[4] - b[1], z = b[5] - b[2], longest = fmax(fmax(x, y), z);
  double shortest = fmin(fmin(x, y), z);
  gboolean is_alone = volumes->next == NULL;
  double elevation = z < 0.4 * longest ? 40 : is_alone ? 5 : 20;
  double zoom = shortest <= 0.6 * longest ? 1 : is_alone ? 1.27 : 1.15;

  vlx_volume_view_reset_view(self->parts->view);
  if (viewer_is_channel(volumes->data))
    face(self, volumes->data, 2);
  else if (viewer_is_slab(volumes->data))
    face(self, volumes->data, shortest == x ? 0 : shortest == y ? 1 : 2);
  else
    g_object_set(self->parts->view, "azimuth", -55.0, "elevation", elevation, "zoom", zoom, NULL);
  fit_soon(self);
}

static void
reset_view(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_framing_reset(self);
}

static void
look_from(GSimpleAction *action, GVariant *side, gpointer data)
{
  ViewerFraming *self = data;
  gboolean was_fitted = viewer_framing_is_fitted(self);

  vlx_volume_view_look_from(self->parts->view, viewer_parse_nick(VLX_TYPE_SIDE, side));
  if (was_fitted)
    fit_soon(self);
}

/* Home leads where the button with the house does, and not to the view's own start. */
static gboolean
on_view_key(ViewerFraming *self, GdkEventKey *event)
{
  if (event->keyval != GDK_KEY_Home && event->keyval != GDK_KEY_KP_Home)
    return GDK_EVENT_PROPAGATE;
  viewer_framing_reset(self);
  return GDK_EVENT_STOP;
}

ViewerFraming *
viewer_framing_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"reset-view", reset_view},
      {"look-from", look_from, "s"},
  };
  ViewerFraming *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)viewer_framing_stop);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  viewer_parts_connect(parts, vlx_scene_get_camera(parts->scene), "changed",
                       G_CALLBACK(viewer_framing_stop), self);
  viewer_parts_connect(parts, parts->view, "size-allocate", G_CALLBACK(on_view_allocated), self);
  viewer_parts_connect(parts, parts->view, "key-press-event", G_CALLBACK(on_view_key), self);
  return self;
}
