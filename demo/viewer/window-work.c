/* The main window: the work under way, and the notice that tells of it. */
#include "window-private.h"

#define PROGRESS_MS 120
#define NOTICE_SECONDS 3

void
viewer_window_end_work(ViewerWindow *self)
{
  g_clear_object(&self->work);
  self->load = NULL;

  g_clear_handle_id(&self->notice_timer, g_source_remove);
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), FALSE);
  gtk_widget_hide(self->as_volume);
}

void
viewer_window_stop_work(ViewerWindow *self)
{
  g_cancellable_cancel(self->work);
  viewer_window_end_work(self);
}

gboolean
viewer_window_finish_work(ViewerWindow *self, GCancellable *work)
{
  if (self->work == work)
    viewer_window_end_work(self);
  return self->view != NULL && !g_cancellable_is_cancelled(work);
}

gboolean
viewer_window_is_busy(ViewerWindow *self)
{
  return self->work != NULL || self->is_filming || self->fitting.idle != 0 ||
         self->fitting.work != NULL || self->document.savings > 0;
}

/* The first call comes late enough that quick work shows no bar at all. */
static gboolean
show_progress(gpointer data)
{
  ViewerWindow *self = data;
  int percent = self->load != NULL ? g_atomic_int_get(&self->load->percent) : 0;

  if (percent > 0 && percent < 100)
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), percent / 100.0);
  else
    gtk_progress_bar_pulse(GTK_PROGRESS_BAR(self->progress));
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), TRUE);
  return G_SOURCE_CONTINUE;
}

/* An earlier load is cancelled, but a picture is still saved. */
void
viewer_window_begin_work(ViewerWindow *self, const char *what)
{
  if (self->load != NULL)
    g_cancellable_cancel(self->work);
  viewer_window_end_work(self);
  self->work = g_cancellable_new();
  self->notice_timer = g_timeout_add(PROGRESS_MS, show_progress, self);
  gtk_label_set_text(GTK_LABEL(self->notice_label), what);
  gtk_widget_show(self->progress);
  vlx_volume_view_report_error(self->view, NULL);
}

static void
hide_notice(gpointer data)
{
  ViewerWindow *self = data;

  self->notice_timer = 0;
  viewer_window_end_work(self);
}

void
viewer_window_tell(ViewerWindow *self, const char *text, gboolean stays)
{
  if (self->work != NULL)
    return;
  viewer_window_end_work(self);
  gtk_label_set_text(GTK_LABEL(self->notice_label), text);
  gtk_widget_hide(self->progress);
  gtk_revealer_set_reveal_child(GTK_REVEALER(self->notice), TRUE);
  if (!stays)
    self->notice_timer = g_timeout_add_once(1000 * NOTICE_SECONDS, hide_notice, self);
}
