/* Chooses an array of a .vti file, and puts its pieces together. Each array is a series. */
#include "io/volume/vti/vlx-vti-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

#define MAX_SERIES 1000

/* The indices of points or of cells along each axis, from `low` to below `high`. */
typedef struct {
  gint64 low[3], high[3];
  gboolean is_thick[3]; /* the points are several, so a cell lies between two of them */
} Box;

/* One piece of the array that is read. */
typedef struct {
  const VlxVtiArray *array;
  Box box;
} Part;

typedef struct {
  VlxVti vti;
  const VlxVtiArray *chosen; /* its first piece */
  VlxSample sample;
  guint64 width; /* values in each of its tuples */
  guint64 first; /* the first of them that is kept */
  GArray *parts;
  Box whole;
} Reading;

static void
reading_clear(Reading *self)
{
  vlx_vti_clear(&self->vti);
  g_array_unref(self->parts);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static const char *
get_name(const VlxVtiArray *array)
{
  const char *name = vlx_header_get(array->attributes, "Name");

  return name != NULL && name[0] != '\0' ? name : "unnamed";
}

static gboolean
is_same_array(const VlxVtiArray *a, const VlxVtiArray *b)
{
  return a->on_cells == b->on_cells && g_str_equal(get_name(a), get_name(b));
}

/* The scalars come first, and VTK's own masks, such as vtkGhostType, last. */
static int
rank(const VlxVtiArray *array)
{
  return 4 * array->active + 2 * !g_str_has_prefix(get_name(array), "vtk") + !array->on_cells;
}

static void
add_series(const VlxVtiArray *array, VlxLoad *load)
{
  const char *type = vlx_header_get(array->attributes, "type");
  gboolean is_taken =
      g_ptr_array_find_with_equal_func(load->series_ids, get_name(array), g_str_equal, NULL);
  g_autofree char *id = g_strconcat(get_name(array),
                                    !is_taken         ? ""
                                    : array->on_cells ? "/cells"
                                                      : "/points",
                                    NULL);
  g_autofree char *description = g_strdup_printf(
      array->on_cells ? _("%.20s on cells") : _("%.20s on points"), type != NULL ? type : "?");

  vlx_load_add_series(load, id, description);
}

static gboolean
choose_array(Reading *self, VlxLoad *load, GError **error)
{
  g_autoptr(GPtrArray) distinct = g_ptr_array_new();

  for (guint i = 0; i < self->vti.arrays->len && distinct->len < MAX_SERIES; i++) {
    VlxVtiArray *array = &g_array_index(self->vti.arrays, VlxVtiArray, i);
    if (g_ptr_array_find_with_equal_func(distinct, array, (GEqualFunc)is_same_array, NULL))
      continue;
    g_ptr_array_add(distinct, array);
    add_series(array, load);
    if (rank(array) > rank(distinct->pdata[load->chosen]))
      load->chosen = distinct->len - 1;
  }
  if (distinct->len == 0)
    return vlx_fail(error, UNSUPPORTED, _("The image has no array of numbers"));
  if (!vlx_load_choose_series(load, error))
    return FALSE;
  self->chosen = distinct->pdata[load->chosen];
  if (distinct->len > 1 && load->series == NULL && !self->chosen->active)
    vlx_run_warn(load->run, _("The file holds %u arrays, each of them a series; %.100s was read"),
                 distinct->len, get_name(self->chosen));
  return TRUE;
}

static gboolean
describe_type(const VlxVtiArray *array, VlxSample *sample, guint64 *width, GError **error)
{
  const char *type = vlx_header_get(array->attributes, "type");
  gint64 count = 1;

  if (type == NULL)
    return vlx_header_refuse(array->attributes, "type", error);
  if (!vlx_sample_parse(type, sample))
    return vlx_fail(error, UNSUPPORTED, _("Arrays of the type “%.40s” are not supported"), type);
  if (!vlx_header_get_int(array->attributes, "NumberOfComponents", 1, G_MAXINT32, &count, error))
    return FALSE;
  *width = count;
  return TRUE;
}

/* An array with no TimeStep holds for all of them. */
static gint64
get_time_step(const VlxVtiArray *array)
{
  gint64 step = -1;

  return vlx_header_get_int(array->attributes, "TimeStep", 0, G_MAXINT32 - 1, &step, NULL) ? step
                                                                                           : -1;
}

/* VTK lists the array once for each step. A few lines could otherwise claim millions of frames,
 * since an array with no TimeStep serves for them all. */
static gboolean
count_time_steps(const Reading *self, guint *steps, GError **error)
{
  gint64 last_step = 0;
  guint listed = 0;

  for (guint i = 0; i < self->vti.arrays->len; i++) {
    const VlxVtiArray *array = &g_array_index(self->vti.arrays, VlxVtiArray, i);
    if (is_same_array(array, self->chosen)) {
      last_step = MAX(last_step, get_time_step(array));
      listed++;
    }
  }
  *steps = last_step + 1;
  return *steps <= listed ||
         vlx_fail(error, CORRUPT, _("The array has a TimeStep of %u, but not that many steps"),
                  *steps - 1);
}

/* Up to 4 values of a tuple are components. More are channels, which count as frames until one is
 * chosen. Gives the time step that is asked for. */
static guint
describe_frames(Reading *self, guint steps, VlxLoad *load)
{
  guint64 per_step = self->width > 4 && load->channel == VLX_NO_CHANNEL ? self->width : 1;

  load->frames = per_step * steps;
  load->components = self->width > 4 ? 1 : self->width;
  load->components_are_channels = !vlx_sample_could_be_color(self->sample, self->width);
  if (self->width > 4) {
    load->channels = self->width;
    self->first = per_step > 1 ? load->frame % per_step : (guint64)load->channel;
  }
  return load->frame / per_step;
}

static gboolean
find_box(const Reading *self, const VlxVtiArray *array, Box *box, GError **error)
{
  GHashTable *piece = self->vti.pieces->pdata[array->piece];
  GHashTable *owner = vlx_header_get(piece, "Extent") != NULL ? piece : self->vti.image;
  double extent[6] = {NAN};

  if (!vlx_header_get_numbers(owner, "Extent|WholeExtent", extent, 6, error))
    return FALSE;
  for (guint i = 0; i < 6; i++)
    if (!(fabs(extent[i]) <= G_MAXINT32) || extent[i] != floor(extent[i]))
      return vlx_header_refuse(owner, "Extent|WholeExtent", error);
  for (gsize i = 0; i < 3; i++) {
    box->low[i] = (gint64)extent[2 * i];
    box->is_thick[i] = extent[2 * i + 1] > extent[2 * i];
    box->high[i] = (gint64)extent[2 * i + 1] + !(array->on_cells && box->is_thick[i]);
  }
  return TRUE;
}

static double
count_tuples(const Box *box)
{
  double count = 1;

  for (guint i = 0; i < 3; i++)
    count *= (double)MAX(box->high[i] - box->low[i], 0);
  return count;
}

static gboolean
add_part(Reading *self, const VlxVtiArray *array, GError **error)
{
  Part part = {array};
  VlxSample sample = self->sample;
  guint64 width = 0;

  if (!find_box(self, array, &part.box, error) || !describe_type(array, &sample, &width, error))
    return FALSE;
  if (count_tuples(&part.box) == 0)
    return TRUE;
  if (sample != self->sample || width != self->width ||
      vlx_vti_is_big_endian(&self->vti, array) != vlx_vti_is_big_endian(&self->vti, self->chosen))
    return vlx_fail(error, CORRUPT, _("The pieces of the image differ in type"));
  if (self->parts->len == 0)
    self->whole = part.box;
  for (guint i = 0; i < 3; i++) {
    self->whole.low[i] = MIN(self->whole.low[i], part.box.low[i]);
    self->whole.high[i] = MAX(self->whole.high[i], part.box.high[i]);
  }
  g_array_append_val(self->parts, part);
  return TRUE;
}

/* The first of each piece, since arrays with no name cannot be told apart. */
static gboolean
gather_parts(Reading *self, guint time_step, GError **error)
{
  for (guint i = 0, next_piece = 0; i < self->vti.arrays->len; i++) {
    const VlxVtiArray *array = &g_array_index(self->vti.arrays, VlxVtiArray, i);
    if (array->piece < next_piece || !is_same_array(array, self->chosen) ||
        (get_time_step(array) >= 0 && get_time_step(array) != time_step))
      continue;
    if (!add_part(self, array, error))
      return FALSE;
    next_piece = array->piece + 1;
  }
  return TRUE;
}

static gboolean
measure(const Reading *self, guint64 file_bytes, VlxLoad *load, GError **error)
{
  double tuples = 0;

  for (guint i = 0; i < 3; i++)
    load->size[i] = self->parts->len > 0 ? self->whole.high[i] - self->whole.low[i]
                                         : load->frame >= load->frames;
  for (guint i = 0; i < self->parts->len; i++)
    tuples += count_tuples(&g_array_index(self->parts, Part, i).box);
  if (!vlx_load_check(load, self->sample, error))
    return FALSE;
  if (tuples < count_tuples(&self->whole))
    return vlx_fail(error, CORRUPT, _("The pieces of the image leave a gap"));
  if (tuples * (double)self->width >
      vlx_vti_most_samples(&self->vti, self->chosen, self->sample, file_bytes))
    return vlx_fail(error, CORRUPT,
                    _("The file is truncated: it holds fewer than the %llu values that its header "
                      "gives"),
                    (unsigned long long)MIN(tuples * (double)self->width, 1e19));
  return TRUE;
}

/* Converts the kept values of each row of @samples, and copies them to their place. */
static gboolean
store_part(const Reading *self, const Box *box, guint8 *samples, VlxLoad *load, GError **error)
{
  gsize length = box->high[0] - box->low[0], sample_size = vlx_sample_size(self->sample);
  gsize voxel_size = load->components * vlx_element_size(load->type);

  for (gint64 z = box->low[2]; z < box->high[2]; z++)
    for (gint64 y = box->low[1]; y < box->high[1]; y++) {
      gsize row = (z - self->whole.low[2]) * load->size[1] + (y - self->whole.low[1]);
      for (gsize x = 0; self->width > load->components && x < length; x++)
        memmove(samples + x * sample_size, samples + (x * self->width + self->first) * sample_size,
                sample_size);
      if (!vlx_load_convert(load, samples, length * load->components, error))
        return FALSE;
      memcpy(load->data + (row * load->size[0] + (box->low[0] - self->whole.low[0])) * voxel_size,
             samples, length * voxel_size);
      samples += length * self->width * sample_size;
    }
  return TRUE;
}

static gboolean
read_part(const Reading *self, const Part *part, VlxSource *source, VlxLoad *load, GError **error)
{
  gsize count = (gsize)count_tuples(&part->box) * self->width;

  if (self->parts->len == 1 && self->width == load->components &&
      vlx_sample_size(self->sample) == vlx_element_size(load->type))
    return vlx_vti_read_array(&self->vti, part->array, source, load, load->data, count, error) &&
           vlx_load_convert(load, load->data, count, error);

  g_autofree guint8 *samples = vlx_try_alloc(count, vlx_sample_size(self->sample), error);
  return samples != NULL &&
         vlx_vti_read_array(&self->vti, part->array, source, load, samples, count, error) &&
         store_part(self, &part->box, samples, load, error);
}

/* A point lies at Origin + Direction × (Spacing × its indices). A cell's value belongs to its
 * middle. VTK has no convention for the sides of a patient. */
static gboolean
place(const Reading *self, VlxLoad *load, GError **error)
{
  double spacing[3] = {1, 1, 1}, origin[3] = {0}, direction[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  VlxAffine matrix;

  if (!vlx_header_get_numbers(self->vti.image, "Spacing", spacing, 3, error) ||
      !vlx_header_get_numbers(self->vti.image, "Origin", origin, 3, error) ||
      !vlx_header_get_numbers(self->vti.image, "Direction", direction, 9, error))
    return FALSE;
  for (guint row = 0; row < 3; row++) {
    matrix.m[row][3] = origin[row];
    for (guint axis = 0; axis < 3; axis++) {
      double half = self->chosen->on_cells && self->whole.is_thick[axis] ? 0.5 : 0;
      matrix.m[row][axis] = direction[3 * row + axis] * spacing[axis];
      matrix.m[row][3] += matrix.m[row][axis] * ((double)self->whole.low[axis] + half);
    }
  }
  if (!vlx_load_set_matrix(load, matrix))
    return vlx_fail(error, CORRUPT,
                    _("The Spacing, the Origin or the Direction is singular or not finite"));
  load->oriented = FALSE;
  return TRUE;
}

gboolean
vlx_vti_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_auto(Reading) self = {.parts = g_array_new(FALSE, FALSE, sizeof(Part))};

  if (!vlx_source_make_seekable(source, error))
    return FALSE;

  guint64 file_bytes = vlx_source_left(source);
  guint steps = 1;
  if (!vlx_vti_parse(&self.vti, source, error) || !choose_array(&self, load, error) ||
      !describe_type(self.chosen, &self.sample, &self.width, error) ||
      !count_time_steps(&self, &steps, error) ||
      !gather_parts(&self, describe_frames(&self, steps, load), error) ||
      !measure(&self, file_bytes, load, error) || !place(&self, load, error) ||
      !vlx_load_allocate(load, self.sample, vlx_vti_is_big_endian(&self.vti, self.chosen), error))
    return FALSE;
  for (guint i = 0; i < self.parts->len; i++)
    if (!read_part(&self, &g_array_index(self.parts, Part, i), source, load, error))
      return FALSE;
  return TRUE;
}
