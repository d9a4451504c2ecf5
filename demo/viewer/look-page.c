#include "look-page.h"

#include "application.h"
#include "controls.h"
#include "focus.h"
#include "presets.h"
#include "slice-look.h"
#include "source.h"
#include "thumbnails.h"

#include <glib/gi18n-lib.h>

/* Data that goes this low is taken for Hounsfield units. */
#define CT_AIR (-500)

struct _ViewerLookPage {
  GtkBox parent_instance;

  GtkWidget *presets, *graph, *file_box, *file_presets, *slice_place;
  VlxScene *scene;
  VlxVolume *volume;
  char *file_path; /* NULL while the list of its presets is being filled */
  ViewerThumbnails *thumbnails;
  ViewerSliceLook *slice_look;
};

static guint file_preset_signal;

G_DEFINE_FINAL_TYPE(ViewerLookPage, viewer_look_page, GTK_TYPE_BOX)

static void
mark_if_chosen(GtkWidget *tile, gpointer chosen)
{
  if (tile == chosen)
    gtk_widget_set_state_flags(tile, GTK_STATE_FLAG_SELECTED, FALSE);
  else
    gtk_widget_unset_state_flags(tile, GTK_STATE_FLAG_SELECTED);
}

/* The flow box's own selection would follow the focus, to presets that are not in force. */
static void
mark_chosen(ViewerLookPage *self, GtkWidget *tile)
{
  gtk_container_foreach(GTK_CONTAINER(self->presets), mark_if_chosen, tile);
}

static void
on_preset_activated(ViewerLookPage *self, GtkWidget *tile)
{
  mark_chosen(self, tile);
  viewer_apply_preset(gtk_widget_get_name(tile), self->volume, self->scene);
}

static void
on_file_preset_changed(ViewerLookPage *self)
{
  g_autofree char *preset =
      gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(self->file_presets));

  if (self->file_path != NULL && preset != NULL)
    g_signal_emit(self, file_preset_signal, 0, self->file_path, preset);
}

static void
add_tile(ViewerLookPage *self, const char *preset, const char *title)
{
  GtkWidget *tile =
      g_object_new(GTK_TYPE_FLOW_BOX_CHILD, "name", preset, "tooltip-text", title, NULL);
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 3);

  atk_object_set_name(gtk_widget_get_accessible(tile), title);
  gtk_container_add(GTK_CONTAINER(box), viewer_thumbnails_add(self->thumbnails, preset));
  gtk_container_add(GTK_CONTAINER(box),
                    g_object_new(GTK_TYPE_LABEL, "label", title, "ellipsize", PANGO_ELLIPSIZE_END,
                                 "max-width-chars", 1, NULL));
  gtk_container_add(GTK_CONTAINER(tile), box);
  gtk_container_add(GTK_CONTAINER(self->presets), tile);
  gtk_widget_show_all(tile);
}

/* Those that suit the data come first. */
static void
add_tiles(ViewerLookPage *self, gboolean is_ct)
{
  g_auto(GStrv) presets = vlx_tf_file_list_presets();

  gtk_container_foreach(GTK_CONTAINER(self->presets), (GtkCallback)(GCallback)gtk_widget_destroy,
                        NULL);
  add_tile(self, VIEWER_AUTOMATIC, _("Automatic"));
  for (int unsuited = 0; unsuited < 2; unsuited++)
    for (char **preset = presets; *preset != NULL; preset++)
      if (g_str_has_prefix(*preset, is_ct ? "mr-" : "ct-") == unsuited)
        add_tile(self, *preset, vlx_tf_file_get_preset_title(*preset));
}

void
viewer_look_page_set_volume(ViewerLookPage *self, VlxVolume *volume)
{
  VlxBuffer *values = viewer_values_of(volume);
  double least = 0;

  if (values != NULL)
    vlx_buffer_get_statistics(values, &least, NULL, NULL);
  if (g_set_object(&self->volume, volume))
    viewer_look_page_set_file(self, NULL, NULL, NULL);
  viewer_thumbnails_set_volume(self->thumbnails, volume);
  add_tiles(self, least < CT_AIR);
  /* Colours are shown as they are. */
  gtk_widget_set_sensitive(self->presets, values != NULL && vlx_buffer_get_components(values) < 3);
  gtk_widget_set_sensitive(GTK_WIDGET(self->slice_look), values != NULL);
  viewer_slice_look_set_volume(self->slice_look, volume);
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->graph), volume);
}

void
viewer_look_page_set_file(ViewerLookPage *self, const char *path, char **presets,
                          const char *chosen)
{
  GtkComboBoxText *combo = GTK_COMBO_BOX_TEXT(self->file_presets);

  g_clear_pointer(&self->file_path, g_free);
  gtk_combo_box_text_remove_all(combo);
  for (int i = 0; presets != NULL && presets[i] != NULL; i++) {
    gtk_combo_box_text_append_text(combo, presets[i]);
    if (g_ascii_strcasecmp(presets[i], chosen) == 0)
      gtk_combo_box_set_active(GTK_COMBO_BOX(combo), i);
  }
  self->file_path = g_strdup(path);
  gtk_widget_set_visible(self->file_box, presets != NULL);
  mark_chosen(self, NULL);
}

static void
viewer_look_page_finalize(GObject *object)
{
  ViewerLookPage *self = VIEWER_LOOK_PAGE(object);

  g_object_unref(self->scene);
  g_clear_object(&self->volume);
  g_free(self->file_path);
  G_OBJECT_CLASS(viewer_look_page_parent_class)->finalize(object);
}

static void
viewer_look_page_class_init(ViewerLookPageClass *page_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(page_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_look_page_finalize;
  file_preset_signal =
      g_signal_new("file-preset-chosen", VIEWER_TYPE_LOOK_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                   NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_STRING);
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("look-page.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, presets);
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, graph);
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, file_box);
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, file_presets);
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, slice_place);
  gtk_widget_class_bind_template_callback(klass, on_preset_activated);
  gtk_widget_class_bind_template_callback(klass, on_file_preset_changed);
}

static void
viewer_look_page_init(ViewerLookPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->slice_look = g_object_new(VIEWER_TYPE_SLICE_LOOK, NULL);
  gtk_container_add(GTK_CONTAINER(self->slice_place), GTK_WIDGET(self->slice_look));
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->file_presets));
  viewer_focus_one_row(self->presets);
  viewer_focus_keep_in_sight(self->presets);
}

ViewerLookPage *
viewer_look_page_new(VlxScene *scene)
{
  ViewerLookPage *self = g_object_new(VIEWER_TYPE_LOOK_PAGE, NULL);

  self->scene = g_object_ref(scene);
  self->thumbnails = viewer_thumbnails_new(GTK_WIDGET(self), scene);
  return self;
}
