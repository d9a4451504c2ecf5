/* The path tracer's tables. Each texel is four floats.
 *
 * The shapes are the clips, each followed by its sides, and then the surfaces. A shape is the three
 * rows of its map; its mesh's first node, count of nodes and first face, and a flag; and a
 * surface's colour, or a clip's radius, count of sides and mask for a mesh's winding.
 *
 * A mesh has two texels for each node: the corners of its box, with VlxBvhNode.next or else .first,
 * and .count. A face has three positions, each with a colour as one number, and then three normals,
 * each with an opacity. */
#include "render/gl/vlx-gl-trace-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define MOST_NODES (1 << 24) /* that a float can count */

typedef struct {
  float x, y, z, w;
} Texel;

/* Where a mesh lies in its table. */
typedef struct {
  const VlxBvh *bvh;
  const VlxNormals *normals;
  gsize nodes, faces;
} Placed;

typedef struct {
  GArray *shapes, *meshes; /* of Texels, and of Placed */
  gsize mesh_texels;
  GString *key;
} Layout;

static gsize
aligned(gsize texels)
{
  return (texels + VLX_GL_MESH_ALIGNMENT - 1) / VLX_GL_MESH_ALIGNMENT * VLX_GL_MESH_ALIGNMENT;
}

static void
add_shape(Layout *self, const VlxTraceMap *to_own, Placed mesh, gboolean flag, const float more[4])
{
  Texel place = {.w = flag != FALSE};

  if (mesh.bvh != NULL) {
    mesh.nodes = self->mesh_texels;
    mesh.faces = aligned(mesh.nodes + (gsize)2 * mesh.bvh->n_nodes);
    self->mesh_texels = aligned(mesh.faces + (gsize)VLX_GL_FACE_TEXELS * mesh.bvh->mesh->n_faces);
    g_array_append_val(self->meshes, mesh);
    g_string_append_printf(self->key, "%" G_GUINT64_FORMAT ":%d ", mesh.bvh->mesh->serial,
                           mesh.normals != NULL);
    place = (Texel){(double)mesh.nodes / VLX_GL_MESH_ALIGNMENT, mesh.bvh->n_nodes,
                    (double)mesh.faces / VLX_GL_MESH_ALIGNMENT, place.w};
  }
  g_array_append_vals(self->shapes, to_own->m, 3);
  g_array_append_val(self->shapes, place);
  g_array_append_vals(self->shapes, more, 1);
}

static void
fill_face(const Placed *placed, guint32 face, Texel out[VLX_GL_FACE_TEXELS])
{
  static const guint8 white[4] = {255, 255, 255, 255};
  const VlxMesh *mesh = placed->bvh->mesh;
  VlxMeshView view = vlx_mesh_view(mesh);
  VlxVec3 flat = vlx_vec3_unit(vlx_mesh_view_normal(&view, face));

  for (int k = 0; k < 3; k++) {
    guint32 vertex = mesh->faces[face][k];
    const float *p = mesh->positions[vertex];
    const guint8 *color = mesh->colors != NULL ? mesh->colors[vertex] : white;
    VlxVec3 n = placed->normals != NULL ? vlx_normals_choose(placed->normals, vertex, flat) : flat;

    out[k] = (Texel){p[0], p[1], p[2], color[0] << 16 | color[1] << 8 | color[2]};
    out[3 + k] = (Texel){n.x, n.y, n.z, color[3] / 255.0F};
  }
}

static void
fill_mesh(const Placed *placed, Texel *table)
{
  const VlxBvh *bvh = placed->bvh;

  for (gsize i = 0; i < bvh->n_nodes; i++) {
    const VlxBvhNode *n = &bvh->nodes[i];
    table[placed->nodes + 2 * i] =
        (Texel){n->box.low[0], n->box.low[1], n->box.low[2], n->count > 0 ? n->first : n->next};
    table[placed->nodes + 2 * i + 1] =
        (Texel){n->box.high[0], n->box.high[1], n->box.high[2], n->count};
  }
  for (gsize i = 0; i < bvh->mesh->n_faces; i++)
    fill_face(placed, bvh->faces[i], table + placed->faces + i * VLX_GL_FACE_TEXELS);
}

static gboolean
upload(const VlxGlContext *context, VlxGlUnit unit, GLuint *name, gconstpointer texels, gsize count,
       GError **error)
{
  if (!vlx_gl_table_allocate(context, unit, name, count, error))
    return FALSE;
  vlx_gl_table_store(unit, 0, count, texels);
  return TRUE;
}

static gboolean
set_meshes(VlxGlTraceTables *self, const VlxGlContext *context, const Layout *layout,
           GError **error)
{
  gsize count = layout->mesh_texels;

  vlx_gl_bind(VLX_GL_MESHES, &self->meshes);
  if (g_strcmp0(self->meshes_key, layout->key->str) == 0)
    return TRUE;
  if (count >> VLX_GL_TABLE_SHIFT >= context->max_2d - 2 || count / 4 > MOST_NODES ||
      (count > 1 << 16 && count * sizeof(Texel) > context->memory))
    return vlx_fail(error, UNSUPPORTED, _("The meshes are too large to trace with OpenGL"));

  g_autofree Texel *table = vlx_try_alloc(count + 1, sizeof *table, error);
  g_clear_pointer(&self->meshes_key, g_free);
  for (guint i = 0; i < layout->meshes->len && table != NULL; i++)
    fill_mesh(&g_array_index(layout->meshes, Placed, i), table);
  if (table == NULL || !upload(context, VLX_GL_MESHES, &self->meshes, table, count, error))
    return FALSE;
  self->meshes_key = g_strdup(layout->key->str);
  return TRUE;
}

static gboolean
set_environment(VlxGlTraceTables *self, const VlxGlContext *context,
                const VlxEnvironment *environment, GError **error)
{
  vlx_gl_bind(VLX_GL_ENVIRONMENT, &self->environment);
  if (self->environment_serial == environment->serial)
    return TRUE;

  const gsize count = VLX_ENVIRONMENT_TEXELS + VLX_ENVIRONMENT_TICKETS / 4;
  g_autofree float *table = g_new(float, 4 * count);
  memcpy(table, environment->texels, sizeof environment->texels);
  for (gsize i = 0; i < VLX_ENVIRONMENT_TICKETS; i++)
    table[4 * VLX_ENVIRONMENT_TEXELS + i] = environment->tickets[i];
  if (!upload(context, VLX_GL_ENVIRONMENT, &self->environment, table, count, error))
    return FALSE;
  self->environment_serial = environment->serial;
  return TRUE;
}

gboolean
vlx_gl_trace_tables_set(VlxGlTraceTables *self, const VlxGlContext *context,
                        const VlxTraceScene *scene, GError **error)
{
  g_autoptr(GArray) shapes = g_array_new(FALSE, FALSE, sizeof(Texel));
  g_autoptr(GArray) meshes = g_array_new(FALSE, FALSE, sizeof(Placed));
  g_autoptr(GString) key = g_string_new(NULL);
  Layout layout = {shapes, meshes, 0, key};

  for (guint i = 0; i < scene->n_clips; i++) {
    const VlxTraceClip *clip = &scene->clips[i];
    float mask = clip->mesh == NULL ? 0 : clip->mesh->mesh->odd_rule ? 1 : -1;
    add_shape(&layout, &clip->to_own, (Placed){clip->mesh}, clip->cuts_away,
              (float[4]){clip->radius, clip->n_sides, mask});
    g_array_append_vals(shapes, clip->sides, clip->n_sides);
  }
  self->first_surface = shapes->len;
  for (guint i = 0; i < scene->n_surfaces; i++) {
    const VlxTraceSurface *surface = &scene->surfaces[i];
    add_shape(&layout, &surface->to_own, (Placed){surface->mesh, surface->normals},
              surface->clipped, surface->color);
  }
  return upload(context, VLX_GL_SHAPES, &self->shapes, shapes->data, shapes->len, error) &&
         set_meshes(self, context, &layout, error) &&
         set_environment(self, context, scene->environment, error);
}

void
vlx_gl_trace_tables_clear(VlxGlTraceTables *self)
{
  glDeleteTextures(3, (GLuint[]){self->shapes, self->meshes, self->environment});
  g_free(self->meshes_key);
}
