/* A thousand widgets, each made, drawn and destroyed, cost no more than one. */
#include "driver.h"
#include "rounds.h"
#include "world.h"

#include <volumex-gtk.h>

#define SLACK 16000 /* half of what the smallest leak in each round would come to */

static GtkWidget *window;

static void
draw_and_destroy(GtkWidget *widget)
{
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 64, 64);
  cairo_t *cr = cairo_create(surface);

  gtk_widget_draw(widget, cr);
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
  g_object_add_weak_pointer(G_OBJECT(widget), (gpointer *)&widget);
  gtk_widget_destroy(widget);
  while (widget != NULL)
    g_main_context_iteration(NULL, TRUE);
}

/* Lays it out at once, since the frame clock would allow only 60 rounds a second. */
static void
show(GtkWidget *widget)
{
  gtk_widget_show(widget);
  gtk_container_add(GTK_CONTAINER(window), widget);
  gtk_container_check_resize(GTK_CONTAINER(window));
}

static void
set_flag(gboolean *flag)
{
  *flag = TRUE;
}

/* It is destroyed after its first frame, while that is being refined. */
static void
view_round(guint number)
{
  g_autoptr(World) world = world_new();
  GtkWidget *view =
      g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);
  gboolean rendered = FALSE;

  g_signal_connect_swapped(view, "rendered", G_CALLBACK(set_flag), &rendered);
  vlx_volume_view_print_text(VLX_VOLUME_VIEW(view), 1, "Text", 2, 2, NULL);
  show(view);
  while (!rendered)
    g_main_context_iteration(NULL, TRUE);
  draw_and_destroy(view);
}

static void
editor_round(guint number)
{
  const GType types[] = {VLX_TYPE_TF_GRAPH, VLX_TYPE_TF_GRADIENT, VLX_TYPE_TF_SELECT_COLOR};
  g_autoptr(World) world = world_new();
  GtkWidget *editor = g_object_new(types[number % 3], "transfer-function",
                                   vlx_scene_get_transfer_function(world->scene), NULL);

  if (!VLX_IS_TF_SELECT_COLOR(editor))
    g_object_set(editor, "volume", world->volume, NULL);
  show(editor);
  draw_and_destroy(editor);
}

static void
test_views(void)
{
  window = driver_show(gtk_label_new(NULL), 32, 32);
  gtk_widget_destroy(gtk_bin_get_child(GTK_BIN(window)));
  rounds_assert_no_growth(view_round, 30, 1000, SLACK);
  gtk_widget_destroy(window);
}

static void
test_editors(void)
{
  window = driver_show(gtk_label_new(NULL), 600, 400);
  gtk_widget_destroy(gtk_bin_get_child(GTK_BIN(window)));
  rounds_assert_no_growth(editor_round, 30, g_test_thorough() ? 3000 : 90, SLACK);
  gtk_widget_destroy(window);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  g_test_add_func("/widget-rounds/views", test_views);
  g_test_add_func("/widget-rounds/editors", test_editors);
  return g_test_run();
}
