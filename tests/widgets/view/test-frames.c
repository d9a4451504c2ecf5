/* When the view renders, at what size, and how it ends. */
#include "fixture.h"

#include "view/vlx-picture-private.h"
#include "volume-view/vlx-frame-loop-private.h"

#include <math.h>

static void
set_flag(gpointer flag)
{
  *(gboolean *)flag = TRUE;
}

static void
run_for(guint milliseconds)
{
  gboolean done = FALSE;

  g_timeout_add_once(milliseconds, set_flag, &done);
  driver_wait_until(done);
}

/* Pixels that an edge crosses, which one ray a pixel cannot give. */
static guint
count_blended(Fixture *f)
{
  return SIDE * SIDE - fixture_count(f, BLACK, 0, 0, SIDE, SIDE) -
         fixture_count(f, RED, 0, 0, SIDE, SIDE) - fixture_count(f, BLUE, 0, 0, SIDE, SIDE);
}

static void
test_converges_then_rests(Fixture *f)
{
  g_object_set(f->view, "roll", 20.0, NULL);
  g_assert_cmpuint(count_blended(f), ==, 0);
  g_object_set(f->view, "refine", TRUE, NULL);
  g_assert_cmpuint(count_blended(f), >, 200);

  /* A square of 64 pixels a side, half of it red, has the same area however it is turned. */
  g_autoptr(GdkPixbuf) screen = fixture_screen(f);
  double red = 0;
  for (int i = 0; i < SIDE * SIDE; i++)
    red += (driver_pixel(screen, i % SIDE, i / SIDE) >> 16) / 255.0;
  g_assert_cmpfloat_with_epsilon(red, 64 * 32, 25);

  guint frames = f->frames;
  run_for(300);
  gtk_widget_queue_resize(f->widget);
  assert_pixel(f, 85, 105, RED);
  g_assert_cmpuint(f->frames, ==, frames);
}

static void
test_continuous(Fixture *f)
{
  g_object_set(f->view, "continuous-rendering", TRUE, NULL);
  driver_wait_until(f->frames > 10);
  gtk_widget_hide(f->widget);
  guint frames = f->frames;
  run_for(100);
  g_assert_cmpuint(f->frames, ==, frames);
  g_object_set(f->view, "continuous-rendering", FALSE, "azimuth", 180.0, NULL);
  gtk_widget_show(f->widget);
  assert_pixel(f, 80, 100, BLUE);
}

static gboolean
nudge(gpointer view)
{
  static guint count;

  /* To and fro, so that the picture is the same however long the test takes. */
  vlx_volume_view_rotate(view, count++ % 2 == 0 ? 0.01 : -0.01, 0, 0, 1);
  return G_SOURCE_CONTINUE;
}

static void
note_width(guint64 *width, VlxBuffer *picture)
{
  *width = vlx_buffer_get_size_x(picture);
}

/* A faint haze in thousands of planes: far more than 1/30 s a frame on any machine. */
static void
make_slow(Fixture *f)
{
  vlx_transfer_function_set_color(vlx_volume_view_get_transfer_function(f->view), VLX_DEFAULT_ROW,
                                  &(VlxColor){1, 1, 1, 0.01});
  g_object_set(f->view, "refine", TRUE, "ray-samples", 4000, "zoom", 2.0, "filter",
               VLX_FILTER_LINEAR, NULL);
}

static void
test_stream_of_changes(Fixture *f)
{
  guint64 width = SIDE;
  guint stream = g_timeout_add(1, nudge, f->view);

  g_signal_connect_swapped(f->view, "rendered", G_CALLBACK(note_width), &width);
  make_slow(f);

  driver_wait_until(width < SIDE);
  guint frames = f->frames;
  driver_wait_until(f->frames >= frames + 3);

  /* The small picture fills the view, with no faded rim. */
  g_autoptr(GdkPixbuf) screen = driver_capture(f->widget);
  g_assert_cmphex(fixture_snap(driver_pixel(screen, SIDE - 1, SIDE - 1), 0x797979), ==, 0x797979);
  g_source_remove(stream);
  driver_wait_until(width == SIDE);
  g_signal_handlers_disconnect_by_data(f->view, &width);
}

static void
test_marker_keeps_its_size(Fixture *f)
{
  g_autoptr(VlxMarker) dot = vlx_marker_new_with_text(NULL, 0, 40, 0);
  guint64 width = SIDE;
  guint stream = g_timeout_add(1, nudge, f->view);

  g_object_set(dot, "size", 60.0, "color", &(VlxColor){0, 1, 0, 1}, NULL);
  vlx_scene_add_marker(vlx_volume_view_get_scene(f->view), dot);
  g_signal_connect_swapped(f->view, "rendered", G_CALLBACK(note_width), &width);
  make_slow(f);
  g_object_set(f->view, "ray-samples", 12000, NULL);
  driver_wait_until(width < SIDE * 3 / 4);

  g_autoptr(GdkPixbuf) screen = driver_capture(f->widget);
  guint across = 0;
  for (int x = 0; x < SIDE; x++)
    across += fixture_is_near(driver_pixel(screen, x, 100), 0x00ff00);
  g_assert_cmpfloat_with_epsilon(across, 57, 7);
  g_source_remove(stream);
  g_signal_handlers_disconnect_by_data(f->view, &width);
}

static void
test_change_interrupts_refinement(Fixture *f)
{
  /* The frame that is under way when the change comes must never be shown. */
  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  guint frames = f->frames;
  make_slow(f);
  driver_wait_until(f->frames > frames);
  run_for(200);

  frames = f->frames;
  g_object_set(f->view, "mode", VLX_MODE_IDLE, "background-color", &(GdkRGBA){0, 1, 0, 1}, NULL);
  driver_wait_until(f->frames > frames);
  g_autoptr(GdkPixbuf) screen = driver_capture(f->widget);
  g_assert_cmphex(driver_pixel(screen, 100, 100), ==, 0x00ff00);
}

static guint32
corner_on_screen(Fixture *f)
{
  g_autoptr(GdkPixbuf) screen = driver_capture(f->widget);
  return driver_pixel(screen, 1, 1);
}

/* With nobody listening to "rendered", moving frames come in cairo's format. */
static void
test_unwatched_frames(Fixture *f)
{
  guint stream = g_timeout_add(1, nudge, f->view);

  g_signal_handlers_disconnect_matched(f->view, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DATA,
                                       g_signal_lookup("rendered", VLX_TYPE_VOLUME_VIEW), 0, NULL,
                                       NULL, f);
  g_object_set(f->view, "background-color", &(GdkRGBA){1, 0.2, 0, 1}, "zoom", 0.2, "refine", TRUE,
               NULL);
  driver_wait_until(corner_on_screen(f) == 0xff3300);

  g_autoptr(VlxBuffer) captured = vlx_volume_view_capture(f->view, NULL);
  g_assert_cmpfloat(vlx_buffer_get_value(captured, 1, 1, 0, 0), ==, 255);
  g_assert_cmpfloat(vlx_buffer_get_value(captured, 1, 1, 0, 2), ==, 0);
  g_source_remove(stream);
}

/* The loop's rule against a machine whose frames take a fixed time and a time for each pixel. */
static void
test_budget_settles(void)
{
  for (int power = 0; power < 7; power++) {
    double each = 2e-8 * (1 << power), budget = 2e5, seconds = 0;
    for (int frame = 0; frame < 12; frame++) {
      double pixels = fmin(budget, 1920 * 1080);
      seconds = 0.003 + each * pixels;
      budget = vlx_frame_loop_adapt_budget(budget, pixels, seconds);
    }
    /* 60 frames a second where they can be 500 pixels high, and 30 before they get coarser. */
    g_assert_cmpfloat(seconds, <, power == 0 ? 1.0 / 60 : 1.0 / 30);
    g_assert_cmpfloat(seconds, >, budget > 890 * 500 ? 1.0 / 90 : 1.0 / 60);
    g_assert_true(power > 1 || budget > 890 * 500);
  }
}

static void
test_premultiplies(void)
{
  guint8 rgba[256][256][4];

  for (int a = 0; a < 256; a++)
    for (int c = 0; c < 256; c++)
      memcpy(rgba[a][c], (guint8[]){c, 255 - c, c / 2, a}, 4);
  g_autoptr(GBytes) bytes = g_bytes_new(rgba, sizeof rgba);
  g_autoptr(VlxBuffer) picture =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 256, 256, 1, 4, NULL);
  g_autoptr(VlxImage) surface = vlx_picture_to_surface(picture, NULL);
  const guint32 *argb = (const guint32 *)cairo_image_surface_get_data(surface);

  for (int i = 0; i < 256 * 256; i++) {
    const guint8 *given = rgba[i / 256][i % 256];
    guint32 wanted = given[3];
    for (int c = 0; c < 3; c++)
      wanted = wanted << 8 | lround(given[c] * given[3] / 255.0);
    g_assert_cmphex(argb[i], ==, wanted);
  }
}

/* The scene's first volume is empty, and the second has two frames: the red value and the blue. */
static void
test_sequence(Fixture *f)
{
  VlxScene *scene = vlx_volume_view_get_scene(f->view);
  g_autoptr(VlxBuffer) red = fixture_make_filled(16, 16, 16, 1, (guint8[]){100});
  g_autoptr(VlxBuffer) blue = fixture_make_filled(16, 16, 16, 1, (guint8[]){200});
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer *[]){red, blue}, 2, NULL);
  g_autoptr(VlxVolume) volume =
      g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, "transfer-function",
                   vlx_scene_get_transfer_function(scene), NULL);

  g_object_set(f->view, "refine", TRUE, "primary", NULL, NULL);
  vlx_scene_add_volume(scene, volume);
  g_assert_cmpuint(fixture_count(f, BLACK, 0, 0, SIDE, SIDE), >=, SIDE * SIDE - 34 * 34);
  assert_pixel(f, 100, 100, RED);
  g_object_set(vlx_volume_view_get_scene(f->view), "frame", 1, NULL);
  assert_pixel(f, 100, 100, BLUE);

  guint frames = f->frames;
  g_object_set(sequence, "rate", 30.0, "playing", TRUE, NULL);
  driver_wait_until(f->frames > frames + 8);
  vlx_sequence_pause(sequence);
  assert_pixel(f, 100, 100, vlx_sequence_get_frame(sequence) == 0 ? RED : BLUE);
  g_assert_cmpuint(f->errors->len, ==, 0);
}

static void
test_reparent_and_resize(Fixture *f)
{
  GtkWidget *old = f->window, *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);

  vlx_volume_view_look_from(f->view, VLX_SIDE_POSTERIOR);
  g_main_context_iteration(NULL, FALSE);
  gtk_container_remove(GTK_CONTAINER(old), f->widget);
  gtk_widget_destroy(old);
  gtk_box_pack_start(GTK_BOX(box), f->widget, TRUE, TRUE, 0);
  f->window = driver_show(box, 2 * SIDE, SIDE);
  assert_pixel(f, 180, 100, BLUE);
  assert_pixel(f, 220, 100, RED);
  assert_pixel(f, 160, 100, BLACK);
  driver_drag(f->widget, 100, 100, 264, 100, 1);
  assert_pixel(f, 180, 100, RED);
}

static void
test_offscreen(Fixture *f)
{
  GtkWidget *window = gtk_offscreen_window_new();
  GtkWidget *other =
      g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", vlx_volume_view_get_scene(f->view),
                   "width-request", SIDE, "height-request", SIDE, "refine", FALSE, NULL);

  gtk_container_add(GTK_CONTAINER(window), other);
  gtk_widget_show_all(window);
  driver_wait_until(!vlx_volume_view_get_busy(VLX_VOLUME_VIEW(other)));
  gdk_test_render_sync(gtk_widget_get_window(f->window));
  gtk_test_widget_wait_for_draw(window);
  g_autoptr(GdkPixbuf) picture = gtk_offscreen_window_get_pixbuf(GTK_OFFSCREEN_WINDOW(window));
  g_assert_true(fixture_is_near(driver_pixel(picture, 80, 100), RED));
  gtk_widget_destroy(window);
}

static void
on_captured(GObject *view, GAsyncResult *result, gpointer error)
{
  g_assert_null(vlx_volume_view_capture_at_size_finish(VLX_VOLUME_VIEW(view), result, error));
}

static void
test_destroyed_while_working(Fixture *f)
{
  g_autoptr(GError) error = NULL;

  make_slow(f);
  run_for(5);
  vlx_volume_view_capture_at_size_async(f->view, 2000, 2000, NULL, on_captured, &error);
  gtk_widget_destroy(f->widget);
  driver_wait_until(error != NULL);
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

  /* Bindings keep destroyed widgets about. */
  g_object_set(f->view, "zoom", 3.0, "refine", FALSE, NULL);
  vlx_volume_view_print_text(f->view, 0, "late", 0, 0, NULL);
  g_assert_false(vlx_volume_view_get_busy(f->view));
}

static void
test_destroyed_by_own_signal(Fixture *f)
{
  const char *signals[] = {"rendered", "notify::busy", "error", "picked", "notify::azimuth"};

  for (gsize i = 0; i < G_N_ELEMENTS(signals); i++) {
    GtkWidget *view =
        g_object_new(VLX_TYPE_VOLUME_VIEW, "primary", vlx_volume_view_get_primary(f->view), NULL);
    GtkWidget *window = driver_show(view, SIDE, SIDE);
    g_object_add_weak_pointer(G_OBJECT(view), (gpointer *)&view);
    g_signal_connect(view, signals[i], G_CALLBACK(gtk_widget_destroy), NULL);
    driver_click(window, 100, 100, 1);
    driver_drag(window, 100, 100, 120, 100, 1);
    if (view != NULL && i == 2)
      g_object_set(view, "mode", VLX_MODE_DIRECT, NULL);
    driver_wait_until(view == NULL);
    gtk_widget_destroy(window);
  }
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  g_test_add_func("/view/frames/budget-settles", test_budget_settles);
  g_test_add_func("/view/frames/premultiplies", test_premultiplies);
  fixture_add("/view/frames/converges-then-rests", test_converges_then_rests);
  fixture_add("/view/frames/continuous", test_continuous);
  fixture_add("/view/frames/stream-of-changes", test_stream_of_changes);
  fixture_add("/view/frames/marker-keeps-its-size", test_marker_keeps_its_size);
  fixture_add("/view/frames/change-interrupts-refinement", test_change_interrupts_refinement);
  fixture_add("/view/frames/unwatched", test_unwatched_frames);
  fixture_add("/view/frames/reparent-and-resize", test_reparent_and_resize);
  fixture_add("/view/frames/offscreen", test_offscreen);
  fixture_add("/view/frames/destroyed-while-working", test_destroyed_while_working);
  fixture_add("/view/frames/destroyed-by-own-signal", test_destroyed_by_own_signal);
  fixture_add("/view/frames/sequence", test_sequence);
  return g_test_run();
}
