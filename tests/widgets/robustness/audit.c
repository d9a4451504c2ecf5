#include "audit.h"

#include "driver.h"

#include <math.h>

/* WCAG asks 3:1 for large text and graphics. Adwaita's own dim labels have a little less. */
#define LEAST_CONTRAST 2.5
#define MOST_TAB_STOPS 300

static GQuark
met_quark(void)
{
  return g_quark_from_static_string("audit-met");
}

/* By its class, and its id or those of its ancestors. */
static void
fail(GtkWidget *widget, const char *fault)
{
  g_autoptr(GString) place = g_string_new(NULL);
  const char *type = G_OBJECT_TYPE_NAME(widget);
  const char *text = GTK_IS_LABEL(widget) ? gtk_label_get_text(GTK_LABEL(widget)) : "";

  for (GtkWidget *w = widget; w != NULL; w = gtk_widget_get_parent(w)) {
    const char *id = gtk_buildable_get_name(GTK_BUILDABLE(w));
    if (id != NULL && !g_str_has_prefix(id, "___"))
      g_string_append_printf(place, " < %s", id);
  }
  g_test_message("FAULT: %s “%s”%s %s", type, text, place->str, fault);
  g_test_fail();
}

/* The headers of a tree view are GTK's own, and so are the buttons that close a window or a bar. */
static void
collect(GtkWidget *widget, gpointer widgets)
{
  GtkStyleContext *style = gtk_widget_get_style_context(widget);

  if (!gtk_widget_get_mapped(widget) || gtk_style_context_has_class(style, "titlebutton") ||
      gtk_style_context_has_class(style, "close"))
    return;
  g_ptr_array_add(widgets, g_object_ref(widget));
  if (GTK_IS_CONTAINER(widget) && !GTK_IS_TREE_VIEW(widget))
    gtk_container_forall(GTK_CONTAINER(widget), collect, widgets);
}

GPtrArray *
audit_list_shown(GtkWidget *root, GType type)
{
  GPtrArray *widgets = g_ptr_array_new_with_free_func(g_object_unref);

  collect(root, widgets);
  for (guint i = widgets->len; i-- > 0;)
    if (!g_type_is_a(G_OBJECT_TYPE(widgets->pdata[i]), type))
      g_ptr_array_remove_index(widgets, i);
  return widgets;
}

static gboolean
has_ancestor(GtkWidget *widget, GType type)
{
  GtkWidget *parent = gtk_widget_get_parent(widget);

  return parent != NULL && gtk_widget_get_ancestor(parent, type) != NULL;
}

/* What a pointer can work. The keyboard has other ways to scroll, and a combo box or a colour
 * button stands for its parts. */
static gboolean
is_control(GtkWidget *widget)
{
  if (!gtk_widget_is_sensitive(widget) || GTK_IS_SCROLLBAR(widget) ||
      has_ancestor(widget, GTK_TYPE_COMBO_BOX) || has_ancestor(widget, GTK_TYPE_COLOR_BUTTON))
    return FALSE;
  return GTK_IS_BUTTON(widget) || GTK_IS_RANGE(widget) || GTK_IS_ENTRY(widget) ||
         GTK_IS_COMBO_BOX(widget) || GTK_IS_SWITCH(widget) || GTK_IS_EXPANDER(widget) ||
         GTK_IS_TREE_VIEW(widget) ||
         (GTK_IS_DRAWING_AREA(widget) &&
          (gtk_widget_get_events(widget) & GDK_BUTTON_PRESS_MASK) != 0);
}

/* A combo box calls itself by its choice, which does not say what is chosen. */
static gboolean
has_name(GtkWidget *widget)
{
  AtkObject *accessible = gtk_widget_get_accessible(widget);
  g_autoptr(AtkRelationSet) relations = atk_object_ref_relation_set(accessible);
  const char *name = GTK_IS_COMBO_BOX(widget) ? accessible->name : atk_object_get_name(accessible);

  return (name != NULL && name[0] != '\0') ||
         atk_relation_set_contains(relations, ATK_RELATION_LABELLED_BY);
}

/* In the window's coordinates, as far as no scrolled window cuts it off. FALSE if one does. */
static gboolean
find_area(GtkWidget *widget, GdkRectangle *area)
{
  GtkWidget *scroller = gtk_widget_get_parent(widget);
  GdkRectangle visible, both;

  *area = (GdkRectangle){0, 0, gtk_widget_get_allocated_width(widget),
                         gtk_widget_get_allocated_height(widget)};
  gtk_widget_translate_coordinates(widget, gtk_widget_get_toplevel(widget), 0, 0, &area->x,
                                   &area->y);
  scroller = scroller != NULL ? gtk_widget_get_ancestor(scroller, GTK_TYPE_SCROLLED_WINDOW) : NULL;
  return scroller == NULL ||
         (find_area(scroller, &visible) && gdk_rectangle_intersect(area, &visible, &both) &&
          gdk_rectangle_equal(area, &both));
}

/* WCAG's ratio, between the lightest and the darkest pixel. */
static double
contrast_in(cairo_surface_t *picture, const GdkRectangle *area, int scale)
{
  static float linear[256];
  double darkest = 1, lightest = 0;

  for (int i = 0; i < 256 && linear[255] == 0; i++)
    linear[i] = i <= 10 ? i / 255.0 / 12.92 : pow((i / 255.0 + 0.055) / 1.055, 2.4);
  for (int y = area->y * scale; y < (area->y + area->height) * scale; y++) {
    const guint32 *row = (guint32 *)(cairo_image_surface_get_data(picture) +
                                     (gsize)y * cairo_image_surface_get_stride(picture));
    for (int x = area->x * scale; x < (area->x + area->width) * scale; x++) {
      double light = 0.2126 * linear[row[x] >> 16 & 255] + 0.7152 * linear[row[x] >> 8 & 255] +
                     0.0722 * linear[row[x] & 255];
      darkest = MIN(darkest, light);
      lightest = MAX(lightest, light);
    }
  }
  return (lightest + 0.05) / (darkest + 0.05);
}

static gboolean
has_ink(GtkWidget *widget)
{
  if (GTK_IS_LABEL(widget))
    return g_regex_match_simple("\\w\\w", gtk_label_get_text(GTK_LABEL(widget)), 0, 0);
  if (GTK_IS_IMAGE(widget))
    return gtk_image_get_storage_type(GTK_IMAGE(widget)) == GTK_IMAGE_ICON_NAME;
  return GTK_IS_DRAWING_AREA(widget) && is_control(widget);
}

static gboolean
is_blurred(GtkImage *image)
{
  cairo_surface_t *surface = NULL;
  int scale = gtk_widget_get_scale_factor(GTK_WIDGET(image));
  double own_scale = gtk_image_get_storage_type(image) == GTK_IMAGE_PIXBUF ? 1 : scale;

  g_object_get(image, "surface", &surface, NULL);
  if (surface != NULL)
    cairo_surface_get_device_scale(surface, &own_scale, NULL);
  g_clear_pointer(&surface, cairo_surface_destroy);
  return own_scale < scale;
}

/* The window is drawn anew, since the screen may be too small for it. With VOLUMEX_TEST_PICTURES
 * set to a folder, each picture is kept there to be looked at. */
static cairo_surface_t *
draw_window(GtkWidget *window)
{
  static guint count;
  int scale = gtk_widget_get_scale_factor(window);
  cairo_surface_t *picture =
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, scale * gtk_widget_get_allocated_width(window),
                                 scale * gtk_widget_get_allocated_height(window));

  cairo_surface_set_device_scale(picture, scale, scale);
  cairo_t *cr = cairo_create(picture);
  gtk_widget_draw(window, cr);
  g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
  cairo_destroy(cr);
  cairo_surface_flush(picture);
  if (g_getenv("VOLUMEX_TEST_PICTURES") != NULL) {
    g_autofree char *path =
        g_strdup_printf("%s/%02u.png", g_getenv("VOLUMEX_TEST_PICTURES"), count++);
    cairo_surface_write_to_png(picture, path);
  }
  return picture;
}

static void
judge(GtkWidget *widget, cairo_surface_t *picture, const GdkRectangle *window)
{
  GdkRectangle area, inside;

  for (GType type = G_OBJECT_TYPE(widget); type != 0; type = g_type_parent(type))
    g_type_set_qdata(type, met_quark(), widget);
  if (is_control(widget) && !has_name(widget))
    fail(widget, "has no accessible name");
  if (GTK_IS_IMAGE(widget) && is_blurred(GTK_IMAGE(widget)))
    fail(widget, "has a picture of too low a resolution");
  if (!has_ink(widget) || !find_area(widget, &area))
    return;
  if (!gdk_rectangle_intersect(&area, window, &inside) || !gdk_rectangle_equal(&area, &inside))
    fail(widget, "sticks out of the window");
  else if (gtk_widget_is_sensitive(widget) &&
           contrast_in(picture, &area, gtk_widget_get_scale_factor(widget)) < LEAST_CONTRAST)
    fail(widget, "has too little contrast");
}

void
audit_looks(GtkWidget *root)
{
  GtkWidget *window = gtk_widget_get_toplevel(root);

  gtk_container_check_resize(GTK_CONTAINER(window));

  g_autoptr(GPtrArray) widgets = audit_list_shown(root, GTK_TYPE_WIDGET);
  cairo_surface_t *picture = draw_window(window);
  GdkRectangle whole;

  find_area(window, &whole);
  for (guint i = 0; i < widgets->len; i++)
    judge(widgets->pdata[i], picture, &whole);
  cairo_surface_destroy(picture);
}

/* Tab stops once in a group of radio buttons or of rows, and arrows move within it. */
static GtkWidget *
group_of(GtkWidget *control)
{
  GtkWidget *list = gtk_widget_get_ancestor(control, GTK_TYPE_LIST_BOX);

  if (GTK_IS_RADIO_BUTTON(control))
    return gtk_radio_button_get_group(GTK_RADIO_BUTTON(control))->data;
  if (list != NULL && gtk_widget_get_can_focus(control))
    return list;
  if (has_ancestor(control, GTK_TYPE_COMBO_BOX))
    return gtk_widget_get_ancestor(control, GTK_TYPE_COMBO_BOX);
  return control;
}

void
audit_keyboard(GtkWidget *root)
{
  GtkWindow *window = GTK_WINDOW(gtk_widget_get_toplevel(root));
  g_autoptr(GPtrArray) stops = g_ptr_array_new();
  g_autoptr(GHashTable) reached = g_hash_table_new(NULL, NULL);
  guint first = 0;

  for (;;) {
    driver_key("Tab");

    GtkWidget *focus = gtk_window_get_focus(window);
    if (focus != NULL && g_ptr_array_find(stops, focus, &first))
      break;
    g_assert_cmpuint(stops->len, <, MOST_TAB_STOPS);
    g_ptr_array_add(stops, focus);
    if (focus != NULL && !gtk_widget_get_mapped(focus))
      fail(focus, "takes the focus while it is hidden");
    if (focus != NULL)
      g_hash_table_add(reached, group_of(focus));
  }
  if (first > 0)
    fail(stops->pdata[first], "traps the focus");

  g_autoptr(GPtrArray) widgets = audit_list_shown(root, GTK_TYPE_WIDGET);
  for (guint i = 0; i < widgets->len; i++) {
    GtkWidget *widget = widgets->pdata[i];
    /* A click in the graph over time does what the time bar does. */
    gboolean has_twin = g_str_equal(G_OBJECT_TYPE_NAME(widget), "ViewerTimePlot");

    if (is_control(widget) && !has_twin && !g_hash_table_contains(reached, group_of(widget)))
      fail(widget, "cannot be reached with Tab");
  }
}

static void
assert_met(GType type)
{
  g_autofree GType *children = g_type_children(type, NULL);
  const char *name = g_type_name(type);

  if ((g_str_has_prefix(name, "Vlx") || g_str_has_prefix(name, "Viewer")) &&
      g_type_get_qdata(type, met_quark()) == NULL)
    g_test_fail_printf("No %s was shown", name);
  for (const GType *child = children; *child != 0; child++)
    assert_met(*child);
}

void
audit_assert_every_class_was_met(void)
{
  assert_met(GTK_TYPE_WIDGET);
}
