/* The OpenGL back end: a frame as areas of the picture, each drawn in passes from front to back.
 * Most frames are one area and one pass. Volumes that mix are drawn by one program, and those that
 * are projected alone one after another. */
#include "render/vlx-backend-private.h"

#include "render/gl/vlx-gl-film-private.h"
#include "render/gl/vlx-gl-trace-private.h"
#include "render/vlx-pixels-private.h"

/* llvmpipe silently ends all loops after this many turns in all, counted for a group of rays. */
#define MAX_TURNS 65535
#define RAYS_IN_GROUP 8

/* A picture within these is one area. Its images then take up to 900 MB. */
#define LARGEST_SIDE 4096
#define MOST_PIXELS ((gsize)3840 * 2400)
#define AREA_SIDE 2048 /* of any other picture's areas */

typedef struct {
  VlxGlDevice *device;
  VlxGlTables tables;
  VlxGlSpans spans;
  VlxGlTraceTables trace_tables;
  GPtrArray *slots; /* of arrays like the next */
  GArray *bricks;   /* VlxGlBricks, for each group of the frame */
  VlxGlCanvas canvas;
  VlxGlFilm film;
  VlxGlReader reader;
} VlxGl;

static void
choose_slot(VlxGl *self, guint slot, guint count)
{
  g_ptr_array_set_size(self->slots, MIN(self->slots->len, count));
  while (self->slots->len < count) {
    GArray *bricks = g_array_new(FALSE, TRUE, sizeof(VlxGlBricks));
    g_array_set_clear_func(bricks, (GDestroyNotify)vlx_gl_bricks_clear);
    g_ptr_array_add(self->slots, bricks);
  }
  self->bricks = self->slots->pdata[slot];
}

static gpointer
open_backend(gboolean chosen, const char *device, GError **error)
{
  g_autofree VlxGl *self = g_new0(VlxGl, 1);

  if (device == NULL)
    device = g_getenv("VOLUMEX_GL_DEVICE");
  if (device != NULL && *device == '\0')
    device = NULL;
  self->device = vlx_gl_device_acquire(!chosen && device == NULL, device, error);
  if (self->device == NULL)
    return NULL;
  self->slots = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  choose_slot(self, 0, 1);
  return g_steal_pointer(&self);
}

static void
close_backend(gpointer state)
{
  VlxGl *self = state;

  vlx_gl_device_enter(self->device, NULL);
  g_ptr_array_unref(self->slots);
  vlx_gl_tables_clear(&self->tables);
  vlx_gl_spans_clear(&self->spans);
  vlx_gl_trace_tables_clear(&self->trace_tables);
  vlx_gl_canvas_clear(&self->canvas);
  vlx_gl_film_clear(&self->film);
  vlx_gl_reader_clear(&self->reader);
  vlx_gl_device_leave(self->device);
  vlx_gl_device_release(self->device);
  g_free(self);
}

static const char *
name_device(gpointer state)
{
  return ((VlxGl *)state)->device->context.name;
}

static gboolean
reads_by_rows(const VlxPreparedVolume *v)
{
  return v->settings->filter == VLX_FILTER_CUBIC || (v->direct && v->non_finite);
}

/* The texture reads that a sample plane takes at worst. */
static double
reads_for_a_plane(const VlxGlGroup *group)
{
  double reads = 0;

  for (guint i = 0; i < group->n_volumes; i++) {
    const VlxPreparedVolume *v = &group->frame->volumes[group->first + i];
    const VlxGlGrid *grids = vlx_gl_group_grids(group, i);
    guint taps = reads_by_rows(v) ? 64 : grids[VLX_GL_VOLUME].format.linear ? 1 : 9;

    reads += (taps + 1) * (v->pre_integrated ? 3 : 1) + (group->frame->ambient_occlusion != NULL);
    reads += group->frame->shadows != NULL ? 2 : 0;
    if (v->labels != NULL)
      reads += v->settings->smooth_labels ? 10 : 3;
    if (v->lit || grids[VLX_GL_GRADIENTS].used)
      reads += reads_by_rows(v) || !v->scalars ? 64 : 2;
  }
  return reads;
}

/* In the worst case the rays of a group take their turns in the inner loops one after another. */
static double
planes_for_a_pass(const VlxGlGroup *group, const VlxGlSpans *spans)
{
  double turns = RAYS_IN_GROUP;

  for (guint i = 0; i < group->n_volumes; i++) {
    const VlxPreparedVolume *v = &group->frame->volumes[group->first + i];
    gboolean by_rows = reads_by_rows(v);
    guint reading = 1 + (by_rows ? 16 * (v->pre_integrated ? 3 : 1) : 0);
    guint lighting = 1 + (by_rows || !v->scalars ? 16 : 0);
    turns += RAYS_IN_GROUP * reading + lighting * (group->n_volumes > 1 ? RAYS_IN_GROUP : 1);
  }
  return MAX(floor((MAX_TURNS - 4.0 * spans->clip_sides) / turns) - 2.0 * spans->most_spans, 32);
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
count_passes(const VlxGlGroup *group, const VlxGlBrick *brick, double planes)
{
  double from, to;

  find_extent(group, brick, &from, &to);
  return CLAMP(ceil((to - from) / planes), 1, 4096);
}

static gboolean
draw_brick(VlxGl *self, const VlxGlGroup *group, const VlxGlBricks *bricks, GLuint program,
           double planes, gsize position, GError **error)
{
  VlxGlBrick *brick = vlx_gl_bricks_get(bricks, group, position);
  guint count = count_passes(group, brick, planes);
  gboolean drawn = vlx_gl_brick_bind(brick, group, error);
  double from, to;

  find_extent(group, brick, &from, &to);
  double reads = CLAMP(to - from, 0, planes) * reads_for_a_plane(group) +
                 3.0 * (self->spans.most_spans + self->spans.clip_sides);
  for (guint i = 0; i < count && drawn; i++) {
    VlxGlPass pass = {
        .brick = brick,
        .from = i == 0 ? -1e30 : from + i * planes,
        .to = i + 1 == count ? 1e30 : from + (i + 1) * planes,
        .first = position == 0 && i == 0,
        .last = position + 1 == bricks->count && i + 1 == count,
    };
    vlx_gl_set_pass_uniforms(program, group, &pass);
    drawn = vlx_gl_canvas_draw(&self->canvas, self->device, program, reads,
                               group->frame->cancellable, error);
  }
  vlx_gl_brick_release(brick);
  return drawn;
}

static gboolean
draw_group(VlxGl *self, const VlxFrame *frame, guint index, const VlxGlArea *area,
           VlxGlFeatures features, GError **error)
{
  const VlxGlContext *context = &self->device->context;
  guint n_groups = self->bricks->len;
  VlxGlBricks *bricks = &g_array_index(self->bricks, VlxGlBricks, index);
  g_auto(VlxGlGroup) group = {0};

  if (!vlx_gl_group_init(&group, self->device, frame, index, frame->n_volumes / n_groups, error) ||
      !vlx_gl_bricks_plan(bricks, context, context->memory / n_groups, &group, error))
    return FALSE;

  double planes = planes_for_a_pass(&group, &self->spans);
  features.adds = n_groups > 1;
  features.carry =
      features.adds || bricks->count > 1 || count_passes(&group, bricks->bricks, planes) > 1;
  features.pixels = features.pixels && !features.carry;

  GLuint program = vlx_gl_use_ray_caster(self->device, &group, &features, error);
  if (program == 0 || !vlx_gl_canvas_prepare(&self->canvas, self->device, area, &features, error))
    return FALSE;
  if (index > 0)
    vlx_gl_canvas_keep(&self->canvas);
  vlx_gl_set_group_uniforms(program, &group, &self->tables, &self->spans, area);
  for (gsize i = 0; i < bricks->count; i++)
    if (!draw_brick(self, &group, bricks, program, planes, i, error))
      return FALSE;
  return TRUE;
}

/* Leaves the rays of @area in the canvas. @wanted says which outputs are of use. */
static gboolean
cast_rays(VlxGl *self, const VlxFrame *frame, const VlxGlArea *area, VlxGlFeatures wanted,
          GError **error)
{
  const VlxGlContext *context = &self->device->context;
  gboolean apart = vlx_blend_reduces_values(frame->scene->settings.blend_mode);

  if (!vlx_gl_tables_set_palettes(&self->tables, context, frame, error) ||
      !vlx_gl_spans_set(&self->spans, context, frame, area, error))
    return FALSE;
  wanted.spans = &self->spans;
  choose_slot(self, frame->slot, MAX(frame->n_slots, 1));
  g_array_set_size(self->bricks, apart ? MAX(frame->n_volumes, 1) : 1);
  for (guint i = 0; i < self->bricks->len; i++)
    if (!draw_group(self, frame, i, area, wanted, error))
      return FALSE;
  return TRUE;
}

/* Where the rows of an area go. */
typedef struct {
  const VlxTarget *target;
  gsize corner, stride; /* in pixels */
  const VlxFrame *frame;
} Destination;

static void
store_pixels(gsize row, gconstpointer texels, gsize count, gpointer data)
{
  const Destination *to = data;
  guint8(*pixels)[4] = to->target->pixels + to->corner + row * to->stride;

  if (to->target->for_cairo)
    vlx_pixels_to_cairo(texels, pixels, count);
  else
    memcpy(pixels, texels, count * sizeof *pixels);
}

static void
store_colors(gsize row, gconstpointer texels, gsize count, gpointer data)
{
  const Destination *to = data;

  memcpy(to->target->colors + to->corner + row * to->stride, texels, count * sizeof(float[4]));
}

/* The shader has no use for infinities and NaNs, and marks those cases by their sign. */
static void
store_depths(gsize row, gconstpointer texels, gsize count, gpointer data)
{
  const Destination *to = data;
  const float(*rest)[4] = texels;
  gsize first = to->corner + row * to->stride;

  for (gsize x = 0; x < count; x++) {
    float place = rest[x][to->target->keys != NULL ? 2 : 0];
    to->target->depths[first + x] = place > 1e29F    ? INFINITY
                                    : place < -1e29F ? NAN
                                                     : vlx_gl_depth(to->frame, place);
    if (to->target->keys != NULL)
      to->target->keys[first + x] = rest[x][1];
  }
}

static gboolean
read_back(VlxGl *self, const VlxGlImage *image, VlxGlRowFunc store, Destination *to, GError **error)
{
  gboolean done = vlx_gl_image_read(image, self->device, &self->reader, store, to,
                                    to->frame->cancellable, error);

  vlx_gl_canvas_end(&self->canvas, done);
  return done;
}

static gboolean
draw_area(VlxGl *self, const VlxFrame *frame, const VlxGlArea *area, const VlxTarget *target,
          GError **error)
{
  Destination to = {target, (gsize)area->y * frame->rays.width + area->x, frame->rays.width, frame};
  VlxGlFeatures wanted = {.pixels = target->pixels != NULL, .depths = target->depths != NULL};
  VlxGlResult *rays = &self->canvas.latest;

  if (!cast_rays(self, frame, area, wanted, error))
    return FALSE;
  if (target->pixels == NULL)
    return read_back(self, &rays->total, store_colors, &to, error) &&
           (target->depths == NULL || read_back(self, &rays->rest, store_depths, &to, error));
  if (rays->total.bytes)
    return read_back(self, &rays->total, store_pixels, &to, error);

  /* Rays that took several passes have left floats. */
  VlxDevelopment alone = {VLX_STEREO_NONE, 1, frame->scene->settings.background_color};
  return vlx_gl_film_develop(&self->film, self->device, &rays->total, &alone, error) &&
         read_back(self, &self->film.pixels, store_pixels, &to, error);
}

/* A failure that follows a reset of the GPU is told as that. */
static gboolean
end_turn(VlxGl *self, gboolean entered, gboolean succeeded, GError **error)
{
  GError *loss = NULL;

  if (entered && !succeeded) {
    vlx_gl_canvas_end(&self->canvas, FALSE);
    if (!vlx_gl_device_survives(self->device, &loss)) {
      g_clear_error(error);
      g_propagate_error(error, loss);
    }
  }
  vlx_gl_device_leave(self->device);
  return succeeded;
}

static gboolean
is_one_area(gpointer state, guint width, guint height)
{
  const VlxGl *self = state;

  return MAX(width, height) <= MIN(LARGEST_SIDE, self->device->context.max_2d) &&
         (gsize)width * height <= MOST_PIXELS;
}

static gboolean
draw(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxGl *self = state;
  guint width = frame->rays.width, height = frame->rays.height;
  guint side = is_one_area(self, width, height) ? LARGEST_SIDE : AREA_SIDE;

  for (guint y = 0; y < height; y += side)
    for (guint x = 0; x < width; x += side) {
      VlxGlArea area = {x, y, MIN(width - x, side), MIN(height - y, side)};
      gboolean entered = vlx_gl_device_enter(self->device, error);
      if (!end_turn(self, entered, entered && draw_area(self, frame, &area, target, error), error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
expose(gpointer state, const VlxFrame *frame, const VlxExposure *exposure, GError **error)
{
  VlxGl *self = state;
  VlxGlArea area = {0, 0, frame->rays.width, frame->rays.height};
  gboolean entered = vlx_gl_device_enter(self->device, error);
  gboolean exposed =
      entered &&
      cast_rays(self, frame, &area, (VlxGlFeatures){.depths = exposure->outlines}, error) &&
      vlx_gl_film_expose(&self->film, self->device, frame, &self->canvas.latest, exposure, error);

  return end_turn(self, entered, exposed, error);
}

static gboolean
develop(gpointer state, const VlxFrame *frame, const VlxDevelopment *development,
        const VlxTarget *target, GError **error)
{
  VlxGl *self = state;
  gboolean entered = vlx_gl_device_enter(self->device, error);
  gboolean developed =
      entered &&
      vlx_gl_film_develop(&self->film, self->device, self->film.sums, development, error) &&
      read_back(self, &self->film.pixels, store_pixels,
                &(Destination){target, 0, self->film.pixels.width, frame}, error);

  return end_turn(self, entered, developed, error);
}

static gboolean
trace(gpointer state, const VlxTracePass *pass, GError **error)
{
  VlxGl *self = state;
  guint width = pass->view.width, height = pass->view.height;

  for (guint y = 0; y < height; y += AREA_SIDE)
    for (guint x = 0; x < width; x += AREA_SIDE) {
      VlxGlArea area = {x, y, MIN(width - x, AREA_SIDE), MIN(height - y, AREA_SIDE)};
      gboolean entered = vlx_gl_device_enter(self->device, error);
      if (entered) {
        choose_slot(self, 0, 1);
        g_array_set_size(self->bricks, 1);
      }

      VlxGlTracer tracer = {self->device,        &self->tables,
                            &self->trace_tables, (VlxGlBricks *)self->bricks->data,
                            &self->canvas,       &self->reader};
      if (!end_turn(self, entered, entered && vlx_gl_trace(&tracer, pass, &area, error), error))
        return FALSE;
    }
  return TRUE;
}

const VlxBackendFuncs vlx_gl_backend = {
    .id = VLX_BACKEND_GL,
    .open = open_backend,
    .close = close_backend,
    .draw = draw,
    .trace = trace,
    .name_device = name_device,
    .draws_for_cairo = TRUE,
    .has_film = is_one_area,
    .expose = expose,
    .develop = develop,
};
