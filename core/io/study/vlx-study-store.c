/* The images of a study that is an OME-Zarr store: sources, in place of buffers. */
#include "io/study/vlx-study-private.h"

#include "io/zarr/vlx-zarr-source-private.h"

#include <glib/gi18n-lib.h>

/* With its overview, so that a volume has something to show at once. */
static VlxVolumeSource *
make_source(const VlxStudyPart *part, const VlxLoad *load, int frame, gboolean as_labels,
            guint budget, VlxRun *run, GError **error)
{
  const char *name = vlx_origin_get_name(part->origin);
  g_autoptr(VlxVolumeSource) source = vlx_zarr_source_new_for_image(
      load->store_image, name, MAX(load->channel, 0), frame, as_labels, error);

  if (source == NULL) {
    vlx_prefix_error(error, name);
    return NULL;
  }
  g_object_set(source, "memory-budget", MAX(budget, 1), NULL);
  return vlx_volume_source_load(source, vlx_run_get_cancellable(run), error)
             ? g_steal_pointer(&source)
             : NULL;
}

static gboolean
is_gray(VlxColor color)
{
  return color.red == color.green && color.green == color.blue;
}

gboolean
vlx_study_take_channels(VlxStudy *self, VlxLoad *load, VlxRun *run, GError **error)
{
  const VlxStudyPart *part = &self->values;
  guint count = part->channel == VLX_ALL && part->split_channels ? load->channels : 1;
  VlxLoad channel = *load;

  if (count > VLX_MAX_CHANNELS)
    return vlx_fail(error, TOO_LARGE, _("%s: %u channels are too many to show at once; choose one"),
                    vlx_origin_get_name(part->origin), count);
  g_array_set_size(self->images, count);
  for (guint i = 0; i < count; i++, channel.channel++) {
    VlxStudyImage *image = &g_array_index(self->images, VlxStudyImage, i);
    image->source =
        make_source(part, &channel, part->frame, FALSE, self->memory_budget / count, run, error);
    if (image->source == NULL)
      return FALSE;
    vlx_study_image_describe(image, part->origin, &channel, NULL);
    if (load->channels == 1 && load->displays != NULL &&
        !is_gray(g_array_index(load->displays, VlxDisplay, 0).color))
      image->color = g_array_index(load->displays, VlxDisplay, 0).color;
    vlx_run_progress(run, (i + 1.0) / count);
  }
  return TRUE;
}

gboolean
vlx_study_take_label_image(VlxStudy *self, const VlxStudyPart *part, VlxLoad *load, VlxRun *run,
                           GError **error)
{
  VlxStudyImage *image = &g_array_index(self->images, VlxStudyImage, 0);
  /* Labels that change with time follow the frame that was chosen for their image. */
  int frame = part->frame != VLX_ALL                      ? part->frame
              : self->values.frame < (gint64)load->frames ? self->values.frame
                                                          : 0;
  guint sharers = self->images->len + (image->source != NULL);

  image->label_source =
      make_source(part, load, frame, TRUE, self->memory_budget / sharers, run, error);
  if (image->label_source == NULL)
    return FALSE;
  if (load->labels == NULL)
    load->labels = vlx_transfer_function_new();
  image->rows = vlx_study_copy_rows(load->labels);
  return TRUE;
}
