/* One image of an OME-Zarr store, after the specification's versions 0.1 to 0.5. It never changes,
 * so threads share it. */
#pragma once

#include "io/zarr/vlx-zarr-array-private.h"

#define VLX_ZARR_ROOT "." /* the path of an image that is the store itself */
#define VLX_ZARR_MAX_LEVELS 32
#define VLX_NO_AXIS (-1)

/* What the array's axes stand for. Each index may be VLX_NO_AXIS, but for those of x and y. */
typedef struct {
  guint rank;
  int space[3], time, channel;
  double millimetres[3]; /* in one unit of x, y and z */
  VlxAffine direction;   /* from the image's own space, in millimetres, to RAS */
  gboolean has_units, oriented;
} VlxZarrAxes;

typedef struct {
  VlxZarrArray *array;
  guint64 size[3], chunk[3];
  VlxAffine matrix;
} VlxZarrLevel;

typedef struct VlxZarrImage VlxZarrImage;

struct VlxZarrImage {
  char *location; /* of the store: an absolute path, or a URL */
  char *path;     /* within it */
  VlxZarrNode node;
  VlxZarrAxes axes;
  guint frames, channels;
  guint n_levels;
  VlxZarrLevel levels[VLX_ZARR_MAX_LEVELS];
};

/* vlx-zarr-image.c */

VlxZarrImage *vlx_zarr_image_ref(VlxZarrImage *self);
void vlx_zarr_image_unref(VlxZarrImage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxZarrImage, vlx_zarr_image_unref)

/* Takes over @node. Opens no more than the first @most_levels levels. */
VlxZarrImage *vlx_zarr_image_new(VlxStore *store, VlxZarrNode *node, guint most_levels, VlxRun *run,
                                 GError **error);
VlxZarrImage *vlx_zarr_image_open(const char *location, const char *path, VlxRun *run,
                                  GError **error);

VlxZarrBox vlx_zarr_image_find_box(const VlxZarrImage *self, guint channel, guint frame,
                                   const VlxRegion *region);

gboolean vlx_zarr_image_holds_labels(const VlxZarrImage *self);
/* The least and the greatest value of a channel, if Volumex wrote the image. */
gboolean vlx_zarr_image_get_range(const VlxZarrImage *self, guint channel, double range[2]);

/* vlx-zarr-axes.c */

/* The values of "orientation" for an axis that runs along +x, −x, +y, −y, +z and −z of RAS. */
extern const char *const vlx_zarr_orientations[6];

gboolean vlx_zarr_axes_parse(VlxZarrAxes *self, const VlxZarrNode *node, const VlxZarrArray *finest,
                             VlxRun *run, GError **error);
/* The matrix of a level, from the "coordinateTransformations" of its @dataset and then of the
 * @multiscale, either of which may be NULL. With none, a voxel has the size @spacing. */
gboolean vlx_zarr_axes_place(const VlxZarrAxes *self, JsonNode *dataset, JsonNode *multiscale,
                             const double spacing[3], VlxAffine *matrix, GError **error);
