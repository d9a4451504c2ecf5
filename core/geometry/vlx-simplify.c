/* Collapses a mesh's edges, least important first, and records each.
 *
 * It works in rounds. Each finds every vertex's cheapest collapse, and makes those of the cheapest
 * that do not touch one another. That needs no heap, runs on all threads, and gives records that
 * depend on few others, so that one place can be refined without the rest. */
#include "geometry/vlx-progressive-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define MAX_VALENCE 20
#define MIN_FATNESS 0.5
#define THINNING 0.7 /* of that, or of the thinnest face if less, that a collapse must leave */
#define MIN_TURN_COSINE 0.5 /* of the angle that a collapse may turn a face by */
#define ROUND_SHARE 0.3     /* of the possible collapses, that a round chooses among */
#define CHUNK 4096
#define BYTES_PER_FACE 200 /* about, at the peak */

typedef struct {
  float cost;
  guint32 vertex, target;
} Move;

/* The squared distance from the faces that a vertex stands for, summed by area, after Garland and
 * Heckbert: d·Ad + 2b·d + c at the offset d from the vertex, about which floats are enough. */
typedef struct {
  float a[3][3], b[3], c, area;
} Quadric;

typedef struct {
  const VlxMesh *mesh;
  double color_threshold;
  GCancellable *cancellable;
  gboolean closed;
  guint8 *fixed; /* for each vertex of the mesh: it is on a sharp edge */

  /* What is left. It is packed and numbered anew after each round, to stay in the cache. */
  guint32 n_vertices, n_faces;
  float (*positions)[3];
  Quadric *quadrics;
  guint32 (*faces)[3], *vertex_ids, *face_ids;

  guint32 *first, *corners; /* each vertex's corners */
  float (*normals)[3];      /* summed over its faces, by area */
  Move *moves;
  guint8 *touched;

  /* The records so far. */
  VlxVector sequence, rings;
  VlxCollapse *collapses;
  guint32 *owners;
} Simplifier;

enum {
  UNTOUCHED,
  NEIGHBOUR,
  GONE
};

static void
simplifier_clear(Simplifier *self)
{
  gpointer blocks[] = {self->fixed,      self->positions, self->quadrics, self->faces,
                       self->vertex_ids, self->face_ids,  self->first,    self->corners,
                       self->normals,    self->moves,     self->touched,  self->sequence.data,
                       self->rings.data, self->collapses, self->owners};

  for (gsize i = 0; i < G_N_ELEMENTS(blocks); i++)
    g_free(blocks[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Simplifier, simplifier_clear)

static void
quadric_add_face(Quadric *self, VlxVec3 normal)
{
  double area = vlx_vec3_length(normal);
  VlxVec3 unit = vlx_vec3_unit(normal);

  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      self->a[i][k] += normal.v[i] * unit.v[k];
  self->area += area;
}

static inline double
quadric_at(const Quadric *self, VlxVec3 offset)
{
  double sum = self->c;

  for (int i = 0; i < 3; i++)
    sum += offset.v[i] * (vlx_vec3_dot(vlx_vec3_from_floats(self->a[i]), offset) + 2 * self->b[i]);
  return MAX(sum, 0);
}

/* @self's vertex is at @offset from @other's. */
static void
quadric_merge(Quadric *self, const Quadric *other, VlxVec3 offset)
{
  self->c += quadric_at(other, offset);
  self->area += other->area;
  for (int i = 0; i < 3; i++) {
    self->b[i] += other->b[i] + vlx_vec3_dot(vlx_vec3_from_floats(other->a[i]), offset);
    for (int k = 0; k < 3; k++)
      self->a[i][k] += other->a[i][k];
  }
}

/* A face's colour is the mean of its corners', and two of those are shared. */
static double
color_difference(const VlxMesh *mesh, const guint32 sides[2])
{
  const guint32 *corners = mesh->faces[0];
  int sum = 0;

  for (int c = 0; mesh->colors != NULL && c < 3; c++)
    sum += abs(mesh->colors[corners[vlx_corner_previous(sides[0])]][c] -
               mesh->colors[corners[vlx_corner_previous(sides[1])]][c]);
  return sum / (3.0 * 255);
}

static void
fix_if_sharp(const guint32 *sides, guint32 n_sides, gpointer data)
{
  Simplifier *self = data;
  const guint32 *corners = self->mesh->faces[0];
  gboolean plain = n_sides == 2 && corners[sides[0]] != corners[sides[1]];

  self->closed &= plain;
  if (!plain || color_difference(self->mesh, sides) > self->color_threshold)
    self->fixed[corners[sides[0]]] = self->fixed[corners[vlx_corner_next(sides[0])]] = TRUE;
}

static gboolean
simplifier_init(Simplifier *self, const VlxMesh *mesh, double color_threshold, GError **error)
{
  gsize n = mesh->n_vertices, m = mesh->n_faces;

  if (!vlx_check_allocation(MAX(m, n), BYTES_PER_FACE, error))
    return FALSE;
  *self = (Simplifier){
      .mesh = mesh,
      .color_threshold = color_threshold,
      .closed = TRUE,
      .fixed = g_malloc0(n),
      .n_vertices = n,
      .n_faces = m,
      .positions = g_memdup2(mesh->positions, n * sizeof *mesh->positions),
      .faces = g_memdup2(mesh->faces, m * sizeof *mesh->faces),
      .quadrics = g_new0(Quadric, n),
      .vertex_ids = g_new(guint32, n),
      .face_ids = g_new(guint32, m),
      .first = g_new(guint32, n + 2),
      .corners = g_new(guint32, 3 * m),
      .normals = g_malloc(n * sizeof *self->normals),
      .moves = g_new(Move, n),
      .touched = g_malloc(n),
      .collapses = g_new0(VlxCollapse, n),
      .owners = g_new(guint32, m),
  };
  for (gsize i = 0; i < n; i++)
    self->vertex_ids[i] = i;
  for (gsize i = 0; i < m; i++) {
    const guint32 *face = mesh->faces[i];
    VlxVec3 normal = vlx_triangle_normal(mesh->positions[face[0]], mesh->positions[face[1]],
                                         mesh->positions[face[2]]);

    self->face_ids[i] = i;
    for (int k = 0; k < 3; k++)
      quadric_add_face(&self->quadrics[face[k]], normal);
  }
  return vlx_foreach_edge(mesh->faces[0], m, n, fix_if_sharp, self, error);
}

static void
sum_normals(const VlxMeshView *view, float (*sums)[3])
{
  memset(sums, 0, view->n_vertices * sizeof *sums);
  for (guint32 face = 0; face < view->n_faces; face++) {
    VlxVec3 normal = vlx_mesh_view_normal(view, face);
    for (int k = 0; k < 3; k++)
      for (int axis = 0; axis < 3; axis++)
        sums[view->faces[face][k]][axis] += normal.v[axis];
  }
}

/* A vertex's neighbours: for each of its faces, the two that follow it. */
typedef struct {
  guint count;
  guint32 next[MAX_VALENCE], previous[MAX_VALENCE];
} Fan;

static guint
valence(const Simplifier *self, guint32 vertex)
{
  return self->first[vertex + 1] - self->first[vertex];
}

static void
read_fan(const Simplifier *self, guint32 vertex, Fan *fan)
{
  const guint32 *corners = self->corners + self->first[vertex], *all = self->faces[0];

  fan->count = valence(self, vertex);
  for (guint i = 0; i < fan->count; i++) {
    fan->next[i] = all[vlx_corner_next(corners[i])];
    fan->previous[i] = all[vlx_corner_previous(corners[i])];
  }
}

static void
find_wings(const Fan *fan, guint32 target, guint32 wings[2])
{
  wings[0] = wings[1] = target;
  for (guint i = 0; i < fan->count; i++) {
    if (fan->next[i] == target)
      wings[0] = fan->previous[i];
    if (fan->previous[i] == target)
      wings[1] = fan->next[i];
  }
}

/* The ends of the edge must share no neighbour but its wings, or the surface would be pinched. */
static gboolean
keeps_topology(const Simplifier *self, const Fan *fan, guint32 target, const guint32 wings[2])
{
  guint merged = fan->count + valence(self, target) - 4;
  const guint32 *all = self->faces[0];

  if (wings[0] == wings[1] || merged > MAX_VALENCE ||
      (merged < 3 && !self->fixed[self->vertex_ids[target]]))
    return FALSE;
  for (guint32 k = self->first[target]; k < self->first[target + 1]; k++) {
    guint32 a = all[vlx_corner_next(self->corners[k])],
            b = all[vlx_corner_previous(self->corners[k])];
    gboolean a_free = a != wings[0] && a != wings[1], b_free = b != wings[0] && b != wings[1];
    for (guint i = 0; i < fan->count; i++)
      if ((a_free && fan->next[i] == a) || (b_free && fan->next[i] == b))
        return FALSE;
  }
  return TRUE;
}

static inline VlxVec3
offset_to(const Simplifier *self, guint32 from, guint32 to)
{
  return vlx_vec3_sub(vlx_vec3_from_floats(self->positions[to]),
                      vlx_vec3_from_floats(self->positions[from]));
}

/* Of the triangle with these two sides and their cross product: 1 if equilateral, 0 if flat. */
static inline double
fatness(VlxVec3 u, VlxVec3 v, double normal_length)
{
  return sqrt(3) * normal_length /
         (vlx_vec3_dot(u, u) + vlx_vec3_dot(v, v) - vlx_vec3_dot(u, v) + DBL_MIN);
}

/* No face may fold over, nor become a sliver unless there is one already. */
static gboolean
keeps_shape(const Simplifier *self, const Fan *fan, guint32 vertex, guint32 target)
{
  VlxVec3 shift = offset_to(self, vertex, target);
  double thinnest_before = MIN_FATNESS, thinnest_after = 1;

  for (guint i = 0; i < fan->count; i++) {
    VlxVec3 u = offset_to(self, vertex, fan->next[i]),
            v = offset_to(self, vertex, fan->previous[i]);
    VlxVec3 before = vlx_vec3_cross(u, v);
    double old_length = vlx_vec3_length(before), fat = fatness(u, v, old_length);

    thinnest_before = MIN(thinnest_before, fat);
    if (fan->next[i] == target || fan->previous[i] == target)
      continue;
    u = vlx_vec3_sub(u, shift);
    v = vlx_vec3_sub(v, shift);

    VlxVec3 after = vlx_vec3_cross(u, v);
    double length = vlx_vec3_length(after);
    if (vlx_vec3_dot(after, before) < MIN_TURN_COSINE * length * old_length)
      return FALSE;
    fat = fatness(u, v, length);
    thinnest_after = MIN(thinnest_after, fat);
  }
  return thinnest_after >= THINNING * thinnest_before;
}

/* In mm⁴. How much the wings' normals disagree cannot tell which end should go, nor see a ridge
 * that runs across the edge, so the distance from the whole mesh is added, and counts for more.
 * Among equals, as on a flat face, short edges go first. */
static float
collapse_cost(const Simplifier *self, guint32 vertex, guint32 target, const guint32 wings[2])
{
  VlxVec3 a = vlx_vec3_from_floats(self->normals[wings[0]]),
          b = vlx_vec3_from_floats(self->normals[wings[1]]);
  VlxVec3 edge = offset_to(self, vertex, target);
  double disagreement = sqrt(vlx_vec3_dot(a, a) * vlx_vec3_dot(b, b)) - vlx_vec3_dot(a, b);
  double distance = quadric_at(&self->quadrics[vertex], edge) + self->quadrics[target].c;

  return 1e-4 * disagreement + distance +
         1e-6 * vlx_vec3_dot(edge, edge) * vlx_vec3_dot(edge, edge);
}

static Move
find_move(const Simplifier *self, guint32 vertex)
{
  Move none = {0, vertex, VLX_NO_INDEX};
  guint32 wings[MAX_VALENCE][2];
  float costs[MAX_VALENCE];
  Fan fan;

  if (self->fixed[self->vertex_ids[vertex]] || valence(self, vertex) > MAX_VALENCE)
    return none;
  read_fan(self, vertex, &fan);
  for (guint i = 0; i < fan.count; i++) {
    find_wings(&fan, fan.next[i], wings[i]);
    costs[i] = collapse_cost(self, vertex, fan.next[i], wings[i]);
  }
  for (guint tries = 0; tries < fan.count; tries++) {
    guint best = 0;
    for (guint i = 1; i < fan.count; i++)
      best = costs[i] < costs[best] ? i : best;
    if (costs[best] < INFINITY && keeps_shape(self, &fan, vertex, fan.next[best]) &&
        keeps_topology(self, &fan, fan.next[best], wings[best]))
      return (Move){costs[best], vertex, fan.next[best]};
    costs[best] = INFINITY;
  }
  return none;
}

static void
find_moves(gsize chunk, guint worker, gpointer data)
{
  Simplifier *self = data;

  if (g_cancellable_is_cancelled(self->cancellable))
    return;
  for (gsize v = chunk * CHUNK; v < MIN((chunk + 1) * CHUNK, self->n_vertices); v++)
    self->moves[v] = find_move(self, v);
}

static int
compare_moves(const void *a, const void *b)
{
  const Move *first = a, *second = b;

  if (first->cost != second->cost)
    return first->cost < second->cost ? -1 : 1;
  return first->vertex < second->vertex ? -1 : 1;
}

static void
collapse(Simplifier *self, Move move)
{
  const guint32 *ids = self->vertex_ids;
  const Quadric *quadric = &self->quadrics[move.vertex];
  VlxVec3 edge = offset_to(self, move.vertex, move.target);
  guint32 wings[2];
  Fan fan;

  read_fan(self, move.vertex, &fan);
  find_wings(&fan, move.target, wings);
  *VLX_VECTOR_ADD(&self->sequence, guint32) = ids[move.vertex];
  self->collapses[ids[move.vertex]] = (VlxCollapse){
      .parent = ids[move.target],
      .wings = {ids[wings[0]], ids[wings[1]]},
      .ring_start = self->rings.length,
      .ring_end = self->rings.length + fan.count,
      .error = sqrt(quadric_at(quadric, edge) / (quadric->area + FLT_MIN)),
  };
  quadric_merge(&self->quadrics[move.target], quadric, edge);

  for (guint i = 0; i < fan.count; i++) {
    guint32 corner = self->corners[self->first[move.vertex] + i];

    *VLX_VECTOR_ADD(&self->rings, guint32) = ids[fan.next[i]];
    self->touched[fan.next[i]] = NEIGHBOUR;
    self->faces[corner / 3][corner % 3] = move.target;
    if (fan.next[i] == move.target || fan.previous[i] == move.target) {
      self->owners[self->face_ids[corner / 3]] = ids[move.vertex];
      self->face_ids[corner / 3] = VLX_NO_INDEX;
    }
  }
  self->touched[move.vertex] = GONE;
}

static void
pack(Simplifier *self)
{
  guint32 *places = self->first, n = 0, m = 0;

  for (guint32 v = 0; v < self->n_vertices; v++)
    if (self->touched[v] != GONE) {
      memmove(self->positions[n], self->positions[v], sizeof *self->positions);
      self->quadrics[n] = self->quadrics[v];
      self->vertex_ids[n] = self->vertex_ids[v];
      places[v] = n++;
    }
  for (guint32 face = 0; face < self->n_faces; face++)
    if (self->face_ids[face] != VLX_NO_INDEX) {
      for (int k = 0; k < 3; k++)
        self->faces[m][k] = places[self->faces[face][k]];
      self->face_ids[m++] = self->face_ids[face];
    }
  self->n_vertices = n;
  self->n_faces = m;
}

/* FALSE once nothing more can go, or it is cancelled. */
static gboolean
run_round(Simplifier *self)
{
  VlxMeshView left = {self->n_vertices, self->n_faces, self->positions, self->faces};
  guint32 count = 0;

  vlx_mesh_view_sort_corners(&left, self->first, self->corners);
  sum_normals(&left, self->normals);
  vlx_parallel_for((self->n_vertices + CHUNK - 1) / CHUNK, find_moves, self);
  if (g_cancellable_is_cancelled(self->cancellable))
    return FALSE;
  for (guint32 v = 0; v < self->n_vertices; v++)
    if (self->moves[v].target != VLX_NO_INDEX)
      self->moves[count++] = self->moves[v];
  if (count <= self->n_vertices / 256)
    return FALSE;

  qsort(self->moves, count, sizeof(Move), compare_moves);
  memset(self->touched, UNTOUCHED, self->n_vertices);
  for (guint32 i = 0; i < count * ROUND_SHARE; i++)
    if (self->touched[self->moves[i].vertex] == UNTOUCHED &&
        self->touched[self->moves[i].target] == UNTOUCHED)
      collapse(self, self->moves[i]);
  pack(self);
  return TRUE;
}

/* Takes the next @size bytes of @memory, as a copy of @data unless that is NULL. */
static gpointer
carve(char **memory, gconstpointer data, gsize size)
{
  if (data != NULL)
    memcpy(*memory, data, size);
  *memory += size;
  return *memory - size;
}

static VlxProgressive *
copy_records(const Simplifier *simplifier)
{
  gsize n = simplifier->mesh->n_vertices, m = simplifier->mesh->n_faces;
  gsize per_vertex = 2 * sizeof(guint32) + sizeof(VlxCollapse) + sizeof(VlxPatch);
  VlxProgressive *self = g_atomic_rc_box_alloc0(sizeof *self + n * per_vertex +
                                                (m + simplifier->rings.length) * sizeof(guint32));
  char *memory = (char *)(self + 1);

  *self = (VlxProgressive){simplifier->color_threshold, simplifier->sequence.length,
                           simplifier->n_faces};
  self->sequence = carve(&memory, NULL, n * sizeof(guint32));
  self->places = carve(&memory, NULL, n * sizeof(guint32));
  self->owners = carve(&memory, simplifier->owners, m * sizeof(guint32));
  self->collapses = carve(&memory, simplifier->collapses, n * sizeof(VlxCollapse));
  self->patches = carve(&memory, NULL, n * sizeof(VlxPatch));
  self->rings = carve(&memory, simplifier->rings.data, simplifier->rings.length * sizeof(guint32));
  return self;
}

static float
distance_between(const float a[3], const float b[3])
{
  return vlx_vec3_length(vlx_vec3_sub(vlx_vec3_from_floats(a), vlx_vec3_from_floats(b)));
}

static void
add_patches(VlxProgressive *self, Simplifier *simplifier)
{
  const VlxMesh *mesh = simplifier->mesh;
  VlxMeshView view = vlx_mesh_view(mesh);
  double volume = 0;

  sum_normals(&view, simplifier->normals);
  for (guint32 v = 0; v < mesh->n_vertices; v++) {
    VlxVec3 sum = vlx_vec3_from_floats(simplifier->normals[v]), unit = vlx_vec3_unit(sum);
    volume += vlx_vec3_dot(sum, vlx_vec3_sub(vlx_vec3_from_floats(mesh->positions[v]), mesh->low));
    self->patches[v] = (VlxPatch){{unit.x, unit.y, unit.z}};
  }
  self->outward = simplifier->closed ? VLX_COMPARE(volume, 0) : 0;

  for (guint32 v = 0; v < mesh->n_vertices; v++)
    for (guint32 i = self->collapses[v].ring_start; i < self->collapses[v].ring_end; i++) {
      VlxPatch *patch = &self->patches[v];
      patch->spread = fmaxf(patch->spread,
                            distance_between(patch->normal, self->patches[self->rings[i]].normal));
      patch->size =
          fmaxf(patch->size, distance_between(mesh->positions[v], mesh->positions[self->rings[i]]));
    }
}

static VlxProgressive *
gather(Simplifier *simplifier)
{
  VlxProgressive *self = copy_records(simplifier);
  guint32 *latest = simplifier->first; /* of each vertex's children so far, or else itself */

  for (guint32 i = 0; i < self->n_base_faces; i++)
    self->owners[simplifier->face_ids[i]] = simplifier->vertex_ids[simplifier->faces[i][0]];
  for (guint32 v = 0; v < simplifier->mesh->n_vertices; v++)
    latest[v] = v;
  for (guint32 i = 0; i < self->n_records; i++) {
    guint32 v = ((const guint32 *)simplifier->sequence.data)[self->n_records - 1 - i];

    self->sequence[i] = v;
    self->places[v] = i + 1;
    self->collapses[v].sibling = latest[self->collapses[v].parent];
    latest[self->collapses[v].parent] = v;
  }
  add_patches(self, simplifier);
  return self;
}

VlxProgressive *
vlx_mesh_get_progressive(VlxMesh *mesh, double color_threshold, GCancellable *cancellable,
                         GError **error)
{
  VlxProgressive *self = vlx_mesh_get_derived(mesh, VLX_MESH_PROGRESSIVE);

  if (self != NULL && (mesh->colors == NULL || self->color_threshold == color_threshold))
    return self;
  g_clear_pointer(&self, g_atomic_rc_box_release);

  g_auto(Simplifier) simplifier = {0};
  if (!simplifier_init(&simplifier, mesh, color_threshold, error))
    return NULL;
  simplifier.cancellable = cancellable;
  while (run_round(&simplifier))
    continue;
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return NULL;
  self = gather(&simplifier);
  vlx_mesh_set_derived(mesh, VLX_MESH_PROGRESSIVE, self);
  return self;
}
