/* The names, colours and windows of a file's images. */
#include "io/study/vlx-study-private.h"

#include "io/vlx-channel-color.h"

#include <glib/gi18n-lib.h>

/* A channel whose greatest value lies this low in the file's window would be all but black. Files
 * often give the whole range of their type, of which a camera fills a sixteenth. */
#define DIM 0.125

char *
vlx_study_name(VlxOrigin *origin, const VlxLoad *load)
{
  GFile *file = load->file != NULL ? load->file : vlx_origin_get_file(origin);
  g_autofree char *bytes = file != NULL ? g_file_get_basename(file) : NULL;
  g_autofree char *name = bytes != NULL ? g_filename_display_name(bytes) : NULL;

  if (load->channels == 1 && load->displays != NULL &&
      g_array_index(load->displays, VlxDisplay, 0).name != NULL)
    return g_strdup(g_array_index(load->displays, VlxDisplay, 0).name);
  if (name == NULL)
    return NULL;

  g_auto(GStrv) parts =
      g_regex_split_simple("(?<=.)(\\.ome|\\.seg|\\.seq)?\\.(nii|hdr|img|nrrd|"
                           "nhdr|mha|mhd|dcm|tiff?|png|raw|mg[hz]|mrc|map|ccp4|rec|vti|mnc|"
                           "zarr|zip|tar|tgz|7z|iso)(\\.gz|\\.bz2|\\.xz)?$",
                           name, G_REGEX_CASELESS, 0);
  return g_strdup(parts[0]);
}

static VlxDisplay
get_display(const VlxLoad *load, guint channel)
{
  return load->displays != NULL && channel < load->displays->len
             ? g_array_index(load->displays, VlxDisplay, channel)
             : (VlxDisplay){0};
}

/* Many writers leave every channel grey or white, which tells none apart. */
static gboolean
has_own_colors(const VlxLoad *load)
{
  VlxColor first = get_display(load, 0).color;

  for (guint i = 1; load->displays != NULL && i <= load->displays->len && i < load->channels; i++) {
    VlxColor other = get_display(load, i).color;
    if (other.red != first.red || other.green != first.green || other.blue != first.blue)
      return TRUE;
  }
  return FALSE;
}

void
vlx_study_image_describe(VlxStudyImage *image, VlxOrigin *origin, const VlxLoad *load,
                         VlxBuffer *frame)
{
  gboolean is_channel = load->channels > 1 && load->channel != VLX_NO_CHANNEL;
  /* With no channel chosen, a frame may be of any channel. */
  VlxDisplay display = is_channel || load->channels == 1 ? get_display(load, MAX(load->channel, 0))
                                                         : (VlxDisplay){0};
  double width = display.high - display.low, greatest = INFINITY;

  image->is_channel = is_channel;
  g_free(image->name);
  image->name = !is_channel            ? vlx_study_name(origin, load)
                : display.name != NULL ? g_strdup(display.name)
                                       : g_strdup_printf(_("Channel %d"), load->channel);
  if (is_channel && display.color.alpha > 0 && has_own_colors(load))
    image->color = display.color;
  else if (is_channel)
    vlx_get_channel_color(load->channel, load->channels, &image->color);

  if (frame != NULL)
    vlx_buffer_get_statistics(frame, NULL, &greatest, NULL);
  gboolean usable = width > 0 && fabs(display.low) + fabs(display.high) <= G_MAXFLOAT &&
                    !(is_channel && greatest < display.low + DIM * width);
  image->inverted = display.inverted;
  image->window = usable ? width : 0;
  image->level = usable ? display.low + width / 2 : 0;
}
