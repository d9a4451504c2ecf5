/* Has the helpers decode the slices of one frame, and puts them in their places. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>

typedef struct {
  VlxLoad *load;
  GPtrArray *slices;
  GArray *order;    /* the places of the slices, sorted by file and frame */
  GArray *starts;   /* where each file's begin in `order`, and where the last one's end */
  double *factors;  /* for each slice, from its real values to the units that were asked for */
  gboolean rescale; /* the voxels are real values, with NAN for padding until it is filled */
  gboolean padded;
  atomic_uint done;
  atomic_llong room; /* for pixels that are kept; negative once it has run out */
} Decoding;

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

static int
compare_places(gconstpointer first, gconstpointer second, gpointer slices)
{
  const VlxSlice *a = SLICE((GPtrArray *)slices, *(const guint *)first),
                 *b = SLICE((GPtrArray *)slices, *(const guint *)second);

  return a->file != b->file ? VLX_COMPARE((guintptr)a->file, (guintptr)b->file)
                            : (int)a->frame - (int)b->frame;
}

static void
store_row(const Decoding *self, guint z, const guint8 *row, VlxSample sample, guint8 *out)
{
  const VlxLoad *load = self->load;
  const VlxSlice *slice = SLICE(self->slices, z);
  const VlxDicomFile *file = slice->file;
  double slope = slice->slope * self->factors[z], intercept = slice->intercept * self->factors[z];

  for (gsize i = 0; i < load->size[0] * file->samples; i++) {
    double value = sample == VLX_SAMPLE_FLOAT64 ? ((const double *)row)[i]
                                                : vlx_element_get((VlxElementType)sample, row, i);
    const float *entry = slice->table != NULL ? vlx_dicom_look_up(slice->table, value) : NULL;
    if (entry != NULL && file->components > file->samples)
      for (guint c = 0; c < 3; c++)
        vlx_element_store(load->type, out, 3 * i + c,
                          (guint)entry[c] >> (file->sample == VLX_SAMPLE_UINT8 ? 8 : 0));
    else if (!self->rescale)
      vlx_element_store(load->type, out, i, value);
    else if (value >= file->padding[0] && value <= file->padding[1])
      ((float *)out)[i] = NAN;
    else
      ((float *)out)[i] = (entry != NULL ? *entry : value) * slope + intercept;
  }
}

static gboolean
needs_no_change(const Decoding *self, const VlxSlice *slice, VlxSample sample)
{
  return !self->rescale && sample == (VlxSample)self->load->type && slice->table == NULL;
}

static void
store(const Decoding *self, guint z, const guint8 *frame, VlxSample sample)
{
  const VlxLoad *load = self->load;
  const VlxSlice *slice = SLICE(self->slices, z);
  gsize across = slice->file->tiles_across,
        bytes = load->size[0] * slice->file->samples * vlx_sample_size(sample),
        out_bytes = vlx_load_slice_bytes(load) / load->size[1];
  guint8 *out = load->data + z * vlx_load_slice_bytes(load);

  frame += (slice->tile / across * load->size[1] * across + slice->tile % across) * bytes;
  for (gsize y = 0; y < load->size[1]; y++, frame += across * bytes, out += out_bytes)
    if (needs_no_change(self, slice, sample))
      memcpy(out, frame, bytes);
    else
      store_row(self, z, frame, sample, out);
}

/* GDCM decodes all frames or none, a temporary copy does not last, and gzip cannot skip. */
static gboolean
should_keep(Decoding *self, const VlxDicomFrames *frames, guint wanted)
{
  const VlxDicomFile *file = frames->file;
  long long size = (long long)frames->frame_bytes * file->frames;

  return file->decoded == NULL && wanted < file->frames &&
         (frames->source == NULL || file->temporary || vlx_source_is_decoded(frames->source)) &&
         atomic_fetch_sub(&self->room, size) >= size;
}

static gboolean
receive_file(Decoding *self, VlxHelper *helper, const guint *places, guint count, GError **error)
{
  const VlxSlice *first = SLICE(self->slices, places[0]);
  g_auto(VlxDicomFrames) frames = {0};

  if (!vlx_dicom_frames_open(&frames, first->file, helper, self->load->run, error) ||
      (should_keep(self, &frames, count) && !vlx_dicom_frames_keep(&frames, error)))
    return FALSE;

  gboolean direct = needs_no_change(self, first, frames.sample) && first->file->tiles_across == 1;
  g_autofree guint8 *scratch = NULL;
  for (guint frame = 0, next = 0; frame < first->file->frames; frame++) {
    gboolean wanted = next < count && SLICE(self->slices, places[next])->frame == frame,
             in_place = direct && wanted;
    if (!in_place && scratch == NULL &&
        (scratch = vlx_try_alloc(frames.frame_bytes, 1, error)) == NULL)
      return FALSE;

    guint8 *pixels = in_place ? self->load->data + places[next] * frames.frame_bytes : scratch;
    if (!(wanted ? vlx_dicom_frames_read : vlx_dicom_frames_skip)(&frames, pixels, error))
      return FALSE;
    for (; next < count && SLICE(self->slices, places[next])->frame == frame; next++) {
      if (!in_place)
        store(self, places[next], pixels, frames.sample);
      vlx_load_progress(self->load, VLX_DICOM_SCAN_SHARE + (1 - VLX_DICOM_SCAN_SHARE) *
                                                               ++self->done / self->slices->len);
    }
  }
  return TRUE;
}

static gboolean
decode_file(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  Decoding *self = data;
  const guint *start = &g_array_index(self->starts, guint, index),
              *places = &g_array_index(self->order, guint, *start);

  if (receive_file(self, helper, places, start[1] - start[0], error))
    return TRUE;
  vlx_helper_stop(helper);
  vlx_dicom_file_blame(SLICE(self->slices, places[0])->file, error);
  return FALSE;
}

/* Sets the factors, and the unit of the load. */
static gboolean
choose_units(Decoding *self, GError **error)
{
  VlxLoad *load = self->load;
  const VlxDicomFile *file = SLICE(self->slices, 0)->file;
  gboolean suv =
      load->units == VLX_UNITS_SUV || (load->units == VLX_UNITS_AUTO && file->pet != NULL);
  g_autoptr(GError) lack = NULL;

  for (guint z = 0; suv && z < self->slices->len; z++)
    suv = vlx_dicom_find_suv_factor(SLICE(self->slices, z), &self->factors[z], load->run, &lack);
  if (lack != NULL && load->units == VLX_UNITS_SUV) {
    g_propagate_error(error, g_steal_pointer(&lack));
    return FALSE;
  }
  if (lack != NULL)
    vlx_run_warn(load->run, "%s", lack->message);
  for (guint z = 0; !suv && z < self->slices->len; z++)
    self->factors[z] = 1;
  vlx_load_set_unit(load, suv ? VLX_UNIT_SUV : file->unit != NULL ? file->unit : "");
  return TRUE;
}

/* The window is that of the middle slice: in MR each has its own. */
static void
describe_window(const Decoding *self)
{
  guint z = self->slices->len / 2;
  const VlxSlice *middle = SLICE(self->slices, z);
  VlxDisplay *display = vlx_load_display(self->load, 0);

  if (middle->file->components > 1)
    return;
  display->inverted = middle->file->inverted;
  if (middle->window > 0) {
    display->low = (middle->level - middle->window / 2) * self->factors[z];
    display->high = (middle->level + middle->window / 2) * self->factors[z];
  }
}

/* One rescale for all is kept beside the stored values. Several are applied, which takes floats. */
static gboolean
allocate(Decoding *self, GError **error)
{
  const VlxSlice *first = SLICE(self->slices, 0);
  VlxLoad *load = self->load;

  self->rescale = first->file->sample == VLX_SAMPLE_FLOAT64;
  for (guint z = 0; z < self->slices->len; z++) {
    const VlxSlice *slice = SLICE(self->slices, z);
    self->rescale |= slice->slope != first->slope || slice->intercept != first->intercept ||
                     self->factors[z] != self->factors[0] ||
                     slice->file->sample != first->file->sample ||
                     (slice->table != NULL && slice->table->channels == 1);
    self->padded |= !isnan(slice->file->padding[0]);
    if (slice->file->doubt != NULL)
      vlx_run_warn(load->run, "%s", slice->file->doubt);
  }
  load->scale = self->rescale ? 1 : first->slope * self->factors[0];
  load->offset = self->rescale ? 0 : first->intercept * self->factors[0];
  return vlx_load_allocate(load, self->rescale ? VLX_SAMPLE_FLOAT32 : first->file->sample, FALSE,
                           error);
}

static gboolean
decode_files(Decoding *self, VlxHelpers *helpers, GError **error)
{
  GPtrArray *slices = self->slices;
  g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(guint));
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(guint));

  for (guint z = 0; z < slices->len; z++)
    g_array_append_val(order, z);
  g_array_sort_with_data(order, compare_places, slices);
  for (guint i = 0; i <= slices->len; i++)
    if (i == 0 || i == slices->len ||
        SLICE(slices, g_array_index(order, guint, i))->file !=
            SLICE(slices, g_array_index(order, guint, i - 1))->file)
      g_array_append_val(starts, i);

  /* Starting a helper takes about as long as this many pixels do. */
  const VlxDicomFile *file = SLICE(slices, 0)->file;
  guint batch =
      (file->compressed ? 1e6 : 1e7) / ((double)file->columns * file->rows * file->frames);
  self->order = order;
  self->starts = starts;
  return vlx_helpers_foreach(helpers, starts->len - 1, batch, decode_file, self, error);
}

gboolean
vlx_dicom_decode(GPtrArray *slices, gboolean uneven, guint64 room, VlxHelpers *helpers,
                 VlxLoad *load, GError **error)
{
  if (vlx_dicom_is_labels(SLICE(slices, 0)->file))
    return vlx_dicom_labels_read(SLICE(slices, 0)->file, helpers, load, error);

  g_autofree double *factors = g_new(double, slices->len);
  Decoding self = {.load = load, .slices = slices, .factors = factors, .room = (long long)room};
  guint64 even_count = load->size[2];

  load->size[2] = slices->len;
  if (!choose_units(&self, error) || !allocate(&self, error) ||
      !decode_files(&self, helpers, error))
    return FALSE;
  describe_window(&self);
  if (self.padded)
    vlx_dicom_fill_padding(slices, self.rescale, load);
  return !uneven || vlx_dicom_resample(slices, even_count, load, error);
}
