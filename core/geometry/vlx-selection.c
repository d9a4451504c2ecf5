/* Chooses, for one view, which collapses of a progressive mesh to undo. */
#include "geometry/vlx-progressive-private.h"

#include "base/vlx-parallel-private.h"

/* Of the budget, spent all over. Smooth light shows the shape everywhere; flat tones hardly do. */
#define SMOOTH_SHARE 0.7
#define CEL_SHARE 0.15

#define BORDER 0.4 /* what a border between tones counts, where the outline counts 1 */
#define BEND 0.05  /* of a collapse's size, added to its error for what it does to the normals */
#define REACH 8    /* records that are weighed, for each triangle of the budget */
#define FINEST 2.5 /* pixels; smaller records would hardly show */
#define CHUNK 8192
#define RANKS 1024 /* the top bits of a positive float: four ranks for each doubling */

/* How a vertex is seen. */
typedef struct {
  float facing; /* N·V: the outline is where it is 0 */
  float tone;   /* borders are where it is a whole number */
} Side;

typedef struct {
  VlxSelection *selection;
  const VlxMesh *mesh;
  const VlxProgressive *records;
  const VlxRefinement *wanted;
  VlxVec3 light;      /* in the mesh's own coordinates */
  guint32 start, end; /* records before the first are undone, and those up to the second weighed */
  guint8 *present;    /* for each vertex */
  guint16 *ranks;     /* for each vertex; 0 if it does not matter to this view */
  gint64 spare;       /* records that the budget still has room for */
} Chooser;

static inline VlxVec3
to_eye(const Chooser *self, guint32 vertex)
{
  return vlx_eye_direction(&self->wanted->eye, vlx_vec3_from_floats(self->mesh->positions[vertex]));
}

static inline Side
find_side(const Chooser *self, guint32 vertex)
{
  const VlxRefinement *wanted = self->wanted;
  VlxVec3 normal = vlx_vec3_from_floats(self->records->patches[vertex].normal);
  Side side = {vlx_vec3_dot(normal, to_eye(self, vertex)), 0};

  if (wanted->tones < 2)
    return side;

  /* The back of a closed, opaque mesh is hidden, so its light is only that of the front run on. */
  double sign = wanted->insides || self->records->outward == 0 ? copysign(1, side.facing)
                                                               : self->records->outward;
  double lambert = sign * vlx_vec3_dot(normal, self->light) /
                   (vlx_vec3_length(vlx_affine_transposed(&wanted->to_own, normal)) + DBL_MIN);
  side.tone =
      lambert * wanted->tones * (self->mesh->levels != NULL ? self->mesh->levels[vertex] : 1);
  return side;
}

/* 1 if @value is 0, falling to 0 as the place where it is 0 moves out to the neighbours, among which
 * it runs from @low to @high. */
static inline float
nearness(float value, float low, float high)
{
  float beyond = value > 0 ? -low : high;
  float share = beyond > 0 ? beyond / (beyond + fabsf(value)) : 0;

  return share * share * share;
}

/* About the area of the picture that undoing a record would put right. */
static inline float
weigh(const Chooser *self, guint32 vertex)
{
  const VlxProgressive *records = self->records;
  const VlxRefinement *wanted = self->wanted;
  const VlxPatch *patch = &records->patches[vertex];
  float distance = vlx_vec3_length(to_eye(self, vertex));

  if (patch->size < FINEST * wanted->pixel * distance)
    return 0;

  Side own = find_side(self, vertex), low = own, high = own;
  int nearest = lrintf(own.tone), last = MAX(wanted->tones, 2) - 1, step = CLAMP(nearest, 1, last);
  gboolean seen = wanted->insides || own.facing * records->outward >= 0;
  gboolean near_outline =
      fabsf(own.facing) <= patch->spread * distance + patch->size * wanted->eye.w;
  gboolean near_border =
      wanted->tones > 1 && seen &&
      (fabsf(own.tone - step) <= patch->spread * wanted->tones || self->mesh->levels != NULL);
  if (!near_outline && !near_border)
    return 0;

  const VlxCollapse *collapse = &records->collapses[vertex];
  for (guint32 i = collapse->ring_start; i < collapse->ring_end; i++) {
    Side other = find_side(self, records->rings[i]);
    low = (Side){MIN(low.facing, other.facing), MIN(low.tone, other.tone)};
    high = (Side){MAX(high.facing, other.facing), MAX(high.tone, other.tone)};
  }

  float outline = nearness(own.facing, low.facing, high.facing);
  float border =
      seen || outline > 0.5F ? nearness(own.tone - step, low.tone - step, high.tone - step) : 0;
  return patch->size * (collapse->error + BEND * patch->size) * (outline + BORDER * border) /
         (distance * distance + FLT_MIN);
}

static void
survey_chunk(gsize chunk, guint worker, gpointer data)
{
  const Chooser *self = data;

  for (gsize v = chunk * CHUNK; v < MIN((chunk + 1) * CHUNK, self->mesh->n_vertices); v++) {
    guint32 place = self->records->places[v];
    union {
      float area;
      guint32 bits;
    } weight = {place - self->start - 1 < self->end - self->start ? weigh(self, v) : 0};

    self->present[v] = place <= self->start;
    self->ranks[v] = weight.bits >> 21 & (RANKS - 1);
  }
}

/* Undoes a record after those that it builds on, for as long as the budget lasts. Its siblings are
 * enough to leave no crack. Its wings also keep faces from being doubled, which costs triangles and
 * shows only if they are seen through. */
static void
undo(Chooser *self, guint32 vertex)
{
  VlxVector *stack = &self->selection->stack;
  int n_needs = self->wanted->insides ? 3 : 1;

  stack->length = 0;
  *VLX_VECTOR_ADD(stack, guint32) = vertex;
  while (stack->length > 0 && self->spare > 0) {
    gsize length = stack->length;
    guint32 top = ((guint32 *)stack->data)[length - 1];
    const VlxCollapse *collapse = &self->records->collapses[top];
    guint32 needs[] = {collapse->sibling, collapse->wings[0], collapse->wings[1]};

    for (int k = 0; k < n_needs && !self->present[top]; k++)
      if (!self->present[needs[k]])
        *VLX_VECTOR_ADD(stack, guint32) = needs[k];
    if (stack->length > length)
      continue;
    self->spare -= !self->present[top];
    self->present[top] = TRUE;
    stack->length--;
  }
}

static void
undo_by_rank(Chooser *self)
{
  guint32 places[RANKS] = {0}, count = 0;

  for (guint32 v = 0; v < self->mesh->n_vertices; v++)
    if (self->ranks[v] > 0)
      places[self->ranks[v]]++;
  for (int rank = RANKS - 1; rank > 0; rank--) {
    count += places[rank];
    places[rank] = count - places[rank];
  }

  guint32 *candidates = vlx_vector_reset(&self->selection->candidates, count, sizeof *candidates);
  for (guint32 v = 0; v < self->mesh->n_vertices; v++)
    if (self->ranks[v] > 0)
      candidates[places[self->ranks[v]]++] = v;
  for (guint32 i = 0; i < count && self->spare > 0; i++)
    undo(self, candidates[i]);
}

/* Each corner moves to the vertex that its own has collapsed into. */
static void
build_view(const Chooser *chooser)
{
  VlxSelection *self = chooser->selection;
  const VlxMesh *mesh = chooser->mesh;
  const VlxProgressive *records = chooser->records;
  const guint8 *present = chooser->present;
  gsize most = MAX(MIN(chooser->wanted->budget, mesh->n_faces), records->n_base_faces) + 1;
  guint32 *proxies = vlx_vector_reset(&self->proxies, mesh->n_vertices, sizeof *proxies);
  guint32 *originals = vlx_vector_reset(&self->originals, mesh->n_vertices + 1, sizeof *originals);
  guint32(*faces)[3] = vlx_vector_reset(&self->faces, most, sizeof *faces);
  guint32 n_vertices = 0, n_listed = 0, n_faces = 0;

  for (guint32 v = 0; v < mesh->n_vertices; v++) {
    originals[n_vertices] = v;
    proxies[v] = n_vertices;
    n_vertices += present[v];
  }
  for (guint32 face = 0; face < mesh->n_faces; face++) {
    faces[n_listed][0] = face;
    n_listed += present[records->owners[face]];
  }

  float(*positions)[3] = vlx_vector_reset(&self->positions, n_vertices, sizeof *positions);
  for (guint32 i = 0; i < n_vertices; i++)
    memcpy(positions[i], mesh->positions[originals[i]], sizeof *positions);
  for (guint32 i = 0; i < n_listed; i++) {
    const guint32 *whole = mesh->faces[faces[i][0]];
    guint32 *face = faces[n_faces];

    for (int k = 0; k < 3; k++) {
      guint32 v = whole[k];
      while (!present[v])
        v = records->collapses[v].parent;
      face[k] = proxies[v];
    }
    n_faces += face[0] != face[1] && face[1] != face[2] && face[2] != face[0];
  }
  self->view = (VlxMeshView){n_vertices, n_faces, positions, faces, originals};
}

static void
choose(VlxSelection *self, const VlxMesh *mesh, const VlxProgressive *records,
       const VlxRefinement *wanted)
{
  gint64 room = ((gint64)wanted->budget - records->n_base_faces) / 2;
  double share = wanted->tones > 0 ? CEL_SHARE : SMOOTH_SHARE;
  Chooser chooser = {self, mesh, records, wanted,
                     vlx_affine_direction(&wanted->to_own, wanted->light)};

  room = CLAMP(room, 0, records->n_records);
  chooser.start = wanted->uniform ? room : (gint64)(room * share);
  chooser.end = wanted->uniform ? room : MIN(records->n_records, REACH * (gint64)wanted->budget);
  chooser.spare = room - chooser.start;
  chooser.present = vlx_vector_reset(&self->present, mesh->n_vertices, sizeof *chooser.present);
  chooser.ranks = vlx_vector_reset(&self->ranks, mesh->n_vertices, sizeof *chooser.ranks);

  vlx_parallel_for((mesh->n_vertices + CHUNK - 1) / CHUNK, survey_chunk, &chooser);
  undo_by_rank(&chooser);
  for (guint32 i = chooser.start; chooser.spare > 0; i++) {
    chooser.spare -= !chooser.present[records->sequence[i]];
    chooser.present[records->sequence[i]] = TRUE;
  }
  build_view(&chooser);
}

/* The passes of one picture see the mesh from one place, but for rounding. */
static VlxRefinement
normalise(VlxRefinement wanted)
{
  double grid = exp2(floor(log2(vlx_vec3_length(wanted.eye.place) + FLT_MIN)) - 24);

  for (int axis = 0; axis < 3; axis++)
    wanted.eye.place.v[axis] = round(wanted.eye.place.v[axis] / grid) * grid + 0.0;
  return wanted.uniform ? (VlxRefinement){.budget = wanted.budget, .uniform = TRUE} : wanted;
}

void
vlx_selection_update(VlxSelection *self, const VlxMesh *mesh, const VlxProgressive *records,
                     const VlxRefinement *wanted)
{
  VlxRefinement plain = normalise(*wanted);

  if (self->serial == mesh->serial && self->color_threshold == records->color_threshold &&
      memcmp((const guint8 *)&self->wanted, (const guint8 *)&plain, sizeof plain) == 0)
    return;
  self->serial = mesh->serial;
  self->color_threshold = records->color_threshold;
  self->wanted = plain;
  g_clear_pointer(&self->edges, g_atomic_rc_box_release);
  choose(self, mesh, records, &plain);
}

VlxEdges *
vlx_selection_get_edges(VlxSelection *self, GError **error)
{
  if (self->edges == NULL)
    self->edges = vlx_edges_new(&self->view, error);
  return self->edges != NULL ? g_atomic_rc_box_acquire(self->edges) : NULL;
}

void
vlx_selection_clear(VlxSelection *self)
{
  VlxVector *all[] = {&self->present, &self->ranks,     &self->candidates, &self->stack,
                      &self->proxies, &self->positions, &self->originals,  &self->faces};

  for (gsize i = 0; i < G_N_ELEMENTS(all); i++)
    vlx_vector_clear(all[i]);
  g_clear_pointer(&self->edges, g_atomic_rc_box_release);
}
