#include "render/trace/vlx-environment-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "render/trace/vlx-hdr-private.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#define SIDE VLX_ENVIRONMENT_SIDE
#define TEXELS VLX_ENVIRONMENT_TEXELS
#define LARGEST_FILE ((goffset)1 << 30)
#define BRIGHTEST 1e12 /* radiance; its square must stay well within a float */

/* A round soft box of the studio. */
typedef struct {
  double azimuth, elevation, radius; /* in degrees, from the key light */
  double irradiance;                 /* on what faces it; π shows a colour as it is */
  double color[3];
} Lamp;

static const Lamp lamps[] = {
    {-40, 46, 19, 5.0, {1, 0.96, 0.91}}, /* the main light, high on the left */
    {65, 0, 38, 0.42, {0.75, 0.86, 1}},  /* a fill from the right */
    {135, 15, 20, 2.0, {0.72, 0.86, 1}}, /* rim lights from behind */
    {-150, 10, 20, 1.1, {1, 0.93, 0.85}},
};

/* The point of the octahedron at a texel's centre. */
static VlxVec3
texel_point(guint texel)
{
  guint column = texel % SIDE, row = texel / SIDE;

  return vlx_octahedron_point((column + 0.5) * 2 / SIDE - 1, (row + 0.5) * 2 / SIDE - 1);
}

static guint
texel_toward(VlxVec3 d)
{
  double scale = 1 / (fabs(d.x) + fabs(d.y) + fabs(d.z)), fold = MAX(-d.z * scale, 0);
  int column = (d.x * scale + copysign(fold, d.x) + 1) * SIDE / 2;
  int row = (d.y * scale + copysign(fold, d.y) + 1) * SIDE / 2;

  return CLAMP(row, 0, SIDE - 1) * SIDE + CLAMP(column, 0, SIDE - 1);
}

static double
solid_angle(guint texel)
{
  double length = vlx_vec3_length(texel_point(texel));

  return 4.0 / TEXELS / (length * length * length);
}

static double
power_of(const VlxEnvironment *self, guint texel)
{
  const float *color = self->texels[texel];

  return (color[0] + color[1] + color[2]) * solid_angle(texel);
}

/* The texel at place @index of the Z-order curve. */
static guint
along_curve(guint index)
{
  guint texel = 0;

  for (int bit = 0; bit < VLX_ENVIRONMENT_BITS; bit++)
    texel |= ((index >> 2 * bit & 1) | (index >> (2 * bit + 1) & 1) << VLX_ENVIRONMENT_BITS) << bit;
  return texel;
}

static VlxEnvironment *
hand_out_tickets(VlxEnvironment *self)
{
  double total = 0, so_far = 0;
  guint given = 0;

  self->serial = vlx_next_serial();
  for (guint i = 0; i < TEXELS; i++) {
    total += power_of(self, i);
    for (int c = 0; c < 3; c++)
      self->mean[c] += self->texels[i][c] * solid_angle(i) / (4 * G_PI);
  }
  self->uniform = total == 0;
  for (guint i = 0; i < TEXELS && total > 0; i++) {
    guint texel = along_curve(i);
    so_far += power_of(self, texel);
    for (;
         given < VLX_ENVIRONMENT_TICKETS && given + 0.5 < so_far / total * VLX_ENVIRONMENT_TICKETS;
         given++) {
      self->tickets[given] = texel;
      self->texels[texel][3] += TEXELS / 4.0F / VLX_ENVIRONMENT_TICKETS;
    }
  }
  return self;
}

VlxEnvironment *
vlx_environment_new_uniform(const float radiance[3])
{
  VlxEnvironment *self = g_new0(VlxEnvironment, 1);

  self->serial = vlx_next_serial();
  self->uniform = TRUE;
  memcpy(self->mean, radiance, sizeof self->mean);
  for (guint i = 0; i < TEXELS; i++)
    memcpy(self->texels[i], radiance, sizeof self->mean);
  return self;
}

/* A lamp fades to its rim, over the outer half of its solid angle. */
static void
add_lamp(VlxEnvironment *self, const Lamp *lamp)
{
  double a = VLX_RADIANS(lamp->azimuth), e = VLX_RADIANS(lamp->elevation);
  VlxVec3 axis = vlx_vec3(sin(a) * cos(e), sin(e), cos(a) * cos(e));
  double cap = 1 - cos(VLX_RADIANS(lamp->radius));
  double radiance = lamp->irradiance / (0.75 * 2 * G_PI * cap);

  for (guint i = 0; i < TEXELS; i++) {
    double inside = 1 - (1 - vlx_vec3_dot(vlx_vec3_unit(texel_point(i)), axis)) / cap;
    for (int c = 0; c < 3; c++)
      self->texels[i][c] += radiance * lamp->color[c] * CLAMP(2 * inside, 0, 1);
  }
}

VlxEnvironment *
vlx_environment_new_studio(void)
{
  static const double floor_color[3] = {0.045, 0.04, 0.037}, ceiling_color[3] = {0.07, 0.08, 0.1};
  VlxEnvironment *self = g_new0(VlxEnvironment, 1);

  for (guint i = 0; i < TEXELS; i++) {
    double height = (vlx_vec3_unit(texel_point(i)).y + 1) / 2;
    for (int c = 0; c < 3; c++)
      self->texels[i][c] = floor_color[c] + (ceiling_color[c] - floor_color[c]) * height;
  }
  for (gsize i = 0; i < G_N_ELEMENTS(lamps); i++)
    add_lamp(self, &lamps[i]);
  return hand_out_tickets(self);
}

/* Each pixel is added to the texel that it lies in, by its solid angle, so that a small sun keeps
 * its power. The pixels of a small panorama are cut into parts first, so that every texel gets
 * some. */
typedef struct {
  double sums[TEXELS][4];
  double (*turns)[2]; /* the sine and cosine of each column of parts */
} Resampling;

static guint
count_parts(guint pixels, guint least)
{
  return (least + pixels - 1) / pixels;
}

static void
add_row(const VlxHdrRow *row, gpointer data)
{
  Resampling *self = data;
  guint across = count_parts(row->width, 16 * SIDE), down = count_parts(row->height, 8 * SIDE);
  guint columns = row->width * across;

  if (self->turns == NULL) {
    self->turns = g_malloc_n(columns, sizeof *self->turns);
    for (guint x = 0; x < columns; x++) {
      self->turns[x][0] = sin((x + 0.5) / columns * 2 * G_PI);
      self->turns[x][1] = cos((x + 0.5) / columns * 2 * G_PI);
    }
  }
  for (guint part = 0; part < down; part++) {
    double polar = (row->y + (part + 0.5) / down) / row->height * G_PI;
    double ring = sin(polar), height = cos(polar);
    for (guint x = 0; x < columns; x++) {
      double *sum = self->sums[texel_toward(
          vlx_vec3(-ring * self->turns[x][0], height, ring * self->turns[x][1]))];
      for (int c = 0; c < 3; c++)
        sum[c] += ring * row->colors[x / across][c];
      sum[3] += ring;
    }
  }
}

/* g_file_load_bytes() would abort if there were too little memory. */
static GBytes *
read_bytes(const char *path, gsize size, GCancellable *cancellable, GError **error)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autoptr(GFileInputStream) stream = g_file_read(file, cancellable, error);
  g_autofree void *data = stream != NULL ? vlx_try_alloc(size, 1, error) : NULL;

  if (data == NULL ||
      !g_input_stream_read_all(G_INPUT_STREAM(stream), data, size, &size, cancellable, error))
    return NULL;
  return g_bytes_new_take(g_steal_pointer(&data), size);
}

static GBytes *
read_file(const char *path, GCancellable *cancellable, GError **error)
{
  GStatBuf status;

  if (g_stat(path, &status) != 0) {
    int code = errno;
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code),
                _("%s. An environment is “studio”, “uniform” or an .hdr file"), g_strerror(code));
  } else if (!S_ISREG(status.st_mode)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("An environment must be an .hdr file, and this is no file"));
  } else if (status.st_size > LARGEST_FILE) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                        _("An environment's file may have 1 GiB at most"));
  } else {
    return read_bytes(path, status.st_size, cancellable, error);
  }
  return NULL;
}

VlxEnvironment *
vlx_environment_new_from_file(const char *path, GCancellable *cancellable, GError **error)
{
  g_autoptr(GBytes) bytes = read_file(path, cancellable, error);
  g_autofree Resampling *resampling = g_new0(Resampling, 1);
  gboolean read = bytes != NULL && vlx_hdr_read(bytes, add_row, resampling, cancellable, error);

  g_free(resampling->turns);
  if (!read) {
    vlx_prefix_error(error, path);
    return NULL;
  }

  VlxEnvironment *self = g_new0(VlxEnvironment, 1);
  for (guint i = 0; i < TEXELS; i++)
    for (int c = 0; c < 3; c++)
      self->texels[i][c] = fmin(resampling->sums[i][c] / resampling->sums[i][3], BRIGHTEST);
  return hand_out_tickets(self);
}
