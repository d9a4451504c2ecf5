/* A path-traced view: shadows while it moves, and then paths. */
#include "fixture.h"

typedef struct {
  VlxBuffer *first, *last;
  GArray *convergences;
} Watch;

static void
on_rendered(Watch *self, VlxBuffer *picture)
{
  if (self->first == NULL)
    self->first = g_object_ref(picture);
  g_set_object(&self->last, picture);
}

static void
on_convergence(Watch *self, GParamSpec *pspec, GObject *view)
{
  double convergence;

  g_object_get(view, "convergence", &convergence, NULL);
  g_array_append_val(self->convergences, convergence);
}

/* Takes @picture. */
static void
assert_same(VlxBuffer *picture, VlxBuffer *expected)
{
  g_autoptr(VlxBuffer) held = picture;
  g_autoptr(GBytes) a = vlx_buffer_get_bytes(held), b = vlx_buffer_get_bytes(expected);

  g_assert_true(g_bytes_equal(a, b));
}

static VlxBuffer *
render_like(Fixture *f, VlxBuffer *like, VlxIllumination illumination)
{
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(vlx_volume_view_get_scene(f->view));

  g_object_set(f->view, "illumination", illumination, NULL);
  return vlx_renderer_render(renderer, vlx_buffer_get_size_x(like), vlx_buffer_get_size_y(like),
                             NULL, NULL);
}

static void
start_tracing(Fixture *f)
{
  g_object_set(f->view, "mode", VLX_MODE_DIFFUSE, "azimuth", 30.0, "light-azimuth", 50.0,
               "illumination", VLX_ILLUMINATION_PATH_TRACED, NULL);
}

static void
test_shadows_then_paths(Fixture *f)
{
  g_autoptr(GArray) convergences = g_array_new(FALSE, FALSE, sizeof(double));
  Watch watch = {NULL, NULL, convergences};

  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  g_signal_connect_swapped(f->view, "rendered", G_CALLBACK(on_rendered), &watch);
  g_signal_connect_swapped(f->view, "notify::convergence", G_CALLBACK(on_convergence), &watch);
  start_tracing(f);
  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  g_signal_handlers_disconnect_by_data(f->view, &watch);

  const double *seen = (const double *)convergences->data;
  g_assert_cmpuint(convergences->len, >=, 5);
  g_assert_true(seen[0] == 0 && seen[convergences->len - 1] == 1);
  for (guint i = 1; i < convergences->len; i++)
    g_assert_cmpfloat(seen[i], >, seen[i - 1]);

  /* The steps add up to the picture that one call gives. */
  assert_same(render_like(f, watch.last, VLX_ILLUMINATION_PATH_TRACED), watch.last);
  assert_same(vlx_volume_view_capture(f->view, NULL), watch.last);
  assert_same(render_like(f, watch.first, VLX_ILLUMINATION_SHADOWS), watch.first);
  g_object_unref(watch.first);
  g_object_unref(watch.last);
}

static void
test_capture_while_converging(Fixture *f)
{
  g_object_set(f->view, "refine", TRUE, "pixel-samples", 32, NULL);
  start_tracing(f);
  driver_wait_until(fixture_get(f, "convergence") > 0);

  g_autoptr(VlxBuffer) early = vlx_volume_view_capture(f->view, NULL);
  assert_same(render_like(f, early, VLX_ILLUMINATION_PATH_TRACED), early);
  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  assert_same(vlx_volume_view_capture(f->view, NULL), early);
}

static void
test_a_change_starts_over(Fixture *f)
{
  g_object_set(f->view, "pixel-samples", 1024, NULL);
  start_tracing(f);
  driver_wait_until(fixture_get(f, "convergence") > 0);
  g_object_set(f->view, "illumination", VLX_ILLUMINATION_LOCAL, "mode", VLX_MODE_CLASSIFIED,
               "azimuth", 0.0, "pixel-samples", 1, NULL);
  g_assert_cmpfloat(fixture_get(f, "convergence"), ==, 0);
  assert_pixel(f, 80, 100, RED);
  g_assert_cmpfloat(fixture_get(f, "convergence"), ==, 1);
}

static void
test_missing_environment(Fixture *f)
{
  g_object_set(vlx_volume_view_get_scene(f->view), "environment", "/nonexistent/sky.hdr",
               "pixel-samples", 2, NULL);
  start_tracing(f);
  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  g_assert_cmpuint(f->errors->len, ==, 1);
  g_assert_nonnull(strstr(((GError *)f->errors->pdata[0])->message, "sky.hdr"));

  g_object_set(vlx_volume_view_get_scene(f->view), "environment", NULL, NULL);
  driver_wait_until(!vlx_volume_view_get_busy(f->view));
  g_assert_cmpfloat(fixture_get(f, "convergence"), ==, 1);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  fixture_add("/view/light/shadows-then-paths", test_shadows_then_paths);
  fixture_add("/view/light/capture-while-converging", test_capture_while_converging);
  fixture_add("/view/light/a-change-starts-over", test_a_change_starts_over);
  fixture_add("/view/light/missing-environment", test_missing_environment);
  return g_test_run();
}
