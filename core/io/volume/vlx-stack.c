#include "io/volume/vlx-stack-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-header-private.h"

#include <glib/gi18n-lib.h>

#define IMAGEJ_MAGIC 0x494a494a  /* "IJIJ" */
#define IMAGEJ_RANGES 0x72616e67 /* "rang" */
#define IMAGEJ_LUTS 0x6c757473   /* "luts" */

static void
set_range(VlxLoad *load, guint channel, double low, double high)
{
  VlxDisplay *display = vlx_load_display(load, channel);

  display->low = low * load->scale + load->offset;
  display->high = high * load->scale + load->offset;
}

static gboolean
describe_imagej(VlxStack *self, const char *description, const double resolution[2], guint64 pages,
                VlxLoad *load, GError **error)
{
  g_autoptr(GHashTable) header = vlx_header_new();
  g_autofree char *text = vlx_text_decode(description, strlen(description), NULL);

  if (text != NULL)
    vlx_header_add_lines(header, text);
  vlx_load_set_spacing(load,
                       (double[]){vlx_header_get_unit(header, "unit", 1) / resolution[0],
                                  vlx_header_get_unit(header, "yunit|unit", 1) / resolution[1],
                                  vlx_header_get_unit(header, "zunit|unit", 1) *
                                      vlx_header_get_double(header, "spacing", 1)});
  if (resolution[0] == 0)
    load->matrix.m[0][0] = load->matrix.m[1][1] = vlx_header_get_unit(header, "unit", 1);
  load->lacks_depth = vlx_header_get(header, "spacing") == NULL &&
                      (load->matrix.m[0][0] != 1 || vlx_header_get_unit(header, "unit", 0) > 0);
  /* The straight-line calibration is also how ImageJ stores signed values. */
  if (vlx_header_get_double(header, "cf", -1) == 0) {
    load->offset = vlx_header_get_double(header, "c0", 0);
    load->scale = vlx_header_get_double(header, "c1", 1);
  } else if (vlx_header_get(header, "cf") != NULL) {
    vlx_run_warn(load->run, _("ImageJ's calibration curve was not applied to the values"));
  }

  self->images = MAX(vlx_header_get_count(header, "images"), pages);
  if (pages > 1 && self->images > pages)
    return vlx_fail(error, CORRUPT, _("The file is truncated: it holds %u of its %u pages"),
                    (guint)pages, (guint)self->images);

  guint64 channels = vlx_header_get_count(header, "channels"),
          times = vlx_header_get_count(header, "frames");
  const char *mode = vlx_header_get(header, "mode");
  gboolean is_composite = g_strcmp0(mode, "composite") == 0 || g_strcmp0(mode, "color") == 0;
  self->slices = self->images;
  /* Plain stacks often call their slices channels or frames, so only a true hyperstack is split, or
   * a flat picture whose channels have colours. */
  if (self->images % (channels * times) == 0 &&
      (self->images > MAX(channels, times) || (is_composite && channels > 1)))
    load->channels = channels;
  if (self->images % (channels * times) == 0 &&
      (self->images > MAX(channels, times) ||
       (load->channels > 1 && load->channel != VLX_NO_CHANNEL))) {
    self->channels = channels;
    self->times = times;
    self->slices = self->images / (channels * times);
  }
  set_range(load, 0, vlx_header_get_double(header, "min", 0),
            vlx_header_get_double(header, "max", 0));
  return TRUE;
}

static void
take_block(guint32 kind, guint index, const guint8 *block, gsize size, gboolean big_endian,
           VlxLoad *load)
{
  /* A table has 256 reds, then the greens and the blues. The last entry is the channel's colour. */
  if (kind == IMAGEJ_LUTS && size == 768 && index < VLX_MAX_CHANNELS)
    vlx_load_display(load, index)->color =
        (VlxColor){block[255] / 255.0, block[511] / 255.0, block[767] / 255.0,
                   block[255] + block[511] + block[767] > 0};
  for (gsize i = 0; kind == IMAGEJ_RANGES && i < MIN(size / 16, VLX_MAX_CHANNELS); i++)
    set_range(load, i, vlx_bytes_get_double(block + 16 * i, big_endian),
              vlx_bytes_get_double(block + 16 * i + 8, big_endian));
}

/* The first block is "IJIJ", and then the kind and the number of each run of blocks. */
void
vlx_stack_read_imagej_blocks(const guint8 *bytes, gsize size, const guint32 *lengths,
                             gsize n_lengths, gboolean big_endian, VlxLoad *load)
{
  if (n_lengths == 0 || lengths[0] < 4 || lengths[0] > size ||
      vlx_bytes_get_unsigned(bytes, 4, big_endian) != IMAGEJ_MAGIC)
    return;

  gsize block = 1, at = lengths[0];
  for (const guint8 *run = bytes + 4; run + 8 <= bytes + lengths[0]; run += 8)
    for (guint i = 0; i < vlx_bytes_get_unsigned(run + 4, 4, big_endian); i++) {
      if (block == n_lengths || lengths[block] > size - at)
        return;
      take_block(vlx_bytes_get_unsigned(run, 4, big_endian), i, bytes + at, lengths[block],
                 big_endian, load);
      at += lengths[block++];
    }
}

void
vlx_stack_clear(VlxStack *self)
{
  g_clear_pointer(&self->planes, g_free);
  g_clear_pointer(&self->files, g_ptr_array_unref);
}

gboolean
vlx_stack_describe(VlxStack *self, const char *description, const double resolution[2],
                   guint64 pages, VlxLoad *load, GError **error)
{
  *self = (VlxStack){.channels = 1, .slices = pages, .times = 1};
  if (description == NULL)
    return TRUE;
  if (strlen(description) > VLX_MAX_TEXT_BYTES)
    return vlx_fail(error, TOO_LARGE, _("The header is larger than the limit of 16 MiB"));
  if (g_str_has_prefix(description, "ImageJ="))
    return describe_imagej(self, description, resolution, pages, load, error);
  return strstr(description, "<OME") == NULL ||
         vlx_ome_describe(self, description, pages, load, error);
}

VlxPlane
vlx_stack_find_plane(const VlxStack *self, guint64 channel, guint64 slice, guint64 time)
{
  guint64 index = (time * self->slices + slice) * self->channels + channel;

  return self->planes != NULL ? self->planes[index] : (VlxPlane){.page = index};
}
