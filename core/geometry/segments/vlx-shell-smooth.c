/* Laplacian smoothing that keeps the volume, locally and in all.
 *
 * Moving each vertex toward its neighbours removes steps, but also shrinks whatever is curved. A
 * step moves some vertices in and their neighbours out, while shrinking moves a whole region in. So
 * after each round, the distance that vertices have sunk is averaged over the surface around them,
 * and is given back along the normals. A vessel one voxel thick then keeps its width. No vertex
 * leaves the neighbourhood where it started, and at the end each connected shell is offset to
 * enclose exactly the volume of its voxels. */
#include "geometry/segments/vlx-shell-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define ROUNDS 6
#define RELAXATIONS 3 /* in a round */
#define AVERAGINGS 12 /* in a round; more reach further, and round corners more */
#define FITTINGS 4
#define PULL 0.6F   /* the share of the way to its neighbours that a vertex goes in a step */
#define REACH 0.48F /* voxels toward a voxel's centre, so that a wall's two sides never meet */
#define SLIDE 0.9F  /* voxels in the other directions */
#define BLOCK 4096  /* vertices for one thread at a time */

typedef float Vector __attribute__((vector_size(16))); /* x, y, z and 0 */

/* Of one connected part of the mesh. A cavity's volumes are negative. */
typedef struct {
  double wanted, volume, area;
} Shell;

typedef struct Smoother Smoother;
typedef void (*VertexFunc)(Smoother *self, guint32 vertex);

struct Smoother {
  const VlxMesh *mesh; /* whose positions stay those at the start */
  guint32 *starts;     /* where each vertex's part of `ring` begins */
  guint32 (*ring)[2];  /* for each face around a vertex, its other corners, anticlockwise */
  Vector *points, *normals;
  float *sunk, *averaged;
  guint32 *shell_of; /* for each vertex */
  Shell *shells;
  guint32 n_shells;
  VertexFunc func;
};

static void
smoother_clear(Smoother *self)
{
  g_free(self->starts);
  g_free(self->ring);
  g_free(self->points);
  g_free(self->normals);
  g_free(self->sunk);
  g_free(self->averaged);
  g_free(self->shell_of);
  g_free(self->shells);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Smoother, smoother_clear)

static inline float
dot(Vector a, Vector b)
{
  Vector product = a * b;
  return product[0] + product[1] + product[2];
}

static inline Vector
cross(Vector a, Vector b)
{
  return (Vector){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

static inline Vector
start_of(const Smoother *self, guint32 vertex)
{
  const float *p = self->mesh->positions[vertex];
  return (Vector){p[0], p[1], p[2]};
}

static void
run_block(gsize block, guint worker, gpointer data)
{
  Smoother *self = data;

  for (gsize i = block * BLOCK; i < MIN((block + 1) * BLOCK, self->mesh->n_vertices); i++)
    self->func(self, i);
}

static void
for_each_vertex(Smoother *self, VertexFunc func)
{
  self->func = func;
  vlx_parallel_for((self->mesh->n_vertices + BLOCK - 1) / BLOCK, run_block, self);
}

/* Leaves the new place in `normals`, which is free meanwhile. */
static void
relax(Smoother *self, guint32 vertex)
{
  guint32 first = self->starts[vertex], end = self->starts[vertex + 1];
  Vector here = self->points[vertex], sum = {0};

  for (guint32 i = first; i < end; i++)
    sum += self->points[self->ring[i][0]] - here;
  self->normals[vertex] = here + sum * (PULL / (float)(end - first));
}

/* The vertex's share of the area, as a vector: the gradient of the enclosed volume. */
static Vector
area_around(const Smoother *self, guint32 vertex)
{
  Vector here = self->points[vertex], sum = {0};

  for (guint32 i = self->starts[vertex]; i < self->starts[vertex + 1]; i++)
    sum += cross(self->points[self->ring[i][0]] - here, self->points[self->ring[i][1]] - here);
  return sum / 6;
}

static void
measure_sinking(Smoother *self, guint32 vertex)
{
  Vector area = area_around(self, vertex);

  self->normals[vertex] = area / MAX(sqrtf(dot(area, area)), 1e-12F);
  self->sunk[vertex] = dot(start_of(self, vertex) - self->points[vertex], self->normals[vertex]);
}

static void
average_sinking(Smoother *self, guint32 vertex)
{
  guint32 first = self->starts[vertex], end = self->starts[vertex + 1];
  float sum = self->sunk[vertex];

  for (guint32 i = first; i < end; i++)
    sum += self->sunk[self->ring[i][0]];
  self->averaged[vertex] = sum / (float)(end - first + 1);
}

static void
lift(Smoother *self, guint32 vertex)
{
  Vector start = start_of(self, vertex);
  Vector point = self->points[vertex] + self->normals[vertex] * self->sunk[vertex];

  for (int axis = 0; axis < 3; axis++) {
    float limit = start[axis] == (float)(int)start[axis] ? SLIDE : REACH;
    point[axis] = CLAMP(point[axis], start[axis] - limit, start[axis] + limit);
  }
  self->points[vertex] = point;
}

static void
smooth_once(Smoother *self)
{
  for (int i = 0; i < RELAXATIONS; i++) {
    Vector *before = self->points;
    for_each_vertex(self, relax);
    self->points = self->normals;
    self->normals = before;
  }
  for_each_vertex(self, measure_sinking);
  for (int i = 0; i < AVERAGINGS; i++) {
    float *before = self->sunk;
    for_each_vertex(self, average_sinking);
    self->sunk = self->averaged;
    self->averaged = before;
  }
  for_each_vertex(self, lift);
}

/* One step of Newton's method. By the divergence theorem, a volume is the flux of (x, 0, 0). */
static void
fit_volumes(Smoother *self)
{
  for (guint32 i = 0; i < self->n_shells; i++)
    self->shells[i].volume = self->shells[i].area = 0;
  for (guint32 i = 0; i < self->mesh->n_vertices; i++) {
    Shell *shell = &self->shells[self->shell_of[i]];
    Vector area = area_around(self, i);
    float length = sqrtf(dot(area, area));
    shell->volume += (double)self->points[i][0] * area[0];
    shell->area += length;
    self->normals[i] = area / MAX(length, 1e-12F);
  }
  for (guint32 i = 0; i < self->mesh->n_vertices; i++) {
    const Shell *shell = &self->shells[self->shell_of[i]];
    double offset = (shell->wanted - shell->volume) / MAX(shell->area, 1e-12);
    self->sunk[i] = CLAMP(offset, -REACH / 2, REACH / 2);
  }
  for_each_vertex(self, lift);
}

static void
link_rings(Smoother *self)
{
  const VlxMesh *mesh = self->mesh;
  const guint32 *corners = mesh->faces[0];

  for (guint32 c = 0; c < 3 * mesh->n_faces; c++)
    self->starts[corners[c]]++;
  for (guint32 i = 0; i < mesh->n_vertices; i++)
    self->starts[i + 1] += self->starts[i];
  for (guint32 c = 0; c < 3 * mesh->n_faces; c++) {
    guint32 *others = self->ring[--self->starts[corners[c]]];
    others[0] = corners[vlx_corner_next(c)];
    others[1] = corners[vlx_corner_previous(c)];
  }
}

/* A flood fill, with `averaged` for its stack. */
static void
number_shells(Smoother *self)
{
  guint32 *stack = (guint32 *)self->averaged, depth = 0;

  memset(self->shell_of, 0xff, self->mesh->n_vertices * sizeof *self->shell_of);
  for (guint32 seed = 0; seed < self->mesh->n_vertices; seed++) {
    if (self->shell_of[seed] != VLX_NO_INDEX)
      continue;
    self->shell_of[stack[depth++] = seed] = self->n_shells++;
    while (depth > 0) {
      guint32 vertex = stack[--depth];
      for (guint32 i = self->starts[vertex]; i < self->starts[vertex + 1]; i++)
        if (self->shell_of[self->ring[i][0]] == VLX_NO_INDEX)
          self->shell_of[stack[depth++] = self->ring[i][0]] = self->shell_of[seed];
    }
  }
}

/* Each run of voxels along x starts at one vertex and ends at another. */
static void
count_voxels(Smoother *self, const VlxMask *mask)
{
  for (guint32 i = 0; i < self->mesh->n_vertices; i++) {
    const float *p = self->mesh->positions[i];
    gsize x = p[0], row = (gsize)p[2] * mask->size[1] + (gsize)p[1];
    if (p[0] != (float)x)
      self->shells[self->shell_of[i]].wanted += mask->data[row * mask->size[0] + x] ? p[0] : -p[0];
  }
}

#define ALLOCATE(array, count) (((array) = vlx_try_alloc(count, sizeof *(array), error)) != NULL)

gboolean
vlx_shell_smooth(VlxMesh *mesh, const VlxMask *mask, GCancellable *cancellable, GError **error)
{
  const guint32 count = mesh->n_vertices;
  g_auto(Smoother) self = {mesh};

  if (!ALLOCATE(self.starts, count + 1) || !ALLOCATE(self.ring, 3ULL * mesh->n_faces) ||
      !ALLOCATE(self.points, count) || !ALLOCATE(self.normals, count) ||
      !ALLOCATE(self.sunk, count) || !ALLOCATE(self.averaged, count) ||
      !ALLOCATE(self.shell_of, count))
    return FALSE;
  link_rings(&self);
  number_shells(&self);
  if (!ALLOCATE(self.shells, self.n_shells))
    return FALSE;
  count_voxels(&self, mask);
  for (guint32 i = 0; i < count; i++)
    self.points[i] = start_of(&self, i);

  for (int step = 0; step < ROUNDS + FITTINGS; step++) {
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return FALSE;
    if (step < ROUNDS)
      smooth_once(&self);
    else
      fit_volumes(&self);
  }
  for (guint32 i = 0; i < count; i++)
    memcpy(mesh->positions[i], &self.points[i], sizeof *mesh->positions);
  return TRUE;
}
