#include "fixture.h"

VlxBuffer *
fixture_make_cube(void)
{
  const double matrix[16] = {2, 0, 0, -31, 0, 2, 0, -31, 0, 0, 2, -31, 0, 0, 0, 1};
  guint8 voxels[32][32][32] = {0};

  for (int z = 8; z < 24; z++)
    for (int y = 8; y < 24; y++)
      for (int x = 8; x < 24; x++)
        voxels[z][y][x] = x >= 16 ? 100 : 200;
  g_autoptr(GBytes) bytes = g_bytes_new(voxels, sizeof voxels);
  VlxBuffer *cube = vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 32, 32, 32, 1, NULL);
  vlx_buffer_set_matrix(cube, matrix, NULL);
  return cube;
}

VlxBuffer *
fixture_make_filled(guint x, guint y, guint z, guint components, const guint8 *voxel)
{
  gsize size = (gsize)x * y * z * components;
  guint8 *data = g_malloc(size);

  for (gsize i = 0; i < size; i++)
    data[i] = voxel[i % components];
  g_autoptr(GBytes) bytes = g_bytes_new_take(data, size);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, x, y, z, components, NULL);
}

static void
on_rendered(Fixture *self)
{
  self->frames++;
}

static void
on_error(Fixture *self, const GError *error)
{
  g_ptr_array_add(self->errors, g_error_copy(error));
}

static void
on_picked(Fixture *self, const VlxPick *pick)
{
  g_clear_pointer(&self->picked, vlx_pick_free);
  self->picked = vlx_pick_copy(pick);
}

static void
run(gconstpointer test)
{
  g_autoptr(VlxBuffer) cube = fixture_make_cube();
  Fixture self = {.errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free)};

  self.view =
      g_object_new(VLX_TYPE_VOLUME_VIEW, "primary", cube, "mode", VLX_MODE_CLASSIFIED, "filter",
                   VLX_FILTER_NEAREST, "projection", VLX_PROJECTION_PARALLEL, "view-height",
                   SIDE / 2.0, "show-boundary-box", FALSE, "refine", FALSE, NULL);
  self.widget = g_object_ref_sink(GTK_WIDGET(self.view));

  VlxTransferFunction *look = vlx_volume_view_get_transfer_function(self.view);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 50, 1, 0, 0, 0);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 51, 1, 0, 0, 1);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 150, 1, 0, 0, 1);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 151, 0, 0, 1, 1);
  g_signal_connect_swapped(self.view, "rendered", G_CALLBACK(on_rendered), &self);
  g_signal_connect_swapped(self.view, "error", G_CALLBACK(on_error), &self);
  g_signal_connect_swapped(self.view, "picked", G_CALLBACK(on_picked), &self);
  self.window = driver_show(self.widget, SIDE, SIDE);
  gtk_window_set_focus(GTK_WINDOW(self.window), NULL);

  ((void (*)(Fixture *))test)(&self);

  gtk_widget_destroy(self.window);
  g_signal_handlers_disconnect_by_data(self.view, &self);
  g_object_add_weak_pointer(G_OBJECT(self.view), (gpointer *)&self.view);
  g_object_unref(self.widget);
  driver_wait_until(self.view == NULL);
  g_ptr_array_unref(self.errors);
  g_clear_pointer(&self.picked, vlx_pick_free);
}

void
fixture_add(const char *path, void (*test)(Fixture *))
{
  g_test_add_data_func(path, (gconstpointer)test, run);
}

GdkPixbuf *
fixture_screen(Fixture *self)
{
  driver_sync();
  driver_wait_until(!vlx_volume_view_get_busy(self->view));
  return driver_capture(self->widget);
}

guint32
fixture_pixel(Fixture *self, int x, int y)
{
  g_autoptr(GdkPixbuf) screen = fixture_screen(self);
  int scale = gtk_widget_get_scale_factor(self->widget);

  return driver_pixel(screen, x * scale, y * scale);
}

guint32
fixture_buffer_pixel(VlxBuffer *picture, int x, int y)
{
  guint32 color = 0;

  for (guint c = 0; c < 3; c++)
    color = color << 8 | (guint32)vlx_buffer_get_value(picture, x, y, 0, c);
  return color;
}

gboolean
fixture_is_near(guint32 a, guint32 b)
{
  for (int shift = 0; shift < 24; shift += 8)
    if (abs((int)(a >> shift & 255) - (int)(b >> shift & 255)) > 24)
      return FALSE;
  return TRUE;
}

guint32
fixture_snap(guint32 color, guint32 wanted)
{
  return fixture_is_near(color, wanted) ? wanted : color;
}

guint
fixture_count(Fixture *self, guint32 color, int x, int y, int width, int height)
{
  g_autoptr(GdkPixbuf) screen = fixture_screen(self);
  int scale = gtk_widget_get_scale_factor(self->widget);
  guint count = 0;

  for (int row = y * scale; row < (y + height) * scale; row++)
    for (int column = x * scale; column < (x + width) * scale; column++)
      count += fixture_is_near(driver_pixel(screen, column, row), color);
  return count;
}

double
fixture_get(Fixture *self, const char *property)
{
  double value;
  g_object_get(self->view, property, &value, NULL);
  return value;
}
