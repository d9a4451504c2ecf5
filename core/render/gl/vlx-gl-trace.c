#include "render/gl/vlx-gl-trace-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>

#define AT(name) glGetUniformLocation(program, name)
#define OF_VOLUME(name) vlx_gl_volume_uniform(program, index, name)

/* A generous bound on a path's mean reads of textures in any band, for each volume or mesh. */
#define READS_FOR_A_PATH 4096.0

/* The results of one draw. */
typedef struct {
  const VlxTracePass *pass;
  const VlxGlArea *area;
  double front, back; /* the depths of the scene */
  guint32 (*texels)[4];
} Results;

static const char *const files[] = {
    "output.glsl",       "common.glsl",        "fog.glsl",        "light.glsl",
    "$sample.glsl",      "$classify.glsl",     "trace-rays.glsl", "$trace-volume.glsl",
    "trace-shapes.glsl", "trace-scatter.glsl", "trace-main.glsl", NULL,
};

#define WHOLE(name)   \
  {                   \
#name, VLX_##name \
  }
static const struct {
  const char *name;
  int value;
} whole_numbers[] = {
    WHOLE(MOST_BOUNCES),
    WHOLE(STRATIFIED_BOUNCES),
    WHOLE(FIRST_MAJORANT),
    WHOLE(MAJORANT_SHIFT),
    WHOLE(MAJORANT_BIAS),
    WHOLE(ENVIRONMENT_SIDE),
    WHOLE(N_DRAWS),
    WHOLE(DRAW_DISTANCE),
    WHOLE(DRAW_SHADOW_DISTANCE),
    WHOLE(DRAW_SURFACE),
    WHOLE(DRAW_LIGHT),
    WHOLE(DRAW_LIGHT_U),
    WHOLE(DRAW_LIGHT_V),
    WHOLE(DRAW_LOBE),
    WHOLE(DRAW_U),
    WHOLE(DRAW_V),
    WHOLE(DRAW_ROULETTE),
    WHOLE(DRAW_LENS_U),
    WHOLE(DRAW_LENS_V),
    {"TABLE_SHIFT", VLX_GL_TABLE_SHIFT},
    {"TABLE_WIDTH", 1 << VLX_GL_TABLE_SHIFT},
    {"LINEAR", VLX_FILTER_LINEAR},
    {"NEAREST", VLX_FILTER_NEAREST},
    {"CUBIC", VLX_FILTER_CUBIC},
    {"TICKETS", VLX_ENVIRONMENT_TICKETS},
    {"SHAPE_TEXELS", VLX_GL_SHAPE_TEXELS},
    {"FACE_TEXELS", VLX_GL_FACE_TEXELS},
    {"MESH_ALIGNMENT", VLX_GL_MESH_ALIGNMENT},
};

#define REAL(name) "#define " #name " " G_STRINGIFY(VLX_##name) "\n"
static const char real_numbers[] = REAL(FAINTEST_EDGE) REAL(THINNEST_SOLID) REAL(SURFACE_LIFT)
    REAL(FACE_LIFT) REAL(GLOSS_FACING) REAL(GLOSS_GRAZING) REAL(FIRST_SURVIVAL);

static guint
count_mesh_clips(const VlxTraceScene *scene)
{
  guint count = 0;

  for (guint i = 0; i < scene->n_clips; i++)
    count += scene->clips[i].mesh != NULL;
  return count;
}

static GLuint
use_program(VlxGlDevice *device, const VlxGlGroup *group, GError **error)
{
  const VlxTraceScene *scene = group->frame->traced;
  g_autoptr(GString) text = g_string_new(real_numbers);

  for (gsize i = 0; i < G_N_ELEMENTS(whole_numbers); i++)
    g_string_append_printf(text, "#define %s %d\n", whole_numbers[i].name, whole_numbers[i].value);
  g_string_append_printf(text, "#define CLIPPED %d\n#define MESH_CLIPS %d\n#define SURFACES %d\n",
                         scene->n_clips > 0, count_mesh_clips(scene) > 0, scene->n_surfaces > 0);
  return vlx_gl_use_volume_shader(device, "paths", group, files, text->str, error);
}

static void
set_map(GLint location, const VlxTraceMap *map)
{
  float columns[12];

  for (int i = 0; i < 12; i++)
    columns[i] = map->m[i % 3][i / 3];
  glUniformMatrix4x3fv(location, 1, GL_FALSE, columns);
}

static void
set_volume(GLuint program, guint index, const VlxFrame *frame)
{
  const VlxTraceVolume *volume = &frame->traced->volumes[index];
  float sides[9];

  for (int i = 0; i < 9; i++)
    sides[i] = frame->volumes[index].voxels->matrix.m[i / 3][i % 3];
  set_map(OF_VOLUME("to_voxel"), &volume->to_voxel);
  glUniformMatrix3fv(OF_VOLUME("voxel_sides"), 1, GL_FALSE, sides);
  glUniform1f(OF_VOLUME("voxel_side"), volume->voxel);
  glUniform1f(OF_VOLUME("densest"), volume->densest);
  glUniform1f(OF_VOLUME("edge_scale"), volume->edge_scale);
  glUniform1f(OF_VOLUME("skin"), frame->volumes[index].skin);
}

static void
set_scene(GLuint program, const VlxTraceScene *scene, const VlxGlTraceTables *tables)
{
  glUniform1uiv(AT("strides"), G_N_ELEMENTS(vlx_trace_strides), vlx_trace_strides);
  glUniform1i(AT("environment"), VLX_GL_ENVIRONMENT);
  glUniform1i(AT("meshes"), VLX_GL_MESHES);
  glUniform1i(AT("n_clips"), scene->n_clips);
  glUniform1i(AT("n_surfaces"), scene->n_surfaces);
  glUniform1i(AT("first_surface"), tables->first_surface);
  glUniform1f(AT("mesh_lift"), scene->mesh_lift);
  glUniform3fv(AT("mean_environment"), 1, scene->environment->mean);
  glUniform3fv(AT("key_irradiance"), 1, scene->key_irradiance);
  glUniform1f(AT("key_spread"), scene->key_spread);
  glUniform1f(AT("key_chance"), scene->key_chance);
  glUniform1f(AT("gloss"), scene->gloss);
  glUniform3fv(AT("gloss_color"), 1, scene->gloss_color);
  glUniform1f(AT("gloss_focus"), scene->gloss_focus);
}

static void
set_view(GLuint program, const VlxTraceView *view, const Results *results)
{
  set_map(AT("eye_origin"), &view->origin);
  set_map(AT("eye_direction"), &view->direction);
  glUniform2f(AT("eye_depths"), view->near, view->far);
  glUniform3fv(AT("eye_back"), 1, view->back);
  glUniform3fv(AT("lens_right"), 1, view->lens[0]);
  glUniform3fv(AT("lens_up"), 1, view->lens[1]);
  glUniform2f(AT("lens_focus"), view->focus, view->to_lens);
  glUniformMatrix3fv(AT("light_axes"), 1, GL_FALSE, (const float *)view->light_axes);
  glUniform2i(AT("area_corner"), results->area->x, results->area->y);
  glUniform2f(AT("scene_depths"), results->front, 1 / fmax(results->back - results->front, 1e-20));
}

/* The first three words are the light, with the albedo's square root in place of their low bytes.
 * The last is 0 if the path has met nothing, or else 16 bits of depth and the normal's place in the
 * octahedral map. */
static VlxPath
unpack_path(const Results *self, const guint32 words[4])
{
  VlxPath path = {.depth = INFINITY};

  if (words[3] == 0)
    return path;

  VlxVec3 normal = vlx_vec3_unit(
      vlx_octahedron_point((words[3] & 0xFF) / 127.0 - 1, (words[3] >> 8 & 0xFF) / 127.0 - 1));
  for (int c = 0; c < 3; c++) {
    guint32 bits = words[c] & ~0xFFU;
    float root = (words[c] & 0xFF) / 255.0F;
    memcpy(&path.light[c], &bits, sizeof bits);
    path.albedo[c] = root * root;
    path.normal[c] = normal.v[c];
  }
  path.depth = self->front + (self->back - self->front) * ((words[3] >> 16) - 1) / 65534;
  return path;
}

static void
store_row(gsize row, gconstpointer texels, gsize count, gpointer data)
{
  const Results *self = data;

  memcpy(self->texels + row * count, texels, count * sizeof *self->texels);
}

static void
add_tile(gsize index, guint worker, gpointer data)
{
  const Results *self = data;
  const VlxGlArea *area = self->area;
  guint across = (area->width + VLX_TILE - 1) / VLX_TILE;
  guint left = index % across * VLX_TILE, top = index / across * VLX_TILE;
  VlxPath paths[VLX_TILE][VLX_TILE];

  for (gsize y = top; y < MIN(top + VLX_TILE, area->height); y++)
    for (gsize x = left; x < MIN(left + VLX_TILE, area->width); x++)
      paths[y - top][x - left] = unpack_path(self, self->texels[y * area->width + x]);
  vlx_trace_pass_add(self->pass, (area->x + left) / VLX_TILE, (area->y + top) / VLX_TILE,
                     (const VlxPath *)paths, 1, worker);
}

static gboolean
draw_samples(const VlxGlTracer *self, GLuint program, Results *results, GError **error)
{
  const VlxTracePass *pass = results->pass;
  const VlxFrame *frame = pass->frame;
  const VlxGlArea *area = results->area;
  gsize across = (area->width + VLX_TILE - 1) / VLX_TILE;
  double reads =
      READS_FOR_A_PATH *
      MAX(frame->n_volumes + frame->traced->n_surfaces + count_mesh_clips(frame->traced), 1);

  for (guint i = 0; i < pass->n_samples; i++) {
    glUniform1ui(AT("sample_number"), pass->first_sample + i);
    glUniform2fv(AT("sample_offset"), 1, pass->offsets[i]);
    if (!vlx_gl_canvas_draw(self->canvas, self->device, program, reads, frame->cancellable,
                            error) ||
        !vlx_gl_image_read(&self->canvas->latest.total, self->device, self->reader, store_row,
                           results, frame->cancellable, error))
      return FALSE;
    vlx_gl_canvas_end(self->canvas, TRUE);
    vlx_parallel_for(across * ((area->height + VLX_TILE - 1) / VLX_TILE), add_tile, results);
  }
  return TRUE;
}

/* Paths go everywhere, so all the volumes must be in textures at once. */
static gboolean
bind_volumes(const VlxGlTracer *self, const VlxGlGroup *group, GError **error)
{
  const VlxGlContext *context = &self->device->context;

  for (guint i = 0; i < group->n_volumes; i++)
    if (!group->frame->volumes[i].tints && !vlx_gl_group_grids(group, i)[VLX_GL_BLOCKS].used)
      return vlx_fail(error, UNSUPPORTED,
                      _("The OpenGL driver has too few texture units to mix these %u volumes"),
                      group->n_volumes);
  if (!vlx_gl_bricks_plan(self->bricks, context, context->memory, group, error))
    return FALSE;
  if (self->bricks->count > 1)
    return vlx_fail(error, UNSUPPORTED,
                    _("To trace paths with OpenGL, the volumes must fit in video memory whole"));
  self->bricks->bricks->empty = FALSE;
  return vlx_gl_tables_set_palettes(self->palettes, context, group->frame, error) &&
         vlx_gl_brick_bind(self->bricks->bricks, group, error);
}

gboolean
vlx_gl_trace(const VlxGlTracer *self, const VlxTracePass *pass, const VlxGlArea *area,
             GError **error)
{
  /* In this copy of the frame, the majorants are uploaded as the blocks' distances would be. */
  VlxFrame frame = *pass->frame;
  g_autofree VlxPreparedVolume *volumes =
      g_memdup2(frame.volumes, frame.n_volumes * sizeof *volumes);
  g_auto(VlxGlGroup) group = {0};

  frame.volumes = volumes;
  for (guint i = 0; i < frame.n_volumes; i++)
    volumes[i].occupancy = volumes[i].tints ? NULL : &frame.traced->volumes[i].blocks;
  if (!vlx_gl_group_init(&group, self->device, &frame, 0, frame.n_volumes, error) ||
      !bind_volumes(self, &group, error) ||
      !vlx_gl_trace_tables_set(self->tables, &self->device->context, frame.traced, error) ||
      !vlx_gl_canvas_prepare(self->canvas, self->device, area, &(VlxGlFeatures){0}, error))
    return FALSE;

  GLuint program = use_program(self->device, &group, error);
  if (program == 0)
    return FALSE;

  g_autofree guint32(*texels)[4] =
      vlx_try_alloc((gsize)area->width * area->height, sizeof *texels, error);
  Results results = {pass, area, .texels = texels};
  vlx_rays_scene_depths(&frame.rays, frame.scene, &results.front, &results.back);
  vlx_gl_set_group_uniforms(program, &group, self->palettes, &(VlxGlSpans){0}, area);
  vlx_gl_set_pass_uniforms(program, &group, &(VlxGlPass){self->bricks->bricks});
  for (guint i = 0; i < frame.n_volumes; i++)
    set_volume(program, i, &frame);
  set_scene(program, frame.traced, self->tables);
  set_view(program, &pass->view, &results);
  return texels != NULL && draw_samples(self, program, &results, error);
}
