#include "parts/notice.h"

#include <glib/gi18n-lib.h>

#define PROGRESS_MS 120
#define NOTICE_SECONDS 3

struct ViewerNotice {
  ViewerParts *parts;
  GtkRevealer *revealer;
  GtkLabel *label;
  GtkWidget *progress, *as_volume;
  GCancellable *work;
  ViewerLoad *load; /* if the work is one */
  guint timer;
};

void
viewer_notice_end_work(ViewerNotice *self)
{
  g_clear_object(&self->work);
  self->load = NULL;

  g_clear_handle_id(&self->timer, g_source_remove);
  gtk_revealer_set_reveal_child(self->revealer, FALSE);
  gtk_widget_hide(self->as_volume);
}

static void
stop_work(ViewerNotice *self)
{
  g_cancellable_cancel(self->work);
  viewer_notice_end_work(self);
}

gboolean
viewer_notice_finish_work(ViewerNotice *self, GCancellable *work)
{
  if (self->work == work)
    viewer_notice_end_work(self);
  return !self->parts->is_closed && !g_cancellable_is_cancelled(work);
}

/* The first call comes late enough that quick work shows no bar at all. */
static gboolean
show_progress(gpointer data)
{
  ViewerNotice *self = data;
  int percent = self->load != NULL ? g_atomic_int_get(&self->load->percent) : 0;

  if (percent > 0 && percent < 100)
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->progress), percent / 100.0);
  else
    gtk_progress_bar_pulse(GTK_PROGRESS_BAR(self->progress));
  gtk_revealer_set_reveal_child(self->revealer, TRUE);
  return G_SOURCE_CONTINUE;
}

GCancellable *
viewer_notice_begin_work(ViewerNotice *self, const char *what, ViewerLoad *load)
{
  if (self->load != NULL)
    g_cancellable_cancel(self->work);
  viewer_notice_end_work(self);
  self->work = g_cancellable_new();
  self->load = load;
  self->timer = g_timeout_add(PROGRESS_MS, show_progress, self);
  gtk_label_set_text(self->label, what);
  gtk_widget_show(self->progress);
  vlx_volume_view_report_error(self->parts->view, NULL);
  return self->work;
}

static void
hide_notice(gpointer data)
{
  ViewerNotice *self = data;

  self->timer = 0;
  viewer_notice_end_work(self);
}

void
viewer_notice_tell(ViewerNotice *self, const char *text, gboolean stays)
{
  if (self->work != NULL)
    return;
  viewer_notice_end_work(self);
  gtk_label_set_text(self->label, text);
  gtk_widget_hide(self->progress);
  gtk_revealer_set_reveal_child(self->revealer, TRUE);
  if (!stays)
    self->timer = g_timeout_add_once(1000 * NOTICE_SECONDS, hide_notice, self);
}

void
viewer_notice_tell_saved(ViewerNotice *self, const char *path, const GError *error)
{
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *text = g_strdup_printf(_("Saved %s"), name);

  if (error != NULL)
    vlx_volume_view_report_error(self->parts->view, error);
  else
    viewer_notice_tell(self, text, FALSE);
}

void
viewer_notice_offer_as_volume(ViewerNotice *self)
{
  gtk_widget_show(self->as_volume);
}

gboolean
viewer_notice_is_working(ViewerNotice *self)
{
  return self->work != NULL;
}

gboolean
viewer_notice_is_loading(ViewerNotice *self)
{
  return self->load != NULL;
}

static void
cancel(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  stop_work(self);
}

ViewerNotice *
viewer_notice_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"cancel", cancel},
  };
  ViewerNotice *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)stop_work);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  self->revealer = viewer_parts_find(parts, "notice");
  self->label = viewer_parts_find(parts, "notice_label");
  self->progress = viewer_parts_find(parts, "progress");
  self->as_volume = viewer_parts_find(parts, "as_volume");
  return self;
}
