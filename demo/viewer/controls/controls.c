#include "controls/controls.h"

#include "controls/slider-field.h"

#include <math.h>

#define BINDING_KEY "viewer-binding"

static void
collect(GtkWidget *widget, gpointer controls)
{
  if (GTK_IS_RANGE(widget) || GTK_IS_ENTRY(widget) || GTK_IS_COMBO_BOX(widget) ||
      GTK_IS_SWITCH(widget) || GTK_IS_TOGGLE_BUTTON(widget) || GTK_IS_COLOR_BUTTON(widget) ||
      GTK_IS_LABEL(widget))
    g_ptr_array_add(controls, widget);
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_foreach(GTK_CONTAINER(widget), collect, controls);
}

static GPtrArray *
list_controls(GtkWidget *root)
{
  GPtrArray *controls = g_ptr_array_new();
  collect(root, controls);
  return controls;
}

static gboolean
to_control(GBinding *binding, const GValue *from, GValue *to, gpointer pspec)
{
  if (G_VALUE_HOLDS_ENUM(from))
    g_value_set_string(
        to,
        g_enum_get_value(G_PARAM_SPEC_ENUM(pspec)->enum_class, g_value_get_enum(from))->value_nick);
  else if (G_VALUE_HOLDS_BOXED(from))
    g_value_set_boxed(to, g_value_get_boxed(from)); /* VlxColor is laid out as GdkRGBA */
  else if (G_VALUE_HOLDS_STRING(from))
    g_value_set_string(to, g_value_get_string(from) != NULL ? g_value_get_string(from) : "");
  else
    return g_value_transform(from, to);
  return TRUE;
}

/* A slider shows any value, also one that a handle or a file has taken beyond its ends. */
static gboolean
to_slider(GBinding *binding, const GValue *from, GValue *to, gpointer pspec)
{
  g_autoptr(GObject) range = g_binding_dup_target(binding);

  g_value_transform(from, to);
  viewer_widen_range(GTK_ADJUSTMENT(range), g_value_get_double(to));
  return TRUE;
}

static gboolean
from_control(GBinding *binding, const GValue *from, GValue *to, gpointer pspec)
{
  if (!G_VALUE_HOLDS_ENUM(to))
    return to_control(binding, from, to, pspec);
  if (g_value_get_string(from) == NULL)
    return FALSE;
  g_value_set_enum(
      to, g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(pspec)->enum_class, g_value_get_string(from))
              ->value);
  return TRUE;
}

static void
unbind(gpointer binding)
{
  g_binding_unbind(binding);
  g_object_unref(binding);
}

static void
bind(GtkWidget *control, gpointer object, GParamSpec *pspec)
{
  GBindingFlags flags =
      G_BINDING_SYNC_CREATE | (GTK_IS_LABEL(control) ? 0 : G_BINDING_BIDIRECTIONAL);
  gpointer target = control;
  const char *property = "value";

  if (GTK_IS_RANGE(control))
    target = gtk_range_get_adjustment(GTK_RANGE(control));
  else if (GTK_IS_COMBO_BOX(control))
    property = "active-id";
  else if (GTK_IS_SWITCH(control) || GTK_IS_TOGGLE_BUTTON(control))
    property = "active";
  else if (GTK_IS_COLOR_BUTTON(control))
    property = "rgba";
  else if (GTK_IS_LABEL(control))
    property = "label";
  else if (!GTK_IS_SPIN_BUTTON(control))
    property = "text";

  if (GTK_IS_SCALE(control))
    viewer_slider_set_limits(GTK_SCALE(control), pspec);

  GBinding *binding = g_object_bind_property_full(object, pspec->name, target, property, flags,
                                                  GTK_IS_RANGE(control) ? to_slider : to_control,
                                                  from_control, pspec, NULL);
  g_object_set_data_full(G_OBJECT(control), BINDING_KEY, g_object_ref(binding), unbind);
}

void
viewer_controls_bind(GtkWidget *root, gpointer object)
{
  viewer_controls_bind_several(root, &object, object != NULL);
}

void
viewer_controls_bind_several(GtkWidget *root, gpointer *objects, gsize n_objects)
{
  g_autoptr(GPtrArray) controls = list_controls(root);

  for (guint i = 0; i < controls->len; i++) {
    GtkWidget *control = controls->pdata[i];
    const char *name = gtk_widget_get_name(control);
    /* A widget with no name gives that of its type. */
    if (g_str_equal(name, G_OBJECT_TYPE_NAME(control)))
      continue;

    GParamSpec *pspec = NULL;
    gpointer object = NULL;
    for (gsize j = 0; j < n_objects && pspec == NULL; j++) {
      object = objects[j];
      pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
    }
    g_object_set_data(G_OBJECT(control), BINDING_KEY, NULL);
    viewer_controls_set_visible(control, pspec != NULL);
    if (pspec != NULL)
      bind(control, object, pspec);
  }
}

GPtrArray *
viewer_controls_list_bindings(GtkWidget *root)
{
  g_autoptr(GPtrArray) controls = list_controls(root);
  GPtrArray *bindings = g_ptr_array_new();

  for (guint i = 0; i < controls->len; i++) {
    GBinding *binding = g_object_get_data(controls->pdata[i], BINDING_KEY);
    if (binding != NULL && !GTK_IS_LABEL(controls->pdata[i]))
      g_ptr_array_add(bindings, binding);
  }
  return bindings;
}

GtkWidget *
viewer_controls_find(GtkWidget *root, const char *name)
{
  g_autoptr(GPtrArray) controls = list_controls(root);

  for (guint i = 0; i < controls->len; i++)
    if (g_str_equal(gtk_widget_get_name(controls->pdata[i]), name))
      return controls->pdata[i];
  return NULL;
}

void
viewer_controls_set_visible(GtkWidget *control, gboolean visible)
{
  g_autoptr(GList) labels = gtk_widget_list_mnemonic_labels(control);

  gtk_widget_set_visible(control, visible);
  for (GList *label = labels; label != NULL; label = label->next)
    gtk_widget_set_visible(label->data, visible);
}

static gboolean
pass_on_wheel(GtkWidget *control)
{
  g_signal_stop_emission_by_name(control, "scroll-event");
  return GDK_EVENT_PROPAGATE;
}

static void
prepare_slider(GtkScale *slider)
{
  /* One with no origin is no amount, but a place or a direction, and space is never mirrored. */
  if (!gtk_scale_get_has_origin(slider))
    gtk_widget_set_direction(GTK_WIDGET(slider), GTK_TEXT_DIR_LTR);
  if (gtk_scale_get_draw_value(slider))
    viewer_slider_add_field(slider);
}

void
viewer_controls_prepare(GtkWidget *root)
{
  g_autoptr(GPtrArray) controls = list_controls(root);

  for (guint i = 0; i < controls->len; i++) {
    GtkWidget *control = controls->pdata[i];
    g_signal_connect(control, "scroll-event", G_CALLBACK(pass_on_wheel), NULL);
    if (GTK_IS_SCALE(control))
      prepare_slider(GTK_SCALE(control));
    else if (GTK_IS_SPIN_BUTTON(control))
      gtk_widget_set_direction(control, GTK_TEXT_DIR_LTR);
  }
}

void
viewer_controls_fit(GtkWidget *slider, double low, double high)
{
  double step = high > low ? pow(10, floor(log10((high - low) / 100))) : 1;

  gtk_range_set_range(GTK_RANGE(slider), low, MAX(high, low + step));
  gtk_range_set_increments(GTK_RANGE(slider), step, 10 * step);
  gtk_scale_set_digits(GTK_SCALE(slider), CLAMP(-log10(step), 0, 6));
}

void
viewer_controls_ellipsize(GtkComboBoxText *combo)
{
  g_autoptr(GList) cells = gtk_cell_layout_get_cells(GTK_CELL_LAYOUT(combo));

  g_object_set(cells->data, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 8, NULL);
  gtk_combo_box_set_popup_fixed_width(GTK_COMBO_BOX(combo), FALSE);
}

GtkWidget *
viewer_controls_new_menu_item(const char *text, const char *action, const char *target)
{
  g_autoptr(GString) escaped = g_string_new(text);

  g_string_replace(escaped, "_", "__", 0); /* or it would mark a mnemonic */

  GtkWidget *item =
      g_object_new(GTK_TYPE_MODEL_BUTTON, "text", escaped->str, "action-target",
                   g_variant_new_string(target), "action-name", action, "visible", TRUE, NULL);
  g_autoptr(GList) children =
      gtk_container_get_children(GTK_CONTAINER(gtk_bin_get_child(GTK_BIN(item))));
  for (GList *link = children; link != NULL; link = link->next)
    if (GTK_IS_LABEL(link->data))
      g_object_set(link->data, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 32, NULL);
  return item;
}

void
viewer_controls_empty(GtkContainer *container)
{
  g_autoptr(GList) children = gtk_container_get_children(container);

  for (GList *link = children; link != NULL; link = link->next)
    gtk_widget_destroy(link->data);
}
