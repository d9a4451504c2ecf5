#include "render/stream/vlx-part-plan-private.h"

#include "base/vlx-memory-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"

/* Shares of a source's allowance, where it has three parts. */
#define BASE_SHARE 0.125
#define MIDDLE_SHARE 0.25
#define FOCAL_SHARE 0.625

#define BLOCK_BYTES 0.25 /* for each voxel: what empty-space skipping keeps */
#define SNAP 8        /* voxels: boxes grow to multiples of this, so a small move needs no more */
#define WORTH_WHOLE 3 /* all that the clips keep is taken, if it is at most so many times more */
#define THINNEST_FOCUS 0.5 /* of the picture's height there */
#define PROBE_SIDE 16      /* rays */
#define WORTH_A_STRIP \
  3 /* levels: only so great a gain is worth sharpening just a part of a surface */
#define PROBE_RAYS (PROBE_SIDE * PROBE_SIDE)

typedef struct {
  VlxPartPlanner *planner;
  VlxSight *sight;
  gboolean progressive;
  VlxPartPlan *plan;
  VlxPart **latest; /* for each source: its finest part so far, or NULL */
  guint *levels;    /* and the level of that, or one above the overview's */
} Planning;

void
vlx_part_planner_clear(VlxPartPlanner *self)
{
  for (int i = 0; i < VLX_PLAN_STEPS; i++)
    g_clear_pointer(&self->probes[i], vlx_preparation_free);
}

void
vlx_part_plan_clear(VlxPartPlan *self)
{
  g_clear_pointer(&self->parts, g_ptr_array_unref);
  g_clear_pointer(&self->lacking, g_array_unref);
  g_clear_pointer(&self->report.fault, g_free);
}

/* Labels of 32 bits are numbered anew, and values that may be lit get gradients. */
static double
cost_of(const VlxSight *sight, const VlxSeenSource *source, const VlxVoxelBox *box)
{
  gsize element = vlx_element_size(source->stream->pyramid->facts->type);
  gboolean doubles = source->kind == VLX_STREAM_LABELS
                         ? element == 4
                         : !vlx_blend_reduces_values(sight->scene->settings.blend_mode);

  return ceil(vlx_voxel_box_count(box) * (element + BLOCK_BYTES + doubles * VLX_GRADIENT_BYTES));
}

static double
room_for(const VlxSeenSource *source, double share)
{
  return share * vlx_pyramid_allowance(source->stream->pyramid);
}

static gboolean
fits(const VlxSight *sight, const VlxSeenSource *source, guint level, const VlxVoxelBox *box,
     double share)
{
  for (int a = 0; a < 3; a++)
    if (vlx_voxel_box_side(box, a) > VLX_MAX_VOLUME_SIDE)
      return FALSE;
  return cost_of(sight, source, box) <= room_for(source, share) &&
         vlx_pyramid_can_afford(source->stream->pyramid, level, box);
}

/* How large the picture's pixels are at a depth, beside those at the target. Right in front of the
 * eye they would ask for the finest level of anything. */
static double
scale_at(const VlxSight *sight, double depth)
{
  return fmax(vlx_rays_w(&sight->rays, depth), 1.0 / 16);
}

static guint
wanted_level(const VlxSight *sight, const VlxSeenSource *source, VlxDepths depths)
{
  double pixel = sight->pixel * scale_at(sight, fmax(depths.near, sight->depths.near));

  return vlx_stream_level_for_pixel(source->stream, pixel, vlx_vec3(0, 0, 0));
}

/* The finest level that is of use and fits. A true overview always does; without one, it may be the
 * level above that, which stands for none. */
static guint
find_level(const VlxSight *sight, const VlxSeenSource *source, VlxDepths depths, double share)
{
  const VlxStream *stream = source->stream;
  guint level = wanted_level(sight, source, depths);

  for (; level < stream->pyramid->overview + !stream->is_true; level++) {
    VlxVoxelBox box = vlx_sight_box(sight, source, source->seen, depths, level);
    if (fits(sight, source, level, &box, share))
      break;
  }
  return level;
}

static VlxVoxelBox
snap_box(VlxVoxelBox box, const VlxVoxelBox *all)
{
  for (int a = 0; a < 3; a++) {
    box.low[a] = box.low[a] / SNAP * SNAP;
    box.high[a] = (box.high[a] + SNAP - 1) / SNAP * SNAP;
  }
  return vlx_voxel_box_intersect(&box, all);
}

/* A larger box serves more cameras. */
static VlxPartKey
choose_key(const VlxSight *sight, const VlxSeenSource *source, VlxDepths depths, guint level,
           double share)
{
  VlxPyramid *pyramid = source->stream->pyramid;
  const VlxVoxelBox *all = &pyramid->levels[level].box;
  VlxVoxelBox box = vlx_sight_box(sight, source, source->seen, depths, level);
  const VlxVoxelBox larger[] = {
      *all,
      snap_box(vlx_sight_box(sight, source, source->kept, VLX_ALL_DEPTHS, level), all),
      snap_box(box, all),
  };

  for (gsize i = 0; i < G_N_ELEMENTS(larger); i++)
    if (vlx_voxel_box_holds(&larger[i], &box) && fits(sight, source, level, &larger[i], share) &&
        vlx_voxel_box_count(&larger[i]) <= WORTH_WHOLE * vlx_voxel_box_count(&box)) {
      box = larger[i];
      break;
    }
  return (VlxPartKey){pyramid, box, level, source->stream->frame, cost_of(sight, source, &box)};
}

static VlxPart *
find_on_shelf(const Planning *self, const VlxSeenSource *source, const VlxPartKey *key,
              VlxDepths depths, double share)
{
  VlxPart *best = NULL;

  for (guint i = 0; i < source->parts->len; i++) {
    VlxPart *part = source->parts->pdata[i];
    gboolean serves =
        self->progressive
            ? part->key.level <= key->level && part->key.cost <= room_for(source, share) &&
                  part->key.cost >= cost_of(self->sight, source, &part->key.box) &&
                  vlx_sight_is_covered(self->sight, source, source->seen, depths, part)
            : memcmp(&part->key, key, sizeof *key) == 0;
    if (serves && (best == NULL || part->key.level > best->key.level))
      best = part;
  }
  return best;
}

static void
note_lack(Planning *self, const VlxSeenSource *source, VlxPartKey key, VlxDepths depths,
          double share)
{
  const VlxPart *best = vlx_sight_find_part(self->sight, source, source->seen, depths);
  guint present = best != NULL ? best->key.level : key.pyramid->overview;

  if (self->progressive && present > key.level + 1 && key.level + 1 < key.pyramid->facts->n_levels)
    key = choose_key(self->sight, source, depths, key.level + 1, share);
  g_array_append_val(self->plan->lacking, key);
}

/* Gives each source a part for @depths, if that can be finer than its last. Returns whether they are
 * all there. */
static gboolean
take_step(Planning *self, VlxDepths depths, double share)
{
  for (guint i = 0; i < self->sight->n_sources; i++) {
    const VlxSeenSource *source = &self->sight->sources[i];
    guint level = find_level(self->sight, source, depths, share);
    if (level >= self->levels[i])
      continue;

    VlxPartKey key = choose_key(self->sight, source, depths, level, share);
    VlxPart *part = find_on_shelf(self, source, &key, depths, share);
    if (part != NULL) {
      g_ptr_array_add(self->plan->parts, vlx_part_hold(part));
      self->latest[i] = part;
      self->levels[i] = part->key.level;
    } else if (!vlx_voxel_box_is_empty(&key.box)) {
      note_lack(self, source, key, depths, share);
    }
  }
  return self->plan->lacking->len == 0;
}

static VlxRays
make_probe_rays(const VlxRays *picture, VlxDepths depths)
{
  VlxRays rays = *picture;

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 2; column++) {
      double pixels = (column == 0 ? picture->width : picture->height) / (double)PROBE_SIDE;
      rays.origin.m[row][column] *= pixels;
      rays.direction.m[row][column] *= pixels;
    }
  rays.width = rays.height = PROBE_SIDE;
  rays.near = fmax(rays.near, depths.near);
  rays.far = fmin(rays.far, depths.far);
  return rays;
}

/* The depths at which rays through the latest parts have seen much, or else anything. Returns how
 * many there are. */
static guint
probe(Planning *self, guint step, VlxDepths depths, float hits[PROBE_RAYS])
{
  static const float opacities[] = {0.3F, 0.002F};
  VlxPreparation **preparation = &self->planner->probes[step];
  VlxRays rays = make_probe_rays(&self->sight->rays, depths);
  VlxSceneOfParts parts = {0};
  VlxFrame frame = {.scene = &parts.scene, .pixel_scale = 1, .few_rays = TRUE};
  float colors[PROBE_RAYS][4];
  guint count = 0;

  if (*preparation == NULL)
    *preparation = vlx_preparation_new();
  vlx_scene_of_parts_set(&parts, self->sight, self->latest);
  vlx_scene_of_parts_narrow(&parts);
  gpointer cpu = vlx_cpu_backend.open(TRUE, NULL, NULL);
  gboolean is_ready = vlx_preparation_fill(*preparation, &frame, NULL);
  if (is_ready)
    vlx_frame_set_rays(&frame, &rays);
  is_ready = is_ready && vlx_stage_begin(frame.stage, &frame, VLX_STAGE_CLIPS, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(opacities) && is_ready && count == 0; i++) {
    VlxTarget target = {.colors = colors, .depths = hits, .depth_opacity = opacities[i]};
    vlx_cpu_backend.draw(cpu, &frame, &target, NULL);
    for (int ray = 0; ray < PROBE_RAYS; ray++)
      if (isfinite(hits[ray]))
        hits[count++] = hits[ray];
  }
  vlx_cpu_backend.close(cpu);
  vlx_scene_of_parts_clear(&parts);
  return count;
}

static double
thinnest_slab(const VlxSight *sight, double depth)
{
  return THINNEST_FOCUS * sight->rays.height * vlx_affine_spacing(&sight->rays.origin, 1) *
         scale_at(sight, depth);
}

static guint
count_near(const VlxSight *sight, const float *hits, guint count, double depth)
{
  guint near = 0;

  for (guint i = 0; i < count; i++)
    near += fabs(hits[i] - depth) <= thinnest_slab(sight, depth) / 2;
  return near;
}

/* It is moved to lie within what is seen. */
static VlxDepths
slab_around_focus(const VlxSight *sight, double thickness)
{
  double near = fmin(sight->focus - thickness / 2, sight->depths.far - thickness);

  near = fmax(near, sight->depths.near);
  return (VlxDepths){near, near + thickness};
}

/* Whether some source would be finer in the first case than in the second. */
static gboolean
is_finer(const VlxSight *sight, VlxDepths depths, double share, VlxDepths other, double other_share)
{
  for (const VlxSeenSource *s = sight->sources; s < sight->sources + sight->n_sources; s++)
    if (find_level(sight, s, depths, share) < find_level(sight, s, other, other_share))
      return TRUE;
  return FALSE;
}

/* The thickest slab that is as fine as one of @thickness. */
static VlxDepths
widen_slab(const VlxSight *sight, double thickness, double share)
{
  VlxDepths thinnest = slab_around_focus(sight, thickness);

  while (thickness < sight->depths.far - sight->depths.near &&
         !is_finer(sight, thinnest, share, slab_around_focus(sight, 1.25 * thickness), share))
    thickness *= 1.25;
  return slab_around_focus(sight, thickness);
}

static int
compare_hits(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const float *)a, *(const float *)b);
}

/* How many levels finer than all depths together some source would be, in a slab of @thickness. */
static int
find_gain(const VlxSight *sight, double thickness)
{
  VlxDepths slab = slab_around_focus(sight, thickness);
  int gain = 0;

  for (const VlxSeenSource *s = sight->sources; s < sight->sources + sight->n_sources; s++)
    gain = MAX(gain, (int)find_level(sight, s, VLX_ALL_DEPTHS, 1) -
                         (int)find_level(sight, s, slab, FOCAL_SHARE));
  return gain;
}

/* The focus stays where it is, at first on the camera's target, unless clearly more is seen
 * elsewhere. */
static void
focus_on_most(VlxSight *sight, const float *hits, guint count)
{
  guint most = MAX(2 * count_near(sight, hits, count, sight->focus), count / 8);

  for (guint i = 0; i < count; i++) {
    guint near = count_near(sight, hits, count, hits[i]);
    if (near > most) {
      most = near;
      sight->focus = hits[i];
    }
  }
}

/* Moves the focus, and returns the thickness of the slab that is to be sharpest. Where a slab ends
 * on a surface, the eye sees the change of level. So it holds nearly all of the first surface,
 * unless that leaves it no finer than the rest, and a thin one would be far finer. */
static double
move_focus(Planning *self, guint step, VlxDepths depths)
{
  VlxSight *sight = self->sight;
  VlxBlendMode mode = sight->scene->settings.blend_mode;
  float hits[PROBE_RAYS];
  guint count = probe(self, step, depths, hits);

  focus_on_most(sight, hits, count);

  double thin_focus = sight->focus, thin = thinnest_slab(sight, thin_focus);
  if (count == 0 || (mode != VLX_BLEND_MODE_COMPOSITE && mode != VLX_BLEND_MODE_FIRST_HIT))
    return thin;

  gboolean is_worth_it = find_gain(sight, thin) >= WORTH_A_STRIP;
  qsort(hits, count, sizeof *hits, compare_hits);
  double near = hits[count / 32], far = hits[count - 1 - count / 32];
  double thick = fmax(thin, 1.25 * (far - near));
  sight->focus = (near + far) / 2;
  if (!is_worth_it || find_gain(sight, thick) > 0)
    return thick;
  sight->focus = thin_focus;
  return thin;
}

static void
take_nested_steps(Planning *self)
{
  VlxSight *sight = self->sight;
  double deepest = sight->depths.far - sight->depths.near;

  if (!take_step(self, VLX_ALL_DEPTHS, BASE_SHARE))
    return;

  double between = sqrt(move_focus(self, 1, VLX_ALL_DEPTHS) * deepest);
  VlxDepths middle = widen_slab(sight, between, MIDDLE_SHARE);
  if (!take_step(self, middle, MIDDLE_SHARE))
    return;
  take_step(self, widen_slab(sight, move_focus(self, 2, middle), FOCAL_SHARE), FOCAL_SHARE);
}

static gboolean
is_limited(const VlxSight *sight)
{
  for (const VlxSeenSource *s = sight->sources; s < sight->sources + sight->n_sources; s++)
    if (find_level(sight, s, VLX_ALL_DEPTHS, 1) > wanted_level(sight, s, VLX_ALL_DEPTHS))
      return TRUE;
  return FALSE;
}

static void
take_steps(Planning *self)
{
  VlxSight *sight = self->sight;
  gboolean limited = is_limited(sight);

  self->plan->report.state = limited ? VLX_DETAIL_STATE_LIMITED : VLX_DETAIL_STATE_COMPLETE;
  if (limited && sight->may_layer && find_gain(sight, move_focus(self, 0, VLX_ALL_DEPTHS)) > 0)
    take_nested_steps(self);
  else
    take_step(self, VLX_ALL_DEPTHS, 1);
}

static void
keep_own_parts(const VlxPartPlan *plan, VlxSeenSource *source)
{
  for (guint i = source->parts->len; i-- > 0;)
    if (!g_ptr_array_find(plan->parts, source->parts->pdata[i], NULL))
      g_ptr_array_remove_index(source->parts, i);
}

VlxPartPlan
vlx_part_plan_make(VlxPartPlanner *planner, VlxSight *sight, gboolean progressive)
{
  VlxPartPlan plan = {vlx_parts_new(), g_array_new(FALSE, FALSE, sizeof(VlxPartKey))};
  g_autofree VlxPart **latest = g_new0(VlxPart *, sight->n_sources);
  g_autofree guint *levels = g_new(guint, sight->n_sources);

  /* A key with no voxels stands for the overview. */
  for (guint i = 0; i < sight->n_sources; i++) {
    const VlxStream *stream = sight->sources[i].stream;
    levels[i] = stream->pyramid->overview + !stream->is_true;
    if (!stream->is_loaded)
      g_array_append_vals(plan.lacking, &(VlxPartKey){stream->pyramid}, 1);
  }
  if (plan.lacking->len == 0 && sight->depths.near <= sight->depths.far)
    take_steps(&(Planning){planner, sight, progressive, &plan, latest, levels});

  for (guint i = 0; i < sight->n_sources; i++) {
    plan.report.level =
        MAX(plan.report.level, MIN(levels[i], sight->sources[i].stream->pyramid->overview));
    if (plan.lacking->len == 0)
      keep_own_parts(&plan, &sight->sources[i]);
  }
  return plan;
}
