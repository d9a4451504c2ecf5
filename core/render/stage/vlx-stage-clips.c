/* What the clips keep of each ray. Each in turn finds where the rays of a tile are inside its
 * solid, and cuts the spans that are left to that, or to the rest. */
#include "render/stage/vlx-stage-clips-private.h"

#define ENDLESS 1e38F

typedef struct {
  const VlxClipData *data;
  VlxAffine to_world, to_own;
  VlxAffine origin, direction; /* of the rays, in its own coordinates */
  VlxScreenBox cover;
  VlxClipSide sides[VLX_MAX_PRISM_SIDES + 2];
  guint n_sides;
  VlxRaster raster;
  float tolerance; /* parts of a mesh that are closer than this touch */
} Clip;

struct VlxStageClips {
  Clip *clips;
  guint count, held;
};

/* Cuts the tile's spans, pixel after pixel, into its spare store. */
typedef struct {
  const VlxTileSpans *kept;
  VlxSpan whole;
  gboolean invert;
  VlxTileSpans *result;
  VlxVector *memory;
  guint32 count;
} Cutter;

static const float no_normal[3];

VlxStageClips *
vlx_stage_clips_new(void)
{
  return g_new0(VlxStageClips, 1);
}

void
vlx_stage_clips_free(VlxStageClips *self)
{
  for (guint i = 0; i < self->held; i++)
    vlx_raster_clear(&self->clips[i].raster);
  g_free(self->clips);
  g_free(self);
}

static inline void
store_world_normal(const Clip *clip, VlxVec3 normal, float out[3])
{
  normal = vlx_vec3_unit(vlx_affine_direction(&clip->to_world, normal));
  for (int i = 0; i < 3; i++)
    out[i] = normal.v[i];
}

/* Where @normal·p + @constant ≥ 0, in the clip's own coordinates. */
static void
add_side(Clip *clip, VlxVec3 normal, double constant)
{
  VlxClipSide *side = &clip->sides[clip->n_sides++];
  double length = vlx_vec3_length(normal);

  if (length > 0)
    constant /= length;
  normal = vlx_vec3_unit(normal);
  for (int i = 0; i < 3; i++) {
    int column = i < 2 ? i : 3;
    side->offset.v[i] = vlx_vec3_dot(normal, vlx_affine_column(&clip->origin, column));
    side->rate.v[i] = vlx_vec3_dot(normal, vlx_affine_column(&clip->direction, column));
  }
  side->offset.z += CLAMP(constant, -1e20, 1e20);
  store_world_normal(clip, normal, side->normal);
}

guint
vlx_clip_list_sides(const VlxClipData *data, double sides[VLX_MAX_PRISM_SIDES + 2][4])
{
  gboolean box = data->shape == VLX_CLIP_SHAPE_BOX, prism = data->shape == VLX_CLIP_SHAPE_PRISM;
  guint count = 0;

  memset(sides, 0, (VLX_MAX_PRISM_SIDES + 2) * sizeof *sides);
  if (data->shape == VLX_CLIP_SHAPE_PLANE)
    memcpy(sides[count++], data->plane, sizeof *sides);
  for (int i = box ? 0 : 4; i < 6 && (box || prism || data->shape == VLX_CLIP_SHAPE_CYLINDER);
       i++) {
    sides[count][i / 2] = i % 2 == 0 ? -1 : 1;
    sides[count++][3] = (box ? data->size.v[i / 2] : data->height) / 2;
  }
  for (guint i = 0; prism && i < data->sides; i++) {
    double angle = G_PI * (2 * i + 1) / data->sides;
    sides[count][0] = -cos(angle);
    sides[count][1] = -sin(angle);
    sides[count++][3] = data->radius * cos(G_PI / data->sides);
  }
  return count;
}

/* Adds the flat sides, and returns the high corner of the box around the solid. */
static VlxVec3
add_sides(Clip *clip)
{
  const VlxClipData *data = clip->data;
  double sides[VLX_MAX_PRISM_SIDES + 2][4], radius = data->radius;

  for (guint i = 0, count = vlx_clip_list_sides(data, sides); i < count; i++)
    add_side(clip, vlx_vec3(sides[i][0], sides[i][1], sides[i][2]), sides[i][3]);
  switch (data->shape) {
  case VLX_CLIP_SHAPE_PLANE:
    return vlx_vec3(0, 0, 0);
  case VLX_CLIP_SHAPE_BOX:
    return vlx_vec3_scale(data->size, 0.5);
  case VLX_CLIP_SHAPE_SPHERE:
    return vlx_vec3(radius, radius, radius);
  case VLX_CLIP_SHAPE_MESH:
    return data->mesh->high;
  default:
    return vlx_vec3(radius, radius, data->height / 2);
  }
}

static gboolean
begin_clip(Clip *clip, const VlxClipData *data, const VlxRays *rays, GError **error)
{
  clip->data = data;
  clip->to_world = vlx_placement_matrix(&data->placement);
  vlx_affine_invert(&clip->to_world, &clip->to_own);

  VlxAffine turn = clip->to_own;
  turn.m[0][3] = turn.m[1][3] = turn.m[2][3] = 0;
  clip->origin = vlx_affine_multiply(&clip->to_own, &rays->origin);
  clip->direction = vlx_affine_multiply(&turn, &rays->direction);
  clip->n_sides = 0;

  VlxVec3 high = add_sides(clip), corners[8];
  VlxVec3 low = data->mesh != NULL ? data->mesh->low : vlx_vec3_scale(high, -1);
  for (int i = 0; i < 8; i++)
    corners[i] = vlx_affine_point(&clip->to_world, vlx_box_corner(low, high, i));
  clip->cover = vlx_screen_box(rays, corners);
  if (data->mesh == NULL)
    return TRUE;

  VlxMeshView view = vlx_mesh_view(data->mesh);
  clip->tolerance = 1e-5 * vlx_vec3_length(vlx_vec3_sub(high, low)) /
                    vlx_vec3_length(vlx_rays_direction(rays, 0, 0));
  return vlx_raster_begin(&clip->raster, &view, &clip->to_world, rays, error);
}

gboolean
vlx_stage_clips_begin(VlxStageClips *self, const VlxFrame *frame, GError **error)
{
  GArray *clips = frame->scene->shapes->clips;

  if (clips->len > self->held) {
    self->clips = g_renew(Clip, self->clips, clips->len);
    memset(self->clips + self->held, 0, (clips->len - self->held) * sizeof(Clip));
    self->held = clips->len;
  }
  self->count = clips->len;
  for (guint i = 0; i < self->count; i++)
    if (!begin_clip(&self->clips[i], &g_array_index(clips, VlxClipData, i), &frame->rays, error))
      return FALSE;
  return TRUE;
}

/* @most is the number of stretches that the cutter will be given, in all. Each adds a span at most. */
static inline Cutter
cutter_begin(VlxTile *tile, gboolean invert, gsize most)
{
  Cutter self = {tile->kept, {tile->frame->rays.near, tile->frame->rays.far, VLX_NO_CUT}, invert};

  self.result = vlx_tile_spare_store(tile, &self.memory);
  vlx_vector_reserve(self.memory, most + (self.kept != NULL ? self.kept->first[VLX_BIN_PIXELS] : 0),
                     sizeof(VlxSpan));
  return self;
}

/* Keeps one stretch of a ray, which begins at a face with this normal. */
static inline void
cutter_keep(Cutter *self, guint pixel, float start, float end, const float normal[3])
{
  const VlxSpan *in = &self->whole, *last = in + 1;

  if (self->kept != NULL) {
    in = self->kept->spans + self->kept->first[pixel];
    last = self->kept->spans + self->kept->first[pixel + 1];
  }
  for (; in < last; in++) {
    float until = MIN(end, in->end);
    if (!(MAX(start, in->start) < until))
      continue;

    VlxSpan *out = (VlxSpan *)self->memory->data + self->count++;
    *out =
        start > in->start ? (VlxSpan){start, 0, start, 0, {normal[0], normal[1], normal[2]}} : *in;
    out->end = until;
  }
}

static inline void
cutter_finish(Cutter *self, VlxTile *tile)
{
  self->result->first[VLX_BIN_PIXELS] = self->count;
  self->result->spans = self->memory->data;
  tile->kept = self->result;
}

static inline gboolean
in_picture(const VlxTile *tile, int pixel)
{
  return pixel % VLX_TILE < tile->area.width && pixel / VLX_TILE < tile->area.height;
}

/* Where the rays of a row enter and leave a convex solid, and by which side; −1 is a curved one. */
typedef struct {
  float depths[2][VLX_TILE];
  int sides[2][VLX_TILE];
} Chords;

/* Written without branches, for the compiler to vectorise. */
static inline void
cut_chords_flat(Chords *chords, const VlxClipSide *side, int index, VlxVec3 first)
{
  float offset = vlx_vec3_dot(side->offset, first), offset_step = side->offset.x;
  float rate = vlx_vec3_dot(side->rate, first), rate_step = side->rate.x;

  for (int i = 0; i < VLX_TILE; i++) {
    /* A ray that runs along the side is given a slight slant into it. */
    float a = offset + offset_step * i + 1e-20F, b = rate + rate_step * i + 1e-30F;
    float depth = -a / b, enter = chords->depths[0][i], leave = chords->depths[1][i];
    int enters = (b > 0) & (depth > enter), leaves = (b < 0) & (depth < leave);

    chords->depths[0][i] = enters ? depth : enter;
    chords->depths[1][i] = leaves ? depth : leave;
    chords->sides[0][i] += (index - chords->sides[0][i]) & -enters;
    chords->sides[1][i] += (index - chords->sides[1][i]) & -leaves;
  }
}

/* A ray in the clip's own coordinates; for a cylinder, flattened along its axis. */
static inline void
own_ray(const Clip *clip, double column, double row, VlxVec3 *origin, VlxVec3 *direction)
{
  *origin = vlx_affine_point(&clip->origin, vlx_vec3(column, row, 0));
  *direction = vlx_affine_point(&clip->direction, vlx_vec3(column, row, 0));
  if (clip->data->shape == VLX_CLIP_SHAPE_CYLINDER)
    origin->z = direction->z = 0;
}

static gboolean
is_curved(const Clip *clip)
{
  return clip->data->shape == VLX_CLIP_SHAPE_SPHERE || clip->data->shape == VLX_CLIP_SHAPE_CYLINDER;
}

static void
find_chords(const Clip *clip, double column, double row, Chords *chords)
{
  gboolean curved = is_curved(clip);
  double radius = clip->data->radius;

  memset(chords->sides, -1, sizeof chords->sides);
  for (int i = 0; i < VLX_TILE; i++) {
    chords->depths[0][i] = -ENDLESS;
    chords->depths[1][i] = ENDLESS;
  }
  for (int i = 0; curved && i < VLX_TILE; i++) {
    VlxVec3 origin, direction;
    own_ray(clip, column + i, row, &origin, &direction);

    double inverse = 1 / (vlx_vec3_dot(direction, direction) + 1e-40);
    double middle = -vlx_vec3_dot(origin, direction) * inverse;
    VlxVec3 nearest = vlx_vec3_along(origin, direction, middle);
    double room = radius * radius - vlx_vec3_dot(nearest, nearest);
    double half = room > 0 ? sqrt(room * inverse) : 0;
    chords->depths[0][i] = middle - half;
    chords->depths[1][i] = middle + half;
  }
  for (guint k = 0; k < clip->n_sides; k++)
    cut_chords_flat(chords, &clip->sides[k], k, vlx_vec3(column, row, 1));
}

static void
apply_convex(const Clip *clip, VlxTile *tile)
{
  Cutter cutter = cutter_begin(tile, clip->data->invert, 2 * (gsize)VLX_BIN_PIXELS);
  int face = cutter.invert; /* what is kept begins where the rays enter, or where they leave */

  for (int y = 0; y < VLX_TILE; y++) {
    double column = tile->area.x + 0.5, row = tile->area.y + y + 0.5;
    Chords chords;
    find_chords(clip, column, row, &chords);

    for (int x = 0; x < VLX_TILE; x++) {
      int pixel = y * VLX_TILE + x, side = chords.sides[face][x];
      float enter = chords.depths[0][x], leave = chords.depths[1][x], curved[3];

      cutter.result->first[pixel] = cutter.count;
      if (!in_picture(tile, pixel))
        continue;
      if (cutter.invert)
        cutter_keep(&cutter, pixel, -ENDLESS, enter < leave ? enter : ENDLESS, no_normal);
      if (!(enter < leave))
        continue;

      const float *normal = side >= 0 ? clip->sides[side].normal : no_normal;
      if (side < 0 && fabsf(chords.depths[face][x]) < ENDLESS) {
        VlxVec3 origin, direction;
        own_ray(clip, column + x, row, &origin, &direction);
        store_world_normal(clip, vlx_vec3_along(origin, direction, chords.depths[face][x]), curved);
        normal = curved;
      }
      cutter_keep(&cutter, pixel, chords.depths[face][x], cutter.invert ? ENDLESS : leave, normal);
    }
  }
  cutter_finish(&cutter, tile);
}

/* In a list for each pixel, nearest first. Index 0 ends a list. */
typedef struct {
  float depth;
  guint32 next, normal;
  int winding;
} Crossing;

typedef struct {
  const Clip *clip;
  VlxTile *tile;
  guint32 heads[VLX_BIN_PIXELS];
  int windings[VLX_BIN_PIXELS]; /* the sum over each list */
} MeshPass;

static void
add_crossings(const VlxCrossings *found, gpointer data)
{
  MeshPass *pass = data;
  VlxTile *tile = pass->tile;
  guint32 normal = tile->normals.length, index = tile->crossings.length;

  store_world_normal(pass->clip, vlx_mesh_view_normal(&pass->clip->raster.mesh, found->face),
                     vlx_vector_grow(&tile->normals, 1, sizeof(float[3])));
  vlx_vector_grow(&tile->crossings, found->count, sizeof(Crossing));

  Crossing *all = tile->crossings.data;
  for (guint i = 0; i < found->count; i++, index++) {
    guint32 *link = &pass->heads[found->pixels[i]];
    while (*link != 0 && all[*link].depth < found->depths[i])
      link = &all[*link].next;
    all[index] = (Crossing){found->depths[i], *link, normal, found->winding};
    *link = index;
    pass->windings[found->pixels[i]] += found->winding;
  }
}

/* The winding is 0 beyond the last crossing, which tells what it is at the eye, even inside. */
static inline void
cut_by_crossings(const MeshPass *pass, Cutter *cutter, int pixel)
{
  const Crossing *all = pass->tile->crossings.data;
  const float(*normals)[3] = pass->tile->normals.data;
  int mask = pass->clip->data->mesh->odd_rule ? 1 : ~0, winding = -pass->windings[pixel];
  gboolean keeping = ((winding & mask) != 0) != cutter->invert;
  const float *normal = no_normal;
  float start = -ENDLESS;

  for (guint32 i = pass->heads[pixel]; i != 0; i = all[i].next) {
    winding += all[i].winding;

    gboolean inside = (winding & mask) != 0;
    if (keeping == (inside != cutter->invert))
      continue;
    if (!inside && all[i].next != 0 &&
        all[all[i].next].depth - all[i].depth < pass->clip->tolerance)
      continue;
    if (keeping)
      cutter_keep(cutter, pixel, start, all[i].depth, normal);
    start = all[i].depth;
    normal = normals[all[i].normal];
    keeping = !keeping;
  }
  if (keeping)
    cutter_keep(cutter, pixel, start, ENDLESS, normal);
}

static void
apply_mesh(const Clip *clip, VlxTile *tile)
{
  MeshPass pass = {clip, tile};

  vlx_vector_reset(&tile->crossings, 1, sizeof(Crossing));
  tile->normals.length = 0;
  vlx_raster_tile(&clip->raster, &tile->area, add_crossings, &pass);
  if (tile->normals.length == 0 && clip->data->invert)
    return;

  Cutter cutter =
      cutter_begin(tile, clip->data->invert, tile->crossings.length + (gsize)VLX_BIN_PIXELS);
  for (int pixel = 0; pixel < VLX_BIN_PIXELS; pixel++) {
    cutter.result->first[pixel] = cutter.count;
    if (pass.heads[pixel] != 0)
      cut_by_crossings(&pass, &cutter, pixel);
    else if (cutter.invert && in_picture(tile, pixel))
      cutter_keep(&cutter, pixel, -ENDLESS, ENDLESS, no_normal);
  }
  cutter_finish(&cutter, tile);
}

static gboolean
reaches(const Clip *clip, const VlxTileArea *area)
{
  if (clip->data->mesh != NULL)
    return vlx_bins_count(&clip->raster.bins, area->index) > 0;
  return clip->data->shape == VLX_CLIP_SHAPE_PLANE || vlx_screen_box_meets(&clip->cover, area);
}

void
vlx_stage_clips_apply(const VlxStageClips *self, VlxTile *tile)
{
  static const VlxSpan none;
  static const VlxTileSpans nothing = {.spans = &none};

  for (guint i = 0; i < self->count; i++)
    if (!self->clips[i].data->invert && !reaches(&self->clips[i], &tile->area)) {
      tile->kept = &nothing;
      return;
    }

  for (const Clip *clip = self->clips; clip < self->clips + self->count; clip++) {
    if (!reaches(clip, &tile->area))
      continue;
    if (clip->data->mesh != NULL)
      apply_mesh(clip, tile);
    else
      apply_convex(clip, tile);
    if (tile->kept != NULL && tile->kept->first[VLX_BIN_PIXELS] == 0)
      return;
  }
}

gboolean
vlx_stage_clips_have_mesh(const VlxStageClips *self, const VlxTileArea *area)
{
  for (const Clip *clip = self->clips; clip < self->clips + self->count; clip++)
    if (clip->data->mesh != NULL && (!clip->data->invert || reaches(clip, area)))
      return TRUE;
  return FALSE;
}

void
vlx_stage_clips_list_convex(const VlxStageClips *self, GArray *list)
{
  for (const Clip *clip = self->clips; clip < self->clips + self->count; clip++) {
    const VlxClipData *data = clip->data;
    VlxConvexClip convex = {data->invert,  clip->sides,
                            clip->n_sides, is_curved(clip) ? fmax(data->radius, 1e-20) : 0,
                            clip->origin,  clip->direction,
                            clip->to_world};

    for (int i = 0; i < 4 && data->shape == VLX_CLIP_SHAPE_CYLINDER; i++)
      convex.origin.m[2][i] = convex.direction.m[2][i] = 0;
    if (data->mesh == NULL)
      g_array_append_val(list, convex);
  }
}
