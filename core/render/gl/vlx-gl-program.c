/* The ray caster's shader: which features it needs, and its text for those. */
#include "render/gl/vlx-gl-program-private.h"

const VlxGlConstant vlx_gl_constants[] = {
    {"GROUP", VLX_GL_GROUP},
    {"TABLE_SHIFT", VLX_GL_TABLE_SHIFT},
    {"TABLE_WIDTH", 1 << VLX_GL_TABLE_SHIFT},
    {"TILE", VLX_TILE},
    {"SAME_SPANS", VLX_GL_SAME_SPANS},
    {"OWN_SPANS", VLX_GL_OWN_SPANS},
    {"LINEAR", VLX_FILTER_LINEAR},
    {"NEAREST", VLX_FILTER_NEAREST},
    {"CUBIC", VLX_FILTER_CUBIC},
    {"COMPOSITE", VLX_BLEND_MODE_COMPOSITE},
    {"MIN_OPACITY", VLX_BLEND_MODE_MIN_OPACITY},
    {"FIRST_HIT", VLX_BLEND_MODE_FIRST_HIT},
    {"MAXIMUM", VLX_BLEND_MODE_MAXIMUM},
    {"MINIMUM", VLX_BLEND_MODE_MINIMUM},
    {"AVERAGE", VLX_BLEND_MODE_AVERAGE},
    {"ADDITIVE", VLX_BLEND_MODE_ADDITIVE},
    {NULL},
};

const VlxGlFile vlx_gl_files[] = {
    {"output.glsl"},
    {"common.glsl"},
    {"fog.glsl"},
    {"light.glsl"},
    {"sample.glsl", .copied = TRUE},
    {"classify.glsl", .copied = TRUE},
    {"blend.glsl", .for_first = TRUE},
    {"skip.glsl", .copied = TRUE},
    {"march.glsl", .if_alone = TRUE},
    {"member.glsl", .copied = TRUE, .if_mixed = TRUE},
    {"mix.glsl", .if_mixed = TRUE},
    {"shapes.glsl"},
    {"spans.glsl"},
    {"main.glsl"},
    {NULL},
};

/* What "$" in the shader's files becomes. */
#define VOLUME_PREFIX "v%u_"

static void
define(GString *text, const char *name, int value)
{
  g_string_append_printf(text, "#define %s %d\n", name, value);
}

void
vlx_gl_define_fog(GString *text, VlxFog fog)
{
  define(text, "FOG", fog);
  define(text, "NO_FOG", VLX_FOG_NONE);
  define(text, "LINEAR_FOG", VLX_FOG_LINEAR);
  define(text, "EXP_FOG", VLX_FOG_EXP);
}

/* @grids have no volume in an empty frame. */
static void
define_volume_features(GString *text, guint index, const VlxGlGrid grids[VLX_GL_N_GRIDS])
{
  static const VlxPreparedVolume none;
  const VlxPreparedVolume *v = grids->volume != NULL ? grids->volume : &none;
  const VlxGlFormat *format = &grids[VLX_GL_VOLUME].format;
  gboolean integers = format->format == GL_RED_INTEGER, skips = grids[VLX_GL_BLOCKS].used;
  const struct {
    const char *name;
    int value;
  } features[] = {
      {"SCALARS", v->scalars},
      {"DIRECT", v->direct},
      {"LABELS", v->labels != NULL},
      {"SHARED_GRID", v->labels != NULL && vlx_labels_share_grid(v)},
      {"TINTS", v->tints},
      {"NON_FINITE", v->non_finite},
      {"INTEGER_TEXTURE", v->scalars && integers},
      {"NORMALIZED_TEXTURE", v->scalars && !integers && format->type != GL_FLOAT},
      {"BY_HAND", v->scalars && !format->linear},
      {"OPTICAL", v->palette != NULL && v->palette->optical},
      {"OVERLAPS", v->labels != NULL && v->source->labels.notes.overlaps != NULL},
      {"PRE_INTEGRATED", v->pre_integrated},
      {"GRADIENT_OPACITY", v->scalars && v->palette != NULL && v->palette->gradient_opacity &&
                               grids[VLX_GL_GRADIENTS].used},
      {"LIT", v->lit},
      {"RIM_CUTS", v->rim_cuts},
      {"INDEX", index},
      {"BIT", 1 << index % 24},
      {"BLOCK", skips ? v->occupancy->side : 1},
      {"SKIPS_EMPTY_SPACE", skips},
      {"BOUNDS", skips && v->occupancy->bound != NULL},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(features); i++)
    g_string_append_printf(text, "#define " VOLUME_PREFIX "%s %d\n", index, features[i].name,
                           features[i].value);
}

/* Features that make no difference are left at 0, so that fewer programs are compiled. */
static GString *
define_features(const VlxGlGroup *group, const VlxGlFeatures *features)
{
  const VlxFrame *frame = group->frame;
  const VlxSettings *settings = &frame->scene->settings;
  const VlxGlSpans *spans = features->spans;
  GString *text = g_string_new(NULL);
  gboolean any = group->n_volumes > 0, lit = FALSE, labels = FALSE;

  for (guint i = 0; i < group->n_volumes; i++) {
    lit |= frame->volumes[group->first + i].lit;
    labels |= frame->volumes[group->first + i].labels != NULL;
  }
  define(text, "VOLUMES", MAX(group->n_volumes, 1));
  define(text, "BLEND", any ? settings->blend_mode : 0);
  define(text, "FILTER", any ? settings->filter : 0);
  vlx_gl_define_fog(text, any ? frame->light.fog : VLX_FOG_NONE);
  define(text, "SMOOTH_LABELS", labels && settings->smooth_labels);
  define(text, "SPECULAR", lit && frame->light.specular);
  define(text, "CEL", lit && frame->light.cel_levels > 0);
  define(text, "CUTS", lit && spans->cuts);
  define(text, "STAGED", spans->staged);
  define(text, "RASTERS", 0);
  define(text, "EDGES", spans->n_edges > 0);
  define(text, "CLIPS", spans->n_clips > 0);
  define(text, "HOLES", spans->n_holes);
  define(text, "AMBIENT_OCCLUSION", group->grids[VLX_GL_AMBIENT_OCCLUSION].used);
  define(text, "SHADOWS", group->grids[VLX_GL_SHADOWS].used);
  define(text, "CARRY", features->carry);
  define(text, "ADDS", features->adds);
  define(text, "PIXELS", features->pixels);
  define(text, "WITH_REST", features->carry || features->depths);
  define(text, "DEPTHS", features->depths);
  for (guint i = 0; i < MAX(group->n_volumes, 1); i++)
    define_volume_features(text, i, vlx_gl_group_grids(group, i));
  return text;
}

static void
append_for_volume(GString *source, const char *text, guint volume)
{
  for (; *text != '\0'; text++)
    if (*text == '$')
      g_string_append_printf(source, VOLUME_PREFIX, volume);
    else
      g_string_append_c(source, *text);
}

/* Repeats the whole file for each volume. */
static void
append_copies(GString *source, const char *name, guint n_volumes)
{
  g_autoptr(GString) text = g_string_new(NULL);

  vlx_gl_append_file(text, name);
  for (guint i = 0; i < n_volumes; i++)
    append_for_volume(source, text->str, i);
}

/* Repeats just the lines that name a volume. */
static void
append_unrolled(GString *source, const char *name, guint n_volumes)
{
  g_autoptr(GString) text = g_string_new(NULL);

  vlx_gl_append_file(text, name);
  g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
  for (char **line = lines; *line != NULL; line++)
    for (guint i = 0; i < (strchr(*line, '$') != NULL ? n_volumes : 1); i++) {
      append_for_volume(source, *line, i);
      g_string_append_c(source, '\n');
    }
}

static void
write_source(GString *source, gconstpointer data)
{
  const VlxGlGroup *group = data;
  guint n_volumes = MAX(group->n_volumes, 1);

  for (const VlxGlConstant *constant = vlx_gl_constants; constant->name != NULL; constant++)
    define(source, constant->name, constant->value);
  for (const VlxGlFile *part = vlx_gl_files; part->file != NULL; part++) {
    if (n_volumes > 1 ? part->if_alone : part->if_mixed)
      continue;
    if (part->copied)
      append_copies(source, part->file, n_volumes);
    else
      append_unrolled(source, part->file, part->for_first ? 1 : n_volumes);
  }
}

GLuint
vlx_gl_use_ray_caster(VlxGlDevice *device, const VlxGlGroup *group, const VlxGlFeatures *features,
                      GError **error)
{
  g_autoptr(GString) definitions = define_features(group, features);

  return vlx_gl_use_shader(
      device, &(VlxGlShader){"rays", device->form, definitions->str, write_source, group}, error);
}

typedef struct {
  const char *const *files;
  guint n_volumes;
} Recipe;

static void
write_recipe(GString *source, gconstpointer data)
{
  const Recipe *self = data;

  for (const char *const *file = self->files; *file != NULL; file++)
    if (**file == '$')
      append_copies(source, *file + 1, self->n_volumes);
    else
      append_unrolled(source, *file, self->n_volumes);
}

GLuint
vlx_gl_use_volume_shader(VlxGlDevice *device, const char *name, const VlxGlGroup *group,
                         const char *const *files, const char *definitions, GError **error)
{
  g_autoptr(GString) all = define_features(group, &(VlxGlFeatures){&(VlxGlSpans){0}});
  Recipe recipe = {files, MAX(group->n_volumes, 1)};

  g_string_append(all, definitions);
  return vlx_gl_use_shader(
      device, &(VlxGlShader){name, device->form, all->str, write_recipe, &recipe}, error);
}

GLint
vlx_gl_volume_uniform(GLuint program, guint volume, const char *name)
{
  char whole[64];

  g_snprintf(whole, sizeof whole, VOLUME_PREFIX "%s", volume, name);
  return glGetUniformLocation(program, whole);
}
