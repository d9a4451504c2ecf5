#include "pages/time-plot.h"

#include "controls/figures.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MARGIN 8.0      /* pixels */
#define MOST_DOTS 60    /* more frames than this get a plain line */
#define AXIS_WIDTH 52.0 /* for the values, on the left */

struct _ViewerTimePlot {
  GtkDrawingArea parent_instance;

  VlxScene *scene;
  VlxVolume *volume;
  GSignalGroup *region;
  ViewerSurvey *survey;
};

/* Where the rows of a table go. */
typedef struct {
  VlxStatisticsTable *table;
  guint count;
  double low, high, left, right, top, bottom;
} Plot;

G_DEFINE_FINAL_TYPE(ViewerTimePlot, viewer_time_plot, GTK_TYPE_DRAWING_AREA)

ViewerQuestion
viewer_time_plot_get_question(ViewerTimePlot *self)
{
  g_autoptr(VlxMeasurement) region = g_signal_group_dup_target(self->region);
  ViewerQuestion question = {region != NULL ? VIEWER_ASK_OVER_TIME : VIEWER_ASK_POINT, self->volume,
                             region};
  const double *bounds = vlx_scene_get_bounds(self->scene);
  gboolean is_placed;

  g_object_get(vlx_scene_get_cursor(self->scene), "position-set", &is_placed, "position-x",
               &question.point[0], "position-y", &question.point[1], "position-z",
               &question.point[2], NULL);
  for (int i = 0; i < 3 && !is_placed; i++)
    question.point[i] = (bounds[i] + bounds[i + 3]) / 2;
  return question;
}

static void
ask(ViewerTimePlot *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  ViewerQuestion question = viewer_time_plot_get_question(self);
  viewer_survey_ask(self->survey, &question);
}

static void
on_cursor_moved(ViewerTimePlot *self)
{
  g_autoptr(VlxMeasurement) region = g_signal_group_dup_target(self->region);

  if (region == NULL)
    ask(self);
}

void
viewer_time_plot_set_subject(ViewerTimePlot *self, VlxVolume *volume, VlxMeasurement *region)
{
  g_set_object(&self->volume, volume);
  g_signal_group_set_target(self->region, region);
  viewer_survey_ask(self->survey, &(ViewerQuestion){0});
  ask(self);
}

static double
value_at(const Plot *plot, guint index)
{
  return vlx_statistics_table_get_row(plot->table, index)->mean;
}

/* FALSE if there is nothing to draw. */
static gboolean
lay_out(ViewerTimePlot *self, Plot *plot)
{
  *plot = (Plot){.table = viewer_survey_get_table(self->survey),
                 .low = INFINITY,
                 .high = -INFINITY,
                 .left = AXIS_WIDTH + MARGIN,
                 .right = gtk_widget_get_allocated_width(GTK_WIDGET(self)) - MARGIN,
                 .top = 1.5 * MARGIN,
                 .bottom = gtk_widget_get_allocated_height(GTK_WIDGET(self)) - 3 * MARGIN};
  plot->count = plot->table != NULL ? vlx_statistics_table_get_n_rows(plot->table) : 0;
  for (guint i = 0; i < plot->count; i++) {
    plot->low = fmin(plot->low, value_at(plot, i));
    plot->high = fmax(plot->high, value_at(plot, i));
  }
  return plot->count > 1 && isfinite(plot->high - plot->low);
}

static double
x_of(const Plot *plot, guint index)
{
  return plot->left + (plot->right - plot->left) * index / (plot->count - 1);
}

static double
y_of(const Plot *plot, double value)
{
  double share = plot->high > plot->low ? (value - plot->low) / (plot->high - plot->low) : 0.5;

  return plot->bottom + (plot->top - plot->bottom) * share;
}

/* Takes over @text. @align is the share of its width that lies before @x; @y is its middle. */
static void
draw_text(GtkWidget *widget, cairo_t *cr, char *text, double x, double y, double align)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
  int width, height;

  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_move_to(cr, x - align * width, y - height / 2.0);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
  g_free(text);
}

static void
draw_axes(GtkWidget *widget, cairo_t *cr, const Plot *plot, GdkRGBA ink)
{
  const double ends[] = {plot->low, plot->high};

  cairo_set_line_width(cr, 1);
  for (int i = 0; i < 2; i++) {
    guint frame = i * (plot->count - 1);
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.65);
    draw_text(widget, cr, viewer_figures_short(ends[i]), AXIS_WIDTH, y_of(plot, ends[i]), 1);
    draw_text(widget, cr, viewer_figures("%u", frame + 1), x_of(plot, frame),
              plot->bottom + 1.7 * MARGIN, i);
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.15);
    cairo_move_to(cr, plot->left, floor(y_of(plot, ends[i])) + 0.5);
    cairo_rel_line_to(cr, plot->right - plot->left, 0);
    cairo_stroke(cr);
  }
}

static void
draw_curve(cairo_t *cr, const Plot *plot, guint frame)
{
  cairo_set_source_rgb(cr, 0.21, 0.52, 0.89);
  cairo_set_line_width(cr, 2);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  for (guint i = 0; i < plot->count; i++)
    if (isnan(value_at(plot, i)))
      cairo_new_sub_path(cr);
    else
      cairo_line_to(cr, x_of(plot, i), y_of(plot, value_at(plot, i)));
  cairo_stroke(cr);

  for (guint i = 0; i < plot->count; i++) {
    if (isnan(value_at(plot, i)) || (i != frame && plot->count > MOST_DOTS))
      continue;
    if (i == frame)
      cairo_set_source_rgb(cr, 1, 0.64, 0.15);
    else
      cairo_set_source_rgb(cr, 0.21, 0.52, 0.89);
    cairo_arc(cr, x_of(plot, i), y_of(plot, value_at(plot, i)), i == frame ? 4.5 : 2.5, 0,
              2 * G_PI);
    cairo_fill(cr);
  }
}

static gboolean
viewer_time_plot_draw(GtkWidget *widget, cairo_t *cr)
{
  ViewerTimePlot *self = VIEWER_TIME_PLOT(widget);
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  int width = gtk_widget_get_allocated_width(widget);
  int height = gtk_widget_get_allocated_height(widget);
  GdkRGBA ink;
  guint frame;
  Plot plot;

  gtk_render_background(style, cr, 0, 0, width, height);
  gtk_render_frame(style, cr, 0, 0, width, height);
  gtk_style_context_get_color(style, gtk_style_context_get_state(style), &ink);
  g_object_get(self->scene, "frame", &frame, NULL);
  if (lay_out(self, &plot)) {
    draw_axes(widget, cr, &plot, ink);
    draw_curve(cr, &plot, MIN(frame, plot.count - 1));
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.65);

    char *level = viewer_survey_add_level(self->survey, NULL);
    if (level != NULL)
      draw_text(widget, cr, level, width - 8, 12, 1);
  } else if (plot.table != NULL || viewer_survey_get_error(self->survey) != NULL) {
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.65);
    draw_text(widget, cr, g_strdup(_("There are no values here")), width / 2.0, height / 2.0, 0.5);
  }
  return GDK_EVENT_PROPAGATE;
}

static gboolean
viewer_time_plot_button_press_event(GtkWidget *widget, GdkEventButton *event)
{
  ViewerTimePlot *self = VIEWER_TIME_PLOT(widget);
  Plot plot;

  if (event->button != GDK_BUTTON_PRIMARY || !lay_out(self, &plot))
    return GDK_EVENT_PROPAGATE;

  double share = CLAMP((event->x - plot.left) / (plot.right - plot.left), 0, 1);
  g_object_set(self->scene, "frame", (guint)lround(share * (plot.count - 1)), NULL);
  return GDK_EVENT_STOP;
}

static void
viewer_time_plot_dispose(GObject *object)
{
  ViewerTimePlot *self = VIEWER_TIME_PLOT(object);

  G_OBJECT_CLASS(viewer_time_plot_parent_class)->dispose(object);
  if (self->scene != NULL)
    g_signal_handlers_disconnect_by_data(vlx_scene_get_cursor(self->scene), self);
  g_clear_object(&self->survey);
  g_clear_object(&self->region);
  g_clear_object(&self->volume);
  g_clear_object(&self->scene);
}

static void
viewer_time_plot_class_init(ViewerTimePlotClass *plot_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(plot_class);

  G_OBJECT_CLASS(klass)->dispose = viewer_time_plot_dispose;
  klass->draw = viewer_time_plot_draw;
  klass->button_press_event = viewer_time_plot_button_press_event;
  gtk_widget_class_set_css_name(klass, "timeplot");
}

static void
viewer_time_plot_init(ViewerTimePlot *self)
{
  self->survey = g_object_new(VIEWER_TYPE_SURVEY, NULL);
  self->region = g_signal_group_new(VLX_TYPE_MEASUREMENT);
  gtk_widget_add_events(GTK_WIDGET(self), GDK_BUTTON_PRESS_MASK);
  atk_object_set_name(gtk_widget_get_accessible(GTK_WIDGET(self)), _("Graph over time"));
  atk_object_set_role(gtk_widget_get_accessible(GTK_WIDGET(self)), ATK_ROLE_CHART);
  g_signal_connect_swapped(self->survey, "changed", G_CALLBACK(gtk_widget_queue_draw), self);
  g_signal_group_connect_swapped(self->region, "changed", G_CALLBACK(ask), self);
  g_signal_connect_after(self, "map", G_CALLBACK(ask), NULL);
}

ViewerTimePlot *
viewer_time_plot_new(VlxScene *scene)
{
  ViewerTimePlot *self = g_object_new(VIEWER_TYPE_TIME_PLOT, "name", "time-plot", "visible", TRUE,
                                      "height-request", 140, NULL);

  self->scene = g_object_ref(scene);
  g_signal_connect_swapped(vlx_scene_get_cursor(scene), "changed", G_CALLBACK(on_cursor_moved),
                           self);
  g_signal_connect_object(scene, "notify::frame", G_CALLBACK(gtk_widget_queue_draw), self,
                          G_CONNECT_SWAPPED);
  return self;
}
