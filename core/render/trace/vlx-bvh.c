#include "render/trace/vlx-bvh-private.h"

#include "base/vlx-memory-private.h"

#define LEAF_FACES 4
#define BINS 12
#define DEEPEST_SPLIT 48 /* below this, nodes are halved by count, which bounds the recursion */

typedef struct {
  VlxBvh *bvh;
  VlxBvhBox *boxes; /* of the faces, in the same order */
  GCancellable *cancellable;
} Builder;

/* Bins of equal width along an axis, for the faces' centres. */
typedef struct {
  int axis;
  float start, scale;
} Bins;

static const VlxBvhBox nothing = {{INFINITY, INFINITY, INFINITY},
                                  {-INFINITY, -INFINITY, -INFINITY}};

static inline void
take_in(VlxBvhBox *box, const float low[3], const float high[3])
{
  for (int a = 0; a < 3; a++) {
    box->low[a] = MIN(box->low[a], low[a]);
    box->high[a] = MAX(box->high[a], high[a]);
  }
}

static inline float
centre_of(const VlxBvhBox *box, int axis)
{
  return box->low[axis] / 2 + box->high[axis] / 2;
}

static inline int
bin_of(const Bins *bins, const VlxBvhBox *box)
{
  float place = (centre_of(box, bins->axis) - bins->start) * bins->scale;
  return place > 0 ? (int)MIN(place, BINS - 1) : 0;
}

static double
cost_of(const VlxBvhBox *box, guint32 faces)
{
  VlxVec3 size = vlx_vec3_sub(vlx_vec3_from_floats(box->high), vlx_vec3_from_floats(box->low));
  return faces > 0 ? faces * (size.x * size.y + size.y * size.z + size.z * size.x) : INFINITY;
}

/* By the surface area heuristic: the least sum of area × faces over two parts, of which the second
 * starts with the bin *@cut. */
static double
find_cut(const Bins *bins, const VlxBvhBox *faces, guint32 count, int *cut)
{
  VlxBvhBox boxes[BINS], box = nothing;
  guint32 counts[BINS] = {0}, before = 0;
  double costs[BINS], least = INFINITY;

  for (int b = 0; b < BINS; b++)
    boxes[b] = nothing;
  for (guint32 i = 0; i < count; i++) {
    int b = bin_of(bins, &faces[i]);
    take_in(&boxes[b], faces[i].low, faces[i].high);
    counts[b]++;
  }
  for (int b = 0; b < BINS; b++) {
    costs[b] = cost_of(&box, before);
    take_in(&box, boxes[b].low, boxes[b].high);
    before += counts[b];
  }
  box = nothing;
  for (int b = BINS - 1; b > 0; b--) {
    take_in(&box, boxes[b].low, boxes[b].high);
    before -= counts[b];
    double cost = costs[b] + cost_of(&box, count - before);
    if (cost < least) {
      least = cost;
      *cut = b;
    }
  }
  return least;
}

/* Sorts the faces into two parts, and returns how many come first. */
static guint32
split(VlxBvhBox *boxes, guint32 *faces, guint32 count)
{
  Bins best = {0};
  double least = INFINITY;
  guint32 before = 0;
  int best_cut = 0;

  for (int axis = 0; axis < 3; axis++) {
    float low = INFINITY, high = -INFINITY;
    int cut = 0;
    for (guint32 i = 0; i < count; i++) {
      low = MIN(low, centre_of(&boxes[i], axis));
      high = MAX(high, centre_of(&boxes[i], axis));
    }
    Bins bins = {axis, low, high > low ? BINS / (high - low) : 0};
    double cost = find_cut(&bins, boxes, count, &cut);
    if (cost < least) {
      least = cost;
      best = bins;
      best_cut = cut;
    }
  }
  for (guint32 i = 0; i < count; i++)
    if (bin_of(&best, &boxes[i]) < best_cut) {
      VlxBvhBox box = boxes[i];
      guint32 face = faces[i];
      boxes[i] = boxes[before];
      faces[i] = faces[before];
      boxes[before] = box;
      faces[before++] = face;
    }
  return before > 0 ? before : count / 2;
}

static void
build(Builder *self, guint32 first, guint32 count, guint depth) /* NOLINT(misc-no-recursion) */
{
  VlxBvh *bvh = self->bvh;
  VlxBvhNode *node = &bvh->nodes[bvh->n_nodes++];

  node->box = nothing;
  if (count <= LEAF_FACES) {
    node->first = first;
    node->count = count;
    for (guint32 i = first; i < first + count; i++)
      take_in(&node->box, self->boxes[i].low, self->boxes[i].high);
  } else if (count < 4096 || !g_cancellable_is_cancelled(self->cancellable)) {
    guint32 before =
        depth < DEEPEST_SPLIT ? split(self->boxes + first, bvh->faces + first, count) : count / 2;
    for (int side = 0; side < 2; side++) {
      const VlxBvhNode *child = &bvh->nodes[bvh->n_nodes];
      build(self, side == 0 ? first : first + before, side == 0 ? before : count - before,
            depth + 1);
      take_in(&node->box, child->box.low, child->box.high);
    }
  }
  node->next = bvh->n_nodes;
}

VlxBvh *
vlx_bvh_new(VlxMesh *mesh, GCancellable *cancellable, GError **error)
{
  VlxBvh *self = g_new0(VlxBvh, 1);
  gsize room = (gsize)mesh->n_faces + 1;
  g_autofree VlxBvhBox *boxes = vlx_try_alloc(room, sizeof *boxes, error);

  self->mesh = vlx_mesh_ref(mesh);
  if (boxes != NULL)
    self->faces = vlx_try_alloc(room, sizeof *self->faces, error);
  if (self->faces != NULL)
    self->nodes = vlx_try_alloc(2 * room, sizeof *self->nodes, error);
  if (self->nodes != NULL && mesh->n_faces > 0) {
    for (guint32 face = 0; face < mesh->n_faces; face++) {
      self->faces[face] = face;
      boxes[face] = nothing;
      for (int k = 0; k < 3; k++)
        take_in(&boxes[face], mesh->positions[mesh->faces[face][k]],
                mesh->positions[mesh->faces[face][k]]);
    }
    build(&(Builder){self, boxes, cancellable}, 0, mesh->n_faces, 0);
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
  for (guint32 at = 0; at < self->n_nodes && start < end;) {
    const VlxBvhNode *node = &self->nodes[at];
    float enter = start, leave = end;

    for (int a = 0; a < 3; a++) {
      float low = (node->box.low[a] - origin[a]) * inverse[a];
      float high = (node->box.high[a] - origin[a]) * inverse[a];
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
