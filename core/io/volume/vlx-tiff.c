/* TIFF, through libtiff. Each page is a slice. */
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-layout-private.h"
#include "io/volume/vlx-resume-private.h"
#include "io/volume/vlx-stack-private.h"
#include "io/volume/vlx-tiff-private.h"

#include <glib/gi18n-lib.h>

gboolean
vlx_tiff_sniff(const guint8 *head)
{
  return memcmp(head, "II*", 4) == 0 || memcmp(head, "MM\0*", 4) == 0 ||
         memcmp(head, "II+", 4) == 0 || memcmp(head, "MM\0+", 4) == 0;
}

#if VLX_HAVE_TIFF

#define TAG_IMAGEJ_LENGTHS 50838
#define TAG_IMAGEJ_BLOCKS 50839

#define MAX_OPEN_FILES 16

/* What is the same for each frame and channel. Files stay open, since libtiff walks through all the
 * pages of one before it reads any. */
typedef struct {
  VlxTiff *named;
  GHashTable *others; /* VlxTiffs by their numbers in the stack */
  VlxStack stack;
  guint64 channels;
  guint channels_in_page; /* more than 1 if a pixel's samples are channels rather than a colour */
} Series;

static void
series_free(gpointer data)
{
  Series *self = data;

  g_clear_pointer(&self->named, vlx_tiff_close);
  g_hash_table_unref(self->others);
  vlx_stack_clear(&self->stack);
  g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Series, series_free)

/* NULL with no error if the file has changed. */
static VlxTiff *
get_other_file(Series *self, guint number, VlxLoad *load, GError **error)
{
  GFile *file = self->stack.files->pdata[number - 1];
  VlxTiff *tiff = g_hash_table_lookup(self->others, GUINT_TO_POINTER(number));

  if (load->resume != NULL) {
    vlx_resume_note(load->resume, file, FALSE);
    if (!vlx_resume_is_unchanged(load->resume, file))
      return NULL;
  }
  if (tiff != NULL)
    return tiff;

  g_autoptr(VlxSource) source = vlx_unwrap_file(file, load->run, error);
  if (source == NULL || (tiff = vlx_tiff_open(source, load, error)) == NULL)
    return NULL;
  /* Each of its pages is held against these. */
  tiff->shape = self->named->shape;
  tiff->sample = self->named->sample;
  if (g_hash_table_size(self->others) == MAX_OPEN_FILES)
    g_hash_table_remove_all(self->others);
  g_hash_table_insert(self->others, GUINT_TO_POINTER(number), tiff);
  return tiff;
}

static gboolean
read_plane(Series *self, VlxPlane plane, int only_sample, guint8 *slice, VlxLoad *load,
           GError **error)
{
  VlxTiff *tiff = plane.file == 0 ? self->named : get_other_file(self, plane.file, load, error);

  if (tiff != NULL) {
    vlx_tiff_set_load(tiff, load);
    if (vlx_tiff_read_page(tiff, plane.page, only_sample, slice, error))
      return TRUE;
  }
  if (plane.file > 0) {
    g_autofree char *name = g_file_get_basename(self->stack.files->pdata[plane.file - 1]);
    vlx_prefix_error(error, name);
  }
  return FALSE;
}

/* The channels that count as frames while none is chosen. They run faster than time. */
static guint64
count_channel_frames(const Series *self, const VlxLoad *load)
{
  if (load->channel != VLX_NO_CHANNEL)
    return 1;
  return self->stack.channels * (self->channels_in_page > 4 ? self->channels_in_page : 1);
}

static gboolean
picks_samples(const Series *self, const VlxLoad *load)
{
  return self->channels_in_page > (load->channel != VLX_NO_CHANNEL ? 1 : 4);
}

static gboolean
measure(const Series *self, VlxLoad *load, GError **error)
{
  load->size[0] = self->named->shape.width;
  load->size[1] = self->named->shape.height;
  load->size[2] = self->stack.slices;
  load->components = picks_samples(self, load) ? 1 : MAX(self->named->shape.samples, 1);
  load->channels = self->channels;
  load->can_pour = TRUE;
  load->frames = count_channel_frames(self, load) * self->stack.times;
  return vlx_load_check(load, self->named->sample, error);
}

static gboolean
read_slices(Series *self, VlxLoad *load, GError **error)
{
  guint64 per_time = count_channel_frames(self, load), time = load->frame / per_time;
  guint64 channel = load->channel != VLX_NO_CHANNEL && self->channels > 1 ? (guint64)load->channel
                                                                          : load->frame % per_time;
  guint in_page = picks_samples(self, load) ? self->channels_in_page : 1;

  if (!vlx_load_allocate(load, self->named->sample, G_BYTE_ORDER == G_BIG_ENDIAN, error))
    return FALSE;
  for (gsize z = 0; z < self->stack.slices && !vlx_load_wants_no_slices(load); z++) {
    VlxPlane plane = vlx_stack_find_plane(&self->stack, channel / in_page, z, time);
    if (!read_plane(self, plane, in_page > 1 ? (int)(channel % in_page) : -1,
                    vlx_load_get_slice(load, z), load, error) ||
        !vlx_load_end_slice(load, z, error))
      return FALSE;
    vlx_load_progress(load, (z + 1.0) / self->stack.slices);
  }
  return TRUE;
}

static gboolean
resume(gpointer state, VlxLoad *load, GError **error)
{
  return measure(state, load, error) && read_slices(state, load, error);
}

/* Past 4 GB, ImageJ writes one page and lets the other slices follow its pixels. */
static gboolean
read_contiguous(VlxTiff *tiff, const VlxStack *stack, GError **error)
{
  VlxLayout layout = {
      .sample = tiff->sample, .big_endian = TIFFIsBigEndian(tiff->tiff), .may_pour = TRUE};
  guint16 compression = COMPRESSION_NONE;

  TIFFGetField(tiff->tiff, TIFFTAG_COMPRESSION, &compression);
  if (compression != COMPRESSION_NONE || TIFFIsTiled(tiff->tiff) ||
      tiff->shape.bits != 8 * vlx_sample_size(tiff->sample))
    return vlx_fail(error, CORRUPT, _("The file is truncated: it holds %u of its %u pages"), 1,
                    (guint)stack->images);
  vlx_layout_add_axis(&layout, VLX_AXIS_COMPONENT, tiff->shape.samples);
  vlx_layout_add_axis(&layout, VLX_AXIS_X, tiff->shape.width);
  vlx_layout_add_axis(&layout, VLX_AXIS_Y, tiff->shape.height);
  vlx_layout_add_axis(&layout, VLX_AXIS_FRAME, stack->channels);
  vlx_layout_mark_channels(&layout);
  vlx_layout_add_axis(&layout, VLX_AXIS_Z, stack->slices);
  vlx_layout_add_axis(&layout, VLX_AXIS_FRAME, stack->times);
  return vlx_source_seek(tiff->source, TIFFGetStrileOffset(tiff->tiff, 0), error) &&
         vlx_layout_read(&layout, tiff->source, tiff->load, error);
}

/* A tag that libtiff knows only from the file. NULL unless it is an array of @type. */
static gconstpointer
get_array(TIFF *tiff, guint32 tag, TIFFDataType type, guint32 *count)
{
  const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
  gpointer data = NULL;

  if (field == NULL || TIFFFieldDataType(field) != type || !TIFFFieldPassCount(field) ||
      TIFFFieldReadCount(field) != TIFF_VARIABLE2 || !TIFFGetField(tiff, tag, count, &data))
    return NULL;
  return data;
}

/* Several samples are channels if the picture is grey, and they are not just its alpha. */
static guint
count_channels_in_page(const VlxTiff *tiff)
{
  guint16 photometric = PHOTOMETRIC_MINISBLACK, n_extra = 0, *extra = NULL;

  TIFFGetField(tiff->tiff, TIFFTAG_PHOTOMETRIC, &photometric);
  TIFFGetField(tiff->tiff, TIFFTAG_EXTRASAMPLES, &n_extra, &extra);
  if (tiff->shape.samples > 4)
    return tiff->shape.samples;
  if (photometric != PHOTOMETRIC_MINISBLACK ||
      (tiff->shape.samples == 2 && n_extra > 0 && extra[0] != EXTRASAMPLE_UNSPECIFIED))
    return 1;
  return MAX(tiff->shape.samples, 1);
}

static gboolean
describe(Series *self, VlxTiff *tiff, VlxLoad *load, GError **error)
{
  const char *description = NULL;
  float resolution[2] = {0, 0};
  guint32 size = 0, n_lengths = 0;

  TIFFGetField(tiff->tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
  TIFFGetField(tiff->tiff, TIFFTAG_XRESOLUTION, &resolution[0]);
  TIFFGetField(tiff->tiff, TIFFTAG_YRESOLUTION, &resolution[1]);
  load->components = MAX(self->named->shape.samples, 1);
  if (!vlx_stack_describe(&self->stack, description, (double[]){resolution[0], resolution[1]},
                          tiff->pages->len, load, error))
    return FALSE;

  const guint8 *blocks = get_array(tiff->tiff, TAG_IMAGEJ_BLOCKS, TIFF_BYTE, &size);
  const guint32 *lengths = get_array(tiff->tiff, TAG_IMAGEJ_LENGTHS, TIFF_LONG, &n_lengths);
  if (blocks != NULL && lengths != NULL)
    vlx_stack_read_imagej_blocks(blocks, size, lengths, n_lengths, TIFFIsBigEndian(tiff->tiff),
                                 load);
  self->channels_in_page = count_channels_in_page(tiff);
  self->channels = load->channels * self->channels_in_page;
  load->components_are_channels = self->channels_in_page > 1;
  return TRUE;
}

gboolean
vlx_tiff_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_autoptr(Series) self = g_new0(Series, 1);
  VlxTiff *tiff = self->named = vlx_tiff_open(source, load, error);

  self->others = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)vlx_tiff_close);
  if (tiff == NULL || !describe(self, tiff, load, error) || !measure(self, load, error) ||
      !vlx_tiff_check_page(tiff, error))
    return FALSE;
  if (self->stack.images > tiff->pages->len)
    return read_contiguous(tiff, &self->stack, error);
  if (!read_slices(self, load, error))
    return *error == NULL && vlx_fail(error, CORRUPT, _("The files changed while they were read"));
  if (vlx_load_may_go_on(load))
    vlx_resume_keep(load->resume, resume, g_steal_pointer(&self), series_free);
  return TRUE;
}

#else

gboolean
vlx_tiff_read(VlxSource *source, VlxLoad *load, GError **error)
{
  return vlx_fail(error, UNSUPPORTED,
                  _("This is a TIFF file, and Volumex was built without libtiff"));
}

#endif
