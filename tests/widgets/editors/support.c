#include "support.h"

static void
count_change(Bench *self)
{
  self->n_changes++;
}

void
bench_open(Bench *self, GtkWidget *editor, VlxTransferFunction *function)
{
  *self = (Bench){NULL, editor, function != NULL ? function : vlx_transfer_function_new()};
  g_object_set(editor, "transfer-function", self->function, NULL);
  self->window = driver_show(editor, 560, VLX_IS_TF_GRAPH(editor) ? 340 : 1);
  g_signal_connect_swapped(editor, "changed", G_CALLBACK(count_change), self);
}

void
bench_close(Bench *self)
{
  gtk_widget_destroy(self->window);
  g_object_unref(self->function);
  driver_sync();
}

VlxTransferFunction *
ramp_function(gint64 id)
{
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();

  vlx_transfer_function_add_point(function, id, 0, 1, 0, 0, 0);
  vlx_transfer_function_add_point(function, id, 1000, 0, 0, 1, 1);
  return g_steal_pointer(&function);
}

VlxBuffer *
peaked_volume(void)
{
  gint16 values[4096] = {1000, 2000};

  for (int i = 2; i < 4096; i++)
    values[i] = 1200 + i % 100;

  g_autoptr(GBytes) bytes = g_bytes_new(values, sizeof values);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_INT16, 16, 16, 16, 1, NULL);
}

double
table_level(Bench *self, double value, VlxChannel channel)
{
  g_autoptr(VlxBuffer) table = vlx_tf_editor_get_table(VLX_TF_EDITOR(self->editor));
  const double *matrix = vlx_buffer_get_matrix(table);
  double x = round((value - matrix[3]) / matrix[0]), last = vlx_buffer_get_size_x(table) - 1;

  g_assert_cmpfloat(matrix[7], ==, vlx_tf_editor_get_label_id(VLX_TF_EDITOR(self->editor)));
  return vlx_buffer_get_value(table, CLAMP(x, 0, last), 0, 0, channel);
}

static double *
curve_of(Bench *self, VlxChannel channel, gsize *count)
{
  return vlx_transfer_function_get_curve(
      self->function, vlx_tf_editor_get_label_id(VLX_TF_EDITOR(self->editor)), channel, count);
}

gsize
count_points(Bench *self, VlxChannel channel)
{
  gsize count;

  g_free(curve_of(self, channel, &count));
  return count / 2;
}

void
assert_point(Bench *self, VlxChannel channel, gsize index, double x, double x_tolerance,
             double level, double level_tolerance)
{
  gsize count;
  g_autofree double *numbers = curve_of(self, channel, &count);

  g_assert_cmpuint(2 * index, <, count);
  g_assert_cmpfloat_with_epsilon(numbers[2 * index], x, x_tolerance + 1e-9);
  g_assert_cmpfloat_with_epsilon(numbers[2 * index + 1], level, level_tolerance + 1e-9);
}

void
assert_pixel(GtkWidget *widget, int x, int y, guint32 expected, int tolerance)
{
  g_autoptr(GdkPixbuf) picture = driver_capture(widget);
  int scale = gtk_widget_get_scale_factor(widget);
  guint32 pixel = driver_pixel(picture, x * scale, y * scale);

  for (int shift = 0; shift < 24; shift += 8)
    if (abs((int)(pixel >> shift & 255) - (int)(expected >> shift & 255)) > tolerance)
      g_error("The pixel at %d, %d is %06x, not %06x", x, y, pixel, expected);
}

static GtkWidget *
find_color_dialog(void)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  for (GList *link = windows; link != NULL; link = link->next)
    if (GTK_IS_COLOR_CHOOSER_DIALOG(link->data) && gtk_widget_get_mapped(link->data))
      return link->data;
  return NULL;
}

GtkWidget *
wait_for_color_dialog(void)
{
  driver_wait_until(find_color_dialog() != NULL);
  return find_color_dialog();
}

void
choose_color(Bench *self, const char *color)
{
  GtkWidget *dialog = wait_for_color_dialog();
  GdkRGBA rgba;

  gdk_rgba_parse(&rgba, color);
  gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(dialog), &rgba);
  driver_click_middle_of(gtk_dialog_get_widget_for_response(GTK_DIALOG(dialog), GTK_RESPONSE_OK));
  driver_wait_until(find_color_dialog() == NULL);
  driver_focus(self->window);
}
