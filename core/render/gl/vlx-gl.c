/* The OpenGL back end: a frame as areas of the picture, each drawn in passes from front to back.
 * Most frames are one area and one pass. */
#include "render/vlx-backend-private.h"

#include "render/gl/vlx-gl-canvas-private.h"

/* llvmpipe silently ends all loops after this many turns in all, counted for a group of rays. */
#define MAX_TURNS 65535
#define RAYS_IN_GROUP 8

typedef struct {
  VlxGlContext context;
  GQueue programs;
  VlxGlTables tables;
  VlxGlBricks bricks;
  VlxGlCanvas canvas;
} VlxGl;

static gpointer
open_backend(gboolean chosen, GError **error)
{
  g_autofree VlxGl *self = g_new0(VlxGl, 1);

  if (!vlx_gl_context_open(&self->context, !chosen, error))
    return NULL;
  return g_steal_pointer(&self);
}

static void
close_backend(gpointer state)
{
  VlxGl *self = state;

  vlx_gl_context_use(&self->context, NULL);
  vlx_gl_bricks_clear(&self->bricks);
  g_queue_clear_full(&self->programs, g_free);
  vlx_gl_context_close(&self->context);
  g_free(self);
}

/* In the worst case the rays of a group take their turns in the inner loops one after another. */
static double
planes_for_a_pass(const VlxGlFeatures *features, guint most_spans)
{
  gboolean by_rows =
      features->filter == VLX_FILTER_CUBIC || (features->direct && features->non_finite);
  guint reading = 1 + (by_rows ? 16 * (features->pre_integrated ? 3 : 1) : 0);
  guint lighting = 1 + (by_rows || !features->scalars ? 16 : 0);
  double turns = RAYS_IN_GROUP * (1 + reading) + lighting;

  return MAX(floor(MAX_TURNS / turns) - 2.0 * most_spans, 32);
}

/* The steps between which rays can meet the volume within @brick. */
static void
find_extent(const VlxFrame *frame, const VlxGlBrick *brick, double *from, double *to)
{
  *from = *to = 0;
  if (frame->n_volumes == 0 || brick->empty)
    return;

  VlxAffine projection = vlx_rays_projection(&frame->rays);
  projection = vlx_affine_multiply(&projection, &frame->volumes->voxels->matrix);
  double near = projection.m[2][3], far = near;
  for (int i = 0; i < 3; i++) {
    double a = projection.m[2][i] * fmax(brick->low.v[i], -0.5);
    double b = projection.m[2][i] * fmin(brick->high.v[i], frame->volumes->voxels->size[i] - 0.5);
    near += fmin(a, b);
    far += fmax(a, b);
  }
  *from = floor(vlx_gl_steps(frame, fmax(near, frame->rays.near)));
  *to = ceil(vlx_gl_steps(frame, fmin(far, frame->rays.far)));
}

static guint
count_passes(const VlxFrame *frame, const VlxGlBrick *brick, double planes, double *from)
{
  double to;

  find_extent(frame, brick, from, &to);
  return CLAMP(ceil((to - *from) / planes), 1, 4096);
}

static gboolean
draw_brick(VlxGl *self, const VlxGlGrid *grids, GLuint program, double planes, gsize position,
           GError **error)
{
  const VlxFrame *frame = grids->frame;
  VlxGlBrick *brick = vlx_gl_bricks_get(&self->bricks, frame, position);
  double from;
  guint count = count_passes(frame, brick, planes, &from);
  gboolean drawn = vlx_gl_brick_bind(brick, grids, error);

  for (guint i = 0; i < count && drawn; i++) {
    VlxGlPass pass = {
        .brick = brick,
        .from = i == 0 ? -1e30 : from + i * planes,
        .to = i + 1 == count ? 1e30 : from + (i + 1) * planes,
        .first = position == 0 && i == 0,
        .last = position + 1 == self->bricks.count && i + 1 == count,
    };
    vlx_gl_set_pass_uniforms(program, frame, &pass);
    drawn = vlx_gl_canvas_draw(&self->canvas, frame->cancellable, error);
  }
  vlx_gl_brick_release(brick);
  return drawn;
}

static gboolean
draw_area(VlxGl *self, const VlxGlGrid *grids, const VlxGlArea *area, const VlxTarget *target,
          GError **error)
{
  const VlxFrame *frame = grids->frame;

  if (!vlx_gl_tables_set_spans(&self->tables, &self->context, frame, area, error))
    return FALSE;

  VlxGlFeatures features = vlx_gl_features(grids, &self->tables, target);
  double planes = planes_for_a_pass(&features, self->tables.most_spans), from;
  features.carry =
      self->bricks.count > 1 || count_passes(frame, self->bricks.bricks, planes, &from) > 1;
  features.pixels = target->pixels != NULL && !features.carry;

  GLuint program = vlx_gl_program_use(&self->programs, &self->context, &features, error);
  if (program == 0 || !vlx_gl_canvas_prepare(&self->canvas, area, &features, error))
    return FALSE;
  vlx_gl_set_frame_uniforms(program, grids, target, area);
  for (gsize i = 0; i < self->bricks.count; i++)
    if (!draw_brick(self, grids, program, planes, i, error))
      return FALSE;
  return vlx_gl_canvas_read(&self->canvas, frame, area, target, error);
}

static gboolean
draw(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxGl *self = state;
  VlxGlGrid grids[VLX_GL_N_GRIDS];
  guint width = frame->rays.width, height = frame->rays.height;

  vlx_gl_grids_describe(&self->context, frame, grids);
  if (!vlx_gl_context_use(&self->context, error) ||
      !vlx_gl_bricks_plan(&self->bricks, &self->context, grids, error) ||
      !vlx_gl_tables_set_palette(&self->tables, &self->context,
                                 frame->n_volumes > 0 ? frame->volumes->palette : NULL, error))
    return FALSE;

  for (guint y = 0; y < height; y += VLX_GL_CANVAS_SIDE)
    for (guint x = 0; x < width; x += VLX_GL_CANVAS_SIDE) {
      VlxGlArea area = {x, y, MIN(width - x, VLX_GL_CANVAS_SIDE),
                        MIN(height - y, VLX_GL_CANVAS_SIDE)};
      if (!draw_area(self, grids, &area, target, error))
        return FALSE;
    }
  return TRUE;
}

const VlxBackendFuncs vlx_gl_backend = {VLX_BACKEND_GL, open_backend, close_backend, draw};
