#include "meshes.h"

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
