#include "support.h"

static VlxBackend current_backend = VLX_BACKEND_CPU;
static VlxRenderer *renderers[VLX_BACKEND_GL + 1]; /* kept, as each would compile its own shaders */

Mesh *
mesh_new(void)
{
  Mesh *self = g_new(Mesh, 1);

  self->vertices = g_array_new(FALSE, FALSE, sizeof(float[3]));
  self->faces = g_array_new(FALSE, FALSE, sizeof(guint32[3]));
  return self;
}

void
mesh_free(Mesh *self)
{
  g_array_unref(self->vertices);
  g_array_unref(self->faces);
  g_free(self);
}

static void
add_vertex(Mesh *self, VlxVec3 p)
{
  g_array_append_vals(self->vertices, (float[]){p.x, p.y, p.z}, 1);
}

/* Joins the last @rows × @columns vertices. */
static void
add_grid(Mesh *self, guint rows, guint columns, gboolean wrap)
{
  guint32 first = self->vertices->len - rows * columns;

  for (guint i = 0; i < rows - !wrap; i++)
    for (guint j = 0; j < columns - !wrap; j++) {
      guint32 row = first + i * columns, next = first + (i + 1) % rows * columns,
              k = (j + 1) % columns;
      g_array_append_vals(self->faces,
                          (guint32[]){row + j, next + j, next + k, row + j, next + k, row + k}, 2);
    }
}

void
mesh_add_quad(Mesh *self, VlxVec3 centre, VlxVec3 half_u, VlxVec3 half_v)
{
  for (int i = 0; i < 4; i++)
    add_vertex(self, vlx_vec3_along(vlx_vec3_along(centre, half_u, i & 2 ? 1 : -1), half_v,
                                    i & 1 ? 1 : -1));
  add_grid(self, 2, 2, FALSE);
}

/* The cube from −1 to 1. */
static void
add_cube(Mesh *self, guint cells)
{
  for (int side = 0; side < 6; side++) {
    int axis = side / 2, sign = side % 2 ? 1 : -1;
    for (guint i = 0; i <= cells; i++)
      for (guint j = 0; j <= cells; j++) {
        VlxVec3 p;
        p.v[axis] = sign;
        p.v[(axis + 1) % 3] = sign * (2.0 * i - cells) / cells;
        p.v[(axis + 2) % 3] = (2.0 * j - cells) / cells;
        add_vertex(self, p);
      }
    add_grid(self, cells + 1, cells + 1, FALSE);
  }
}

void
mesh_add_box(Mesh *self, VlxVec3 low, VlxVec3 high)
{
  gsize first = self->vertices->len;

  add_cube(self, 1);

  float *numbers = (float *)self->vertices->data;
  for (gsize i = 3 * first; i < 3 * (gsize)self->vertices->len; i++)
    numbers[i] = (numbers[i] < 0 ? low : high).v[i % 3];
}

void
mesh_add_ball(Mesh *self, double radius, double lumps, guint cells)
{
  guint first = self->vertices->len;

  add_cube(self, cells);
  for (guint i = first; i < self->vertices->len; i++) {
    float *p = ((float(*)[3])self->vertices->data)[i];
    VlxVec3 u = vlx_vec3_unit(vlx_vec3(tan(p[0] * G_PI_4), tan(p[1] * G_PI_4), tan(p[2] * G_PI_4)));
    double length = radius * (1 + lumps * sin(4 * u.x + 1) * sin(4 * u.y + 2) * sin(4 * u.z + 0.5));
    for (int axis = 0; axis < 3; axis++)
      p[axis] = u.v[axis] * length;
  }
}

void
mesh_add_torus(Mesh *self, double major, double minor, guint around, guint across)
{
  for (guint i = 0; i < around; i++)
    for (guint j = 0; j < across; j++) {
      double u = 2 * G_PI * i / around, v = 2 * G_PI * j / across, r = major + minor * cos(v);
      add_vertex(self, vlx_vec3(r * cos(u), r * sin(u), minor * sin(v)));
    }
  add_grid(self, around, across, TRUE);
}

static VlxVec3
trefoil(double t)
{
  return vlx_vec3_scale(
      vlx_vec3(sin(t) + 2 * sin(2 * t), -1.2 * sin(3 * t), cos(t) - 2 * cos(2 * t)), 14);
}

void
mesh_add_knot(Mesh *self, guint along, guint across)
{
  for (guint i = 0; i < along; i++) {
    double t = 2 * G_PI * i / along;
    VlxVec3 ahead = vlx_vec3_unit(vlx_vec3_sub(trefoil(t + 1e-4), trefoil(t)));
    VlxVec3 u = vlx_vec3_unit(vlx_vec3_cross(ahead, vlx_vec3(0, 1, 0))),
            v = vlx_vec3_cross(u, ahead);
    for (guint j = 0; j < across; j++) {
      double angle = 2 * G_PI * j / across;
      add_vertex(self,
                 vlx_vec3_along(vlx_vec3_along(trefoil(t), u, 8 * cos(angle)), v, 8 * sin(angle)));
    }
  }
  add_grid(self, along, across, TRUE);
}

void
mesh_flip(Mesh *self, guint first_face, guint count)
{
  for (guint i = first_face; i < first_face + count; i++) {
    guint32 *face = ((guint32(*)[3])self->faces->data)[i], first = face[0];
    face[0] = face[1];
    face[1] = first;
  }
}

VlxBuffer *
buffer_new(gconstpointer data, VlxElementType type, gsize width, gsize height, gsize depth,
           guint components)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) bytes =
      g_bytes_new(data, width * height * depth * components * vlx_element_size(type));
  VlxBuffer *buffer =
      vlx_buffer_new_from_bytes(bytes, type, width, height, depth, components, &error);

  g_assert_no_error(error);
  return buffer;
}

VlxBuffer *
mesh_vertices(const Mesh *self)
{
  return buffer_new(self->vertices->data, VLX_ELEMENT_TYPE_FLOAT32, self->vertices->len, 1, 1, 3);
}

VlxBuffer *
mesh_faces(const Mesh *self)
{
  return buffer_new(self->faces->data, VLX_ELEMENT_TYPE_UINT32, self->faces->len, 1, 1, 3);
}

VlxClip *
mesh_clip(const Mesh *self, GError **error)
{
  g_autoptr(VlxBuffer) vertices = mesh_vertices(self);
  g_autoptr(VlxBuffer) faces = mesh_faces(self);

  return vlx_clip_new_mesh(vertices, faces, error);
}

VlxSurface *
mesh_surface(const Mesh *self)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) vertices = mesh_vertices(self);
  g_autoptr(VlxBuffer) faces = mesh_faces(self);
  VlxSurface *surface = vlx_surface_new(vertices, faces, NULL, &error);

  g_assert_no_error(error);
  return surface;
}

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
