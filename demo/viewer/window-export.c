/* The main window: exporting the scene as a web page. */
#include "window-private.h"

#include "choosers.h"

#include <glib/gi18n-lib.h>

typedef struct {
  ViewerWindow *window; /* held, and so perhaps destroyed */
  GCancellable *work;
  char *name; /* of the file, for the user */
} Export;

/* What the user should know before they send the page to anyone. */
static void
show_outcome(ViewerWindow *self, VlxWebPage *page, const char *name)
{
  const char *const *warnings = vlx_web_page_get_warnings(page);
  g_autoptr(GString) text = g_string_new(vlx_web_page_get_privacy_notice());
  GtkWidget *dialog =
      gtk_message_dialog_new(GTK_WINDOW(self), GTK_DIALOG_MODAL | GTK_DIALOG_DESTROY_WITH_PARENT,
                             GTK_MESSAGE_INFO, GTK_BUTTONS_CLOSE, _("Exported %s"), name);

  for (; warnings != NULL && *warnings != NULL; warnings++)
    g_string_append_printf(text, "\n\n• %s", *warnings);
  gtk_message_dialog_format_secondary_text(GTK_MESSAGE_DIALOG(dialog), "%s", text->str);
  g_signal_connect(dialog, "response", G_CALLBACK(gtk_widget_destroy), NULL);
  gtk_widget_show(dialog);
}

static void
on_page_saved(GObject *page, GAsyncResult *result, gpointer data)
{
  Export *export = data;
  g_autoptr(GError) error = NULL;
  gboolean ok = vlx_web_page_save_finish(VLX_WEB_PAGE(page), result, &error);
  gboolean can_tell = viewer_window_finish_work(export->window, export->work);

  if (can_tell && ok)
    show_outcome(export->window, VLX_WEB_PAGE(page), export->name);
  else if (can_tell)
    vlx_volume_view_report_error(export->window->view, error);
  g_object_unref(export->window);
  g_object_unref(export->work);
  g_free(export->name);
  g_free(export);
}

static VlxFigure *
copy_bars(VlxVolumeView *view)
{
  gboolean color_bar, scale_bar;

  g_object_get(view, "show-color-bar", &color_bar, "show-scale-bar", &scale_bar, NULL);
  return g_object_new(VLX_TYPE_FIGURE, "show-color-bar", color_bar, "show-scale-bar", scale_bar,
                      NULL);
}

/* The title is the name that the user has just typed. That of the scan's file may be a patient's.
 */
static void
write_page(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;
  g_autoptr(VlxWebPage) page = vlx_web_page_new(self->scene);
  Export *export = g_new(Export, 1);

  viewer_window_begin_work(self, _("Exporting the web page…"));
  *export =
      (Export){g_object_ref(self), g_object_ref(self->work), g_filename_display_basename(path)};

  g_autofree char *title = g_strndup(export->name, strrchr(export->name, '.') - export->name);
  g_autoptr(VlxFigure) figure = copy_bars(self->view);
  g_object_set(page, "title", title, "figure", figure, NULL);
  vlx_web_page_save_async(page, path, export->work, on_page_saved, export);
}

static void
export_page(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autofree char *name = g_strconcat(C_("file name", "scene"), ".html", NULL);
  const ViewerChoice choice = {_("Export as Web Page"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Web pages"), "*.html *.htm", name};

  viewer_choose_file(self, &choice, write_page);
}

void
viewer_window_export_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {{"export-page", export_page}};

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}
