#include "pages/thumbnails.h"

#include "controls/pixbuf.h"
#include "volumes/presets.h"
#include "volumes/source.h"

#define THUMBNAIL_WIDTH 104
#define THUMBNAIL_HEIGHT 84
#define THUMBNAIL_SAMPLES 4

struct _ViewerThumbnails {
  GObject parent_instance;

  GtkWidget *page;
  VlxVolume *volume;
  GPtrArray *areas;
  guint next;
  VlxRenderer *renderer; /* with a scene of its own */
  GCancellable *rendering;
};

G_DEFINE_FINAL_TYPE(ViewerThumbnails, viewer_thumbnails, G_TYPE_OBJECT)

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

static void render_next(ViewerThumbnails *self);

static void
on_rendered(GObject *renderer, GAsyncResult *result, gpointer data)
{
  g_autoptr(GCancellable) rendering = data;
  g_autoptr(VlxBuffer) picture = vlx_renderer_render_finish(VLX_RENDERER(renderer), result, NULL);

  if (g_cancellable_is_cancelled(rendering))
    return;

  ViewerThumbnails *self = g_object_get_data(G_OBJECT(rendering), "thumbnails");
  gpointer area = self->areas->pdata[self->next++];
  g_clear_object(&self->rendering);
  g_object_set_data_full(area, "thumbnail", picture != NULL ? viewer_wrap_picture(picture) : NULL,
                         g_object_unref);
  gtk_widget_queue_draw(area);
  render_next(self);
}

/* One at a time, and only while they can be seen: they share the processors with the view. */
static void
render_next(ViewerThumbnails *self)
{
  VlxScene *scene = vlx_renderer_get_scene(self->renderer);
  int scale = gtk_widget_get_scale_factor(self->page);

  if (self->rendering != NULL || self->next == self->areas->len ||
      vlx_scene_get_buffer(scene) == NULL || !gtk_widget_get_mapped(self->page))
    return;

  const char *preset = g_object_get_data(self->areas->pdata[self->next], "preset");
  gboolean is_automatic = g_str_equal(preset, VIEWER_AUTOMATIC);
  if (is_automatic)
    vlx_volume_fill_automatic(self->volume, vlx_scene_get_transfer_function(scene));
  else
    viewer_load_preset(preset, vlx_scene_get_transfer_function(scene));
  viewer_set_blending(scene, viewer_needs_projection(self->volume, is_automatic));
  self->rendering = g_cancellable_new();
  g_object_set_data(G_OBJECT(self->rendering), "thumbnails", self);
  vlx_renderer_render_async(self->renderer, THUMBNAIL_WIDTH * scale, THUMBNAIL_HEIGHT * scale,
                            self->rendering, on_rendered, g_object_ref(self->rendering));
}

static void
start_over(ViewerThumbnails *self)
{
  g_cancellable_cancel(self->rendering);
  g_clear_object(&self->rendering);
  self->next = 0;
  render_next(self);
}

void
viewer_thumbnails_set_volume(ViewerThumbnails *self, VlxVolume *volume)
{
  g_ptr_array_set_size(self->areas, 0);
  g_set_object(&self->volume, volume);
  vlx_scene_set_buffer(vlx_renderer_get_scene(self->renderer), viewer_values_of(volume));
  start_over(self);
}

GtkWidget *
viewer_thumbnails_add(ViewerThumbnails *self, const char *preset)
{
  GtkWidget *area =
      g_object_new(GTK_TYPE_DRAWING_AREA, "width-request", THUMBNAIL_WIDTH, "height-request",
                   THUMBNAIL_HEIGHT, "halign", GTK_ALIGN_CENTER, NULL);

  g_object_set_data_full(G_OBJECT(area), "preset", g_strdup(preset), g_free);
  g_signal_connect(area, "draw", G_CALLBACK(draw_thumbnail), NULL);
  g_ptr_array_add(self->areas, g_object_ref(area));
  render_next(self);
  return area;
}

static void
viewer_thumbnails_finalize(GObject *object)
{
  ViewerThumbnails *self = VIEWER_THUMBNAILS(object);

  g_cancellable_cancel(self->rendering);
  g_clear_object(&self->rendering);
  g_ptr_array_unref(self->areas);
  g_object_unref(self->renderer);
  g_clear_object(&self->volume);
  G_OBJECT_CLASS(viewer_thumbnails_parent_class)->finalize(object);
}

static void
viewer_thumbnails_class_init(ViewerThumbnailsClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = viewer_thumbnails_finalize;
}

static void
viewer_thumbnails_init(ViewerThumbnails *self)
{
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "background-color", &(VlxColor){0}, "show-boundary-box", FALSE,
                   "pixel-samples", THUMBNAIL_SAMPLES, NULL);

  g_object_set(scene, "light-azimuth", -30.0, "light-elevation", 30.0, NULL);
  g_object_set(vlx_scene_get_camera(scene), "azimuth", -50.0, "elevation", 10.0, "zoom", 1.35,
               NULL);
  /* On OpenGL they would need a second copy of the volume. */
  self->renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  self->areas = g_ptr_array_new_with_free_func(g_object_unref);
}

ViewerThumbnails *
viewer_thumbnails_new(GtkWidget *page, VlxScene *scene)
{
  ViewerThumbnails *self = g_object_new(VIEWER_TYPE_THUMBNAILS, NULL);

  self->page = page;
  g_signal_connect_object(page, "map", G_CALLBACK(render_next), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_object(page, "notify::scale-factor", G_CALLBACK(start_over), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(scene, "volumes-changed", G_CALLBACK(start_over), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(page, "destroy", G_CALLBACK(g_object_unref), self, G_CONNECT_SWAPPED);
  return self;
}
