/* Surfaces as layers. Opaque faces are sorted out first, so that only the nearest is lit. */
#include "render/stage/vlx-stage-surfaces-private.h"

#include "base/vlx-parallel-private.h"
#include "geometry/vlx-progressive-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "render/stage/vlx-stage-lines-private.h"

#define CHUNK 16384
#define EDGE_ON 0.3 /* N·V below which a smooth normal may be at odds with its face */

typedef struct {
  const VlxSurfaceData *data;
  VlxMeshView view;
  VlxAffine to_own;
  VlxAffine origin, direction; /* of the rays, in its own coordinates */
  float color[4];              /* straight; the vertices' colours multiply it */
  gboolean has_faces, has_lines, opaque;
  VlxNormals *normals;    /* NULL for flat faces */
  VlxSelection selection; /* under a triangle budget */
  VlxRaster raster;
  VlxLines lines;
} Drawing;

struct VlxStageSurfaces {
  Drawing *drawings;
  guint count;
  VlxVector by_shape; /* the index of each shape's drawing */
};

/* What lighting needs of one face, in the mesh's own coordinates. */
typedef struct {
  VlxVec3 corner, duals[2]; /* the second and third corners' weights are duals·(p − corner) */
  VlxVec3 normal, normals[3];
  guint32 vertices[3];
} Facet;

typedef struct {
  const VlxStageSurfaces *surfaces;
  const Drawing *drawing;
  VlxTile *tile;
  float *hidden;
} Pass;

VlxStageSurfaces *
vlx_stage_surfaces_new(void)
{
  return g_new0(VlxStageSurfaces, 1);
}

static void
hold_drawings(VlxStageSurfaces *self, guint count)
{
  for (guint i = count; i < self->count; i++) {
    Drawing *drawing = &self->drawings[i];
    g_clear_pointer(&drawing->normals, g_atomic_rc_box_release);
    vlx_selection_clear(&drawing->selection);
    vlx_raster_clear(&drawing->raster);
    vlx_lines_clear(&drawing->lines);
  }
  self->drawings = g_renew(Drawing, self->drawings, count);
  if (count > self->count)
    memset(self->drawings + self->count, 0, (count - self->count) * sizeof(Drawing));
  self->count = count;
}

void
vlx_stage_surfaces_free(VlxStageSurfaces *self)
{
  hold_drawings(self, 0);
  vlx_vector_clear(&self->by_shape);
  g_free(self);
}

static VlxEye
find_eye(const Drawing *drawing, const VlxRays *rays)
{
  VlxVec3 origin = vlx_affine_column(&drawing->origin, 3),
          ahead = vlx_affine_column(&drawing->direction, 3);

  if (rays->perspective)
    return (VlxEye){vlx_vec3_along(origin, ahead, -rays->distance), 1};
  return (VlxEye){vlx_vec3_scale(ahead, -1), 0};
}

static gboolean
choose_triangles(Drawing *drawing, const VlxFrame *frame, GError **error)
{
  const VlxSurfaceData *data = drawing->data;

  if (data->triangle_budget == 0 || data->triangle_budget >= data->mesh->n_faces)
    return TRUE;

  VlxProgressive *progressive =
      vlx_mesh_get_progressive(data->mesh, data->color_threshold, frame->cancellable, error);
  if (progressive == NULL)
    return FALSE;

  VlxRefinement wanted = {
      .eye = find_eye(drawing, &frame->rays),
      .to_own = drawing->to_own,
      .light = frame->light.direction,
      .pixel = vlx_affine_spacing(&frame->rays.origin, 0) /
               (frame->rays.perspective ? frame->rays.distance : 1),
      .tones = data->style == VLX_SURFACE_STYLE_SOLID ? frame->light.cel_levels : 0,
      .budget = data->triangle_budget,
      .uniform = !data->view_dependent,
      .insides = !drawing->opaque || (data->clipped && frame->scene->shapes->clips->len > 0),
  };
  vlx_selection_update(&drawing->selection, data->mesh, progressive, &wanted);
  g_atomic_rc_box_release(progressive);
  drawing->view = drawing->selection.view;
  return TRUE;
}

/* Simplifying makes folds, whose edges are on no outline of the whole mesh: that is smooth at both
 * their ends, and far from edge on. */
static gboolean
is_fold(const Drawing *drawing, const VlxEdge *edge, const VlxEye *eye)
{
  const VlxMeshView *view = &drawing->view;
  const VlxNormals *normals = drawing->normals;
  VlxVec3 normal = {{0, 0, 0}};
  double facing[2];

  if (view->originals == NULL || normals == NULL || edge->wings[1] == VLX_NO_INDEX)
    return FALSE;
  for (int k = 0; k < 2; k++) {
    guint32 vertex = view->originals[edge->ends[k]];
    VlxVec3 to_eye = vlx_eye_direction(eye, vlx_vec3_from_floats(view->positions[edge->ends[k]]));
    if (normals->first[vertex + 1] - normals->first[vertex] != 1)
      return FALSE;
    normal = vlx_normals_choose(normals, vertex, normal);
    facing[k] = vlx_vec3_dot(normal, vlx_vec3_unit(to_eye));
  }
  return facing[0] * facing[1] > 0 && MIN(fabs(facing[0]), fabs(facing[1])) > EDGE_ON;
}

typedef struct {
  const Drawing *drawing;
  const VlxEdges *edges;
  VlxEye eye;
  guint8 *found; /* for each edge */
} OutlineSearch;

static void
search_outline(gsize chunk, guint worker, gpointer data)
{
  const OutlineSearch self = *(OutlineSearch *)data;

  for (gsize i = chunk * CHUNK; i < MIN((chunk + 1) * CHUNK, self.edges->count); i++) {
    const VlxEdge *edge = &self.edges->edges[i];
    self.found[i] = vlx_edge_is_outline(edge, self.drawing->view.positions, &self.eye) &&
                    !is_fold(self.drawing, edge, &self.eye);
  }
}

static guint8 *
find_outline(const Drawing *drawing, const VlxEdges *edges, const VlxRays *rays)
{
  OutlineSearch search = {drawing, edges, find_eye(drawing, rays), g_malloc(edges->count)};

  vlx_parallel_for((edges->count + CHUNK - 1) / CHUNK, search_outline, &search);
  return search.found;
}

/* A solid surface's lines are its outline. */
static gboolean
begin_lines(Drawing *drawing, const VlxFrame *frame, GError **error)
{
  const VlxSurfaceData *data = drawing->data;
  const VlxMeshView *view = &drawing->view;
  gboolean outline = data->style == VLX_SURFACE_STYLE_SOLID;
  VlxColor ink = frame->scene->settings.outline_color;
  VlxPen pen = {{ink.red, ink.green, ink.blue, ink.alpha * drawing->color[3]},
                data->line_width * frame->pixel_scale * (outline ? 2 : 1),
                data->index,
                data->clipped,
                TRUE};
  VlxEdges *edges = view->originals != NULL ? vlx_selection_get_edges(&drawing->selection, error)
                                            : vlx_mesh_get_edges(data->mesh, error);

  if (edges == NULL)
    return FALSE;
  if (!outline)
    memcpy(pen.color, drawing->color, sizeof pen.color);
  vlx_lines_begin(&drawing->lines, &pen, &data->matrix, &frame->rays);

  g_autofree guint8 *wanted = outline ? find_outline(drawing, edges, &frame->rays) : NULL;
  for (gsize i = 0; i < edges->count; i++) {
    const VlxEdge *edge = &edges->edges[i];
    if (outline && !wanted[i])
      continue;

    const guint8 *colors[2] = {NULL, NULL};
    for (int k = 0; k < 2 && !outline && data->mesh->colors != NULL; k++)
      colors[k] = data->mesh->colors[vlx_mesh_view_original(view, edge->ends[k])];
    vlx_lines_add(&drawing->lines, vlx_vec3_from_floats(view->positions[edge->ends[0]]),
                  vlx_vec3_from_floats(view->positions[edge->ends[1]]), colors[0], colors[1]);
  }
  g_atomic_rc_box_release(edges);
  return vlx_bins_sort(&drawing->lines.bins, error);
}

static gboolean
begin_drawing(Drawing *drawing, const VlxSurfaceData *data, const VlxFrame *frame, gboolean picking,
              GError **error)
{
  gboolean solid = data->style == VLX_SURFACE_STYLE_SOLID;
  VlxColor color =
      data->mesh->colors != NULL ? (VlxColor){1, 1, 1, data->color.alpha} : data->color;

  drawing->data = data;
  memcpy(drawing->color, (float[]){color.red, color.green, color.blue, color.alpha * data->opacity},
         sizeof drawing->color);
  drawing->has_faces = drawing->has_lines = FALSE;
  drawing->opaque = drawing->color[3] >= 1 && !data->mesh->translucent;
  g_clear_pointer(&drawing->normals, g_atomic_rc_box_release);
  if (drawing->color[3] == 0 || !vlx_affine_invert(&data->matrix, &drawing->to_own))
    return TRUE;

  VlxAffine turn = drawing->to_own;
  turn.m[0][3] = turn.m[1][3] = turn.m[2][3] = 0;
  drawing->origin = vlx_affine_multiply(&drawing->to_own, &frame->rays.origin);
  drawing->direction = vlx_affine_multiply(&turn, &frame->rays.direction);
  drawing->view = vlx_mesh_view(data->mesh);
  if (!picking && !choose_triangles(drawing, frame, error))
    return FALSE;

  if (solid && data->smooth && !picking) {
    drawing->normals = vlx_mesh_get_normals(data->mesh, error);
    if (drawing->normals == NULL)
      return FALSE;
  }
  drawing->has_faces = data->style != VLX_SURFACE_STYLE_WIREFRAME;
  drawing->has_lines = !solid || (!picking && frame->light.cel_levels > 0);
  if (drawing->has_faces &&
      !vlx_raster_begin(&drawing->raster, &drawing->view, &data->matrix, &frame->rays, error))
    return FALSE;
  return !drawing->has_lines || begin_lines(drawing, frame, error);
}

gboolean
vlx_stage_surfaces_begin(VlxStageSurfaces *self, const VlxFrame *frame, gboolean picking,
                         GError **error)
{
  GArray *surfaces = frame->scene->shapes->surfaces;
  const VlxSurfaceData *all = (const VlxSurfaceData *)surfaces->data;

  hold_drawings(self, surfaces->len);
  if (self->count == 0)
    return TRUE;

  guint *by_shape =
      vlx_vector_reset(&self->by_shape, all[self->count - 1].index + 1, sizeof *by_shape);
  for (guint i = 0; i < self->count; i++) {
    by_shape[all[i].index] = i;
    if (g_cancellable_set_error_if_cancelled(frame->cancellable, error) ||
        !begin_drawing(&self->drawings[i], &all[i], frame, picking, error))
      return FALSE;
  }
  return TRUE;
}

static inline const Drawing *
drawing_of(const VlxStageSurfaces *self, int shape)
{
  return &self->drawings[((const guint *)self->by_shape.data)[shape]];
}

static void
prepare_facet(const Drawing *drawing, guint32 face, Facet *facet)
{
  const VlxMeshView *view = &drawing->view;
  VlxVec3 p[3];

  for (int k = 0; k < 3; k++) {
    p[k] = vlx_vec3_from_floats(view->positions[view->faces[face][k]]);
    facet->vertices[k] = vlx_mesh_view_original(view, view->faces[face][k]);
  }

  VlxVec3 u = vlx_vec3_sub(p[1], p[0]), v = vlx_vec3_sub(p[2], p[0]), normal = vlx_vec3_cross(u, v);
  VlxVec3 scaled = vlx_vec3_scale(normal, 1 / (vlx_vec3_dot(normal, normal) + DBL_MIN));
  facet->corner = p[0];
  facet->duals[0] = vlx_vec3_cross(v, scaled);
  facet->duals[1] = vlx_vec3_cross(scaled, u);
  facet->normal = normal;
  for (int k = 0; k < 3; k++)
    facet->normals[k] = drawing->normals != NULL
                            ? vlx_normals_choose(drawing->normals, facet->vertices[k], normal)
                            : normal;
}

static inline VlxVec3
at_pixel(const VlxAffine *map, double column, double row)
{
  return vlx_vec3_along(
      vlx_vec3_along(vlx_affine_column(map, 3), vlx_affine_column(map, 0), column),
      vlx_affine_column(map, 1), row);
}

static void
add_lit_layer(const Drawing *drawing, const Facet *facet, VlxTile *tile, int pixel, float depth)
{
  const VlxFrame *frame = tile->frame;
  const VlxMesh *mesh = drawing->data->mesh;
  int x = tile->area.x + pixel % VLX_TILE, y = tile->area.y + pixel / VLX_TILE;
  VlxVec3 ahead = at_pixel(&drawing->direction, x + 0.5, y + 0.5), normal = {{0, 0, 0}};
  VlxVec3 arm = vlx_vec3_sub(
      vlx_vec3_along(at_pixel(&drawing->origin, x + 0.5, y + 0.5), ahead, depth), facet->corner);
  double u = vlx_vec3_dot(facet->duals[0], arm), v = vlx_vec3_dot(facet->duals[1], arm);

  u = CLAMP(u, 0, 1);
  v = CLAMP(v, 0, 1 - u);

  double weights[] = {1 - u - v, u, v};
  float color[4], level = mesh->levels == NULL;
  for (int k = 0; k < 3; k++) {
    normal = vlx_vec3_along(normal, facet->normals[k], weights[k]);
    if (mesh->levels != NULL)
      level += weights[k] * mesh->levels[facet->vertices[k]];
  }
  memcpy(color, drawing->color, sizeof color);
  for (int c = 0; mesh->colors != NULL && c < (drawing->opaque ? 3 : 4); c++) {
    double sum = 0;
    for (int k = 0; k < 3; k++)
      sum += weights[k] * mesh->colors[facet->vertices[k]][c];
    color[c] *= sum / 255;
  }

  /* The face says which side is seen. Near the outline the smooth normal would say otherwise. */
  normal = vlx_vec3_unit(vlx_affine_transposed(&drawing->to_own, normal));
  normal = vlx_vec3_scale(normal, -copysign(1, vlx_vec3_dot(facet->normal, ahead)));

  VlxVec3 to_eye = {{0, 0, 0}};
  if (frame->light.specular)
    to_eye = vlx_vec3_scale(vlx_vec3_unit(at_pixel(&frame->rays.direction, x + 0.5, y + 0.5)), -1);
  float reach = 1;
  if (frame->shadows != NULL)
    reach = vlx_shadows_read(frame->shadows, vlx_rays_point(&frame->rays, x + 0.5, y + 0.5, depth),
                             normal);
  vlx_light_shade(&frame->light, normal, to_eye, level, reach, color);
  vlx_light_fog(&frame->light, depth, color);
  vlx_tile_add_layer(tile, pixel, vlx_layer(depth, drawing->data->index, color, color[3]));
}

/* Which of two opaque surfaces in one place is seen must not depend on their order. */
static gboolean
wins_tie(const Drawing *self, const Drawing *other)
{
  for (int c = 0; c < 3; c++)
    if (self->color[c] != other->color[c])
      return self->color[c] > other->color[c];
  return self->data->mesh->serial < other->data->mesh->serial;
}

static inline gboolean
is_kept(const Pass *pass, int pixel, float depth)
{
  return !pass->drawing->data->clipped || vlx_tile_keeps(pass->tile, pixel, depth);
}

static void
keep_nearest(const VlxCrossings *found, gpointer data)
{
  const Pass *pass = data;
  VlxTile *tile = pass->tile;

  for (guint i = 0; i < found->count; i++) {
    int pixel = found->pixels[i], owner = tile->owners[pixel];
    float depth = found->depths[i];

    if (!(depth <= tile->limits[pixel]) || !is_kept(pass, pixel, depth))
      continue;
    if (depth == tile->limits[pixel] && owner >= 0 &&
        !wins_tie(pass->drawing, drawing_of(pass->surfaces, owner)))
      continue;
    tile->limits[pixel] = depth;
    tile->owners[pixel] = pass->drawing->data->index;
    tile->faces[pixel] = found->face;
    tile->slopes[pixel] = found->slope;
  }
}

static void
light_nearest(const VlxStageSurfaces *self, VlxTile *tile)
{
  int owner = -1;
  guint32 face = 0;
  Facet facet = {0};

  for (int pixel = 0; pixel < VLX_BIN_PIXELS; pixel++) {
    if (tile->owners[pixel] < 0)
      continue;

    const Drawing *drawing = drawing_of(self, tile->owners[pixel]);
    if (tile->owners[pixel] != owner || tile->faces[pixel] != face) {
      owner = tile->owners[pixel];
      face = tile->faces[pixel];
      prepare_facet(drawing, face, &facet);
    }
    add_lit_layer(drawing, &facet, tile, pixel, tile->limits[pixel]);
  }
}

static void
add_translucent(const VlxCrossings *found, gpointer data)
{
  const Pass *pass = data;
  Facet facet;

  prepare_facet(pass->drawing, found->face, &facet);
  for (guint i = 0; i < found->count; i++) {
    int pixel = found->pixels[i];
    if (found->depths[i] < pass->tile->limits[pixel] && is_kept(pass, pixel, found->depths[i]))
      add_lit_layer(pass->drawing, &facet, pass->tile, pixel, found->depths[i]);
  }
}

static void
hide_behind(const VlxCrossings *found, gpointer data)
{
  const Pass *pass = data;
  float slack = vlx_lines_slack(&pass->drawing->lines, found->depths[0], found->slope);

  for (guint i = 0; i < found->count; i++) {
    int pixel = found->pixels[i];
    if (found->depths[i] + slack < pass->hidden[pixel] && is_kept(pass, pixel, found->depths[i]))
      pass->hidden[pixel] = found->depths[i] + slack;
  }
}

static void
draw_lines(const Drawing *drawing, VlxTile *tile)
{
  float hidden[VLX_BIN_PIXELS];
  Pass pass = {NULL, drawing, tile, NULL};

  if (!drawing->has_lines || vlx_bins_count(&drawing->lines.bins, tile->area.index) == 0)
    return;
  if (drawing->data->style == VLX_SURFACE_STYLE_HIDDEN_LINE) {
    for (int i = 0; i < VLX_BIN_PIXELS; i++)
      hidden[i] = INFINITY;
    pass.hidden = hidden;
    vlx_raster_tile(&drawing->raster, &tile->area, hide_behind, &pass);
  }
  vlx_lines_draw(&drawing->lines, tile, pass.hidden);
}

static void
draw_faces(const VlxStageSurfaces *self, VlxTile *tile, gboolean opaque)
{
  for (guint i = 0; i < self->count; i++) {
    const Drawing *drawing = &self->drawings[i];
    if (!drawing->has_faces || drawing->opaque != opaque ||
        drawing->data->style != VLX_SURFACE_STYLE_SOLID ||
        vlx_bins_count(&drawing->raster.bins, tile->area.index) == 0)
      continue;
    vlx_tile_need_layers(tile);
    vlx_raster_tile(&drawing->raster, &tile->area, opaque ? keep_nearest : add_translucent,
                    &(Pass){self, drawing, tile});
  }
}

void
vlx_stage_surfaces_draw(const VlxStageSurfaces *self, VlxTile *tile)
{
  draw_faces(self, tile, TRUE);
  if (tile->has_layers)
    light_nearest(self, tile);
  draw_faces(self, tile, FALSE);
  for (guint i = 0; i < self->count; i++)
    draw_lines(&self->drawings[i], tile);
}

gboolean
vlx_stage_surfaces_touch(const VlxStageSurfaces *self, const VlxTileArea *area)
{
  for (const Drawing *d = self->drawings; d < self->drawings + self->count; d++)
    if ((d->has_faces && vlx_bins_count(&d->raster.bins, area->index) > 0) ||
        (d->has_lines && vlx_bins_count(&d->lines.bins, area->index) > 0))
      return TRUE;
  return FALSE;
}
