#include "files/web-export.h"

#include "controls/choosers.h"
#include "files/job.h"

#include <glib/gi18n-lib.h>

/* What the user should know before they send the page to anyone. */
static void
show_outcome(ViewerParts *parts, VlxWebPage *page, const char *name)
{
  const char *const *warnings = vlx_web_page_get_warnings(page);
  g_autoptr(GString) text = g_string_new(vlx_web_page_get_privacy_notice());
  GtkWidget *dialog =
      gtk_message_dialog_new(parts->window, GTK_DIALOG_MODAL | GTK_DIALOG_DESTROY_WITH_PARENT,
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
  g_autofree ViewerJob *job = data;
  g_autofree char *name = g_filename_display_basename(job->path);
  g_autoptr(GError) error = NULL;

  if (!vlx_web_page_save_finish(VLX_WEB_PAGE(page), result, &error))
    viewer_job_end_saving(job, error);
  else if (viewer_job_end(job))
    show_outcome(job->parts, VLX_WEB_PAGE(page), name);
  viewer_job_clear(job);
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
  ViewerParts *parts = data;
  g_autoptr(VlxWebPage) page = vlx_web_page_new(parts->scene);
  ViewerJob job = viewer_job_begin(parts, _("Exporting the web page…"), path);
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *title = g_strndup(name, strrchr(name, '.') - name);
  g_autoptr(VlxFigure) figure = copy_bars(parts->view);

  g_object_set(page, "title", title, "figure", figure, NULL);
  vlx_web_page_save_async(page, path, job.work, on_page_saved, g_memdup2(&job, sizeof job));
}

static void
export_page(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autofree char *name = g_strconcat(C_("file name", "scene"), ".html", NULL);
  const ViewerChoice choice = {_("Export as Web Page"), GTK_FILE_CHOOSER_ACTION_SAVE,
                               _("Web pages"), "*.html *.htm", name};

  viewer_choose_file(parts->window, &choice, write_page, parts);
}

void
viewer_web_export_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {{"export-page", export_page}};

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
}
