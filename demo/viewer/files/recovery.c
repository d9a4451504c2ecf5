#include "files/recovery.h"

#include "files/document.h"
#include "files/recovery-folder.h"
#include "parts/notice.h"
#include "parts/views.h"

#include <glib/gi18n-lib.h>

#define DELAY_MS 3000 /* from a change to its copy */
#define REST_FACTOR 5 /* the delay is at least this many times what the last copy took */

struct ViewerRecovery {
  ViewerParts *parts;
  GtkWidget *bar;
  GtkLabel *label;
  ViewerRecoveryFolder *own, *offered;
  guint timer;
  GCancellable *work;        /* while the copy is being written */
  GApplication *application; /* likewise; it is held */
  gint64 began, last_ms;
  gboolean has_failed;
};

static void
on_copied(GObject *file, GAsyncResult *result, gpointer data)
{
  ViewerRecovery *self = data;
  G_GNUC_UNUSED g_autoptr(GtkWindow) held = self->parts->window;
  g_autoptr(GError) error = NULL;
  GApplication *application = g_steal_pointer(&self->application);
  gboolean is_copied = vlx_scene_file_save_finish(VLX_SCENE_FILE(file), result, &error);

  g_clear_object(&self->work);
  self->last_ms = (g_get_monotonic_time() - self->began) / 1000;
  if (self->parts->is_closed) {
    g_clear_pointer(&self->own, viewer_recovery_folder_remove);
  } else if (!is_copied && !self->has_failed) {
    g_autofree char *text = g_strdup_printf(
        _("No copy of your work can be kept in case of a crash. %s"), error->message);
    viewer_notice_tell(self->parts->notice, text, TRUE);
  }
  self->has_failed = !is_copied;
  g_application_release(application);
  g_object_unref(application);
}

static gboolean
copy_if_needed(gpointer data)
{
  ViewerRecovery *self = data;

  /* Once a scene has been read or saved, there may be nothing left to copy. */
  if (self->work != NULL || viewer_notice_is_loading(self->parts->notice) ||
      viewer_document_is_saving(self->parts->document))
    return G_SOURCE_CONTINUE;
  self->timer = 0;
  if (!viewer_document_has_work(self->parts->document)) {
    g_clear_pointer(&self->own, viewer_recovery_folder_remove);
    return G_SOURCE_REMOVE;
  }
  if (self->own == NULL && (self->own = viewer_recovery_folder_new()) == NULL)
    return G_SOURCE_REMOVE;

  /* The folder can be removed only when the writing has ended, which the program must wait for. */
  self->application = G_APPLICATION(g_object_ref(gtk_window_get_application(self->parts->window)));
  g_application_hold(self->application);
  self->work = g_cancellable_new();
  self->began = g_get_monotonic_time();
  viewer_recovery_folder_describe(self->own, gtk_window_get_title(self->parts->window),
                                  viewer_document_get_path(self->parts->document));
  g_object_ref(self->parts->window);
  viewer_document_write(self->parts->document, self->own->scene, self->work, on_copied, self);
  return G_SOURCE_REMOVE;
}

void
viewer_recovery_plan(ViewerRecovery *self)
{
  if (self->timer == 0)
    self->timer =
        g_timeout_add(CLAMP(REST_FACTOR * self->last_ms, DELAY_MS, 60000), copy_if_needed, self);
}

static void
on_changed(ViewerRecovery *self)
{
  gboolean is_dragging;

  g_object_get(self->parts->history, "dragging", &is_dragging, NULL);
  if (is_dragging)
    viewer_document_note_navigation(self->parts->document);
  viewer_recovery_plan(self);
}

void
viewer_recovery_offer(ViewerRecovery *self)
{
  ViewerRecoveryFolder *left = self->offered = viewer_recovery_folder_find();

  gtk_widget_set_visible(self->bar, left != NULL);
  if (left == NULL)
    return;

  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(left->time);
  g_autofree char *when = time != NULL ? g_date_time_format(time, "%x, %R") : NULL;
  /* Translators: the name of a scan or a scene, and a date with a time */
  g_autofree char *text =
      g_strdup_printf(_("Volumex ended before your work on %s was saved. There is a copy from %s."),
                      left->title != NULL ? left->title : "?", when != NULL ? when : "?");
  gtk_label_set_text(self->label, text);
}

const char *
viewer_recovery_take_offered(ViewerRecovery *self)
{
  ViewerRecoveryFolder *left = g_steal_pointer(&self->offered);

  gtk_widget_hide(self->bar);
  if (left == NULL)
    return NULL;
  g_clear_pointer(&self->own, viewer_recovery_folder_remove);
  self->own = left;
  return left->path;
}

static void
on_response(ViewerRecovery *self, int response)
{
  if (self->offered == NULL)
    return;
  if (response == GTK_RESPONSE_ACCEPT) {
    ViewerLoad *load = viewer_load_new();
    load->scene_path = g_strdup(self->offered->scene);
    load->is_recovery = TRUE;
    viewer_parts_load(self->parts, load);
  } else if (response == GTK_RESPONSE_REJECT) {
    g_clear_pointer(&self->offered, viewer_recovery_folder_remove);
    viewer_recovery_offer(self);
  } else {
    g_clear_pointer(&self->offered, viewer_recovery_folder_release);
    gtk_widget_hide(self->bar);
  }
}

/* A slice's readout, its being busy and its focus are no work of the user's. */
static void
on_slice_notify(ViewerRecovery *self, GParamSpec *pspec)
{
  if (g_object_class_find_property(g_type_class_peek(VLX_TYPE_SLICE_RENDERER), pspec->name) != NULL)
    on_changed(self);
}

gboolean
viewer_recovery_is_copy(ViewerRecovery *self, const char *path)
{
  return self->own != NULL && g_str_equal(path, self->own->scene);
}

static void
close_recovery(ViewerRecovery *self)
{
  g_clear_handle_id(&self->timer, g_source_remove);
  g_clear_pointer(&self->offered, viewer_recovery_folder_release);
  g_cancellable_cancel(self->work);
  if (self->work == NULL)
    g_clear_pointer(&self->own, viewer_recovery_folder_remove);
}

ViewerRecovery *
viewer_recovery_new(ViewerParts *parts)
{
  ViewerRecovery *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_recovery);

  self->parts = parts;
  self->bar = viewer_parts_find(parts, "recovery_bar");
  self->label = viewer_parts_find(parts, "recovery_label");
  viewer_parts_connect(parts, parts->scene, "changed", G_CALLBACK(on_changed), self);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      viewer_parts_connect(parts, viewer_views_get(parts->views, i), "notify",
                           G_CALLBACK(on_slice_notify), self);
  viewer_parts_connect(parts, self->bar, "response", G_CALLBACK(on_response), self);
  return self;
}
