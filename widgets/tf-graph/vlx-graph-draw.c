/* Painting the plot, from the back: grid, histogram, the other curves, the selected one, handles.
 */
#include "tf-graph/vlx-graph-private.h"

#include <math.h>

#define MOST_TICKS 100

typedef struct {
  VlxTFGraph *graph;
  GtkWidget *widget;
  cairo_t *cr;
  const VlxDraft *draft;
  VlxGraphLayout layout;
  double scale, offset; /* from x to the value */
  gboolean real, dark;
} Painter;

static void
set_ink(const Painter *p, double alpha)
{
  GdkRGBA ink = vlx_editor_ink(p->widget, alpha);
  gdk_cairo_set_source_rgba(p->cr, &ink);
}

static void
set_channel_color(const Painter *p, VlxChannel channel, double alpha)
{
  static const double colors[2][3][3] = {
      {{0.88, 0.11, 0.14}, {0.15, 0.64, 0.33}, {0.11, 0.44, 0.85}},
      {{0.96, 0.38, 0.32}, {0.34, 0.85, 0.52}, {0.38, 0.63, 0.95}}};

  if (channel > VLX_CHANNEL_BLUE) {
    set_ink(p, 0.85 * alpha);
    return;
  }

  const double *rgb = colors[p->dark][channel];
  cairo_set_source_rgba(p->cr, rgb[0], rgb[1], rgb[2], alpha);
}

/* @align is the share of the text's width that lies left of @x. It is kept within the widget. */
static void
draw_text(const Painter *p, const char *text, double x, double y, double align)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(p->widget, NULL);
  g_autoptr(GString) shown = g_string_new("\u200e"); /* figures run left to right in any script */
  int width;

  g_string_replace(g_string_append(shown, text), "-", "−", 0);
  pango_layout_set_text(layout, shown->str, -1);
  pango_layout_get_pixel_size(layout, &width, NULL);
  x = MIN(x - align * width, gtk_widget_get_allocated_width(p->widget) - width - 4);
  set_ink(p, 0.65);
  cairo_move_to(p->cr, round(x), round(y));
  pango_cairo_show_layout(p->cr, layout);
  cairo_new_path(p->cr);
}

static void
draw_rule(const Painter *p, double x, double y, double width, double height, double alpha)
{
  set_ink(p, alpha);
  cairo_rectangle(p->cr, floor(x), floor(y), width, height);
  cairo_fill(p->cr);
}

static void
draw_level_axis(const Painter *p)
{
  static const double even[] = {0, 0.25, 0.5, 0.75, 1}, fine[] = {0, 0.02, 0.1, 0.25, 0.5, 1};
  const GdkRectangle *area = &p->layout.curves;
  VlxChannel channel = p->graph->channel;
  gboolean opacity = channel == VLX_CHANNEL_OPACITY;
  double last = INFINITY;

  for (gsize i = 0; i < (opacity ? G_N_ELEMENTS(fine) : G_N_ELEMENTS(even)); i++) {
    double level = opacity ? fine[i] : even[i];
    double y = vlx_graph_pixel_of_level(&p->layout, channel, level);
    char text[16];
    if (last - y < p->layout.text_height)
      continue;
    last = y;
    g_snprintf(text, sizeof text, "%g", level);
    draw_rule(p, area->x, y, area->width, 1, level == 0 ? 0.25 : 0.07);
    draw_text(p, text, area->x - 7, y - p->layout.text_height / 2.0, 1);
  }
}

static void
draw_value_axis(const Painter *p)
{
  const GdkRectangle *area = &p->layout.curves, *strip = &p->layout.strip;
  double low = p->layout.low * p->scale + p->offset, high = p->layout.high * p->scale + p->offset;
  double per_pixel = (high - low) / area->width, largest = fmax(fabs(low), fabs(high));

  /* A figure is about half as wide as the text is high. */
  double figures = fmin(log10(fmax(largest, 1) / fmin(100 * per_pixel, 1)) + 1, 10);
  double step = vlx_graph_round_step(per_pixel * p->layout.text_height * (1.6 + 0.5 * figures));

  for (int i = 0; i < MOST_TICKS; i++) {
    double value = (ceil(low / step - 1e-9) + i) * step + 0.0; /* never −0 */
    double x = vlx_graph_pixel_of_x(&p->layout, (value - p->offset) / p->scale);
    char text[40];
    if (!(value <= high + 1e-9 * step))
      break;
    g_snprintf(text, sizeof text, p->real ? "%.9g" : "%.9g%%", value);
    draw_rule(p, x, area->y, 1, area->height, 0.07);
    draw_rule(p, x, strip->y + strip->height, 1, 3, 0.4);
    draw_text(p, text, x, strip->y + strip->height + 4, 0.5);
  }
}

static void
draw_histogram(const Painter *p)
{
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(VLX_TF_EDITOR(p->graph));
  const GdkRectangle *area = &p->layout.curves;
  double bottom = area->y + area->height, tallest = 0;

  if (facts == NULL)
    return;

  g_autofree double *heights = g_new(double, area->width);
  for (int i = 0; i < area->width; i++) {
    double from = vlx_graph_x_at(&p->layout, area->x + i) * p->scale + p->offset;
    double to = vlx_graph_x_at(&p->layout, area->x + i + 1) * p->scale + p->offset;
    heights[i] = log1p(vlx_volume_facts_density(facts, from, to));
    tallest = fmax(tallest, heights[i]);
  }
  if (tallest == 0)
    return;
  cairo_move_to(p->cr, area->x, bottom);
  for (int i = 0; i < area->width; i++)
    cairo_line_to(p->cr, area->x + i + 0.5, bottom - area->height * heights[i] / tallest);
  cairo_line_to(p->cr, area->x + area->width, bottom);
  set_ink(p, p->dark ? 0.17 : 0.13);
  cairo_fill(p->cr);
}

static void
line_to(const Painter *p, VlxChannel channel, double pixel, double level)
{
  cairo_line_to(p->cr, pixel, vlx_graph_pixel_of_level(&p->layout, channel, level));
}

/* Column by column, so that the cost does not grow with the points, and the square-root scale bends
 * the pieces. Within a column only the highest and the lowest point can be seen. */
static void
trace_curve(const Painter *p, VlxChannel channel)
{
  const GArray *curve = p->draft->curves[channel];
  const GdkRectangle *area = &p->layout.curves;
  guint next = vlx_curve_find(curve, p->layout.low);

  for (int i = 0; i <= area->width; i++) {
    double x = vlx_graph_x_at(&p->layout, area->x + i);
    guint first = next, lowest = next, highest = next;
    for (; next < curve->len && vlx_knot(curve, next)->x <= x; next++) {
      lowest = vlx_knot(curve, next)->y < vlx_knot(curve, lowest)->y ? next : lowest;
      highest = vlx_knot(curve, next)->y > vlx_knot(curve, highest)->y ? next : highest;
    }
    for (int n = 0; n < 2 && next > first; n++) {
      const VlxKnot *knot = vlx_knot(curve, n == 0 ? MIN(lowest, highest) : MAX(lowest, highest));
      line_to(p, channel, vlx_graph_pixel_of_x(&p->layout, knot->x), knot->y);
    }
    if (next == first || i == area->width)
      line_to(p, channel, area->x + i, vlx_draft_evaluate(p->draft, channel, x));
  }
}

static void
stroke_curve(const Painter *p, VlxChannel channel, double width, double alpha)
{
  trace_curve(p, channel);
  set_channel_color(p, channel, alpha);
  cairo_set_line_width(p->cr, width);
  cairo_stroke(p->cr);
}

/* Under the opacity, in the colours that it lets be seen. */
static void
fill_under(const Painter *p, VlxChannel channel, double alpha)
{
  const GdkRectangle *area = &p->layout.curves;

  cairo_save(p->cr);
  trace_curve(p, channel);
  line_to(p, channel, area->x + area->width, 0);
  line_to(p, channel, area->x, 0);
  cairo_clip(p->cr);
  if (channel == VLX_CHANNEL_OPACITY)
    vlx_draft_set_source(p->draft, p->cr, area, p->layout.low, p->layout.high);
  else
    set_ink(p, 0.3);
  cairo_paint_with_alpha(p->cr, alpha);
  cairo_restore(p->cr);
}

static void
draw_strip(const Painter *p)
{
  const GdkRectangle *strip = &p->layout.strip;

  vlx_rounded_box(p->cr, strip->x + 0.5, strip->y + 0.5, strip->width, strip->height - 1, 3);
  if (p->graph->channel != VLX_CHANNEL_GRADIENT_OPACITY) {
    vlx_draft_set_source(p->draft, p->cr, strip, p->layout.low, p->layout.high);
    cairo_fill_preserve(p->cr);
  }
  set_ink(p, 0.25);
  cairo_set_line_width(p->cr, 1);
  cairo_stroke(p->cr);

  /* Over the gradient it shows how much of the opacity is left. */
  for (int i = 1; p->graph->channel == VLX_CHANNEL_GRADIENT_OPACITY && i < strip->width; i++) {
    double x = vlx_graph_x_at(&p->layout, strip->x + i + 0.5);
    draw_rule(p, strip->x + i, strip->y + 1, 1, strip->height - 2,
              0.6 * vlx_draft_evaluate(p->draft, VLX_CHANNEL_GRADIENT_OPACITY, x));
  }
}

static void
draw_handle(const Painter *p, guint index)
{
  VlxTFGraph *graph = p->graph;
  const VlxKnot *knot = vlx_knot(vlx_graph_curve(graph), index);
  double x = vlx_graph_pixel_of_x(&p->layout, knot->x);
  double y = vlx_graph_pixel_of_level(&p->layout, graph->channel, knot->y);
  GdkRGBA paper =
      vlx_editor_named_color(p->widget, "theme_base_color", p->dark ? "black" : "white");
  GdkRGBA accent = vlx_editor_named_color(p->widget, "theme_selected_bg_color", "#3584e4");
  gboolean selected = index == graph->selected;

  if (x < p->layout.curves.x - 1 || x > p->layout.curves.x + p->layout.curves.width + 1)
    return;
  if (selected || index == graph->hovered) {
    cairo_arc(p->cr, x, y, 9, 0, 2 * G_PI);
    cairo_set_source_rgba(p->cr, accent.red, accent.green, accent.blue, p->dark ? 0.5 : 0.25);
    cairo_fill(p->cr);
  }
  cairo_arc(p->cr, x, y, selected ? 5 : 4, 0, 2 * G_PI);
  if (graph->channel == VLX_CHANNEL_OPACITY)
    paper = accent = vlx_draft_color(p->draft, knot->x);
  gdk_cairo_set_source_rgba(p->cr, selected ? &accent : &paper);
  cairo_fill_preserve(p->cr);
  set_channel_color(p, graph->channel, 1);
  cairo_set_line_width(p->cr, 1.5);
  cairo_stroke(p->cr);
}

/* Where they would crowd each other out, only those under the pointer or selected are shown. */
static void
draw_handles(const Painter *p)
{
  const GArray *curve = vlx_graph_curve(p->graph);
  guint first = MAX(vlx_curve_find(curve, p->layout.low), 2) - 2;
  guint end = MIN(vlx_curve_find(curve, p->layout.high) + 1, curve->len);

  if (end - first <= (guint)p->layout.curves.width / 4)
    for (guint i = first; i < end; i++)
      if (i != p->graph->hovered && i != p->graph->selected)
        draw_handle(p, i);
  if (p->graph->hovered < curve->len && p->graph->hovered != p->graph->selected)
    draw_handle(p, p->graph->hovered);
  if (p->graph->selected < curve->len)
    draw_handle(p, p->graph->selected);
}

gboolean
vlx_graph_draw(VlxTFGraph *self, cairo_t *cr)
{
  GtkStyleContext *style = gtk_widget_get_style_context(self->plot);
  int width = gtk_widget_get_allocated_width(self->plot);
  int height = gtk_widget_get_allocated_height(self->plot);
  Painter p = {self, self->plot, cr, vlx_graph_draft(self), vlx_graph_layout(self)};

  p.real = vlx_graph_units(self, &p.scale, &p.offset);
  p.dark = vlx_editor_ink(self->plot, 1).green > 0.5;
  gtk_render_background(style, cr, 0, 0, width, height);
  gtk_render_frame(style, cr, 0, 0, width, height);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  draw_level_axis(&p);
  draw_value_axis(&p);
  draw_strip(&p);

  if (self->channel == VLX_CHANNEL_GRADIENT_OPACITY) {
    fill_under(&p, self->channel, 0.4);
  } else {
    gboolean opacity = self->channel == VLX_CHANNEL_OPACITY;
    fill_under(&p, VLX_CHANNEL_OPACITY,
               !p.draft->visible ? 0 : (opacity ? 0.6 : 0.25) * (p.dark ? 0.6 : 1));
    draw_histogram(&p);
    for (VlxChannel c = 0; c <= VLX_CHANNEL_OPACITY; c++)
      if (c != self->channel)
        stroke_curve(&p, c, 1, opacity ? 0.3 : 0.5);
  }
  stroke_curve(&p, self->channel, 2, 1);
  draw_handles(&p);
  if (gtk_widget_has_visible_focus(self->plot))
    gtk_render_focus(style, cr, 0, 0, width, height);
  return GDK_EVENT_STOP;
}
