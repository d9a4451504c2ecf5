#include "render/trace/vlx-bvh-private.h"

#include "vlx-memory-private.h"

#define LEAF_FACES 4
#define DEEPEST_SPLIT 48 /* below this, nodes are halved by count, which bounds the recursion */

typedef struct {
  VlxBvh *bvh;
  float (*centres)[3]; /* of the faces, in the same order */
  GCancellable *cancellable;
} Builder;

static void
take_in(VlxBvhNode *box, const float point[3])
{
  for (int a = 0; a < 3; a++) {
    box->low[a] = MIN(box->low[a], point[a]);
    box->high[a] = MAX(box->high[a], point[a]);
  }
}

static VlxBvhNode
empty_box(void)
{
  return (VlxBvhNode){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static void
swap_faces(Builder *self, guint32 i, guint32 j)
{
  guint32 face = self->bvh->faces[i];
  float centre[3];

  self->bvh->faces[i] = self->bvh->faces[j];
  self->bvh->faces[j] = face;
  memcpy(centre, self->centres[i], sizeof centre);
  memmove(self->centres[i], self->centres[j], sizeof centre);
  memcpy(self->centres[j], centre, sizeof centre);
}

/* Parts the faces at the middle of their centres' longest extent. Returns how many come first. */
static guint32
split(Builder *self, guint32 first, guint32 count)
{
  VlxBvhNode box = empty_box();
  guint32 before = 0;
  int axis = 0;

  for (guint32 i = first; i < first + count; i++)
    take_in(&box, self->centres[i]);
  for (int a = 1; a < 3; a++)
    if (box.high[a] - box.low[a] > box.high[axis] - box.low[axis])
      axis = a;

  float middle = box.low[axis] / 2 + box.high[axis] / 2;
  for (guint32 i = first; i < first + count; i++)
    if (self->centres[i][axis] < middle)
      swap_faces(self, i, first + before++);
  return before > 0 && before < count ? before : count / 2;
}

static void
build(Builder *self, guint32 first, guint32 count, guint depth) /* NOLINT(misc-no-recursion) */
{
  VlxBvh *bvh = self->bvh;
  VlxBvhNode *node = &bvh->nodes[bvh->n_nodes++];

  *node = empty_box();
  if (count <= LEAF_FACES) {
    node->first = first;
    node->count = count;
    for (guint32 i = 0; i < 3 * count; i++)
      take_in(node, bvh->mesh->positions[bvh->mesh->faces[bvh->faces[first + i / 3]][i % 3]]);
  } else if (count < 4096 || !g_cancellable_is_cancelled(self->cancellable)) {
    guint32 before = depth < DEEPEST_SPLIT ? split(self, first, count) : count / 2;
    for (int side = 0; side < 2; side++) {
      const VlxBvhNode *child = &bvh->nodes[bvh->n_nodes];
      build(self, side == 0 ? first : first + before, side == 0 ? before : count - before,
            depth + 1);
      take_in(node, child->low);
      take_in(node, child->high);
    }
  }
  node->next = bvh->n_nodes;
}

VlxBvh *
vlx_bvh_new(VlxMesh *mesh, GCancellable *cancellable, GError **error)
{
  VlxBvh *self = g_new0(VlxBvh, 1);
  gsize room = (gsize)mesh->n_faces + 1;
  g_autofree float(*centres)[3] = vlx_try_alloc(room, sizeof *centres, error);

  self->mesh = vlx_mesh_ref(mesh);
  if (centres != NULL)
    self->faces = vlx_try_alloc(room, sizeof *self->faces, error);
  if (self->faces != NULL)
    self->nodes = vlx_try_alloc(2 * room, sizeof *self->nodes, error);
  if (self->nodes != NULL && mesh->n_faces > 0) {
    for (guint32 face = 0; face < mesh->n_faces; face++) {
      self->faces[face] = face;
      for (int i = 0; i < 9; i++)
        centres[face][i % 3] += mesh->positions[mesh->faces[face][i / 3]][i % 3] / 3;
    }
    build(&(Builder){self, centres, cancellable}, 0, mesh->n_faces, 0);
  }
  if (self->nodes == NULL || g_cancellable_set_error_if_cancelled(cancellable, error))
    g_clear_pointer(&self, vlx_bvh_free);
  return self;
}

void
vlx_bvh_free(VlxBvh *self)
{
  vlx_mesh_unref(self->mesh);
  g_free(self->nodes);
  g_free(self->faces);
  g_free(self);
}

/* By the method of Möller and Trumbore. */
static inline gboolean
cross_face(const VlxMesh *mesh, VlxVec3 origin, VlxVec3 direction, VlxCrossing *crossing)
{
  const guint32 *corners = mesh->faces[crossing->face];
  VlxVec3 corner = vlx_vec3_from_floats(mesh->positions[corners[0]]);
  VlxVec3 first = vlx_vec3_sub(vlx_vec3_from_floats(mesh->positions[corners[1]]), corner);
  VlxVec3 second = vlx_vec3_sub(vlx_vec3_from_floats(mesh->positions[corners[2]]), corner);
  VlxVec3 arm = vlx_vec3_sub(origin, corner);
  VlxVec3 p = vlx_vec3_cross(direction, second), q = vlx_vec3_cross(arm, first);
  double determinant = vlx_vec3_dot(first, p), scale = determinant != 0 ? 1 / determinant : NAN;
  double u = vlx_vec3_dot(arm, p) * scale, v = vlx_vec3_dot(direction, q) * scale;

  crossing->t = vlx_vec3_dot(second, q) * scale;
  crossing->u = u;
  crossing->v = v;
  crossing->exits = determinant < 0;
  return u >= 0 && v >= 0 && u + v <= 1;
}

void
vlx_bvh_walk(const VlxBvh *self, const float origin[3], const float direction[3], float start,
             float end, VlxCrossingFunc func, gpointer data)
{
  VlxVec3 from = vlx_vec3_from_floats(origin), along = vlx_vec3_from_floats(direction);
  float inverse[3];

  for (int a = 0; a < 3; a++)
    inverse[a] = 1 / (fabsf(direction[a]) > 1e-20F ? direction[a] : 1e-20F);
  for (guint32 at = 0; at < self->n_nodes;) {
    const VlxBvhNode *node = &self->nodes[at];
    float enter = start, leave = end;

    for (int a = 0; a < 3; a++) {
      float low = (node->low[a] - origin[a]) * inverse[a];
      float high = (node->high[a] - origin[a]) * inverse[a];
      enter = MAX(enter, MIN(low, high));
      leave = MIN(leave, MAX(low, high));
    }
    if (!(enter <= leave + 1e-6F * fabsf(leave))) {
      at = node->next;
      continue;
    }
    for (guint32 i = node->first; i < node->first + node->count; i++) {
      VlxCrossing crossing = {self->faces[i]};
      if (cross_face(self->mesh, from, along, &crossing) && crossing.t > start && crossing.t < end)
        func(&crossing, &end, data);
    }
    at++;
  }
}
