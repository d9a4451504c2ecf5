#include "controls/slider-field.h"

#include "controls/figures.h"

#include <math.h>

#define LIMITS_KEY "viewer-limits"
#define SHOWN_KEY "viewer-shown"
#define MOST_DECIMALS 6
#define LEAST_CHARS 5
#define MOST_CHARS 10

void
viewer_slider_set_limits(GtkScale *slider, GParamSpec *pspec)
{
  g_object_set_data(G_OBJECT(slider), LIMITS_KEY, pspec);
}

void
viewer_widen_range(GtkAdjustment *range, double value)
{
  if (value < gtk_adjustment_get_lower(range))
    gtk_adjustment_set_lower(range, value);
  if (value > gtk_adjustment_get_upper(range))
    gtk_adjustment_set_upper(range, value);
}

/* A typed number keeps the two decimals that it may have beyond the slider's. */
static int
count_decimals(double value, int least)
{
  for (int decimals = least; decimals <= MIN(least + 2, MOST_DECIMALS); decimals++) {
    double scaled = value * pow(10, decimals);
    if (fabs(scaled - round(scaled)) < 1e-6)
      return decimals;
  }
  return least;
}

static GtkScale *
slider_of(gpointer field)
{
  return g_object_get_data(field, "slider");
}

/* For either end of the slider, so that the field keeps its width during a drag. */
static void
make_room(GtkEntry *field, int digits)
{
  GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(slider_of(field)));
  const double ends[] = {gtk_adjustment_get_lower(range), gtk_adjustment_get_upper(range)};
  int chars = LEAST_CHARS;

  for (gsize i = 0; i < G_N_ELEMENTS(ends); i++) {
    g_autofree char *text = viewer_figures("%.*f", digits, ends[i]);
    /* A minus sign is wider than a digit. */
    chars = CLAMP((int)g_utf8_strlen(text, -1) + (ends[i] < 0), chars, MOST_CHARS);
  }
  gtk_entry_set_width_chars(field, chars);
  gtk_entry_set_max_width_chars(field, chars);
}

static void
show_number(GtkEntry *field)
{
  double value = gtk_range_get_value(GTK_RANGE(slider_of(field)));
  int digits = MAX(gtk_scale_get_digits(slider_of(field)), 0);
  char *text = viewer_figures("%.*f", count_decimals(value, digits), value);

  gtk_range_set_round_digits(GTK_RANGE(slider_of(field)), digits);
  gtk_entry_set_text(field, text);
  make_room(field, digits);
  g_object_set_data_full(G_OBJECT(field), SHOWN_KEY, text, g_free);
}

static gboolean
is_typed_in(GtkEntry *field)
{
  return g_strcmp0(gtk_entry_get_text(field), g_object_get_data(G_OBJECT(field), SHOWN_KEY)) != 0;
}

/* Text that is no number changes nothing. */
static gboolean
take_number(GtkEntry *field)
{
  GtkAdjustment *range = gtk_range_get_adjustment(GTK_RANGE(slider_of(field)));
  GParamSpec *limits = g_object_get_data(G_OBJECT(slider_of(field)), LIMITS_KEY);
  double value;

  if (is_typed_in(field) && viewer_parse_figure(gtk_entry_get_text(field), &value)) {
    if (G_IS_PARAM_SPEC_DOUBLE(limits))
      viewer_widen_range(range, CLAMP(value, G_PARAM_SPEC_DOUBLE(limits)->minimum,
                                      G_PARAM_SPEC_DOUBLE(limits)->maximum));
    if (G_IS_PARAM_SPEC_UINT(limits)) {
      value = round(value);
      viewer_widen_range(range, CLAMP(value, G_PARAM_SPEC_UINT(limits)->minimum,
                                      G_PARAM_SPEC_UINT(limits)->maximum));
    }
    gtk_adjustment_set_value(range, value);
  }
  show_number(field);
  return GDK_EVENT_PROPAGATE;
}

static gboolean
on_key(GtkEntry *field, GdkEventKey *event)
{
  if (event->keyval != GDK_KEY_Escape || !is_typed_in(field))
    return GDK_EVENT_PROPAGATE;
  show_number(field);
  return GDK_EVENT_STOP;
}

/* Puts @box in the place of @widget, and @widget in @box. */
static void
wrap(GtkWidget *widget, GtkWidget *box)
{
  GtkContainer *parent = GTK_CONTAINER(gtk_widget_get_parent(widget));
  guint count;
  g_autofree GParamSpec **packing =
      gtk_container_class_list_child_properties(G_OBJECT_GET_CLASS(parent), &count);
  g_autofree GValue *values = g_new0(GValue, count);

  for (guint i = 0; i < count; i++)
    gtk_container_child_get_property(parent, widget, packing[i]->name,
                                     g_value_init(&values[i], packing[i]->value_type));
  gtk_container_remove(parent, g_object_ref(widget));
  gtk_box_pack_start(GTK_BOX(box), widget, TRUE, TRUE, 0);
  g_object_unref(widget);
  gtk_container_add(parent, box);
  for (guint i = 0; i < count; i++) {
    gtk_container_child_set_property(parent, box, packing[i]->name, &values[i]);
    g_value_unset(&values[i]);
  }
}

void
viewer_slider_add_field(GtkScale *slider)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget *field = g_object_new(GTK_TYPE_ENTRY, "xalign", 1.0, "valign", GTK_ALIGN_CENTER,
                                  "input-purpose", GTK_INPUT_PURPOSE_NUMBER, "visible", TRUE, NULL);
  g_autoptr(GList) labels = gtk_widget_list_mnemonic_labels(GTK_WIDGET(slider));

  wrap(GTK_WIDGET(slider), box);
  gtk_container_add(GTK_CONTAINER(box), field);
  gtk_widget_set_no_show_all(box, TRUE);
  g_object_bind_property(slider, "visible", box, "visible", G_BINDING_SYNC_CREATE);
  g_object_bind_property(slider, "sensitive", field, "sensitive", G_BINDING_SYNC_CREATE);
  gtk_scale_set_draw_value(slider, FALSE);
  gtk_widget_set_direction(field, GTK_TEXT_DIR_LTR);
  gtk_style_context_add_class(gtk_widget_get_style_context(field), "slider-field");
  if (labels != NULL)
    atk_object_set_name(gtk_widget_get_accessible(field), gtk_label_get_text(labels->data));

  g_object_set_data_full(G_OBJECT(field), "slider", g_object_ref(slider), g_object_unref);
  g_signal_connect_object(slider, "value-changed", G_CALLBACK(show_number), field,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(slider, "notify::digits", G_CALLBACK(show_number), field,
                          G_CONNECT_SWAPPED);
  g_signal_connect(field, "activate", G_CALLBACK(take_number), NULL);
  g_signal_connect(field, "focus-out-event", G_CALLBACK(take_number), NULL);
  g_signal_connect(field, "key-press-event", G_CALLBACK(on_key), NULL);
  show_number(GTK_ENTRY(field));
}
