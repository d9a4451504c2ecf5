/**
 * VlxZarrSource:
 *
 * One channel of an OME-Zarr image, in a folder or on a web server.
 *
 * A [class@StudyReader] that is given a store makes one of these for each channel, and gives the
 * volumes their names, colours and windows too. [ctor@ZarrSource.open] makes one by itself, from
 * the properties by which a source tells where it came from.
 *
 * ```c
 * source = vlx_zarr_source_open ("brain.ome.zarr", NULL, 0, -1, FALSE, NULL, &error);
 * vlx_volume_set_source (volume, VLX_VOLUME_SOURCE (source));
 * ```
 */
#include "io/zarr/vlx-zarr-source.h"

#include "io/zarr/vlx-zarr-image-private.h"

#define REMOTE_READS 8

struct _VlxZarrSource {
  VlxVolumeSource parent_instance;
  VlxZarrImage *image; /* NULL in one that a program made with g_object_new() */
  guint channel;
  int frame;
};

enum {
  PROP_LOCATION = 1,
  PROP_IMAGE,
  PROP_CHANNEL,
  PROP_FRAME,
};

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
vlx_zarr_source_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxZarrSource *self = VLX_ZARR_SOURCE(object);

  if (id == PROP_CHANNEL)
    g_value_set_uint(value, self->channel);
  else if (id == PROP_FRAME)
    g_value_set_int(value, self->frame);
  else if (self->image != NULL)
    g_value_set_string(value, id == PROP_LOCATION ? self->image->location : self->image->path);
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
  const GParamFlags fixed = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_zarr_source_get_property;
  object_class->finalize = vlx_zarr_source_finalize;
  VLX_VOLUME_SOURCE_CLASS(klass)->read_region = vlx_zarr_source_read_region;

  /**
   * VlxZarrSource:location:
   *
   * The store: the absolute path of its folder, or its URL.
   */
  g_object_class_install_property(
      object_class, PROP_LOCATION,
      g_param_spec_string("location", "Location", "The store's folder or URL", NULL, fixed));
  /**
   * VlxZarrSource:image:
   *
   * The path of the image within the store, such as `0` or `labels/nuclei`; `.` for its root.
   */
  g_object_class_install_property(
      object_class, PROP_IMAGE,
      g_param_spec_string("image", "Image", "The path of the image in the store", NULL, fixed));
  /**
   * VlxZarrSource:channel:
   *
   * The channel of the image, from 0.
   */
  g_object_class_install_property(
      object_class, PROP_CHANNEL,
      g_param_spec_uint("channel", "Channel", "The channel of the image", 0, G_MAXINT32, 0, fixed));
  /**
   * VlxZarrSource:frame:
   *
   * The one frame of the image that the source has, from 0; or -1 if it has them all.
   */
  g_object_class_install_property(
      object_class, PROP_FRAME,
      g_param_spec_int("frame", "Frame", "The one frame; -1 for all", -1, G_MAXINT32, -1, fixed));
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

/**
 * vlx_zarr_source_open: (constructor)
 * @location: the store's folder, or its http or https URL
 * @image: (nullable): the path of an image within the store, or %NULL for the main one
 * @channel: the channel, from 0
 * @frame: the one frame that the source is to have, or -1 for all
 * @as_labels: whether it is for a [property@Volume:label-source], even if it is no label image
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads the metadata of an image, and waits for it. It reads no voxels, and any thread may call it.
 *
 * Returns: (transfer full): the source, or %NULL
 */
VlxZarrSource *
vlx_zarr_source_open(const char *location, const char *image, guint channel, int frame,
                     gboolean as_labels, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(location != NULL && channel <= G_MAXINT32, NULL);

  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  VlxLoad choice = {
      .run = run, .channel = (int)channel, .frame = MAX(frame, 0), .as_labels = as_labels};
  VlxVolumeSource *source = open_source(location, image, &choice, frame, error);

  vlx_prefix_error(error, location);
  return VLX_ZARR_SOURCE(source);
}
