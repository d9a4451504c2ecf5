#include "support.h"

static VlxBackend current_backend = VLX_BACKEND_CPU;
static VlxRenderer *renderers[VLX_BACKEND_GL + 1]; /* kept, as each would compile its own shaders */

Comparison
compare_with_uniform(const Mesh *mesh, double share, guint size, guint views)
{
  guint budget = share * mesh->faces->len;
  g_autoptr(VlxScene) scene =
      g_object_new(VLX_TYPE_SCENE, "render-style", VLX_RENDER_STYLE_CEL, "mode", VLX_MODE_DIFFUSE,
                   "background-color", &(VlxColor){1, 1, 1, 1}, "light-azimuth", -30.0,
                   "light-elevation", 30.0, NULL);
  VlxSurface *surface = add_surface(scene, mesh, (VlxColor){0.8, 0.8, 0.8, 1});
  Comparison result = {0};

  for (guint view = 0; view < views; view++) {
    set_camera(scene, "azimuth", 10 + 75.0 * view, "elevation", 20.0, "zoom", 1.3, NULL);
    g_object_set(surface, "triangle-budget", 0, NULL);

    g_autoptr(VlxBuffer) whole = render(scene, size);
    for (int refined = 0; refined < 2; refined++) {
      g_object_set(surface, "triangle-budget", budget, "view-dependent", refined, NULL);
      g_autoptr(VlxBuffer) picture = render(scene, size);
      *(refined ? &result.refined : &result.uniform) += count_differences(picture, whole, 32);
    }
  }
  return result;
}

void
set_camera(VlxScene *scene, const char *first_property, ...)
{
  va_list args;

  va_start(args, first_property);
  g_object_set_valist(G_OBJECT(vlx_scene_get_camera(scene)), first_property, args);
  va_end(args);
}

VlxScene *
front_scene(double view_height)
{
  VlxScene *scene = g_object_new(VLX_TYPE_SCENE, "show-boundary-box", FALSE, "mode",
                                 VLX_MODE_DIFFUSE, "ambient-color", &(VlxColor){0, 0, 0, 1}, NULL);

  set_camera(scene, "projection", VLX_PROJECTION_PARALLEL, "view-height", view_height, "target-set",
             TRUE, NULL);
  return scene;
}

void
add_slab(VlxScene *scene, double side, double opacity)
{
  enum {
    CELLS = 8
  };
  float voxels[CELLS * CELLS * CELLS][4];
  double size = side / CELLS, start = (size - side) / 2;

  for (gsize i = 0; i < G_N_ELEMENTS(voxels); i++)
    memcpy(voxels[i], (float[]){1, 1, 1, opacity}, sizeof *voxels);

  g_autoptr(VlxBuffer) volume =
      buffer_new(voxels, VLX_ELEMENT_TYPE_FLOAT32, CELLS, CELLS, CELLS, 4);
  g_assert_true(vlx_buffer_set_matrix(
      volume, (double[]){size, 0, 0, start, 0, size, 0, start, 0, 0, size, start, 0, 0, 0, 1},
      NULL));
  g_object_set(volume, "opacity-unit", 1.0, NULL);
  g_object_set(scene, "primary", volume, "mode", VLX_MODE_DIRECT, NULL);
}

VlxSurface *
add_surface(VlxScene *scene, const Mesh *mesh, VlxColor color)
{
  g_autoptr(VlxSurface) surface = mesh_surface(mesh);

  g_object_set(surface, "color", &color, NULL);
  vlx_scene_add_surface(scene, surface);
  return surface;
}

VlxSurface *
add_quad(VlxScene *scene, VlxVec3 centre, VlxVec3 half_u, VlxVec3 half_v, VlxColor color)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_quad(mesh, centre, half_u, half_v);
  return add_surface(scene, mesh, color);
}

static void
drop_renderers(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(renderers); i++)
    g_clear_object(&renderers[i]);
}

VlxBuffer *
render_on(VlxBackend backend, VlxScene *scene, guint size)
{
  g_autoptr(GError) error = NULL;

  if (renderers[backend] == NULL)
    renderers[backend] = g_object_new(VLX_TYPE_RENDERER, "backend", backend, NULL);
  vlx_renderer_set_scene(renderers[backend], scene);

  VlxBuffer *picture = vlx_renderer_render(renderers[backend], size, size, NULL, &error);
  g_autofree char *reason = NULL;
  g_assert_no_error(error);
  g_object_get(renderers[backend], "fallback-reason", &reason, NULL);
  if (backend == VLX_BACKEND_GL && reason != NULL)
    g_test_skip(reason);
  return picture;
}

VlxBuffer *
render(VlxScene *scene, guint size)
{
  return render_on(current_backend, scene, size);
}

static void
run_on_cpu(gconstpointer func)
{
  ((void (*)(void))func)();
}

static void
run_on_gl(gconstpointer func)
{
  current_backend = VLX_BACKEND_GL;
  run_on_cpu(func);
  current_backend = VLX_BACKEND_CPU;
}

void
add_backend_tests(const char *path, void (*func)(void))
{
  g_autofree char *cpu = g_strconcat(path, "/cpu", NULL), *gl = g_strconcat(path, "/gl", NULL);

  g_test_add_data_func(cpu, func, run_on_cpu);
  g_test_add_data_func(gl, func, run_on_gl);
}

int
run_tests(void)
{
  int status = g_test_run();

  drop_renderers();
  return status;
}

guint
count_differences(VlxBuffer *a, VlxBuffer *b, int tolerance)
{
  g_autoptr(GBytes) first = vlx_buffer_get_bytes(a), second = vlx_buffer_get_bytes(b);
  const guint8(*p)[4] = g_bytes_get_data(first, NULL), (*q)[4] = g_bytes_get_data(second, NULL);
  guint count = 0;

  for (gsize i = 0; i < g_bytes_get_size(first) / 4; i++) {
    int most = 0;
    for (int c = 0; c < 4; c++)
      most = MAX(most, abs(p[i][c] - q[i][c]));
    count += most > tolerance;
  }
  return count;
}

double
picture_sum(VlxBuffer *picture, guint component)
{
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  const guint8 *data = g_bytes_get_data(bytes, NULL);
  double sum = 0;

  for (gsize i = component; i < g_bytes_get_size(bytes); i += 4)
    sum += data[i];
  return sum / 255;
}

double
between(double low, double high)
{
  static GRand *generator;

  if (generator == NULL)
    generator = g_rand_new_with_seed(1);
  return g_rand_double_range(generator, low, high);
}
