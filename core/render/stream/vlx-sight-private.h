/* What one 3D picture sees of the sources in its scene, and the parts that it has of them. */
#pragma once

#include "model/source/vlx-parts-private.h"
#include "model/source/vlx-supply-private.h"
#include "render/stream/vlx-visible-region-private.h"
#include "render/vlx-preparation-private.h"

/* The values or the labels of one volume that is shown. */
typedef struct {
  guint volume; /* its place in the scene */
  VlxStreamKind kind;
  const VlxStream *stream;
  GArray *kept;     /* the edges of the region that the clips keep */
  GArray *seen;     /* and of what the rays cross of that */
  GPtrArray *parts; /* those that it may be drawn from; at first, all on the shelf */
} VlxSeenSource;

typedef struct {
  const VlxSceneSnapshot *scene; /* locked */
  VlxRays rays;                  /* of the picture, as one eye in the middle has them */
  double pixel;                  /* mm at the target, in a picture that is no draft */
  VlxDepths depths;              /* of all that is seen of the sources */
  double focus;                  /* the depth that is to be sharpest */
  gboolean may_layer;            /* the blend mode can be drawn one depth after another */
  gboolean is_for_paths;         /* which go beyond the view */
  VlxSeenSource *sources;
  guint n_sources;
} VlxSight;

void vlx_sight_init(VlxSight *self, const VlxSceneSnapshot *scene, const VlxCameraSettings *camera,
                    guint width, guint height, double pixel_scale, gboolean is_for_paths);
void vlx_sight_clear(VlxSight *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxSight, vlx_sight_clear)

/* The voxels of a level that are read for what lies of @region within @depths. */
VlxVoxelBox vlx_sight_box(const VlxSight *self, const VlxSeenSource *source, const GArray *region,
                          VlxDepths depths, guint level);
gboolean vlx_sight_is_covered(const VlxSight *self, const VlxSeenSource *source,
                              const GArray *region, VlxDepths depths, const VlxPart *part);

/* The finest of the source's parts that covers it; NULL if none is better than the overview. */
VlxPart *vlx_sight_find_part(const VlxSight *self, const VlxSeenSource *source,
                             const GArray *region, VlxDepths depths);

/* The scene, with parts in place of overviews. It borrows all that it holds but the array of its
 * volumes. Starts as all zeros. */
typedef struct {
  VlxSceneSnapshot scene;
  GPtrArray *no_edits;
} VlxSceneOfParts;

/* @parts has one for each source, or NULL. */
void vlx_scene_of_parts_set(VlxSceneOfParts *self, const VlxSight *sight, VlxPart *const *parts);
/* Leaves out what is prepared for the whole scene, such as shadows, and narrows the scene's box to
 * the parts. Rays then keep their precision, however small those are beside the whole. */
void vlx_scene_of_parts_narrow(VlxSceneOfParts *self);
void vlx_scene_of_parts_clear(VlxSceneOfParts *self);
