#include "parts/series-card.h"

#include "controls/figures.h"
#include "controls/pixbuf.h"
#include "controls/resources.h"
#include "terminal.h"

#include <glib/gi18n-lib.h>

#define CORNER 6.0 /* the radius of the thumbnail's corners */

struct _ViewerSeriesCard {
  GtkListBoxRow parent_instance;

  GtkWidget *thumbnail, *missing, *badge, *add_series, *title, *details;
  VlxSeries *series;
  guint place;
  cairo_surface_t *picture;
  gboolean has_tried;
};

static guint add_signal, wanted_signal;

G_DEFINE_FINAL_TYPE(ViewerSeriesCard, viewer_series_card, GTK_TYPE_LIST_BOX_ROW)

static gboolean
draw_thumbnail(ViewerSeriesCard *self, cairo_t *cr)
{
  int side = gtk_widget_get_allocated_width(self->thumbnail);

  if (!self->has_tried)
    g_signal_emit(self, wanted_signal, 0, side * gtk_widget_get_scale_factor(self->thumbnail));
  for (int i = 0; i < 4; i++)
    cairo_arc(cr, i == 0 || i == 3 ? side - CORNER : CORNER, i < 2 ? side - CORNER : CORNER, CORNER,
              i * G_PI_2, (i + 1) * G_PI_2);
  cairo_set_source_rgb(cr, 0, 0, 0);
  if (self->picture != NULL) {
    double scale = (double)side / cairo_image_surface_get_width(self->picture);
    cairo_scale(cr, scale, scale);
    cairo_set_source_surface(cr, self->picture, 0, 0);
  }
  cairo_fill(cr);
  return GDK_EVENT_PROPAGATE;
}

static void
on_add(ViewerSeriesCard *self)
{
  g_signal_emit(self, add_signal, 0);
}

static const char *
name_modality(const char *modality)
{
  return g_strcmp0(modality, "PT") == 0         ? _("PET")
         : g_strcmp0(modality, "RTDOSE") == 0   ? _("Dose")
         : g_strcmp0(modality, "RTSTRUCT") == 0 ? _("Contours")
                                                : modality;
}

static char *
describe_size(VlxSeries *series)
{
  guint x, y, z, frames;

  g_object_get(series, "size-x", &x, "size-y", &y, "size-z", &z, "frames", &frames, NULL);
  if (vlx_series_get_kind(series) == VLX_SERIES_KIND_UNREADABLE)
    return g_strdup(_("Cannot be shown"));
  if (vlx_series_get_kind(series) == VLX_SERIES_KIND_LABELS)
    return g_strdup(_("Labels"));
  if (x == 0)
    return NULL;
  if (frames > 1)
    return viewer_figures("%u × %u × %u × %u", x, y, z, frames);
  return z > 1 ? viewer_figures("%u × %u × %u", x, y, z) : viewer_figures("%u × %u", x, y);
}

static void
show_text(GtkWidget *label, const char *text)
{
  gtk_label_set_text(GTK_LABEL(label), text != NULL ? text : "");
  gtk_widget_set_visible(label, text != NULL);
}

GtkWidget *
viewer_series_card_new(VlxSeries *series, guint place)
{
  ViewerSeriesCard *self = g_object_new(VIEWER_TYPE_SERIES_CARD, NULL);
  g_autofree char *modality = demo_get_plain(series, "modality");
  g_autofree char *name = demo_get_plain(series, "name");
  g_autofree char *description = demo_get_plain(series, "description");
  g_autofree char *problem = demo_get_plain(series, "problem");
  g_autofree char *size = describe_size(series);
  g_autofree char *tip = g_strjoin("\n", description != NULL ? description : "", problem, NULL);
  char *title = name != NULL ? name : modality == NULL ? description : NULL;

  self->series = g_object_ref(series);
  self->place = place;
  /* A file goes by its own name, without the folders that lead to it. */
  if (modality == NULL && title != NULL && strrchr(title, '/') != NULL)
    title = strrchr(title, '/') + 1;
  /* So that it wraps between words. */
  if (modality != NULL && title != NULL)
    g_strdelimit(title, "_^", ' ');
  show_text(self->badge, name_modality(modality));
  show_text(self->title, title);
  show_text(self->details, size);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self), tip);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), tip);
  if (problem != NULL) {
    gtk_style_context_add_class(gtk_widget_get_style_context(GTK_WIDGET(self)), "unreadable");
    viewer_series_card_set_thumbnail(self, NULL);
  }
  return GTK_WIDGET(self);
}

VlxSeries *
viewer_series_card_get_series(ViewerSeriesCard *self)
{
  return self->series;
}

int
viewer_series_card_compare(ViewerSeriesCard *a, ViewerSeriesCard *b)
{
  int order = (int)vlx_series_get_kind(a->series) - (int)vlx_series_get_kind(b->series);

  return order != 0 ? order : (a->place > b->place) - (a->place < b->place);
}

void
viewer_series_card_set_thumbnail(ViewerSeriesCard *self, VlxBuffer *picture)
{
  g_autoptr(GdkPixbuf) pixbuf = picture != NULL ? viewer_wrap_picture(picture) : NULL;

  g_clear_pointer(&self->picture, cairo_surface_destroy);
  self->picture = pixbuf != NULL ? gdk_cairo_surface_create_from_pixbuf(pixbuf, 1, NULL) : NULL;
  self->has_tried = TRUE;
  gtk_widget_set_visible(self->missing, picture == NULL);
  gtk_widget_queue_draw(self->thumbnail);
}

void
viewer_series_card_set_shown(ViewerSeriesCard *self, gboolean shown)
{
  GtkStyleContext *style = gtk_widget_get_style_context(GTK_WIDGET(self));

  (shown ? gtk_style_context_add_class : gtk_style_context_remove_class)(style, "shown");
  gtk_widget_set_visible(self->add_series,
                         !shown && vlx_series_get_kind(self->series) != VLX_SERIES_KIND_UNREADABLE);
}

static void
viewer_series_card_finalize(GObject *object)
{
  g_clear_object(&VIEWER_SERIES_CARD(object)->series);
  g_clear_pointer(&VIEWER_SERIES_CARD(object)->picture, cairo_surface_destroy);
  G_OBJECT_CLASS(viewer_series_card_parent_class)->finalize(object);
}

static void
viewer_series_card_class_init(ViewerSeriesCardClass *card_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(card_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_series_card_finalize;
  add_signal = g_signal_new("add-series", VIEWER_TYPE_SERIES_CARD, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                            NULL, G_TYPE_NONE, 0);
  wanted_signal = g_signal_new("thumbnail-wanted", VIEWER_TYPE_SERIES_CARD, G_SIGNAL_RUN_LAST, 0,
                               NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("series-card.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, thumbnail);
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, missing);
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, badge);
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, add_series);
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, title);
  gtk_widget_class_bind_template_child(klass, ViewerSeriesCard, details);
}

static void
viewer_series_card_init(ViewerSeriesCard *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  g_signal_connect_swapped(self->thumbnail, "draw", G_CALLBACK(draw_thumbnail), self);
  g_signal_connect_swapped(self->add_series, "clicked", G_CALLBACK(on_add), self);
}
