/* The catalog's module. It adds what XML cannot: a file chooser for a path, and the reading of a
 * property by its older name. */
#include <gladeui/glade.h>
#include <glib/gi18n-lib.h>
#include <volumex-gtk.h>

G_MODULE_EXPORT void vlx_glade_init(const char *catalog);
G_MODULE_EXPORT GladeEditorProperty *
vlx_glade_create_editor(GladeWidgetAdaptor *adaptor, GladePropertyDef *def, gboolean use_command);
G_MODULE_EXPORT void vlx_glade_read_widget(GladeWidgetAdaptor *adaptor, GladeWidget *widget,
                                           GladeXmlNode *node);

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

/* Glade's own chooser gives a URI, or a path that holds only in the project's folder. */
GladeEditorProperty *
vlx_glade_create_editor(GladeWidgetAdaptor *adaptor, GladePropertyDef *def, gboolean use_command)
{
  GladeWidgetAdaptorClass *base = g_type_class_peek(GLADE_TYPE_WIDGET_ADAPTOR);
  GladeEditorProperty *editor = base->create_eprop(adaptor, def, use_command);

  if (g_str_has_suffix(glade_property_def_id(def), "path"))
    add_chooser(GTK_WIDGET(editor), NULL);
  return editor;
}

/* A property that is only an older name says so in its blurb: "The older name of buffer." */
static void
use_clear_name(GObjectClass *klass, GladeXmlNode *property)
{
  static const char prefix[] = "The older name of ";
  g_autofree char *name = glade_xml_get_property_string(property, "name");
  GParamSpec *pspec = name != NULL ? g_object_class_find_property(klass, name) : NULL;
  const char *blurb = pspec != NULL ? g_param_spec_get_blurb(pspec) : NULL;

  if (blurb == NULL || !g_str_has_prefix(blurb, prefix))
    return;

  const char *rest = blurb + strlen(prefix);
  g_autofree char *clear_name = g_strndup(rest, strcspn(rest, "."));
  glade_xml_node_set_property_string(property, "name", clear_name);
}

/* Glade shows only the clear names. A value that a file gives under an older one moves there, so
 * that it can be edited, and no file is saved with both. */
void
vlx_glade_read_widget(GladeWidgetAdaptor *adaptor, GladeWidget *widget, GladeXmlNode *node)
{
  g_autoptr(GTypeClass) klass = g_type_class_ref(glade_widget_adaptor_get_object_type(adaptor));
  GladeWidgetAdaptorClass *parent_class =
      g_type_class_peek_parent(GLADE_WIDGET_ADAPTOR_GET_CLASS(adaptor));

  for (GladeXmlNode *child = glade_xml_node_get_children(node); child != NULL;
       child = glade_xml_node_next(child))
    if (glade_xml_node_verify_silent(child, "property"))
      use_clear_name((GObjectClass *)klass, child);
  parent_class->read_widget(adaptor, widget, node);
}
