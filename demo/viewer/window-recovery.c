/* The main window: keeping a copy of unsaved work, and offering one that a crash has left. */
#include "window-private.h"

#include <glib/gi18n-lib.h>

#define DELAY_MS 3000 /* from a change to its copy */
#define REST_FACTOR 5 /* the delay is at least this many times what the last copy took */

static void
on_copied(GObject *file, GAsyncResult *result, gpointer data)
{
  g_autoptr(ViewerWindow) self = data;
  g_autoptr(GError) error = NULL;
  GApplication *application = g_steal_pointer(&self->recovery.application);
  gboolean is_copied = vlx_scene_file_save_finish(VLX_SCENE_FILE(file), result, &error);

  g_clear_object(&self->recovery.work);
  self->recovery.last_ms = (g_get_monotonic_time() - self->recovery.began) / 1000;
  if (self->view == NULL) {
    g_clear_pointer(&self->recovery.own, viewer_recovery_remove);
  } else if (!is_copied && !self->recovery.has_failed) {
    g_autofree char *text = g_strdup_printf(
        _("No copy of your work can be kept in case of a crash. %s"), error->message);
    viewer_window_tell(self, text, TRUE);
  }
  self->recovery.has_failed = !is_copied;
  g_application_release(application);
  g_object_unref(application);
}

static gboolean
copy_if_need_be(gpointer data)
{
  ViewerWindow *self = data;

  /* A scene that is being read or saved is about to be another matter. */
  if (self->recovery.work != NULL || self->load != NULL || self->document.savings > 0)
    return G_SOURCE_CONTINUE;
  self->recovery.timer = 0;
  if (!viewer_window_has_unsaved(self) && !self->document.was_navigated) {
    g_clear_pointer(&self->recovery.own, viewer_recovery_remove);
    return G_SOURCE_REMOVE;
  }
  if (self->recovery.own == NULL && (self->recovery.own = viewer_recovery_new()) == NULL)
    return G_SOURCE_REMOVE;

  /* The folder can be removed only when the writing has ended, which the program must wait for. */
  self->recovery.application = G_APPLICATION(g_object_ref(gtk_window_get_application(data)));
  g_application_hold(self->recovery.application);
  self->recovery.work = g_cancellable_new();
  self->recovery.began = g_get_monotonic_time();
  viewer_recovery_describe(self->recovery.own, gtk_window_get_title(data), self->document.path);
  viewer_window_write_scene(self, self->recovery.own->scene, self->recovery.work, on_copied,
                            g_object_ref(self));
  return G_SOURCE_REMOVE;
}

void
viewer_window_plan_recovery(ViewerWindow *self)
{
  if (self->recovery.timer == 0)
    self->recovery.timer = g_timeout_add(
        CLAMP(REST_FACTOR * self->recovery.last_ms, DELAY_MS, 60000), copy_if_need_be, self);
}

/* A turn of the camera is no edit to ask about, but it is work that a crash should not lose. */
static void
on_changed(ViewerWindow *self)
{
  gboolean is_dragging;

  g_object_get(self->history, "dragging", &is_dragging, NULL);
  self->document.was_navigated |= is_dragging;
  viewer_window_plan_recovery(self);
}

void
viewer_window_offer_recovery(ViewerWindow *self)
{
  ViewerRecovery *left = self->recovery.offered = viewer_recovery_find();

  gtk_widget_set_visible(self->recovery_bar, left != NULL);
  if (left == NULL)
    return;

  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(left->time);
  g_autofree char *when = time != NULL ? g_date_time_format(time, "%x, %R") : NULL;
  /* Translators: the name of a scan or a scene, and a date with a time */
  g_autofree char *text =
      g_strdup_printf(_("Volumex ended before your work on %s was saved. There is a copy from %s."),
                      left->title != NULL ? left->title : "?", when != NULL ? when : "?");
  gtk_label_set_text(GTK_LABEL(self->recovery_label), text);
}

const char *
viewer_window_take_recovery(ViewerWindow *self)
{
  ViewerRecovery *left = g_steal_pointer(&self->recovery.offered);

  gtk_widget_hide(self->recovery_bar);
  if (left == NULL)
    return NULL;
  g_clear_pointer(&self->recovery.own, viewer_recovery_remove);
  self->recovery.own = left;
  return left->path;
}

static void
on_response(ViewerWindow *self, int response)
{
  if (self->recovery.offered == NULL)
    return;
  if (response == GTK_RESPONSE_ACCEPT) {
    ViewerLoad *load = viewer_load_new();
    load->scene_path = g_strdup(self->recovery.offered->scene);
    load->is_recovery = TRUE;
    viewer_window_load(self, load);
  } else if (response == GTK_RESPONSE_REJECT) {
    g_clear_pointer(&self->recovery.offered, viewer_recovery_remove);
    viewer_window_offer_recovery(self);
  } else {
    g_clear_pointer(&self->recovery.offered, viewer_recovery_release);
    gtk_widget_hide(self->recovery_bar);
  }
}

/* A slice's readout, its being busy and its focus are no work of the user's. */
static void
on_slice_notify(ViewerWindow *self, GParamSpec *pspec)
{
  if (g_object_class_find_property(g_type_class_peek(VLX_TYPE_SLICE_RENDERER), pspec->name) != NULL)
    on_changed(self);
}

static void
leave_recovery(ViewerWindow *self)
{
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D && self->views[i] != NULL)
      g_signal_handlers_disconnect_by_func(self->views[i], on_slice_notify, self);
  g_signal_handlers_disconnect_by_func(self->scene, on_changed, self);
  g_clear_handle_id(&self->recovery.timer, g_source_remove);
  g_clear_pointer(&self->recovery.offered, viewer_recovery_release);
  g_cancellable_cancel(self->recovery.work);
  if (self->recovery.work == NULL)
    g_clear_pointer(&self->recovery.own, viewer_recovery_remove);
}

void
viewer_window_recovery_init(ViewerWindow *self)
{
  g_signal_connect_swapped(self->scene, "changed", G_CALLBACK(on_changed), self);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      g_signal_connect_swapped(self->views[i], "notify", G_CALLBACK(on_slice_notify), self);
  g_signal_connect_swapped(self->recovery_bar, "response", G_CALLBACK(on_response), self);
  g_signal_connect(self, "destroy", G_CALLBACK(leave_recovery), NULL);
}
