/* The frame in the shader's terms. What needs double precision is folded together here. */
#include "render/gl/vlx-gl-program-private.h"

#include "classify/vlx-gradients-private.h"

#define AT(name) glGetUniformLocation(program, name)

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

static void
set_rays(GLuint program, const VlxFrame *frame, const VlxGlArea *area)
{
  VlxAffine to_voxel = frame->n_volumes > 0 ? frame->volumes->to_voxel : VLX_AFFINE_IDENTITY;
  VlxRays rays = frame->rays;
  VlxVec3 origin[3], direction[3], world[3];

  vlx_rays_shift(&rays, area->x, area->y);
  VlxAffine start = vlx_affine_multiply(&to_voxel, &rays.origin);
  for (int i = 0; i < 3; i++) {
    world[i] = vlx_affine_column(&rays.direction, i < 2 ? i : 3);
    VlxVec3 per_mm = vlx_affine_direction(&to_voxel, world[i]);
    origin[i] =
        vlx_vec3_along(vlx_affine_column(&start, i < 2 ? i : 3), per_mm, vlx_gl_depth(frame, 0));
    direction[i] = vlx_vec3_scale(per_mm, vlx_gl_step(frame));
  }
  set_columns(AT("ray_origin"), origin[0], origin[1], origin[2]);
  set_columns(AT("ray_direction"), direction[0], direction[1], direction[2]);
  set_columns(AT("world_direction"), world[0], world[1], world[2]);
  glUniform2f(AT("near_far"), vlx_gl_steps(frame, rays.near), vlx_gl_steps(frame, rays.far));
  glUniform2f(AT("to_depth"), vlx_gl_step(frame), vlx_gl_depth(frame, 0));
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
  glUniform3fv(AT("fog_color"), 1, light->fog_color);
  glUniform3f(AT("fog_terms"), light->fog_front, light->fog_end, light->fog_rate);
  glUniform1f(AT("depth_shading"), frame->scene->settings.depth_shading);
  glUniform1f(AT("skin_steps"), vlx_frame_skin(frame, frame->volumes) / frame->step);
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
set_grids(GLuint program, const VlxGlGrid *grids)
{
  const VlxFrame *frame = grids->frame;
  const VlxGlGrid *volume = &grids[VLX_GL_VOLUME], *labels = &grids[VLX_GL_LABELS];
  const gsize *size = frame->volumes->voxels->size;
  double grain = volume->format.bytes == 1 ? 0x1p-12 : 0x1p-5;
  VlxVec3 rows[3];
  float weights[3];

  glUniform3f(AT("volume_size"), size[0], size[1], size[2]);
  glUniform4f(AT("given_to_stored"), volume->scale, volume->offset, volume->scale / grain, grain);
  set_affine(AT("to_label"), &labels->from_voxel);
  glUniform3f(AT("label_size"), labels->size[0], labels->size[1], labels->size[2]);
  glUniform1ui(AT("outside_slot"), labels->used ? frame->volumes->labels->outside : 0);
  set_affine(AT("to_openness"), &grids[VLX_GL_OPENNESS].from_voxel);

  for (int i = 0; i < 3; i++) {
    const double *row = frame->volumes->to_voxel.m[i];
    rows[i] = vlx_vec3_scale(vlx_vec3(row[0], row[1], row[2]), grids[VLX_GL_GRADIENTS].scale);
  }
  set_columns(AT("gradient_to_world"), rows[0], rows[1], rows[2]);
  vlx_gradient_weights(frame->scene->settings.gradient_method, weights);
  glUniform3fv(AT("gradient_weights"), 1, weights);
}

void
vlx_gl_set_frame_uniforms(GLuint program, const VlxGlGrid grids[VLX_GL_N_GRIDS],
                          const VlxTarget *target, const VlxGlArea *area)
{
  const VlxFrame *frame = grids->frame;
  VlxColor back = frame->scene->settings.background_color;

  set_rays(program, frame, area);
  glUniform4f(AT("background"), back.red * back.alpha, back.green * back.alpha,
              back.blue * back.alpha, back.alpha);
  glUniform1f(AT("depth_opacity"), target->depth_opacity);
  if (frame->n_volumes == 0)
    return;

  set_grids(program, grids);
  set_light(program, frame);
  set_alpha_test(program, &frame->scene->settings);
  glUniform1f(AT("given_winning_sign"), vlx_gl_winning_sign(frame));
  glUniform1f(AT("direct_per_unit"), frame->volumes->direct_per_unit);
  if (frame->volumes->palette != NULL)
    glUniformMatrix3x4fv(
        AT("given_default_row"), 1, GL_FALSE,
        (const float *)&frame->volumes->palette->slots[frame->volumes->palette->n_slots - 1]);
}

static void
set_part(GLuint program, const char *name, const VlxRegion *r)
{
  char member[64];

  if (r->size_x == 0)
    return;
  g_snprintf(member, sizeof member, "%s_part.first", name);
  glUniform3f(AT(member), r->x, r->y, r->z);
  g_snprintf(member, sizeof member, "%s_part.last", name);
  glUniform3f(AT(member), r->size_x - 1, r->size_y - 1, r->size_z - 1);
  g_snprintf(member, sizeof member, "%s_part.texel", name);
  glUniform3f(AT(member), 1.0 / r->size_x, 1.0 / r->size_y, 1.0 / r->size_z);
}

void
vlx_gl_set_pass_uniforms(GLuint program, const VlxFrame *frame, const VlxGlPass *pass)
{
  const VlxGlBrick *brick = pass->brick;
  VlxVec3 low = vlx_vec3(-1e15, -1e15, -1e15), high = vlx_vec3(1e15, 1e15, 1e15);

  set_part(program, "given_volume", &brick->regions[VLX_GL_VOLUME]);
  set_part(program, "gradients", &brick->regions[VLX_GL_GRADIENTS]);
  set_part(program, "labels", &brick->regions[VLX_GL_LABELS]);
  set_part(program, "given_blocks", &brick->regions[VLX_GL_BLOCKS]);
  set_part(program, "openness", &brick->regions[VLX_GL_OPENNESS]);

  if (brick->empty) {
    low = high = vlx_vec3(1e15, -1e15, 1e15);
  } else if (frame->n_volumes > 0 && frame->volumes->occupancy != NULL) {
    /* Blocks are found by clamped coordinates, so those at the rim reach half a voxel farther. */
    low = vlx_vec3_sub(frame->volumes->occupancy->low, vlx_vec3(0.6, 0.6, 0.6));
    high = vlx_vec3_add(frame->volumes->occupancy->high, vlx_vec3(0.6, 0.6, 0.6));
  }
  set_vector(AT("occupied[0]"), low);
  set_vector(AT("occupied[1]"), high);
  set_vector(AT("owned_box[0]"), brick->low);
  set_vector(AT("owned_box[1]"), brick->high);
  glUniform2f(AT("owned_stretch"), pass->from, pass->to);
  glUniform1i(AT("first_pass"), pass->first);
  glUniform1i(AT("last_pass"), pass->last);
}
