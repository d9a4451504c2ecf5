/* The CPU's path tracer: a wavefront of rays, one in each SIMD lane. docs/internals/path-tracer.md
 * defines the picture. This file and its parts are compiled once for each SIMD level.
 *
 * A thread takes a few samples of a tile, which is some thousands of paths, and moves them all on
 * by one scattering at a time. Each stage is a loop over a queue, and packs the rays that go on. So
 * the lanes stay full although the paths part ways, and the reads of many rays overlap. Lanes never
 * affect each other, so a path is the same in whatever company it is traced.
 *
 * The parts are in vlx-wave-NAME-private.h, each on top of the one before:
 *
 *   rays      Queues, random numbers and directions.
 *   matter    Colour, extinction and gradient at points of a volume.
 *   track     Delta tracking over the blocks' majorants.
 *   shapes    Clips and surfaces, and so the first thing that each ray meets.
 *   material  What scatters there.
 *   scatter   The shadow ray and the next direction. */
#include "render/trace/vlx-wave-scatter-private.h"

#define COLUMNS_BEFORE(field) (G_STRUCT_OFFSET(VlxRayQueue, field) / sizeof(VlxRayColumn))

typedef struct {
  const vf *origin, *direction, *weight;
  vf density;
  vi path;
  vf start, end;
} NewRays;

static guint
append_rays(VlxRayQueue *queue, guint count, vm lanes, const NewRays *rays)
{
  Packing packing = v_packing(lanes);

  for (int a = 0; a < 3; a++) {
    store_packed(queue->origin[a] + count, packing, rays->origin[a]);
    store_packed(queue->direction[a] + count, packing, rays->direction[a]);
    store_packed(queue->weight[a] + count, packing, rays->weight[a]);
  }
  store_packed(queue->density + count, packing, rays->density);
  store_packed(queue->path + count, packing, (vf)rays->path);
  store_packed(queue->start + count, packing, rays->start);
  store_packed(queue->end + count, packing, rays->end);
  return count + v_count(lanes);
}

/* A thin lens: each ray starts from a point of its own, and keeps its place in the focal plane. */
static void
pass_through_lens(const Tracing *t, vi path, vf origin[3], vf direction[3])
{
  const VlxTraceView *view = &t->pass->view;
  Dice dice = dice_of(t, path);
  vf radius = square_root(roll(&dice, 0, VLX_DRAW_LENS_U)) * view->to_lens, x, y;

  around_circle(roll(&dice, 0, VLX_DRAW_LENS_V), &x, &y);
  for (int a = 0; a < 3; a++) {
    vf slant = radius * (x * view->lens[0][a] + y * view->lens[1][a]);
    origin[a] += slant * view->focus;
    direction[a] -= slant;
  }
}

static void
start_paths(Tracing *t)
{
  const VlxTraceView *view = &t->pass->view;
  const vf white[3] = {v_splat(1), v_splat(1), v_splat(1)};

  FOR_EACH_VECTOR (i, t->pass->n_samples * VLX_TILE_PIXELS) {
    const float *offset = t->pass->offsets[i / VLX_TILE_PIXELS];
    guint row = t->y + i / VLX_TILE % VLX_TILE, column = t->x + i % VLX_TILE;
    if (row >= view->height || column >= view->width)
      continue;

    vi path = v_trunc(v_lane_numbers()) + (int)i;
    vf pixel[3] = {v_lane_numbers() + (column + offset[0]), v_splat(row + offset[1])};
    vf origin[3], direction[3];
    apply_map(&view->origin, pixel, 1, origin);
    apply_map(&view->direction, pixel, 1, direction);
    if (view->has_lens)
      pass_through_lens(t, path, origin, direction);

    vf length = normalize(direction);
    t->count = append_rays(t->rays, t->count, lanes_below(view->width, column),
                           &(NewRays){origin, direction, white, v_splat(UNRIVALLED), path,
                                      view->near * length, view->far * length});
    for (guint lane = 0; lane < LANES; lane++)
      t->wave->paths[i + lane].depth = INFINITY;
  }
}

VLX_INLINE void
add_light(const Tracing *t, vm lanes, vi path, const vf light[3])
{
  FOR_EACH_LANE (lane, lanes)
    for (int c = 0; c < 3; c++)
      t->wave->paths[path[lane]].light[c] += light[c][lane];
}

/* Rays that have met nothing bring their light, unless they come from the eye, which sees the
 * background. Only the paths that have met something stay in the queue. */
static void
collect_light(Tracing *t)
{
  VlxRayQueue *rays = t->rays;
  VlxRayColumn *columns = (VlxRayColumn *)rays;
  gsize n_columns = t->scene->n_surfaces > 0 ? sizeof *rays / sizeof *columns
                    : t->scene->n_clips > 0  ? COLUMNS_BEFORE(normal)
                                             : COLUMNS_BEFORE(from);
  guint kept = 0;

  FOR_EACH_VECTOR (i, t->count) {
    vm lanes = lanes_below(t->count, i), shadow = v_less(AT(rays->density, i), (vf){0});
    vm escaped = lanes & v_same(INT_AT(rays->met, i), v_splat_int(VLX_MET_NOTHING));

    if (t->bounce > 0 && v_any(escaped)) {
      vf direction[3], light[3];
      load_three(rays->direction, i, direction);
      see_environment(t, direction, AT(rays->density, i), light);
      for (int c = 0; c < 3; c++)
        light[c] = AT(rays->weight[c], i) * v_select(shadow, v_splat(1), light[c]);
      add_light(t, escaped, INT_AT(rays->path, i), light);
    }

    lanes &= ~escaped & ~shadow;
    Packing packing = v_packing(lanes);
    for (gsize c = 0; c < n_columns && v_any(lanes); c++)
      store_packed(columns[c] + kept, packing, AT(columns[c], i));
    kept += v_count(lanes);
  }
  t->count = kept;
}

static void
note_first_vertex(const Tracing *t, guint i, const Vertex *v)
{
  vf depth = -AT(t->rays->end, i) * dot_with(t->pass->view.back, v->direction);

  FOR_EACH_LANE (lane, lanes_below(t->count, i))
    t->wave->paths[INT_AT(t->rays->path, i)[lane]] =
        (VlxPath){.albedo = {v->albedo[0][lane], v->albedo[1][lane], v->albedo[2][lane]},
                  .normal = {v->normal[0][lane], v->normal[1][lane], v->normal[2][lane]},
                  .depth = depth[lane]};
}

VLX_INLINE vf
greatest_of(const vf color[3])
{
  return v_max(color[0], v_max(color[1], color[2]));
}

/* Appends the next rays of the paths from @i on to @next, which has @count. Returns its new count. */
static guint
continue_paths(const Tracing *t, guint i, VlxRayQueue *next, guint count)
{
  vm lanes = lanes_below(t->count, i);
  vf toward[3], weight[3];
  Vertex v;
  NewRays rays = {v.point, toward,          weight, v_splat(SHADOW_RAY), INT_AT(t->rays->path, i),
                  (vf){0}, v_splat(ENDLESS)};
  Dice dice = dice_of(t, rays.path);

  find_vertex(t, i, roll(&dice, t->bounce, VLX_DRAW_SURFACE), &v);
  if (t->bounce == 0)
    note_first_vertex(t, i, &v);

  Coat coat = find_coat(t, &v);
  sample_light(t, &v, &coat, &dice, toward, weight);
  for (int c = 0; c < 3; c++)
    weight[c] *= AT(t->rays->weight[c], i);
  count = append_rays(next, count, lanes & v_less((vf){0}, greatest_of(weight)), &rays);

  rays.density = scatter(t, &v, &coat, &dice, toward, weight);
  for (int c = 0; c < 3; c++)
    weight[c] *= AT(t->rays->weight[c], i);

  /* Russian roulette. */
  vf survival =
      v_min(greatest_of(weight) * (t->bounce == 0 ? VLX_FIRST_SURVIVAL : 1.0F), v_splat(1));
  lanes &= v_less(roll(&dice, t->bounce, VLX_DRAW_ROULETTE), survival);
  for (int c = 0; c < 3; c++)
    weight[c] /= v_max(survival, v_splat(1e-20F));
  if (t->bounce + 1 < VLX_MOST_BOUNCES)
    return append_rays(next, count, lanes, &rays);

  for (int c = 0; c < 3; c++)
    weight[c] *= t->scene->environment->mean[c];
  add_light(t, lanes, rays.path, weight);
  return count;
}

void
VLX_WAVE_NAME(VlxWave *wave, const VlxTracePass *pass, const VlxKernel *kernels, guint x, guint y)
{
  Tracing t = {wave, pass, pass->frame->traced, kernels, x, y, &wave->queues[0]};

  for (start_paths(&t); t.count > 0; t.bounce++) {
    VlxRayQueue *next = &wave->queues[(t.bounce + 1) % 2];
    guint count = 0;

    intersect(&t);
    if (g_cancellable_is_cancelled(pass->frame->cancellable))
      return;
    collect_light(&t);
    FOR_EACH_VECTOR (i, t.count)
      count = continue_paths(&t, i, next, count);
    t.rays = next;
    t.count = count;
  }
}
