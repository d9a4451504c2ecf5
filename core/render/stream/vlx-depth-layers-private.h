/* Draws a picture from the parts that a sight has.
 *
 * A back end knows only ordinary volumes, each on one grid. Where a finer part covers just some
 * depths, the rays are cut at those, and each layer between the cuts is drawn from the finest parts
 * that cover all its width. The layers face the camera and meet exactly, so there is no seam, and
 * opacity holds for a length in mm, so it is the same in all.
 *
 * The frame of the whole picture is drawn from the parts that cover all that the clips keep. Most
 * pictures need nothing else. Shadows and depth shading are always worked out from it. */
#pragma once

#include "render/stage/vlx-stage-private.h"
#include "render/stream/vlx-sight-private.h"
#include "render/vlx-backend-private.h"

#define VLX_MOST_LAYERS 5

/* One choice of parts, and what is prepared from it. */
typedef struct {
  guint64 signature;
  VlxSceneOfParts parts;
  VlxPreparation *preparation;
  VlxFrame frame;
  VlxPreparedVolume *volumes; /* the frame's */
} VlxLayerVoxels;

typedef struct {
  VlxDepths depths;
  /* How far its ends may move toward the focus. The passes of a picture with several samples move
   * them by different amounts, so that one level fades into the next. */
  VlxDepths fades;
  int voxels; /* an index, or −1 for those of the whole picture */
} VlxDepthLayer;

/* Starts as all zeros. */
typedef struct {
  VlxSceneOfParts whole;
  guint64 signature; /* differs whenever the whole picture's voxels do */
  VlxDepthLayer layers[VLX_MOST_LAYERS];
  guint n_layers; /* 0 if the whole picture's frame is all that there is to draw */
  VlxLayerVoxels *voxels[VLX_MOST_LAYERS];
  guint n_voxels;

  /* While it draws: */
  const VlxBackendFuncs *backend;
  gpointer state;
  VlxStageParts stage_parts;
  const VlxPreparedVolume *whole_volumes;
  VlxBackendFuncs funcs;
} VlxDepthLayers;

void vlx_depth_layers_clear(VlxDepthLayers *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxDepthLayers, vlx_depth_layers_clear)

/* Returns the scene for the whole picture's frame. It is good for as long as @sight. */
const VlxSceneSnapshot *vlx_depth_layers_arrange(VlxDepthLayers *self, const VlxSight *sight);

/* After @frame has been filled from that scene. */
gboolean vlx_depth_layers_prepare(VlxDepthLayers *self, const VlxFrame *frame, GError **error);

/* vlx-layer-passes.c. Returns a back end, and puts its state in *@state, that draws that frame
 * layer by layer on the given one. With no layers, it is the given one. */
const VlxBackendFuncs *vlx_depth_layers_wrap(VlxDepthLayers *self, const VlxBackendFuncs *backend,
                                             gpointer *state, VlxStageParts stage_parts);
