#include "render/stage/vlx-stage-private.h"

#include "base/vlx-parallel-private.h"
#include "render/stage/vlx-stage-markers-private.h"
#include "render/stage/vlx-stage-marks-private.h"
#include "render/stage/vlx-stage-planes-private.h"
#include "render/stage/vlx-stage-surfaces-private.h"

struct VlxStage {
  const VlxFrame *frame;
  gboolean cuts, has_surfaces, has_marks, has_box, is_unseen;
  VlxScreenBox contents; /* clips change nothing outside it */
  VlxStageClips *clips;
  VlxStageSurfaces *surfaces;
  VlxStageMarkers *markers;
  VlxStagePlanes *planes;
  VlxStageMarks *marks;
  VlxLines box;
  VlxTile *tiles[]; /* for each worker, made when it first comes */
};

VlxStage *
vlx_stage_new(void)
{
  VlxStage *self = g_malloc0(sizeof *self + vlx_parallel_threads() * sizeof(VlxTile *));

  self->clips = vlx_stage_clips_new();
  self->surfaces = vlx_stage_surfaces_new();
  self->markers = vlx_stage_markers_new();
  self->planes = vlx_stage_planes_new();
  self->marks = vlx_stage_marks_new();
  return self;
}

void
vlx_stage_free(VlxStage *self)
{
  for (guint i = 0; i < vlx_parallel_threads(); i++)
    g_clear_pointer(&self->tiles[i], vlx_tile_free);
  vlx_stage_clips_free(self->clips);
  vlx_stage_surfaces_free(self->surfaces);
  vlx_stage_markers_free(self->markers);
  vlx_stage_planes_free(self->planes);
  vlx_stage_marks_free(self->marks);
  vlx_lines_clear(&self->box);
  g_free(self);
}

static gboolean
begin_box(VlxStage *self, GError **error)
{
  const VlxFrame *frame = self->frame;
  const VlxVec3 *corners = frame->scene->volume_box.corners;
  VlxColor color = frame->scene->settings.boundary_box_color;
  VlxPen pen = {{color.red, color.green, color.blue, color.alpha}, frame->pixel_scale, -1};

  vlx_lines_begin(&self->box, &pen, &VLX_AFFINE_IDENTITY, &frame->rays);
  for (int corner = 0; corner < 8; corner++)
    for (int bit = 1; bit < 8; bit *= 2)
      if (!(corner & bit))
        vlx_lines_add(&self->box, corners[corner], corners[corner | bit], NULL, NULL);
  return vlx_bins_sort(&self->box.bins, error);
}

gboolean
vlx_stage_begin(VlxStage *self, const VlxFrame *frame, VlxStageParts parts, GError **error)
{
  const VlxSceneSnapshot *scene = frame->scene;
  gboolean decorated = (parts & VLX_STAGE_DECORATIONS) != 0;

  self->frame = frame;
  self->cuts = (parts & VLX_STAGE_CLIPS) && scene->shapes->clips->len > 0;
  self->has_surfaces = (parts & VLX_STAGE_SURFACES) != 0;
  self->has_marks = decorated;
  self->is_unseen = (parts & VLX_STAGE_UNSEEN) != 0;
  self->has_box = decorated && !self->is_unseen && scene->settings.show_boundary_box &&
                  scene->volume_box.exists;
  self->contents = (VlxScreenBox){-INFINITY, -INFINITY, INFINITY, INFINITY};
  if (scene->volume_box.exists && !scene->surface_box.exists && decorated)
    self->contents = vlx_screen_box(&frame->rays, scene->volume_box.corners);

  if (self->cuts && !vlx_stage_clips_begin(self->clips, frame, error))
    return FALSE;
  if (self->has_surfaces) {
    vlx_stage_markers_begin(self->markers, frame);
    if (!vlx_stage_surfaces_begin(self->surfaces, frame, !decorated, error) ||
        !vlx_stage_planes_begin(self->planes, frame, !decorated, error))
      return FALSE;
  }
  if (self->has_marks && !vlx_stage_marks_begin(self->marks, frame, error))
    return FALSE;
  return !self->has_box || begin_box(self, error);
}

static VlxTileArea
find_area(const VlxStage *self, guint x, guint y)
{
  const VlxRays *rays = &self->frame->rays;

  return (VlxTileArea){x * VLX_TILE, y * VLX_TILE, MIN(rays->width - x * VLX_TILE, VLX_TILE),
                       MIN(rays->height - y * VLX_TILE, VLX_TILE),
                       y * ((rays->width + VLX_TILE - 1) / VLX_TILE) + x};
}

const VlxTileSpans *
vlx_stage_tile(VlxStage *self, guint x, guint y, guint worker)
{
  if (self->tiles[worker] == NULL)
    self->tiles[worker] = g_new0(VlxTile, 1);

  VlxTile *tile = self->tiles[worker];
  tile->area = find_area(self, x, y);
  tile->frame = self->frame;
  tile->kept = NULL;
  tile->has_layers = FALSE;

  if (self->cuts && vlx_screen_box_meets(&self->contents, &tile->area))
    vlx_stage_clips_apply(self->clips, tile);
  if (self->has_surfaces) {
    vlx_stage_surfaces_draw(self->surfaces, tile);
    vlx_stage_markers_draw(self->markers, tile);
    vlx_stage_planes_draw(self->planes, tile);
  }
  if (self->has_marks)
    vlx_stage_marks_draw(self->marks, tile);
  if (self->has_box)
    vlx_lines_draw(&self->box, tile, NULL);
  return tile->has_layers && tile->layers.length > 1 ? vlx_tile_merge_layers(tile, self->is_unseen)
                                                     : tile->kept;
}

gboolean
vlx_stage_is_simple(const VlxStage *self, guint x, guint y)
{
  VlxTileArea area = find_area(self, x, y);

  if (self->cuts && vlx_screen_box_meets(&self->contents, &area) &&
      vlx_stage_clips_have_mesh(self->clips, &area))
    return FALSE;
  if (self->has_marks && vlx_stage_marks_touch(self->marks, &area))
    return FALSE;
  return !self->has_surfaces || !(vlx_stage_surfaces_touch(self->surfaces, &area) ||
                                  vlx_stage_markers_touch(self->markers, &area) ||
                                  vlx_stage_planes_touch(self->planes, &area));
}

GArray *
vlx_stage_list_convex_clips(const VlxStage *self)
{
  GArray *list = g_array_new(FALSE, FALSE, sizeof(VlxConvexClip));

  if (self->cuts)
    vlx_stage_clips_list_convex(self->clips, list);
  return list;
}

guint
vlx_stage_list_box_edges(const VlxStage *self, VlxLineEnd ends[VLX_BOX_EDGES][2])
{
  guint count = self->has_box ? self->box.segments.length : 0;

  if (count > 0)
    memcpy(ends, self->box.segments.data, count * sizeof *ends);
  return count;
}

guint
vlx_stage_box_edges_near(const VlxStage *self, guint x, guint y)
{
  guint tile = find_area(self, x, y).index, edges = 0;

  for (gsize i = 0; self->has_box && i < vlx_bins_count(&self->box.bins, tile); i++)
    edges |= 1U << vlx_bins_items(&self->box.bins, tile)[i];
  return edges;
}

int
vlx_stage_shape_at(VlxStage *self, float depth)
{
  const VlxTile *tile = self->tiles[0];

  if (tile == NULL || !tile->has_layers)
    return -1;

  const VlxLayer *layers = tile->layers.data;
  for (guint32 i = tile->heads[0]; i != 0; i = layers[i].next)
    if (layers[i].depth == depth)
      return layers[i].shape;
  return -1;
}
