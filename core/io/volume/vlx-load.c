#include "io/volume/vlx-load-private.h"

#include "base/vlx-memory-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-text-private.h"
#include "io/zarr/vlx-zarr-image-private.h"

#include <glib/gi18n-lib.h>

#define FLOAT_WHOLE 16777216.0 /* a float holds every whole number up to here */

void
vlx_load_init(VlxLoad *self, VlxRun *run, GFile *file)
{
  *self = (VlxLoad){.run = run,
                    .file = file,
                    .size = {1, 1, 1},
                    .components = 1,
                    .scale = 1,
                    .matrix = VLX_AFFINE_IDENTITY,
                    .frames = 1,
                    .channel = VLX_NO_CHANNEL,
                    .channels = 1,
                    .series_ids = g_ptr_array_new_null_terminated(1, g_free, TRUE),
                    .series_descriptions = g_ptr_array_new_with_free_func(g_free)};
}

void
vlx_load_clear(VlxLoad *self)
{
  g_clear_pointer(&self->data, g_free);
  g_clear_pointer(&self->series_ids, g_ptr_array_unref);
  g_clear_pointer(&self->series_descriptions, g_ptr_array_unref);
  g_clear_pointer(&self->catalog, vlx_catalog_unref);
  g_clear_pointer(&self->store_image, vlx_zarr_image_unref);
  g_clear_object(&self->labels);
  vlx_notes_clear(&self->notes);
  g_clear_pointer(&self->displays, g_array_unref);
}

static guint64
count_held_slices(const VlxLoad *self)
{
  return self->pours ? 1 : self->size[2];
}

gsize
vlx_load_count_elements(const VlxLoad *self)
{
  return self->size[0] * self->size[1] * count_held_slices(self) * self->components;
}

gboolean
vlx_load_check_channel(const VlxLoad *self, GError **error)
{
  return self->channel < (gint64)self->channels ||
         vlx_fail(error, INVALID, _("There is no channel %d: the last one is %u"), self->channel,
                  (guint)self->channels - 1);
}

gboolean
vlx_load_check_choice(const VlxLoad *self, GError **error)
{
  if (self->frames > G_MAXINT32 || self->channels > G_MAXINT32)
    return vlx_fail(error, TOO_LARGE, _("The number of frames is too large"));
  if (self->channels > 1 && !vlx_load_check_channel(self, error))
    return FALSE;
  if (self->frame >= self->frames && self->channels > 1 && self->channel < 0)
    return vlx_fail(error, INVALID,
                    _("There is no frame %u: the last one is %u. Choose a channel, and frames "
                      "count time alone"),
                    self->frame, (guint)self->frames - 1);
  return self->frame < self->frames ||
         vlx_fail(error, INVALID, _("There is no frame %u: the last one is %u"), self->frame,
                  (guint)self->frames - 1);
}

gboolean
vlx_load_check_units(const VlxLoad *self, GError **error)
{
  return self->units != VLX_UNITS_SUV || g_str_equal(self->unit, VLX_UNIT_SUV) ||
         vlx_fail(error, INVALID,
                  _("There is no SUV: only a PET in DICOM has the tags that it needs"));
}

/* For a frame that is too large, where converting would get past that. Returns FALSE. */
static gboolean
suggest_converting(const VlxLoad *self, GError **error)
{
  if (error == NULL || !self->can_pour || self->drain != NULL || self->size[2] == 1 ||
      self->size[2] > VLX_MAX_POURED_DEPTH ||
      MAX(self->size[0], self->size[1]) > VLX_MAX_VOLUME_SIDE)
    return FALSE;

  g_autofree char *cause = (*error)->message;
  (*error)->message = g_strdup_printf(
      _("%s. Convert it with “volumex convert IN OUT.ome.zarr”, and open that"), cause);
  return FALSE;
}

gboolean
vlx_load_check(VlxLoad *self, VlxSample sample, GError **error)
{
  const unsigned long long x = self->size[0], y = self->size[1], z = self->size[2];
  gsize size = MIN(vlx_sample_size(sample), 4);

  if (x == 0 || y == 0 || z == 0 || self->components == 0 || self->frames == 0)
    return vlx_fail(error, CORRUPT, _("The volume is empty: one of its sizes is 0"));
  self->pours = self->drain != NULL && self->can_pour && z > 1 && z <= VLX_MAX_POURED_DEPTH &&
                (z > VLX_MAX_VOLUME_SIDE ||
                 (double)x * (double)y * (double)z * self->components * (double)size >=
                     (double)self->drain->least_bytes);
  if (MAX(x, MAX(y, count_held_slices(self))) > VLX_MAX_VOLUME_SIDE) {
    g_set_error(
        error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
        _("The volume is too large: %llu×%llu×%llu is past the limit of 65,535 voxels a side"), x,
        y, z);
    return suggest_converting(self, error);
  }
  if (self->components > 4)
    return vlx_fail(error, UNSUPPORTED, _("A voxel has %u components, and the limit is 4"),
                    self->components);
  return vlx_load_check_choice(self, error) &&
         (vlx_check_machine_memory(vlx_load_count_elements(self), size, error) ||
          suggest_converting(self, error));
}

/* Slices that have been poured cannot change their type, so doubles are floats from the start. */
static void
start_pouring(VlxLoad *self)
{
  if (self->sample == VLX_SAMPLE_FLOAT64 && !self->as_labels)
    self->type = VLX_ELEMENT_TYPE_FLOAT32;
  self->drain->depth = self->size[2];
  self->drain->channels = self->channels;
  self->drain->components = self->components;
  self->drain->type = self->type;
}

gboolean
vlx_load_allocate(VlxLoad *self, VlxSample sample, gboolean big_endian, GError **error)
{
  if (!vlx_load_check(self, sample, error))
    return FALSE;
  self->sample = sample;
  self->swap = big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN);
  self->type = sample == VLX_SAMPLE_UINT64   ? VLX_ELEMENT_TYPE_UINT32
               : sample > VLX_SAMPLE_FLOAT32 ? VLX_ELEMENT_TYPE_INT32
                                             : (VlxElementType)sample;
  if (self->pours)
    start_pouring(self);
  self->data = vlx_try_alloc(vlx_load_count_elements(self), vlx_element_size(self->type), error);
  return self->data != NULL || suggest_converting(self, error);
}

guint8 *
vlx_load_get_slice(const VlxLoad *self, guint64 z)
{
  return self->data + (self->pours ? 0 : z * vlx_load_slice_bytes(self));
}

gboolean
vlx_load_end_slice(const VlxLoad *self, guint64 z, GError **error)
{
  return !self->pours || self->drain->take(self->drain, self, z, error);
}

gboolean
vlx_load_wants_no_slices(const VlxLoad *self)
{
  return self->pours && self->drain->take == NULL;
}

static void
make_float(VlxElementType type, guint8 *data, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    float value = vlx_element_get(type, data, i);
    memcpy(data + 4 * i, &value, 4);
  }
}

/* Doubles are kept as integers for as long as they are whole, since they may be label ids that a
 * float cannot hold. */
static gboolean
narrow(VlxLoad *self, guint8 *samples, gsize count, GError **error)
{
  for (gsize i = 0; i < count; i++) {
    union {
      guint64 natural;
      gint64 whole;
      double real;
    } in;
    memcpy(&in, samples + 8 * i, 8);
    double value = self->sample == VLX_SAMPLE_FLOAT64 ? in.real
                   : self->sample == VLX_SAMPLE_INT64 ? (double)in.whole
                                                      : (double)in.natural;

    if (self->type != VLX_ELEMENT_TYPE_FLOAT32) {
      self->least = MIN(self->least, value);
      self->greatest = MAX(self->greatest, value);
      if (self->least >= G_MININT32 &&
          self->greatest <= (self->least < 0 ? G_MAXINT32 : G_MAXUINT32) &&
          value == (double)(gint64)value) {
        guint32 bits = (gint64)value;
        self->type = self->greatest > G_MAXINT32 ? VLX_ELEMENT_TYPE_UINT32 : self->type;
        memcpy(samples + 4 * i, &bits, 4);
        continue;
      }
      if (self->sample != VLX_SAMPLE_FLOAT64)
        return vlx_fail(error, UNSUPPORTED,
                        _("The 64-bit values, from %.0f to %.0f, fit no 32-bit integer type"),
                        self->least, self->greatest);
      if (self->least != 0 || self->greatest != 0)
        make_float(self->type, self->data, vlx_load_count_elements(self));
      make_float(self->type, samples, i);
      self->type = VLX_ELEMENT_TYPE_FLOAT32;
    }
    if (fabs(value) > G_MAXFLOAT && isfinite(value))
      return vlx_fail(error, UNSUPPORTED, _("The value %g is too large for a 32-bit float"), value);
    float single = value;
    memcpy(samples + 4 * i, &single, 4);
  }
  return TRUE;
}

gboolean
vlx_load_convert(VlxLoad *self, gpointer samples, gsize count, GError **error)
{
  if (self->swap)
    vlx_swap_bytes(samples, count, vlx_sample_size(self->sample));
  return self->sample <= VLX_SAMPLE_FLOAT32 || narrow(self, samples, count, error);
}

void
vlx_load_settle_type(VlxLoad *self)
{
  if (self->sample == VLX_SAMPLE_FLOAT64 && self->type != VLX_ELEMENT_TYPE_FLOAT32 &&
      MAX(-self->least, self->greatest) <= FLOAT_WHOLE) {
    make_float(self->type, self->data, vlx_load_count_elements(self));
    self->type = VLX_ELEMENT_TYPE_FLOAT32;
  }
}

gsize
vlx_load_slice_bytes(const VlxLoad *self)
{
  return self->size[0] * self->size[1] * self->components * vlx_element_size(self->type);
}

void
vlx_load_progress(VlxLoad *self, double fraction)
{
  if (self->first_of_frames)
    fraction /= MAX(self->frames, 1);
  if (self->first_of_channels)
    fraction /= MAX(self->channels, 1);
  if (!self->quiet)
    vlx_run_progress(self->run, fraction);
}

void
vlx_load_set_spacing(VlxLoad *self, const double spacing[3])
{
  self->matrix = VLX_AFFINE_IDENTITY;
  self->oriented = FALSE;
  for (int i = 0; i < 3; i++)
    if (isfinite(spacing[i]) && spacing[i] != 0)
      self->matrix.m[i][i] = fabs(spacing[i]);
}

gboolean
vlx_load_set_matrix(VlxLoad *self, VlxAffine matrix)
{
  VlxAffine inverse;

  for (int i = 0; i < 3; i++) {
    VlxVec3 next = vlx_affine_column(&matrix, (i + 1) % 3),
            last = vlx_affine_column(&matrix, (i + 2) % 3);
    if (self->size[i] > 1 || vlx_vec3_length(vlx_affine_column(&matrix, i)) > 0)
      continue;
    if (vlx_vec3_length(next) == 0) /* a line: any direction across it will do */
      next =
          vlx_vec3_cross(last, fabs(last.x) > fabs(last.y) ? vlx_vec3(0, 1, 0) : vlx_vec3(1, 0, 0));
    VlxVec3 normal = vlx_vec3_unit(vlx_vec3_cross(next, last));
    for (int row = 0; row < 3; row++)
      matrix.m[row][i] = normal.v[row];
  }
  if (!vlx_affine_invert(&matrix, &inverse))
    return FALSE;
  self->matrix = matrix;
  self->oriented = TRUE;
  return TRUE;
}

void
vlx_load_set_unit(VlxLoad *self, const char *unit)
{
  const char *end;

  g_strlcpy(self->unit, unit, sizeof self->unit);
  g_utf8_validate(self->unit, -1, &end);
  self->unit[end - self->unit] = '\0';
}

void
vlx_load_add_series(VlxLoad *self, const char *id, const char *description)
{
  g_ptr_array_add(self->series_ids, g_utf8_make_valid(id, -1));
  g_ptr_array_add(self->series_descriptions, g_utf8_make_valid(description, -1));
}

gboolean
vlx_load_choose_series(VlxLoad *self, GError **error)
{
  guint count = MAX(self->series_ids->len, 1), found;
  gint64 number;

  if (self->series == NULL)
    return TRUE;
  if (g_ptr_array_find_with_equal_func(self->series_ids, self->series, g_str_equal, &found))
    self->chosen = found;
  else if (vlx_text_parse_int(self->series, 0, count - 1, &number))
    self->chosen = number;
  else
    return vlx_fail(error, INVALID,
                    _("There is no series “%s”: give the id of one, or a number from 0 to %u"),
                    self->series, count - 1);
  return TRUE;
}

static GFile *
find_in_any_case(GFile *file, GCancellable *cancellable)
{
  g_autoptr(GFile) folder = g_file_get_parent(file);
  g_autofree char *name = g_file_get_basename(file);
  g_autoptr(GFileEnumerator) children =
      folder == NULL
          ? NULL
          : g_file_enumerate_children(folder, G_FILE_ATTRIBUTE_STANDARD_NAME, 0, cancellable, NULL);
  GFileInfo *info;

  while (children != NULL && g_file_enumerator_iterate(children, &info, NULL, cancellable, NULL) &&
         info != NULL)
    if (g_ascii_strcasecmp(g_file_info_get_name(info), name) == 0)
      return g_file_get_child(folder, g_file_info_get_name(info));
  return NULL;
}

GFile *
vlx_load_find_beside(VlxLoad *self, const char *name, GError **error)
{
  GCancellable *cancellable = vlx_run_get_cancellable(self->run);
  g_autoptr(GFile) folder = self->file != NULL ? g_file_get_parent(self->file) : NULL;

  if (folder == NULL) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("The data is in a separate file, which a stream cannot lead to"));
    return NULL;
  }

  g_autoptr(GFile) file = g_file_resolve_relative_path(folder, name);
  if (!g_file_query_exists(file, cancellable)) {
    g_autofree char *slashed = g_strdelimit(g_strdup(name), "\\", '/');
    g_autoptr(GFile) from_windows = g_file_resolve_relative_path(folder, slashed);
    g_object_unref(file);
    file = find_in_any_case(from_windows, cancellable);
  }
  /* A header must not be able to make the reader wait on a pipe or a device. */
  if (file != NULL && g_file_query_file_type(file, 0, cancellable) == G_FILE_TYPE_REGULAR) {
    vlx_run_note_file(self->run, file);
    return g_steal_pointer(&file);
  }
  if (vlx_run_check(self->run, error))
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND, _("The data file “%s” is missing"), name);
  return NULL;
}

VlxBuffer *
vlx_load_finish(VlxLoad *self, GError **error)
{
  double matrix[16] = {[15] = 1};

  if (!(fabs(self->scale) <= G_MAXFLOAT && fabs(self->offset) <= G_MAXFLOAT)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                        _("The scale or the offset of the values is out of range"));
    return NULL;
  }
  if (!vlx_load_check_units(self, error))
    return NULL;
  vlx_load_settle_type(self);

  g_autoptr(VlxBuffer) buffer =
      vlx_buffer_new_take(g_steal_pointer(&self->data), self->type, self->size[0], self->size[1],
                          count_held_slices(self), self->components, error);
  memcpy(matrix, self->matrix.m, sizeof self->matrix.m);
  if (buffer == NULL || !vlx_buffer_set_matrix(buffer, matrix, error))
    return NULL;
  g_object_set(buffer, "oriented", self->oriented, "value-scale", self->scale, "value-offset",
               self->offset, NULL);
  vlx_notes_set_units(&self->notes, self->unit);
  vlx_buffer_set_notes(buffer, &self->notes);
  return g_steal_pointer(&buffer);
}
