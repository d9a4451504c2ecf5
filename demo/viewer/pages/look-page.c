#include "pages/look-page.h"

#include "controls/controls.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "pages/slice-look.h"
#include "pages/thumbnails.h"
#include "volumes/presets.h"
#include "volumes/source.h"

#include <glib/gi18n-lib.h>

#define LOOK_KEY "look" /* of a tile: what it gives */

struct _ViewerLookPage {
  GtkBox parent_instance;

  GtkWidget *presets, *graph, *file_box, *file_presets, *slice_place, *doubt;
  VlxScene *scene;
  VlxVolume *volume;
  char *file_path;
  GStrv file_names;       /* of its presets */
  GHashTable *file_looks; /* what those that have been chosen gave, by their names */
  gboolean showing;       /* the combo is being set, and not by the user */
  ViewerThumbnails *thumbnails;
  ViewerSliceLook *slice_look;
};

static guint file_preset_signal;

G_DEFINE_FINAL_TYPE(ViewerLookPage, viewer_look_page, GTK_TYPE_BOX)

/* The flow box's own selection would follow the focus, to presets that are not in force. */
static void
mark_if_in_force(GtkWidget *tile, gpointer look)
{
  if (viewer_is_same_look(g_object_get_data(G_OBJECT(tile), LOOK_KEY), look))
    gtk_widget_set_state_flags(tile, GTK_STATE_FLAG_SELECTED, FALSE);
  else
    gtk_widget_unset_state_flags(tile, GTK_STATE_FLAG_SELECTED);
}

static gboolean
is_in_force(ViewerLookPage *self, const char *file_preset)
{
  VlxTransferFunction *given =
      file_preset != NULL ? g_hash_table_lookup(self->file_looks, file_preset) : NULL;

  return given != NULL &&
         viewer_is_same_look(given, vlx_volume_get_transfer_function(self->volume));
}

static void
show_file_preset(ViewerLookPage *self)
{
  GtkComboBox *combo = GTK_COMBO_BOX(self->file_presets);
  int index = -1;

  if (is_in_force(self, gtk_combo_box_get_active_id(combo)))
    return;
  for (int i = 0; self->file_names != NULL && self->file_names[i] != NULL && index < 0; i++)
    if (is_in_force(self, self->file_names[i]))
      index = i;
  self->showing = TRUE;
  gtk_combo_box_set_active(combo, index);
  self->showing = FALSE;
}

/* What is marked follows the look itself, so it is right after Undo and after an edit too. */
static void
show_look(ViewerLookPage *self)
{
  g_autoptr(GError) doubt = NULL;

  gtk_container_foreach(GTK_CONTAINER(self->presets), mark_if_in_force,
                        vlx_volume_get_transfer_function(self->volume));
  show_file_preset(self);
  gtk_widget_set_visible(self->doubt, !vlx_volume_check_look(self->volume, &doubt));
  gtk_label_set_text(GTK_LABEL(self->doubt), doubt != NULL ? doubt->message : "");
}

static void
on_preset_activated(ViewerLookPage *self, GtkWidget *tile)
{
  viewer_apply_preset(gtk_widget_get_name(tile), self->volume, self->scene);
}

static void
on_file_preset_changed(ViewerLookPage *self)
{
  g_autofree char *preset =
      gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(self->file_presets));

  if (!self->showing && preset != NULL)
    g_signal_emit(self, file_preset_signal, 0, self->file_path, preset);
}

static void
add_tile(ViewerLookPage *self, const char *preset, const char *title)
{
  GtkWidget *tile =
      g_object_new(GTK_TYPE_FLOW_BOX_CHILD, "name", preset, "tooltip-text", title, NULL);
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 3);
  VlxTransferFunction *look = vlx_transfer_function_new();

  if (!g_str_equal(preset, VIEWER_AUTOMATIC))
    viewer_load_preset(preset, look);
  g_object_set_data_full(G_OBJECT(tile), LOOK_KEY, look, g_object_unref);
  atk_object_set_name(gtk_widget_get_accessible(tile), title);
  gtk_container_add(GTK_CONTAINER(box), viewer_thumbnails_add(self->thumbnails, preset));
  gtk_container_add(GTK_CONTAINER(box),
                    g_object_new(GTK_TYPE_LABEL, "label", title, "ellipsize", PANGO_ELLIPSIZE_END,
                                 "max-width-chars", 1, NULL));
  gtk_container_add(GTK_CONTAINER(tile), box);
  gtk_container_add(GTK_CONTAINER(self->presets), tile);
  gtk_widget_show_all(tile);
}

static void
add_tiles(ViewerLookPage *self)
{
  g_auto(GStrv) presets = vlx_tf_file_list_presets_for(self->volume);

  gtk_container_foreach(GTK_CONTAINER(self->presets), (GtkCallback)(GCallback)gtk_widget_destroy,
                        NULL);
  add_tile(self, VIEWER_AUTOMATIC, _("Automatic"));
  for (char **preset = presets; *preset != NULL; preset++)
    add_tile(self, *preset, vlx_tf_file_get_preset_title(*preset));
}

void
viewer_look_page_set_volume(ViewerLookPage *self, VlxVolume *volume)
{
  VlxBuffer *values = viewer_values_of(volume);

  if (self->volume != volume) {
    if (self->volume != NULL)
      g_signal_handlers_disconnect_by_func(self->volume, show_look, self);
    g_set_object(&self->volume, volume);
    g_signal_connect_swapped(volume, "changed", G_CALLBACK(show_look), self);
    viewer_look_page_set_file(self, NULL, NULL, NULL);
  }
  viewer_thumbnails_set_volume(self->thumbnails, volume);
  add_tiles(self);
  show_look(self);
  /* Colours are shown as they are. */
  gtk_widget_set_sensitive(self->presets, values != NULL && vlx_buffer_get_components(values) < 3);
  gtk_widget_set_sensitive(GTK_WIDGET(self->slice_look), values != NULL);
  viewer_slice_look_set_volume(self->slice_look, volume);
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->graph), volume);
}

/* An empty combo is insensitive and loses the focus, so one that lists the file already is kept. */
static void
list_file_presets(ViewerLookPage *self, const char *path, char **presets)
{
  GtkComboBoxText *combo = GTK_COMBO_BOX_TEXT(self->file_presets);

  if (presets != NULL && self->file_names != NULL && g_strcmp0(path, self->file_path) == 0 &&
      g_strv_equal((const char *const *)presets, (const char *const *)self->file_names))
    return;
  g_free(self->file_path);
  self->file_path = g_strdup(path);
  g_strfreev(self->file_names);
  self->file_names = g_strdupv(presets);
  g_hash_table_remove_all(self->file_looks);
  gtk_combo_box_text_remove_all(combo);
  for (int i = 0; presets != NULL && presets[i] != NULL; i++)
    gtk_combo_box_text_append(combo, presets[i], presets[i]);
  gtk_widget_set_visible(self->file_box, presets != NULL);
}

void
viewer_look_page_set_file(ViewerLookPage *self, const char *path, char **presets,
                          const char *chosen)
{
  self->showing = TRUE;
  list_file_presets(self, path, presets);
  for (int i = 0; presets != NULL && presets[i] != NULL; i++) {
    if (g_ascii_strcasecmp(presets[i], chosen) != 0)
      continue;

    VlxTransferFunction *given = vlx_transfer_function_new();
    vlx_transfer_function_copy_row(given, VLX_DEFAULT_ROW,
                                   vlx_volume_get_transfer_function(self->volume), VLX_DEFAULT_ROW);
    g_hash_table_insert(self->file_looks, g_strdup(presets[i]), given);
    gtk_combo_box_set_active(GTK_COMBO_BOX(self->file_presets), i);
  }
  self->showing = FALSE;
}

static void
viewer_look_page_dispose(GObject *object)
{
  ViewerLookPage *self = VIEWER_LOOK_PAGE(object);

  if (self->volume != NULL)
    g_signal_handlers_disconnect_by_func(self->volume, show_look, self);
  self->showing = TRUE;
  G_OBJECT_CLASS(viewer_look_page_parent_class)->dispose(object);
}

static void
viewer_look_page_finalize(GObject *object)
{
  ViewerLookPage *self = VIEWER_LOOK_PAGE(object);

  g_object_unref(self->scene);
  g_clear_object(&self->volume);
  g_free(self->file_path);
  g_strfreev(self->file_names);
  g_hash_table_unref(self->file_looks);
  G_OBJECT_CLASS(viewer_look_page_parent_class)->finalize(object);
}

static void
viewer_look_page_class_init(ViewerLookPageClass *page_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(page_class);

  G_OBJECT_CLASS(klass)->dispose = viewer_look_page_dispose;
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
  gtk_widget_class_bind_template_child(klass, ViewerLookPage, doubt);
  gtk_widget_class_bind_template_callback(klass, on_preset_activated);
  gtk_widget_class_bind_template_callback(klass, on_file_preset_changed);
}

static void
viewer_look_page_init(ViewerLookPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->file_looks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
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
