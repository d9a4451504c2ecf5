/* The reference renderer: values, labels and gradients between voxels. */
#include "reference-parts.h"

double
number_of(gpointer object, const char *property)
{
  g_auto(GValue) value = G_VALUE_INIT;
  g_auto(GValue) number = G_VALUE_INIT;

  g_object_get_property(object, property, &value);
  if (G_VALUE_HOLDS_ENUM(&value))
    return g_value_get_enum(&value);
  if (G_VALUE_HOLDS_BOOLEAN(&value))
    return g_value_get_boolean(&value);
  g_assert_true(g_value_transform(&value, g_value_init(&number, G_TYPE_DOUBLE)));
  return g_value_get_double(&number);
}

void
grid_set_axes(Grid *self, Vec origin, const Vec axes[3])
{
  self->origin = origin;
  for (int i = 0; i < 3; i++) {
    Vec normal = cross(axes[(i + 1) % 3], axes[(i + 2) % 3]);
    self->axes[i] = axes[i];
    self->duals[i] = times(normal, 1 / dot(normal, axes[i]));
  }
}

void
grid_init(Grid *self, VlxBuffer *buffer)
{
  *self = (Grid){0};
  if (buffer == NULL || vlx_buffer_is_empty(buffer))
    return;

  const double *m = vlx_buffer_get_matrix(buffer);
  self->bytes = vlx_buffer_get_bytes(buffer);
  self->data = g_bytes_get_data(self->bytes, NULL);
  self->type = vlx_buffer_get_element_type(buffer);
  self->size[0] = vlx_buffer_get_size_x(buffer);
  self->size[1] = vlx_buffer_get_size_y(buffer);
  self->size[2] = vlx_buffer_get_size_z(buffer);
  self->components = vlx_buffer_get_components(buffer);
  self->scale = vlx_buffer_get_value_scale(buffer);
  self->offset = vlx_buffer_get_value_offset(buffer);
  vlx_buffer_get_statistics(buffer, &self->least, &self->greatest, NULL);
  grid_set_axes(self, (Vec){m[3], m[7], m[11]},
                (Vec[]){{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}});
}

Vec
grid_locate(const Grid *self, Vec world)
{
  Vec d = plus(world, -1, self->origin);
  return (Vec){dot(d, self->duals[0]), dot(d, self->duals[1]), dot(d, self->duals[2])};
}

static long
held(const Grid *self, int axis, long index)
{
  return CLAMP(index, 0, self->size[axis] - 1);
}

static double
grid_stored(const Grid *self, long x, long y, long z, int component)
{
  long i =
      ((held(self, 2, z) * self->size[1] + held(self, 1, y)) * self->size[0] + held(self, 0, x)) *
          self->components +
      component;

  switch (self->type) {
  case VLX_ELEMENT_TYPE_UINT8:
    return ((const guint8 *)self->data)[i];
  case VLX_ELEMENT_TYPE_INT8:
    return ((const gint8 *)self->data)[i];
  case VLX_ELEMENT_TYPE_UINT16:
    return ((const guint16 *)self->data)[i];
  case VLX_ELEMENT_TYPE_INT16:
    return ((const gint16 *)self->data)[i];
  case VLX_ELEMENT_TYPE_UINT32:
    return ((const guint32 *)self->data)[i];
  case VLX_ELEMENT_TYPE_INT32:
    return ((const gint32 *)self->data)[i];
  default:
    return ((const float *)self->data)[i];
  }
}

static double
real(const Grid *self, long x, long y, long z)
{
  return grid_stored(self, x, y, z, 0) * self->scale + self->offset;
}

static double
mitchell(double x)
{
  const double b = 1.0 / 3, c = 1.0 / 3;

  if (x < 1)
    return ((12 - 9 * b - 6 * c) * x * x * x + (-18 + 12 * b + 6 * c) * x * x + 6 - 2 * b) / 6;
  return ((-b - 6 * c) * x * x * x + (6 * b + 30 * c) * x * x + (-12 * b - 48 * c) * x + 8 * b +
          24 * c) /
         6;
}

typedef struct {
  long x, y, z;
  double weight;
} Tap;

/* The voxels that @filter reads at @p. Returns how many. */
static int
find_taps(const Grid *self, VlxFilter filter, Vec p, Tap *taps)
{
  int width = filter == VLX_FILTER_NEAREST ? 1 : filter == VLX_FILTER_LINEAR ? 2 : 4, count = 0;
  const double at[] = {p.x, p.y, p.z};
  double weights[3][4];
  long places[3][4];

  for (int axis = 0; axis < 3; axis++) {
    double x = CLAMP(at[axis], 0, self->size[axis] - 1);
    for (int i = 0; i < width; i++) {
      long index = (long)floor(x + 1 - width / 2.0) + i;
      places[axis][i] = held(self, axis, index);
      weights[axis][i] = width == 1   ? 1
                         : width == 2 ? 1 - fabs(x - index)
                                      : mitchell(fabs(x - index));
    }
  }
  for (int k = 0; k < width; k++)
    for (int j = 0; j < width; j++)
      for (int i = 0; i < width; i++)
        taps[count++] = (Tap){places[0][i], places[1][j], places[2][k],
                              weights[0][i] * weights[1][j] * weights[2][k]};
  return count;
}

double
grid_value(const Grid *self, VlxFilter filter, Vec p)
{
  Tap taps[64];

  find_taps(self, VLX_FILTER_NEAREST, p, taps);
  double nearest = real(self, taps->x, taps->y, taps->z), sum = 0;
  if (!isfinite(nearest))
    return NAN;

  /* By differences, so that a uniform region gives exactly its value. */
  for (int i = 0, count = find_taps(self, filter, p, taps); i < count; i++) {
    double value = real(self, taps[i].x, taps[i].y, taps[i].z);
    sum += isfinite(value) ? taps[i].weight * (value - nearest) : 0;
  }
  return nearest + sum;
}

static gboolean
direct_voxel(const Grid *self, const Tap *tap, double out[4])
{
  static const double greatest[] = {G_MAXUINT8, G_MAXINT8, G_MAXUINT16, G_MAXINT16, G_MAXUINT32,
                                    G_MAXINT32, 1};

  for (int c = 0; c < 4; c++) {
    double stored = c < self->components ? grid_stored(self, tap->x, tap->y, tap->z, c) : 0;
    if (!isfinite(stored))
      return FALSE;
    out[c] = CLAMP(stored / greatest[self->type], 0, 1);
  }
  if (self->components == 3)
    out[3] = fmax(out[0], fmax(out[1], out[2]));
  for (int c = 0; c < 3; c++)
    out[c] *= out[3];
  return TRUE;
}

gboolean
grid_direct(const Grid *self, VlxFilter filter, Vec p, double premultiplied[4])
{
  double nearest[4], voxel[4], sum[4] = {0};
  Tap taps[64];

  find_taps(self, VLX_FILTER_NEAREST, p, taps);
  if (!direct_voxel(self, taps, nearest))
    return FALSE;
  for (int i = 0, count = find_taps(self, filter, p, taps); i < count; i++)
    if (direct_voxel(self, &taps[i], voxel))
      for (int c = 0; c < 4; c++)
        sum[c] += taps[i].weight * (voxel[c] - nearest[c]);
  for (int c = 0; c < 4; c++)
    premultiplied[c] = CLAMP(nearest[c] + sum[c], 0, 1);
  return TRUE;
}

gint64
grid_label(const Grid *self, gboolean smooth, Vec p)
{
  double most = 0;
  gint64 winner = 0;
  Tap taps[8];

  if (p.x < -0.5 || p.y < -0.5 || p.z < -0.5 || p.x > self->size[0] - 0.5 ||
      p.y > self->size[1] - 0.5 || p.z > self->size[2] - 0.5)
    return 0;

  int count = find_taps(self, smooth ? VLX_FILTER_LINEAR : VLX_FILTER_NEAREST, p, taps);
  for (int i = 0; i < count; i++) {
    double label = real(self, taps[i].x, taps[i].y, taps[i].z), sum = 0;
    for (int j = 0; j < count; j++)
      sum += real(self, taps[j].x, taps[j].y, taps[j].z) == label ? taps[j].weight : 0;
    if (sum > most) {
      most = sum;
      winner = llround(label);
    }
  }
  return winner;
}

/* Along the voxel's own axes. A neighbour that is not finite counts as the voxel itself. */
static Vec
voxel_gradient(const Grid *self, const Tap *at, VlxGradientMethod method, const gint64 *label)
{
  const double table[][3] = {
      [VLX_GRADIENT_METHOD_CENTRAL] = {1, 0, 0},
      [VLX_GRADIENT_METHOD_SOBEL] = {4, 2, 1},
      [VLX_GRADIENT_METHOD_ZUCKER_HUMMEL] = {1, sqrt(2) / 2, sqrt(3) / 3},
  };
  const double *w = table[method], centre = real(self, at->x, at->y, at->z);
  double f[3][3][3];
  Vec sum = {0, 0, 0};

  if (!isfinite(centre))
    return sum;
  for (int n = 0; n < 27; n++) {
    double value = real(self, at->x + n / 9 - 1, at->y + n / 3 % 3 - 1, at->z + n % 3 - 1);
    f[n / 9][n / 3 % 3][n % 3] = label != NULL ? value == *label : isfinite(value) ? value : centre;
  }
  for (int j = 0; j < 3; j++)
    for (int k = 0; k < 3; k++)
      sum = plus(sum, w[(j != 1) + (k != 1)],
                 (Vec){f[2][j][k] - f[0][j][k], f[j][2][k] - f[j][0][k], f[j][k][2] - f[j][k][0]});
  return times(sum, 1 / (2 * (w[0] + 4 * w[1] + 4 * w[2])));
}

Vec
grid_gradient(const Grid *self, VlxFilter filter, VlxGradientMethod method, const gint64 *label,
              Vec p)
{
  Vec sum = {0, 0, 0};
  Tap taps[64];

  for (int i = 0, count = find_taps(self, filter, p, taps); i < count; i++)
    sum = plus(sum, taps[i].weight, voxel_gradient(self, &taps[i], method, label));
  return plus(plus(times(self->duals[0], sum.x), sum.y, self->duals[1]), sum.z, self->duals[2]);
}
