#include "fixture.h"

#include "common.h"

static VlxBuffer *
make_buffer(gboolean labels)
{
  const double matrix[16] = {2, 0, 0, -39, 0, 2, 0, -39, 0, 0, 4, -38, 0, 0, 0, 1};
  gint16 voxels[20][40][40];

  for (int k = 0; k < 20; k++)
    for (int j = 0; j < 40; j++)
      for (int i = 0; i < 40; i++)
        voxels[k][j][i] = labels ? 7 * (i >= 30) : 100 + (2 * i - 39) + 2 * (4 * k - 38);

  g_autoptr(GBytes) bytes = g_bytes_new(voxels, sizeof voxels);
  VlxBuffer *buffer = vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_INT16, 40, 40, 20, 1, NULL);
  vlx_buffer_set_matrix(buffer, matrix, NULL);
  g_object_set(buffer, "oriented", TRUE, NULL);
  return buffer;
}

static void
on_picked(Fixture *self, const VlxPick *pick)
{
  g_clear_pointer(&self->picked, vlx_pick_free);
  self->picked = vlx_pick_copy(pick);
}

static GtkWidget *
add_view(Fixture *self, GtkWidget *box, VlxSlicePlane plane, guint *frames)
{
  GtkWidget *view = g_object_new(VLX_TYPE_SLICE_VIEW, "scene", self->scene, "plane", plane,
                                 "width-request", SIDE, "hexpand", TRUE, NULL);

  gtk_container_add(GTK_CONTAINER(box), view);
  count_signal(view, "rendered", frames);
  g_signal_connect_swapped(view, "picked", G_CALLBACK(on_picked), self);
  return g_object_ref(view);
}

static void
drop_view(GtkWidget **view)
{
  g_object_add_weak_pointer(G_OBJECT(*view), (gpointer *)view);
  g_object_unref(*view);
  driver_wait_until(*view == NULL);
}

static void
run(gconstpointer test)
{
  g_autoptr(VlxBuffer) values = make_buffer(FALSE), labels = make_buffer(TRUE);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "buffer", values, "labels", labels,
                                             "window", 255.0, "level", 127.5, "scene", scene, NULL);
  Fixture self = {.scene = scene, .volume = volume};
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);

  vlx_transfer_function_set_name(vlx_volume_get_transfer_function(volume), 7, "Liver");
  self.axial = add_view(&self, box, VLX_SLICE_PLANE_AXIAL, &self.axial_frames);
  self.coronal = add_view(&self, box, VLX_SLICE_PLANE_CORONAL, &self.coronal_frames);
  self.window = driver_show(box, 2 * SIDE, SIDE);
  driver_move(self.window, 2 * SIDE + 20, SIDE + 20);
  fixture_settle(&self);

  ((void (*)(Fixture *))test)(&self);

  gtk_widget_destroy(self.window);
  drop_view(&self.axial);
  drop_view(&self.coronal);
  g_clear_pointer(&self.picked, vlx_pick_free);
}

void
fixture_add(const char *path, void (*test)(Fixture *))
{
  g_test_add_data_func(path, (gconstpointer)test, run);
}

void
fixture_settle(Fixture *self)
{
  driver_sync();
  driver_wait_until(!vlx_slice_view_get_busy(VLX_SLICE_VIEW(self->axial)) &&
                    !vlx_slice_view_get_busy(VLX_SLICE_VIEW(self->coronal)));
}

guint32
fixture_pixel(Fixture *self, GtkWidget *view, int x, int y)
{
  int scale = gtk_widget_get_scale_factor(view);

  fixture_settle(self);
  g_autoptr(GdkPixbuf) screen = driver_capture(view);
  return driver_pixel(screen, x * scale, y * scale);
}

guint
fixture_count_ink(Fixture *self, GtkWidget *view, int x, int y, int width, int height)
{
  int scale = gtk_widget_get_scale_factor(view);
  guint count = 0;

  fixture_settle(self);
  g_autoptr(GdkPixbuf) screen = driver_capture(view);
  for (int row = y * scale; row < (y + height) * scale; row++)
    for (int column = x * scale; column < (x + width) * scale; column++) {
      guint32 color = driver_pixel(screen, column, row);
      count += color != (color & 255) * 0x010101 || (color & 255) > 200;
    }
  return count;
}

double
get_number(gpointer object, const char *property)
{
  double value;

  g_object_get(object, property, &value, NULL);
  return value;
}
