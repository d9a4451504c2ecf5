/* The catalog's module. It adds the one thing that XML cannot: a file chooser for a path. Glade's
 * own gives a URI, or a path that holds only in the project's folder. */
#include <gladeui/glade.h>
#include <glib/gi18n-lib.h>
#include <volumex-gtk.h>

G_MODULE_EXPORT void vlx_glade_init(const char *catalog);
G_MODULE_EXPORT GladeEditorProperty *
vlx_glade_create_editor(GladeWidgetAdaptor *adaptor, GladePropertyDef *def, gboolean use_command);

void
vlx_glade_init(const char *catalog)
{
  vlx_gtk_init();
}

static void
choose_file(GtkEntry *entry)
{
  GtkWindow *window = GTK_WINDOW(gtk_widget_get_toplevel(GTK_WIDGET(entry)));
  g_autoptr(GtkFileChooserNative) dialog = gtk_file_chooser_native_new(
      _("Choose a File"), window, GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);

  if (g_path_is_absolute(gtk_entry_get_text(entry)))
    gtk_file_chooser_set_filename(GTK_FILE_CHOOSER(dialog), gtk_entry_get_text(entry));
  if (gtk_native_dialog_run(GTK_NATIVE_DIALOG(dialog)) != GTK_RESPONSE_ACCEPT)
    return;

  g_autofree char *path = gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(dialog));
  if (path != NULL && g_utf8_validate(path, -1, NULL))
    gtk_entry_set_text(entry, path);
}

static void
add_chooser(GtkWidget *widget, gpointer unused)
{
  if (GTK_IS_ENTRY(widget)) {
    g_object_set(widget, "secondary-icon-name", "document-open-symbolic",
                 "secondary-icon-tooltip-text", _("Choose a File"), NULL);
    g_signal_connect(widget, "icon-release", G_CALLBACK(choose_file), NULL);
  } else if (GTK_IS_CONTAINER(widget)) {
    gtk_container_foreach(GTK_CONTAINER(widget), add_chooser, NULL);
  }
}

GladeEditorProperty *
vlx_glade_create_editor(GladeWidgetAdaptor *adaptor, GladePropertyDef *def, gboolean use_command)
{
  GladeWidgetAdaptorClass *base = g_type_class_peek(GLADE_TYPE_WIDGET_ADAPTOR);
  GladeEditorProperty *editor = base->create_eprop(adaptor, def, use_command);

  if (g_str_has_suffix(glade_property_def_id(def), "path"))
    add_chooser(GTK_WIDGET(editor), NULL);
  return editor;
}
