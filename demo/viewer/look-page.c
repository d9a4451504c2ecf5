#include "look-page.h"

#include "application.h"
#include "controls.h"
#include "focus.h"
#include "pixbuf.h"

#include <glib/gi18n-lib.h>

#define THUMBNAIL_WIDTH 104
#define THUMBNAIL_HEIGHT 84
#define THUMBNAIL_SAMPLES 4
/* Data that goes this low is taken for Hounsfield units. */
#define CT_AIR (-500)

struct _ViewerLookPage {
  GtkBox parent_instance;

  GtkWidget *presets, *graph, *file_box, *file_presets;
  VlxVolumeView *view;
  char *file_path; /* NULL while the list of its presets is being filled */

  VlxRenderer *renderer; /* of the thumbnails, with a scene of its own */
  GCancellable *rendering;
  int next_thumbnail;
};

static guint file_preset_signal;

G_DEFINE_FINAL_TYPE(ViewerLookPage, viewer_look_page, GTK_TYPE_BOX)

VlxBlendMode
viewer_blend_mode_of(const char *preset)
{
  return g_str_has_suffix(preset, "-mip") ? VLX_BLEND_MODE_MAXIMUM : VLX_BLEND_MODE_COMPOSITE;
}

/* @tile is named after its preset. The default row is replaced, and the labels' rows stay. */
static void
apply(GtkWidget *tile, VlxScene *scene)
{
  const char *preset = gtk_widget_get_name(tile);
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);

  if (g_str_equal(preset, "automatic")) {
    vlx_transfer_function_set_automatic(look, vlx_scene_get_primary(scene), NULL);
  } else {
    g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, "preset",
                                             preset, "merge", TRUE, NULL);
    vlx_reader_load(VLX_READER(file), NULL, NULL);
  }
  g_object_set(scene, "blend-mode", viewer_blend_mode_of(preset), NULL);
}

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
  apply(tile, vlx_volume_view_get_scene(self->view));
}

static void
on_file_preset_changed(ViewerLookPage *self)
{
  g_autofree char *preset =
      gtk_combo_box_text_get_active_text(GTK_COMBO_BOX_TEXT(self->file_presets));

  if (self->file_path != NULL && preset != NULL)
    g_signal_emit(self, file_preset_signal, 0, self->file_path, preset);
}

static gboolean
draw_thumbnail(GtkWidget *area, cairo_t *cr)
{
  const double width = THUMBNAIL_WIDTH, height = THUMBNAIL_HEIGHT, corner = 6;
  GdkPixbuf *thumbnail = g_object_get_data(G_OBJECT(area), "thumbnail");

  cairo_arc(cr, width - corner, corner, corner, -G_PI_2, 0);
  cairo_arc(cr, width - corner, height - corner, corner, 0, G_PI_2);
  cairo_arc(cr, corner, height - corner, corner, G_PI_2, G_PI);
  cairo_arc(cr, corner, corner, corner, G_PI, 3 * G_PI_2);
  cairo_set_source_rgb(cr, 0.07, 0.08, 0.1);
  cairo_fill_preserve(cr);
  if (thumbnail != NULL) {
    double scale = width / gdk_pixbuf_get_width(thumbnail);
    cairo_scale(cr, scale, scale);
    gdk_cairo_set_source_pixbuf(cr, thumbnail, 0, 0);
    cairo_fill(cr);
  }
  return GDK_EVENT_PROPAGATE;
}

static void
set_thumbnail(gpointer tile, VlxBuffer *picture)
{
  GtkWidget *area = g_object_get_data(tile, "area");
  GdkPixbuf *thumbnail = picture != NULL ? viewer_wrap_picture(picture) : NULL;

  g_object_set_data_full(G_OBJECT(area), "thumbnail", thumbnail, g_object_unref);
  gtk_widget_queue_draw(area);
}

static void render_next(ViewerLookPage *self);

static void
on_thumbnail(GObject *renderer, GAsyncResult *result, gpointer data)
{
  g_autoptr(GCancellable) rendering = data;
  g_autoptr(VlxBuffer) picture = vlx_renderer_render_finish(VLX_RENDERER(renderer), result, NULL);

  if (g_cancellable_is_cancelled(rendering))
    return;

  ViewerLookPage *self = g_object_get_data(G_OBJECT(rendering), "page");
  g_clear_object(&self->rendering);
  set_thumbnail(
      gtk_flow_box_get_child_at_index(GTK_FLOW_BOX(self->presets), self->next_thumbnail++),
      picture);
  render_next(self);
}

/* One at a time, and only while they can be seen: they share the processors with the view. */
static void
render_next(ViewerLookPage *self)
{
  VlxScene *scene = vlx_renderer_get_scene(self->renderer);
  GtkFlowBoxChild *tile =
      gtk_flow_box_get_child_at_index(GTK_FLOW_BOX(self->presets), self->next_thumbnail);
  int scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));

  if (self->rendering != NULL || tile == NULL || vlx_scene_get_primary(scene) == NULL ||
      !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  apply(GTK_WIDGET(tile), scene);
  self->rendering = g_cancellable_new();
  g_object_set_data(G_OBJECT(self->rendering), "page", self);
  vlx_renderer_render_async(self->renderer, THUMBNAIL_WIDTH * scale, THUMBNAIL_HEIGHT * scale,
                            self->rendering, on_thumbnail, g_object_ref(self->rendering));
}

static void
stop_rendering(ViewerLookPage *self)
{
  g_cancellable_cancel(self->rendering);
  g_clear_object(&self->rendering);
}

static void
render_all(ViewerLookPage *self)
{
  stop_rendering(self);
  self->next_thumbnail = 0;
  render_next(self);
}

static void
add_tile(ViewerLookPage *self, const char *preset, const char *title)
{
  GtkWidget *tile =
      g_object_new(GTK_TYPE_FLOW_BOX_CHILD, "name", preset, "tooltip-text", title, NULL);
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 3);
  GtkWidget *area =
      g_object_new(GTK_TYPE_DRAWING_AREA, "width-request", THUMBNAIL_WIDTH, "height-request",
                   THUMBNAIL_HEIGHT, "halign", GTK_ALIGN_CENTER, NULL);

  g_signal_connect(area, "draw", G_CALLBACK(draw_thumbnail), NULL);
  g_object_set_data(G_OBJECT(tile), "area", area);
  atk_object_set_name(gtk_widget_get_accessible(tile), title);
  gtk_container_add(GTK_CONTAINER(box), area);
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
  add_tile(self, "automatic", _("Automatic"));
  for (int unsuited = 0; unsuited < 2; unsuited++)
    for (char **preset = presets; *preset != NULL; preset++)
      if (g_str_has_prefix(*preset, is_ct ? "mr-" : "ct-") == unsuited)
        add_tile(self, *preset, vlx_tf_file_get_preset_title(*preset));
}

void
viewer_look_page_set_volume(ViewerLookPage *self, VlxBuffer *volume)
{
  double least = 0;

  if (volume != NULL)
    vlx_buffer_get_statistics(volume, &least, NULL, NULL);
  add_tiles(self, least < CT_AIR);
  /* Colours are shown as they are. */
  gtk_widget_set_sensitive(self->presets, volume != NULL && vlx_buffer_get_components(volume) < 3);
  g_object_set(self->graph, "volume", volume, NULL);
  vlx_scene_set_primary(vlx_renderer_get_scene(self->renderer), volume);
  render_all(self);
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

  g_object_unref(self->renderer);
  g_object_unref(self->view);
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
  gtk_widget_class_bind_template_callback(klass, on_preset_activated);
  gtk_widget_class_bind_template_callback(klass, on_file_preset_changed);
}

static void
viewer_look_page_init(ViewerLookPage *self)
{
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "background-color", &(VlxColor){0}, "show-boundary-box", FALSE,
                   "pixel-samples", THUMBNAIL_SAMPLES, NULL);

  gtk_widget_init_template(GTK_WIDGET(self));
  g_object_set(scene, "light-azimuth", -30.0, "light-elevation", 30.0, NULL);
  g_object_set(vlx_scene_get_camera(scene), "azimuth", -50.0, "elevation", 10.0, "zoom", 1.35,
               NULL);
  /* On OpenGL they would need a second copy of the volume. */
  self->renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->file_presets));
  viewer_look_page_set_volume(self, NULL);
  g_signal_connect_after(self, "map", G_CALLBACK(render_next), NULL);
  viewer_focus_keep_in_sight(self->presets);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(render_all), NULL);
  g_signal_connect(self, "destroy", G_CALLBACK(stop_rendering), NULL);
}

ViewerLookPage *
viewer_look_page_new(VlxVolumeView *view)
{
  ViewerLookPage *self = g_object_new(VIEWER_TYPE_LOOK_PAGE, NULL);

  self->view = g_object_ref(view);
  g_object_set(self->graph, "transfer-function", vlx_volume_view_get_transfer_function(view), NULL);
  return self;
}
