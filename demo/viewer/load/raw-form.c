#include "load/raw-form.h"

#include "controls/controls.h"
#include "controls/resources.h"

typedef struct {
  VlxRawReader *layout; /* has no path, so it only holds the settings */
  char *path;
  gboolean is_added;
  ViewerLoadFunc accepted;
} RawForm;

static void
raw_form_free(gpointer data)
{
  RawForm *form = data;
  g_object_unref(form->layout);
  g_free(form->path);
  g_free(form);
}

static void
free_value(gpointer value)
{
  g_boxed_free(G_TYPE_VALUE, value);
}

static void
on_raw_response(GtkWidget *dialog, int response, RawForm *form)
{
  if (response == GTK_RESPONSE_OK) {
    guint count;
    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties(G_OBJECT_GET_CLASS(form->layout), &count);
    ViewerLoad *load = viewer_load_new();

    viewer_load_add(load, VIEWER_FILE_RAW, form->path);
    load->is_added = form->is_added;
    load->raw_settings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_value);
    for (guint i = 0; i < count; i++) {
      GtkWidget *control = viewer_controls_find(dialog, pspecs[i]->name);
      g_auto(GValue) value = G_VALUE_INIT;
      if (control == NULL)
        continue;
      if (GTK_IS_SPIN_BUTTON(control))
        gtk_spin_button_update(GTK_SPIN_BUTTON(control));
      g_object_get_property(G_OBJECT(form->layout), pspecs[i]->name, &value);
      g_hash_table_insert(load->raw_settings, (char *)pspecs[i]->name,
                          g_boxed_copy(G_TYPE_VALUE, &value));
    }
    form->accepted(gtk_window_get_transient_for(GTK_WINDOW(dialog)), load);
  }
  gtk_widget_destroy(dialog);
}

void
viewer_ask_raw_layout(GtkWindow *parent, const ViewerLoad *failed, ViewerLoadFunc accepted)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("raw-form.ui"));
  GtkWidget *dialog = GTK_WIDGET(gtk_builder_get_object(builder, "form"));
  RawForm *form = g_new(RawForm, 1);

  *form =
      (RawForm){vlx_raw_reader_new(), g_strdup(failed->volume_path), failed->is_added, accepted};
  viewer_load_apply_raw_settings(failed, form->layout);
  viewer_controls_prepare(dialog);
  viewer_controls_bind(dialog, form->layout);
  gtk_label_set_text(GTK_LABEL(gtk_builder_get_object(builder, "message")), failed->error->message);
  g_object_set_data_full(G_OBJECT(dialog), "viewer-form", form, raw_form_free);
  g_signal_connect(dialog, "response", G_CALLBACK(on_raw_response), form);
  gtk_dialog_set_default_response(GTK_DIALOG(dialog), GTK_RESPONSE_OK);
  gtk_window_set_transient_for(GTK_WINDOW(dialog), parent);
  gtk_widget_show(dialog);
}
