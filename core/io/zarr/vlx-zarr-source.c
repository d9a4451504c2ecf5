#include "io/zarr/vlx-zarr-source-private.h"

#include "io/volume/vlx-load-private.h"
#include "io/zarr/vlx-zarr-catalog-private.h"

#include <glib/gi18n-lib.h>

#define REMOTE_READS 8

G_DEFINE_FINAL_TYPE(VlxZarrSource, vlx_zarr_source, VLX_TYPE_VOLUME_SOURCE)

static GBytes *
vlx_zarr_source_read_region(VlxVolumeSource *source, guint level, guint frame,
                            const VlxRegion *region, GCancellable *cancellable, GError **error)
{
  VlxZarrSource *self = VLX_ZARR_SOURCE(source);

  if (self->image == NULL || level >= self->image->n_levels) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("The source has no store"));
    return NULL;
  }

  VlxZarrBox box = vlx_zarr_image_find_box(self->image, self->channel,
                                           self->frame >= 0 ? (guint)self->frame : frame, region);
  return vlx_zarr_array_read(self->image->levels[level].array, &box, cancellable, error);
}

static void
vlx_zarr_source_finalize(GObject *object)
{
  g_clear_pointer(&VLX_ZARR_SOURCE(object)->image, vlx_zarr_image_unref);
  G_OBJECT_CLASS(vlx_zarr_source_parent_class)->finalize(object);
}

static void
vlx_zarr_source_class_init(VlxZarrSourceClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_zarr_source_finalize;
  VLX_VOLUME_SOURCE_CLASS(klass)->read_region = vlx_zarr_source_read_region;
}

static void
vlx_zarr_source_init(VlxZarrSource *self)
{
  self->frame = -1;
}

VlxVolumeSource *
vlx_zarr_source_new_for_image(VlxZarrImage *image, const char *name, guint channel, int frame,
                              gboolean as_labels, GError **error)
{
  const VlxZarrArray *finest = image->levels[0].array;
  g_autofree char *valid_name = g_utf8_make_valid(name, -1);
  g_autoptr(VlxVolumeSource) source =
      g_object_new(VLX_TYPE_ZARR_SOURCE, "name", valid_name, "element-type", finest->data_type.type,
                   "frames", frame >= 0 ? 1 : image->frames, "oriented", image->axes.oriented,
                   "units", vlx_json_string(vlx_zarr_node_get_note(&image->node, "units")),
                   "holds-labels", as_labels || vlx_zarr_image_holds_labels(image),
                   "parallel-reads", vlx_store_is_remote(finest->store) ? REMOTE_READS : 0, NULL);
  VlxZarrSource *self = VLX_ZARR_SOURCE(source);
  double range[2];

  self->image = vlx_zarr_image_ref(image);
  self->channel = channel;
  self->frame = image->frames > 1 ? MAX(frame, -1) : -1;
  if (vlx_zarr_image_get_range(image, channel, range))
    vlx_volume_source_set_value_range(source, range[0], range[1]);
  for (const VlxZarrLevel *level = image->levels; level < image->levels + image->n_levels;
       level++) {
    double rows[16];
    if (!vlx_volume_source_add_level(source, level->size, level->chunk,
                                     vlx_affine_to_rows(&level->matrix, rows), error))
      return NULL;
  }
  return g_steal_pointer(&source);
}

static VlxVolumeSource *
open_source(const char *location, const char *path, VlxLoad *choice, int frame, GError **error)
{
  g_autoptr(VlxCatalog) catalog =
      path == NULL ? vlx_zarr_catalog_open(location, choice->run, error) : NULL;
  if (path == NULL && catalog == NULL)
    return NULL;

  g_autoptr(VlxZarrImage) image =
      vlx_zarr_image_open(location, path != NULL ? path : catalog->main->path, choice->run, error);
  if (image == NULL)
    return NULL;
  choice->frames = image->frames;
  choice->channels = image->channels;
  if (!vlx_load_check_channel(choice, error) || !vlx_load_check_choice(choice, error))
    return NULL;
  return vlx_zarr_source_new_for_image(image, location, choice->channel, frame, choice->as_labels,
                                       error);
}

VlxVolumeSource *
vlx_zarr_source_open(const char *location, const char *path, guint channel, int frame,
                     gboolean as_labels, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  VlxLoad choice = {
      .run = run, .channel = (int)channel, .frame = MAX(frame, 0), .as_labels = as_labels};
  VlxVolumeSource *source = open_source(location, path, &choice, frame, error);

  vlx_prefix_error(error, location);
  return source;
}
