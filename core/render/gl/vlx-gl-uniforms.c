/* The frame in the shader's terms. What needs double precision is folded together here. */
#include "render/gl/vlx-gl-program-private.h"

#include "classify/vlx-gradients-private.h"
#include "render/vlx-film-private.h"

#define AT(name) glGetUniformLocation(program, name)
#define OF_VOLUME(name) vlx_gl_volume_uniform(program, index, name)

static void
set_vector(GLint location, VlxVec3 v)
{
  glUniform3f(location, v.x, v.y, v.z);
}

static void
set_columns(GLint location, VlxVec3 a, VlxVec3 b, VlxVec3 c)
{
  glUniformMatrix3fv(location, 1, GL_FALSE, (float[]){a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z});
}

static void
set_affine(GLint location, const VlxAffine *affine)
{
  float columns[12];

  for (int i = 0; i < 12; i++)
    columns[i] = affine->m[i % 3][i / 3];
  glUniformMatrix4x3fv(location, 1, GL_FALSE, columns);
}

/* The rays as the coordinates that @from_world gives, at step 0 and for each step. */
static void
set_track(GLint origin_at, GLint direction_at, const VlxFrame *frame, const VlxRays *rays,
          const VlxAffine *from_world)
{
  VlxAffine start = vlx_affine_multiply(from_world, &rays->origin);
  VlxVec3 origin[3], direction[3];

  for (int i = 0; i < 3; i++) {
    int column = i < 2 ? i : 3;
    VlxVec3 per_mm = vlx_affine_direction(from_world, vlx_affine_column(&rays->direction, column));
    origin[i] = vlx_vec3_along(vlx_affine_column(&start, column), per_mm, vlx_gl_depth(frame, 0));
    direction[i] = vlx_vec3_scale(per_mm, vlx_gl_step(frame));
  }
  set_columns(origin_at, origin[0], origin[1], origin[2]);
  set_columns(direction_at, direction[0], direction[1], direction[2]);
}

static void
set_rays(GLuint program, const VlxGlGroup *group, const VlxGlArea *area)
{
  const VlxFrame *frame = group->frame;
  VlxRays rays = frame->rays;

  vlx_rays_shift(&rays, area->x, area->y);
  set_track(AT("space_origin"), AT("space_direction"), frame, &rays, &group->to_space);
  for (guint index = 0; index < group->n_volumes; index++)
    set_track(OF_VOLUME("ray_origin"), OF_VOLUME("ray_direction"), frame, &rays,
              &frame->volumes[group->first + index].to_voxel);
  set_columns(AT("world_direction"), vlx_affine_column(&rays.direction, 0),
              vlx_affine_column(&rays.direction, 1), vlx_affine_column(&rays.direction, 3));
  glUniform2f(AT("near_far"), vlx_gl_steps(frame, rays.near), vlx_gl_steps(frame, rays.far));
}

void
vlx_gl_set_fog_uniforms(GLuint program, const VlxFrame *frame)
{
  const VlxLight *light = &frame->light;

  glUniform2f(AT("to_depth"), vlx_gl_step(frame), vlx_gl_depth(frame, 0));
  glUniform3fv(AT("fog_color"), 1, light->fog_color);
  glUniform3f(AT("fog_terms"), light->fog_front, light->fog_end, light->fog_rate);
}

static void
set_shapes(GLuint program, const VlxFrame *frame, const VlxGlSpans *spans)
{
  const VlxColor *color = &frame->scene->settings.boundary_box_color;
  double pixel = vlx_affine_spacing(&frame->rays.origin, 0), width = frame->pixel_scale;

  glUniform1i(AT("tiles_across"), spans->tiles_across);
  glUniform1i(AT("n_clips"), spans->n_clips);
  glUniform1i(AT("first_clip"), spans->first_clip);
  glUniform1f(AT("near_depth"), frame->rays.near);
  glUniform4f(AT("edge_color"), color->red, color->green, color->blue,
              color->alpha * fmin(width, 1));
  glUniform1f(AT("edge_reach"), vlx_line_reach(width));
  glUniform2f(AT("joint_depth"),
              VLX_JOINT_PIXELS * pixel * (frame->rays.perspective ? 1 / frame->rays.distance : 0),
              VLX_JOINT_PIXELS * pixel);
}

static void
set_light(GLuint program, const VlxFrame *frame)
{
  const VlxLight *light = &frame->light;

  set_vector(AT("light_direction"), light->direction);
  glUniform3fv(AT("ambient"), 1, light->ambient);
  glUniform3fv(AT("diffuse"), 1, light->diffuse);
  glUniform3fv(AT("highlight"), 1, light->highlight);
  glUniform1f(AT("shininess"), light->shininess);
  glUniform1f(AT("cel_levels"), light->cel_levels);
  glUniform1f(AT("depth_shading"), frame->scene->settings.depth_shading);
  if (frame->shadows != NULL) {
    const VlxAffine *lift = &frame->shadows->lift;
    set_columns(AT("shadow_lift"), vlx_affine_column(lift, 0), vlx_affine_column(lift, 1),
                vlx_affine_column(lift, 2));
    glUniform3fv(AT("shadow_color"), 1, light->shade);
  }
}

static void
set_alpha_test(GLuint program, const VlxSettings *settings)
{
  double threshold = settings->alpha_threshold, low = 0, high = 2;

  if (settings->alpha_test == VLX_ALPHA_TEST_GREATER) {
    low = threshold;
  } else if (settings->alpha_test == VLX_ALPHA_TEST_LESS) {
    high = threshold;
  } else if (settings->alpha_test == VLX_ALPHA_TEST_EQUAL) {
    low = threshold - 1.0 / 510;
    high = threshold + 1.0 / 510;
  }
  /* Anything less has leaked from a voxel whose weight is 0 but for rounding. */
  glUniform2f(AT("kept_opacities"), fmax(low, 1e-7), high);
}

static void
set_grids(GLuint program, guint index, const VlxGlGrid grids[VLX_GL_N_GRIDS])
{
  static const char *const samplers[] = {"volume", "gradients", "labels", "blocks"};
  const VlxPreparedVolume *volume = grids->volume;
  const VlxGlGrid *values = &grids[VLX_GL_VOLUME], *labels = &grids[VLX_GL_LABELS];
  const gsize *size = volume->voxels->size;
  double grain = values->format.bytes == 1 ? 0x1p-12 : 0x1p-5;
  VlxVec3 rows[3];

  for (gsize kind = 0; kind < G_N_ELEMENTS(samplers); kind++)
    if (grids[kind].used)
      glUniform1i(OF_VOLUME(samplers[kind]), grids[kind].unit);
  glUniform3f(OF_VOLUME("volume_size"), size[0], size[1], size[2]);
  glUniform4f(OF_VOLUME("given_to_stored"), values->scale, values->offset, values->scale / grain,
              grain);
  set_affine(OF_VOLUME("to_label"), &volume->to_label);
  glUniform3f(OF_VOLUME("label_size"), labels->size[0], labels->size[1], labels->size[2]);
  glUniform1ui(OF_VOLUME("outside_slot"), labels->used ? volume->labels->outside : 0);

  for (int i = 0; i < 3; i++) {
    const double *row = volume->to_voxel.m[i];
    rows[i] = vlx_vec3_scale(vlx_vec3(row[0], row[1], row[2]), grids[VLX_GL_GRADIENTS].scale);
  }
  set_columns(OF_VOLUME("gradient_to_world"), rows[0], rows[1], rows[2]);
}

static void
set_look(GLuint program, guint index, const VlxFrame *frame, const VlxPreparedVolume *volume,
         const VlxGlPalette *place)
{
  glUniform1f(OF_VOLUME("skin_steps"), vlx_frame_skin(frame, volume) / frame->step);
  glUniform1f(OF_VOLUME("opacity"), volume->source->settings.opacity);
  glUniform1f(OF_VOLUME("direct_per_unit"), volume->direct_per_unit);
  if (frame->ambient_occlusion != NULL) {
    VlxAffine to_cell =
        vlx_affine_multiply(&frame->ambient_occlusion->to_cell, &volume->voxels->matrix);
    set_affine(OF_VOLUME("to_ambient_occlusion"), &to_cell);
  }
  if (frame->shadows != NULL) {
    VlxAffine to_cell = vlx_affine_multiply(&frame->shadows->to_cell, &volume->voxels->matrix);
    set_affine(OF_VOLUME("to_shadows"), &to_cell);
  }
  if (volume->palette != NULL) {
    VlxSlot row = vlx_gl_palette_slot(place, &volume->palette->slots[volume->palette->n_slots - 1]);
    glUniformMatrix3x4fv(OF_VOLUME("given_default_row"), 1, GL_FALSE, (const float *)&row);
    glUniform1i(OF_VOLUME("given_first_slot"), place->first_slot);
  }
}

void
vlx_gl_set_group_uniforms(GLuint program, const VlxGlGroup *group, const VlxGlTables *tables,
                          const VlxGlSpans *spans, const VlxGlArea *area)
{
  const VlxFrame *frame = group->frame;
  VlxColor back = frame->scene->settings.background_color;
  float weights[3];

  set_rays(program, group, area);
  set_shapes(program, frame, spans);
  vlx_gl_set_fog_uniforms(program, frame);
  glUniform4f(AT("background"), back.red * back.alpha, back.green * back.alpha,
              back.blue * back.alpha, back.alpha);
  glUniform1f(AT("depth_opacity"), VLX_OUTLINE_OPACITY);
  glUniform1i(AT("sixteen"), 16);
  if (group->n_volumes == 0)
    return;

  set_light(program, frame);
  set_alpha_test(program, &frame->scene->settings);
  vlx_gradient_weights(frame->scene->settings.gradient_method, weights);
  glUniform3fv(AT("gradient_weights"), 1, weights);
  glUniform1i(AT("ambient_occlusion"), group->grids[VLX_GL_AMBIENT_OCCLUSION].unit);
  glUniform1i(AT("shadows"), group->grids[VLX_GL_SHADOWS].unit);
  glUniform1f(AT("given_winning_sign"), vlx_gl_winning_sign(group->grids->volume));
  glUniform1i(AT("first_volume"), group->first == 0);
  glUniform1i(AT("last_volume"), group->first + group->n_volumes == frame->n_volumes);
  for (guint i = 0; i < group->n_volumes; i++) {
    set_grids(program, i, vlx_gl_group_grids(group, i));
    set_look(program, i, frame, &frame->volumes[group->first + i],
             &tables->palettes[group->first + i]);
  }
}

static void
set_part(GLuint program, guint index, VlxGlGridKind kind, const VlxRegion *r)
{
  static const char *const names[VLX_GL_N_GRIDS] = {
      "given_volume", "gradients", "given_labels", "given_blocks", "ambient_occlusion", "shadows"};
  static const char *const members[] = {"first", "last", "texel"};

  if (r->size_x == 0)
    return;

  const VlxVec3 values[] = {vlx_vec3(r->x, r->y, r->z),
                            vlx_vec3(r->size_x - 1, r->size_y - 1, r->size_z - 1),
                            vlx_vec3(1.0 / r->size_x, 1.0 / r->size_y, 1.0 / r->size_z)};
  for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
    char name[48];
    g_snprintf(name, sizeof name, "%s_part.%s", names[kind], members[i]);
    set_vector(kind >= VLX_GL_AMBIENT_OCCLUSION ? AT(name) : OF_VOLUME(name), values[i]);
  }
}

static void
set_occupied(GLuint program, guint index, const VlxOccupancy *occupancy, gboolean empty)
{
  VlxVec3 low = vlx_vec3(-1e15, -1e15, -1e15), high = vlx_vec3(1e15, 1e15, 1e15);

  if (empty || (occupancy != NULL && occupancy->low.x > occupancy->high.x)) {
    low = high = vlx_vec3(1e15, -1e15, 1e15);
  } else if (occupancy != NULL) {
    /* Blocks are found by clamped coordinates, so those at the rim reach half a voxel farther. */
    low = vlx_vec3_sub(occupancy->low, vlx_vec3(0.6, 0.6, 0.6));
    high = vlx_vec3_add(occupancy->high, vlx_vec3(0.6, 0.6, 0.6));
  }
  set_vector(OF_VOLUME("occupied[0]"), low);
  set_vector(OF_VOLUME("occupied[1]"), high);
}

void
vlx_gl_set_pass_uniforms(GLuint program, const VlxGlGroup *group, const VlxGlPass *pass)
{
  const VlxGlBrick *brick = pass->brick;

  for (guint g = 0; g < group->n_grids; g++)
    set_part(program, g / VLX_GL_N_GRIDS, g % VLX_GL_N_GRIDS, &brick->parts[g].region);
  for (guint i = 0; i < group->n_volumes; i++)
    set_occupied(program, i, group->frame->volumes[group->first + i].occupancy, brick->empty);
  set_vector(AT("owned_box[0]"), brick->low);
  set_vector(AT("owned_box[1]"), brick->high);
  glUniform2f(AT("owned_stretch"), pass->from, pass->to);
  glUniform1i(AT("first_pass"), pass->first);
  glUniform1i(AT("last_pass"), pass->last);
}
