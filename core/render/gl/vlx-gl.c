/* The OpenGL back end: a frame as areas of the picture, each drawn in passes from front to back.
 * Most frames are one area and one pass. Volumes that mix are drawn by one program, and those that
 * are projected alone one after another. */
#include "render/vlx-backend-private.h"

#include "render/gl/vlx-gl-canvas-private.h"

/* llvmpipe silently ends all loops after this many turns in all, counted for a group of rays. */
#define MAX_TURNS 65535
#define RAYS_IN_GROUP 8

typedef struct {
  VlxGlContext context;
  GQueue programs;
  VlxGlTables tables;
  GArray *bricks; /* VlxGlBricks, for each group */
  VlxGlCanvas canvas;
} VlxGl;

static gpointer
open_backend(gboolean chosen, GError **error)
{
  g_autofree VlxGl *self = g_new0(VlxGl, 1);

  if (!vlx_gl_context_open(&self->context, !chosen, error))
    return NULL;
  self->bricks = g_array_new(FALSE, TRUE, sizeof(VlxGlBricks));
  g_array_set_clear_func(self->bricks, (GDestroyNotify)vlx_gl_bricks_clear);
  return g_steal_pointer(&self);
}

static void
close_backend(gpointer state)
{
  VlxGl *self = state;

  vlx_gl_context_use(&self->context, NULL);
  g_array_unref(self->bricks);
  g_free(self->tables.palettes);
  g_queue_clear_full(&self->programs, g_free);
  vlx_gl_context_close(&self->context);
  g_free(self);
}

/* In the worst case the rays of a group take their turns in the inner loops one after another. */
static double
planes_for_a_pass(const VlxGlGroup *group, guint most_spans)
{
  double turns = RAYS_IN_GROUP;

  for (guint i = 0; i < group->n_volumes; i++) {
    const VlxPreparedVolume *v = &group->frame->volumes[group->first + i];
    gboolean by_rows = v->settings->filter == VLX_FILTER_CUBIC || (v->direct && v->non_finite);
    guint reading = 1 + (by_rows ? 16 * (v->pre_integrated ? 3 : 1) : 0);
    guint lighting = 1 + (by_rows || !v->scalars ? 16 : 0);
    turns += RAYS_IN_GROUP * reading + lighting * (group->n_volumes > 1 ? RAYS_IN_GROUP : 1);
  }
  return MAX(floor(MAX_TURNS / turns) - 2.0 * most_spans, 32);
}

/* The steps between which rays can meet a volume within @brick. */
static void
find_extent(const VlxGlGroup *group, const VlxGlBrick *brick, double *from, double *to)
{
  const VlxFrame *frame = group->frame;

  *from = *to = 0;
  if (group->n_volumes == 0 || brick->empty)
    return;

  VlxAffine projection = vlx_rays_projection(&frame->rays);
  projection = vlx_affine_multiply(&projection, &group->space.matrix);
  double near = projection.m[2][3], far = near;
  for (int i = 0; i < 3; i++) {
    double a = projection.m[2][i] * fmax(brick->low.v[i], -0.5);
    double b = projection.m[2][i] * fmin(brick->high.v[i], group->space.size[i] - 0.5);
    near += fmin(a, b);
    far += fmax(a, b);
  }
  *from = floor(vlx_gl_steps(frame, fmax(near, frame->rays.near)));
  *to = ceil(vlx_gl_steps(frame, fmin(far, frame->rays.far)));
}

static guint
count_passes(const VlxGlGroup *group, const VlxGlBrick *brick, double planes, double *from)
{
  double to;

  find_extent(group, brick, from, &to);
  return CLAMP(ceil((to - *from) / planes), 1, 4096);
}

static gboolean
draw_brick(VlxGl *self, const VlxGlGroup *group, const VlxGlBricks *bricks, GLuint program,
           double planes, gsize position, GError **error)
{
  VlxGlBrick *brick = vlx_gl_bricks_get(bricks, group, position);
  double from;
  guint count = count_passes(group, brick, planes, &from);
  gboolean drawn = vlx_gl_brick_bind(brick, group, error);

  for (guint i = 0; i < count && drawn; i++) {
    VlxGlPass pass = {
        .brick = brick,
        .from = i == 0 ? -1e30 : from + i * planes,
        .to = i + 1 == count ? 1e30 : from + (i + 1) * planes,
        .first = position == 0 && i == 0,
        .last = position + 1 == bricks->count && i + 1 == count,
    };
    vlx_gl_set_pass_uniforms(program, group, &pass);
    drawn = vlx_gl_canvas_draw(&self->canvas, group->frame->cancellable, error);
  }
  vlx_gl_brick_release(brick);
  return drawn;
}

static gboolean
draw_group(VlxGl *self, const VlxFrame *frame, guint index, const VlxGlArea *area,
           const VlxTarget *target, GError **error)
{
  guint n_groups = self->bricks->len;
  VlxGlBricks *bricks = &g_array_index(self->bricks, VlxGlBricks, index);
  g_auto(VlxGlGroup) group = {0};

  if (!vlx_gl_group_init(&group, &self->context, frame, index, frame->n_volumes / n_groups,
                         error) ||
      !vlx_gl_bricks_plan(bricks, &self->context, self->context.memory / n_groups, &group, error))
    return FALSE;

  double planes = planes_for_a_pass(&group, self->tables.most_spans), from;
  VlxGlFeatures features = {
      .cuts = self->tables.cuts,
      .carry = n_groups > 1 || bricks->count > 1 ||
               count_passes(&group, bricks->bricks, planes, &from) > 1,
      .adds = n_groups > 1,
      .depths = target->depths != NULL,
  };
  features.pixels = target->pixels != NULL && !features.carry;

  GLuint program = vlx_gl_program_use(&self->programs, &self->context, &group, &features, error);
  if (program == 0 || !vlx_gl_canvas_prepare(&self->canvas, area, &features, error))
    return FALSE;
  if (index > 0)
    vlx_gl_canvas_keep(&self->canvas);
  vlx_gl_set_group_uniforms(program, &group, &self->tables, target, area);
  for (gsize i = 0; i < bricks->count; i++)
    if (!draw_brick(self, &group, bricks, program, planes, i, error))
      return FALSE;
  return TRUE;
}

static gboolean
draw_area(VlxGl *self, const VlxFrame *frame, const VlxGlArea *area, const VlxTarget *target,
          GError **error)
{
  if (!vlx_gl_tables_set_spans(&self->tables, &self->context, frame, area, error))
    return FALSE;
  for (guint i = 0; i < self->bricks->len; i++)
    if (!draw_group(self, frame, i, area, target, error))
      return FALSE;
  return vlx_gl_canvas_read(&self->canvas, frame, area, target, error);
}

static gboolean
draw(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxGl *self = state;
  guint width = frame->rays.width, height = frame->rays.height;
  gboolean apart = vlx_blend_reduces_values(frame->scene->settings.blend_mode);

  if (!vlx_gl_context_use(&self->context, error) ||
      !vlx_gl_tables_set_palettes(&self->tables, &self->context, frame, error))
    return FALSE;
  g_array_set_size(self->bricks, apart ? MAX(frame->n_volumes, 1) : 1);

  for (guint y = 0; y < height; y += VLX_GL_CANVAS_SIDE)
    for (guint x = 0; x < width; x += VLX_GL_CANVAS_SIDE) {
      VlxGlArea area = {x, y, MIN(width - x, VLX_GL_CANVAS_SIDE),
                        MIN(height - y, VLX_GL_CANVAS_SIDE)};
      if (!draw_area(self, frame, &area, target, error))
        return FALSE;
    }
  return TRUE;
}

const VlxBackendFuncs vlx_gl_backend = {VLX_BACKEND_GL, open_backend, close_backend, draw};
