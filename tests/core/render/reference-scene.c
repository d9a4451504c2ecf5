/* The reference renderer: reading the volumes, the camera and the settings from a scene. */
#include "reference-parts.h"

static void
read_color(VlxScene *scene, const char *name, double out[4])
{
  g_autoptr(VlxColor) color = NULL;

  g_object_get(scene, name, &color, NULL);
  memcpy(out, (double[]){color->red, color->green, color->blue, color->alpha}, sizeof(double[4]));
}

static Vec
edge_of(const Grid *grid, int axis)
{
  return times(grid->axes[axis], grid->size[axis]);
}

static double
unit_in_mm(const Volume *self, double given)
{
  const Grid *v = self->grid;
  return given > 0
             ? given
             : fmax(norm(edge_of(v, 0)), fmax(norm(edge_of(v, 1)), norm(edge_of(v, 2)))) / 256;
}

static void
read_rows(Volume *self, VlxTransferFunction *function)
{
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(function, &self->n_rows);

  self->rows = g_new0(Row, self->n_rows);
  for (gsize i = 0; i < self->n_rows; i++) {
    Row *row = &self->rows[i];
    row->id = ids[i];
    row->visible = vlx_transfer_function_get_visible(function, ids[i]);
    row->relative = vlx_transfer_function_get_domain(function, ids[i]) == VLX_DOMAIN_RELATIVE;
    row->unit = unit_in_mm(self, vlx_transfer_function_get_opacity_unit(function, ids[i]));
    for (int c = 0; c < 5; c++)
      row->curves[c] = vlx_transfer_function_get_curve(function, ids[i], c, &row->numbers[c]);
  }
}

/* The scale stretches the world along the first volume's axes, about its first voxel. */
static void
apply_scale(Grid *grid, Grid volume, Vec scale)
{
  Vec moved[4] = {grid->axes[0], grid->axes[1], grid->axes[2],
                  plus(grid->origin, -1, volume.origin)};

  for (int i = 0; i < 4; i++)
    moved[i] = plus(plus(times(volume.axes[0], dot(moved[i], volume.duals[0]) * scale.x),
                         dot(moved[i], volume.duals[1]) * scale.y, volume.axes[1]),
                    dot(moved[i], volume.duals[2]) * scale.z, volume.axes[2]);
  grid_set_axes(grid, plus(volume.origin, 1, moved[3]), moved);
}

static void
apply_matrix(Grid *grid, const double m[16])
{
  Vec moved[4] = {grid->axes[0], grid->axes[1], grid->axes[2], grid->origin};

  for (int i = 0; i < 4; i++)
    moved[i] = (Vec){dot((Vec){m[0], m[1], m[2]}, moved[i]), dot((Vec){m[4], m[5], m[6]}, moved[i]),
                     dot((Vec){m[8], m[9], m[10]}, moved[i])};
  grid_set_axes(grid, plus(moved[3], 1, (Vec){m[3], m[7], m[11]}), moved);
}

static Vec
centre_of(const Grid *grid)
{
  Vec centre = grid->origin;

  for (int i = 0; i < 3; i++)
    centre = plus(centre, (grid->size[i] - 1) / 2.0, grid->axes[i]);
  return centre;
}

static double
longest_diagonal(const Vec edges[3])
{
  double longest = 0;

  for (int i = 0; i < 4; i++)
    longest = fmax(longest,
                   norm(plus(plus(edges[0], i & 1 ? 1 : -1, edges[1]), i & 2 ? 1 : -1, edges[2])));
  return longest;
}

/* The volumes' own box if they share a grid, or else the one along the world's axes. */
static void
find_box(Reference *self)
{
  static const Vec world[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const Grid *first = self->volumes->grid;
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  gboolean shared = TRUE;

  for (const Volume *v = self->volumes; v < self->volumes + self->n_volumes; v++)
    for (int a = 0; a < 3; a++) {
      double reach = 0, middle = dot(centre_of(v->grid), world[a]);
      for (int i = 0; i < 3; i++)
        reach += fabs(dot(edge_of(v->grid, i), world[a])) / 2;
      low[a] = fmin(low[a], middle - reach);
      high[a] = fmax(high[a], middle + reach);
      shared &= v->grid->size[a] == first->size[a] &&
                norm(plus(v->grid->axes[a], -1, first->axes[a])) == 0 &&
                norm(plus(v->grid->origin, -1, first->origin)) == 0;
    }
  self->centre =
      shared ? centre_of(first)
             : (Vec){(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2};
  for (int a = 0; a < 3; a++)
    self->edges[a] = shared ? edge_of(first, a) : times(world[a], high[a] - low[a]);
}

static void
read_camera(Reference *self, VlxCamera *camera)
{
  double a = radians(number_of(camera, "azimuth")), e = radians(number_of(camera, "elevation"));
  double roll = radians(number_of(camera, "roll")), height = number_of(camera, "view-height");
  double slope = tan(radians(number_of(camera, "field-of-view")) / 2);
  double near = number_of(camera, "near-plane"), far = number_of(camera, "far-plane");

  self->perspective = number_of(camera, "projection") == VLX_PROJECTION_PERSPECTIVE;
  self->back = (Vec){cos(e) * sin(a), cos(e) * cos(a), sin(e)};
  Vec up = {-sin(e) * sin(a), -sin(e) * cos(a), cos(e)}, right = cross(up, self->back);
  self->right = plus(times(right, cos(roll)), -sin(roll), up);
  self->up = plus(times(up, cos(roll)), sin(roll), right);

  self->target = self->centre;
  if (number_of(camera, "target-set"))
    self->target = (Vec){number_of(camera, "target-x"), number_of(camera, "target-y"),
                         number_of(camera, "target-z")};
  self->target = plus(plus(self->target, number_of(camera, "pan-x"), self->right),
                      number_of(camera, "pan-y"), self->up);

  if (height == 0) {
    double narrower = fmin((double)self->width / self->height, 1);
    height = longest_diagonal(self->edges) / narrower /
             (self->perspective ? cos(atan(slope * narrower)) : 1);
  }
  height /= number_of(camera, "zoom");
  self->pixel = height / self->height;
  self->distance = height / 2 / slope;
  self->near = near > 0 || self->perspective ? near - self->distance : -INFINITY;
  self->far = far > 0 ? far - self->distance : INFINITY;
}

static double
automatic_step(const Grid *grid)
{
  double least = fmin(norm(grid->axes[0]), fmin(norm(grid->axes[1]), norm(grid->axes[2])));
  double diagonal = longest_diagonal((Vec[]){edge_of(grid, 0), edge_of(grid, 1), edge_of(grid, 2)});

  return CLAMP(diagonal / 512, least / 2, least);
}

static void
read_depths(Reference *self, VlxScene *scene)
{
  double depth = 0, automatic = INFINITY;

  for (int i = 0; i < 3; i++)
    depth += fabs(dot(self->edges[i], self->back));
  for (const Volume *v = self->volumes; v < self->volumes + self->n_volumes; v++)
    if (v->shown && !v->tints)
      automatic = fmin(automatic, automatic_step(v->grid));
  self->step = number_of(scene, "step");
  if (self->step == 0)
    self->step = number_of(scene, "slices") > 0 ? depth / number_of(scene, "slices") : automatic;
  self->step = fmax(self->step, longest_diagonal(self->edges) / 32768);

  double middle = dot(plus(self->target, -1, self->centre), self->back);
  self->front = fmax(middle - depth / 2, self->near);
  depth = middle + depth / 2 - self->front;
  self->fog = number_of(scene, "fog");
  self->fog_start = number_of(scene, "fog-start");
  self->fog_end = number_of(scene, "fog-end") > 0 ? number_of(scene, "fog-end") : depth;
  self->fog_density =
      number_of(scene, "fog-density") > 0 ? number_of(scene, "fog-density") : 2 / depth;
}

static void
read_settings(Reference *self, VlxScene *scene)
{
  double a = radians(number_of(scene, "light-azimuth")),
         e = radians(number_of(scene, "light-elevation"));

  self->mode = number_of(scene, "mode");
  self->blend = number_of(scene, "blend-mode");
  self->alpha_test = number_of(scene, "alpha-test");
  self->threshold = number_of(scene, "alpha-threshold");
  self->filter = number_of(scene, "filter");
  self->method = number_of(scene, "gradient-method");
  self->smooth_labels = number_of(scene, "smooth-labels");
  self->pre_integration =
      number_of(scene, "pre-integration") &&
      (self->blend == VLX_BLEND_MODE_COMPOSITE || self->blend == VLX_BLEND_MODE_ADDITIVE);

  self->light = plus(plus(times(self->back, cos(e) * cos(a)), cos(e) * sin(a), self->right), sin(e),
                     self->up);
  self->shininess = number_of(scene, "shininess");
  if (number_of(scene, "render-style") == VLX_RENDER_STYLE_CEL)
    self->tones = number_of(scene, "cel-levels");
  read_color(scene, "ambient-color", self->ambient);
  read_color(scene, "diffuse-color", self->diffuse);
  read_color(scene, "specular-color", self->specular);
  read_color(scene, "background-color", self->background);
  read_color(scene, "fog-color", self->fog_color);
}

static void
read_volumes(Reference *self, VlxScene *scene)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  Vec scale = {number_of(scene, "scale-x"), number_of(scene, "scale-y"),
               number_of(scene, "scale-z")};
  Grid unscaled = {0};

  g_assert_nonnull(volumes);
  self->volumes = g_new0(Volume, g_list_length(volumes));
  for (GList *l = volumes; l != NULL; l = l->next) {
    Volume *v = &self->volumes[self->n_volumes++];
    grid_init(&v->values, vlx_volume_get_buffer(l->data));
    grid_init(&v->labels, vlx_volume_get_labels(l->data));
    v->grid = v->values.bytes != NULL ? &v->values : &v->labels;
    g_assert_nonnull(v->grid->bytes);
    apply_matrix(&v->values, vlx_volume_get_matrix(l->data));
    apply_matrix(&v->labels, vlx_volume_get_matrix(l->data));
    if (l == volumes)
      unscaled = *v->grid;
    apply_scale(&v->values, unscaled, scale);
    apply_scale(&v->labels, unscaled, scale);

    read_rows(v, vlx_volume_get_transfer_function(l->data));
    v->opacity = number_of(l->data, "opacity");
    v->shown = number_of(l->data, "visible") && v->opacity > 0;
    v->tints = number_of(l->data, "role") == VLX_VOLUME_ROLE_TINT &&
               !projects_alone(number_of(scene, "blend-mode"));
    v->direct = v->values.components >= 3;
    if (v->direct)
      v->direct_unit = unit_in_mm(v, number_of(vlx_volume_get_buffer(l->data), "opacity-unit"));
  }
}

Reference *
reference_new(VlxScene *scene, guint width, guint height)
{
  Reference *self = g_new0(Reference, 1);

  self->width = width;
  self->height = height;
  self->clips = clips_read(scene);
  read_volumes(self, scene);
  find_box(self);
  read_camera(self, vlx_scene_get_camera(scene));
  read_depths(self, scene);
  read_settings(self, scene);
  if (number_of(scene, "illumination") == VLX_ILLUMINATION_SHADOWS && !projects_alone(self->blend))
    shadows_init(&self->shadows, self, scene, longest_diagonal(self->edges));
  return self;
}

void
reference_free(Reference *self)
{
  for (Volume *v = self->volumes; v < self->volumes + self->n_volumes; v++) {
    for (gsize i = 0; i < 5 * v->n_rows; i++)
      g_free(v->rows[i / 5].curves[i % 5]);
    g_free(v->rows);
    g_clear_pointer(&v->values.bytes, g_bytes_unref);
    g_clear_pointer(&v->labels.bytes, g_bytes_unref);
  }
  g_free(self->volumes);
  g_free(self->shadows.cells);
  g_array_unref(self->clips);
  g_free(self);
}
