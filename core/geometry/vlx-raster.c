#include "geometry/vlx-raster-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define SHIFT 12
#define ONE (1 << SHIFT) /* a pixel */
#define GUARD 60000      /* pixels around the picture, within which edge products fit 64 bits */
#define GUARD_PLANES 5   /* not the far one */
#define CHUNK 8192       /* vertices or faces for a worker to take at once */
#define OUTSIDE G_MININT32
#define PIECE 0x80000000U /* marks an item as a piece, not a face */

/* Pixel centres are at whole multiples of ONE. Beyond the guard, x is OUTSIDE and y has a bit for
 * each plane that the vertex is beyond. */
typedef struct {
  gint32 x, y;
  float depth, inverse_w;
} Vertex;

typedef struct {
  Vertex corners[3];
  guint32 face;
} Piece;

typedef struct {
  int left, top, right, bottom; /* pixels, all included */
} Box;

static inline gint32
to_fixed(double pixels)
{
  /* Made positive first, so that truncation rounds. */
  return (gint32)((pixels + (2 * GUARD - 0.5)) * ONE + 0.5) - 2 * GUARD * ONE;
}

static inline Vertex
snap(const VlxRays *rays, VlxVec3 p)
{
  double inverse_w = rays->perspective ? rays->distance / (rays->distance + p.z) : 1;
  double column = p.x * inverse_w, row = p.y * inverse_w;

  return (Vertex){to_fixed(CLAMP(column, -1.5 * GUARD, 2.5 * GUARD)),
                  to_fixed(CLAMP(row, -1.5 * GUARD, 2.5 * GUARD)), p.z, inverse_w};
}

static inline VlxVec3
project(const VlxRaster *self, guint32 vertex)
{
  return vlx_affine_point(&self->projection, vlx_vec3_from_floats(self->mesh.positions[vertex]));
}

static void
project_chunk(gsize chunk, guint worker, gpointer data)
{
  const VlxRaster *self = data;
  const VlxRays *rays = self->rays;
  Vertex *vertices = self->vertices.data;

  for (gsize i = chunk * CHUNK; i < MIN((chunk + 1) * CHUNK, self->mesh.n_vertices); i++) {
    VlxVec3 p = project(self, i);
    int beyond = 0;

    if (!(p.z >= rays->near && fabs(p.x) + fabs(p.y) < 0.5 * GUARD * vlx_rays_w(rays, p.z)))
      for (int k = 0; k < GUARD_PLANES; k++)
        beyond |= !(vlx_plane_value(self->guard[k], p) >= 0) << k;
    vertices[i] = beyond != 0 ? (Vertex){OUTSIDE, beyond} : snap(rays, p);
  }
}

/* Narrows @box to the pixel centres that a triangle may cover. FALSE if there are none. */
static inline gboolean
narrow(Box *box, const Vertex *a, const Vertex *b, const Vertex *c)
{
  int left = (MIN(a->x, MIN(b->x, c->x)) + ONE - 1) >> SHIFT;
  int top = (MIN(a->y, MIN(b->y, c->y)) + ONE - 1) >> SHIFT;
  int right = MAX(a->x, MAX(b->x, c->x)) >> SHIFT, bottom = MAX(a->y, MAX(b->y, c->y)) >> SHIFT;

  *box = (Box){MAX(box->left, left), MAX(box->top, top), MIN(box->right, right),
               MIN(box->bottom, bottom)};
  return ((box->right - box->left) | (box->bottom - box->top)) >= 0;
}

static inline void
bin(const VlxRaster *self, VlxVector *list, guint32 item, const Vertex *a, const Vertex *b,
    const Vertex *c)
{
  Box box = {0, 0, self->rays->width - 1, self->rays->height - 1};

  if (narrow(&box, a, b, c))
    vlx_bins_add(&self->bins, list, item, box.left, box.top, box.right, box.bottom);
}

static inline int
planes_beyond(const Vertex *vertex)
{
  return vertex->x == OUTSIDE ? vertex->y : 0;
}

/* Each chunk has two lists: its entries, and the faces that it leaves to be cut. */
static void
bin_chunk(gsize chunk, guint worker, gpointer data)
{
  const VlxRaster *self = data;
  const Vertex *vertices = self->vertices.data;
  VlxVector *lists = &self->bins.lists[2 * chunk], entries = lists[0];

  for (gsize i = chunk * CHUNK; i < MIN((chunk + 1) * CHUNK, self->mesh.n_faces); i++) {
    const guint32 *face = self->mesh.faces[i];
    const Vertex *a = &vertices[face[0]], *b = &vertices[face[1]], *c = &vertices[face[2]];

    if (MIN(a->x, MIN(b->x, c->x)) != OUTSIDE)
      bin(self, &entries, i, a, b, c);
    else if ((planes_beyond(a) & planes_beyond(b) & planes_beyond(c)) == 0)
      VLX_VECTOR_TRY_ADD(&lists[1], ((VlxBinEntry){0, i}));
  }
  lists[0] = entries;
}

typedef struct {
  VlxVec3 point;
  guint32 vertex; /* VLX_NO_INDEX for one that a cut made */
} Corner;

/* Rounding can make a polygon cross a plane more than twice. */
#define MAX_CORNERS (3 << GUARD_PLANES)

/* New corners are always worked out from the inner end, so both faces of an edge get the same. */
static int
cut_polygon(const Corner *in, int count, const double plane[4], Corner *out)
{
  int made = 0;

  for (int i = 0; i < count; i++) {
    const Corner *ends[] = {&in[i], &in[(i + 1) % count]};
    double values[2];
    for (int k = 0; k < 2; k++)
      values[k] = vlx_plane_value(plane, ends[k]->point);

    int inner = values[0] >= 0 ? 0 : 1, outer = 1 - inner;
    if (inner == 0)
      out[made++] = in[i];
    if (values[inner] >= 0 && values[outer] < 0) {
      double share = values[inner] / (values[inner] - values[outer]);
      out[made++] =
          (Corner){vlx_vec3_mix(ends[inner]->point, ends[outer]->point, share), VLX_NO_INDEX};
    }
  }
  return made;
}

static void
cut_face(VlxRaster *self, guint32 face, VlxVector *list)
{
  const Vertex *vertices = self->vertices.data;
  Corner polygons[2][MAX_CORNERS];
  Vertex snapped[MAX_CORNERS];
  int count = 3;

  for (int k = 0; k < 3; k++) {
    guint32 vertex = self->mesh.faces[face][k];
    polygons[0][k] = (Corner){project(self, vertex), vertex};
  }
  for (int k = 0; k < GUARD_PLANES; k++)
    count = cut_polygon(polygons[k % 2], count, self->guard[k], polygons[1 - k % 2]);

  for (int i = 0; i < count; i++) {
    Corner corner = polygons[GUARD_PLANES % 2][i];
    gboolean known = corner.vertex != VLX_NO_INDEX && vertices[corner.vertex].x != OUTSIDE;
    if (!isfinite(corner.point.x + corner.point.y + corner.point.z))
      return;
    corner.point.z = MAX(corner.point.z, self->rays->near);
    snapped[i] = known ? vertices[corner.vertex] : snap(self->rays, corner.point);
  }
  for (int i = 2; i < count; i++) {
    bin(self, list, PIECE | self->pieces.length, &snapped[0], &snapped[i - 1], &snapped[i]);
    VLX_VECTOR_TRY_ADD(&self->pieces, ((Piece){{snapped[0], snapped[i - 1], snapped[i]}, face}));
  }
  list->starved |= self->pieces.starved;
}

gboolean
vlx_raster_begin(VlxRaster *self, const VlxMeshView *mesh, const VlxAffine *to_world,
                 const VlxRays *rays, GError **error)
{
  VlxAffine projection = vlx_rays_projection(rays);
  guint chunks = (mesh->n_faces + CHUNK - 1) / CHUNK;

  if (mesh->n_vertices >= self->vertices.capacity &&
      !vlx_check_allocation(mesh->n_vertices, sizeof(Vertex), error))
    return FALSE;
  self->mesh = *mesh;
  self->rays = rays;
  self->projection = vlx_affine_multiply(&projection, to_world);
  self->pieces.length = self->pieces.starved = 0;
  vlx_rays_frustum(rays, GUARD, self->guard);
  vlx_vector_reset(&self->vertices, mesh->n_vertices, sizeof(Vertex));
  vlx_bins_begin(&self->bins, rays, 2 * chunks);

  vlx_parallel_for((mesh->n_vertices + CHUNK - 1) / CHUNK, project_chunk, self);
  vlx_parallel_for(chunks, bin_chunk, self);
  for (gsize chunk = 0; chunk < chunks; chunk++) {
    VlxVector *lists = &self->bins.lists[2 * chunk];
    for (gsize i = 0; i < lists[1].length; i++)
      cut_face(self, ((const VlxBinEntry *)lists[1].data)[i].item, &lists[0]);
    lists[1].length = 0;
  }
  return vlx_bins_sort(&self->bins, error);
}

/* Twice the area between an edge and a pixel centre, less 1 if the edge leaves the centres that
 * lie on it to its other face. So the centre is inside when this is not negative. */
typedef struct {
  gint64 value, across, down, bias;
} EdgeTest;

static inline EdgeTest
edge_test(const Vertex *from, const Vertex *to, const Box *box)
{
  gint64 dx = to->x - from->x, dy = to->y - from->y;
  gint64 bias = (dy > 0) | ((dy == 0) & (dx < 0));
  gint64 value = dx * (box->top * ONE - from->y) - dy * (box->left * ONE - from->x);

  return (EdgeTest){value - bias, -dy * ONE, dx * ONE, bias};
}

static inline double
edge_area(const EdgeTest *self, gint64 x, gint64 y)
{
  return self->value + self->bias + x * self->across + y * self->down;
}

/* The corners go clockwise in the picture. Most triangles cover a few pixels, where a branch on
 * each costs more than it saves, so the pixels are listed first without any. */
static inline void
fill(const Vertex *const v[3], const Box *box, const VlxTileArea *area, VlxCrossings *out)
{
  EdgeTest a = edge_test(v[1], v[2], box), b = edge_test(v[2], v[0], box),
           c = edge_test(v[0], v[1], box);
  int first = (box->top - area->y) * VLX_BIN + box->left - area->x;
  int width = box->right - box->left + 1, height = box->bottom - box->top + 1;
  guint count = 0;

  for (int y = 0; y < height; y++) {
    gint64 ea = a.value + y * a.down, eb = b.value + y * b.down, ec = c.value + y * c.down;
    for (int x = 0; x < width; x++, ea += a.across, eb += b.across, ec += c.across) {
      out->pixels[count] = first + y * VLX_BIN + x;
      count += (ea | eb | ec) >= 0;
    }
  }

  double wa = v[0]->inverse_w, wb = v[1]->inverse_w, wc = v[2]->inverse_w, base = v[0]->depth;
  double to_b = (v[1]->depth - base) * wb, to_c = (v[2]->depth - base) * wc;
  for (guint i = 0; i < count; i++) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): all below count are set */
    guint offset = out->pixels[i] - first, x = offset % VLX_BIN, y = offset / VLX_BIN;
    double sa = edge_area(&a, x, y), sb = edge_area(&b, x, y), sc = edge_area(&c, x, y);
    out->depths[i] = base + (sb * to_b + sc * to_c) / (sa * wa + sb * wb + sc * wc);
  }
  out->count = count;
}

static inline float
depth_slope(const Vertex *const v[3], gint64 area)
{
  float to_b = v[1]->depth - v[0]->depth, to_c = v[2]->depth - v[0]->depth;
  float across = to_b * (v[2]->y - v[0]->y) - to_c * (v[1]->y - v[0]->y);
  float down = to_c * (v[1]->x - v[0]->x) - to_b * (v[2]->x - v[0]->x);

  return sqrtf(across * across + down * down) * ONE / (float)ABS(area);
}

void
vlx_raster_tile(const VlxRaster *self, const VlxTileArea *area, VlxCrossingsFunc func,
                gpointer data)
{
  const Vertex *vertices = self->vertices.data;
  gsize count = vlx_bins_count(&self->bins, area->index);
  const guint32 *items = count > 0 ? vlx_bins_items(&self->bins, area->index) : NULL;
  VlxCrossings crossings;

  for (gsize i = 0; i < count; i++) {
    const Piece *piece =
        items[i] & PIECE ? (const Piece *)self->pieces.data + (items[i] & ~PIECE) : NULL;
    const Vertex *v[3];
    for (int k = 0; k < 3; k++)
      v[k] = piece != NULL ? &piece->corners[k] : &vertices[self->mesh.faces[items[i]][k]];

    gint64 size = (gint64)(v[1]->x - v[0]->x) * (v[2]->y - v[0]->y) -
                  (gint64)(v[1]->y - v[0]->y) * (v[2]->x - v[0]->x);
    Box box = {area->x, area->y, area->x + area->width - 1, area->y + area->height - 1};
    if (size == 0 || !narrow(&box, v[0], v[1], v[2]))
      continue;
    fill((const Vertex *[]){v[0], v[1 + (size < 0)], v[2 - (size < 0)]}, &box, area, &crossings);
    if (crossings.count == 0)
      continue;
    crossings.face = piece != NULL ? piece->face : items[i];
    crossings.winding = size > 0 ? 1 : -1;
    crossings.slope = depth_slope(v, size);
    func(&crossings, data);
  }
}

void
vlx_raster_clear(VlxRaster *self)
{
  vlx_vector_clear(&self->vertices);
  vlx_vector_clear(&self->pieces);
  vlx_bins_clear(&self->bins);
}
