/* The part of an engine that gets a picture the voxels of its sources. */
#pragma once

#include "render/stream/vlx-depth-layers-private.h"
#include "render/stream/vlx-part-fetch-private.h"
#include "render/stream/vlx-part-plan-private.h"
#include "render/vlx-request-private.h"

/* Starts as all zeros. */
typedef struct {
  VlxDepthLayers layers;

  VlxPartPlanner planner;
  VlxSight sight;      /* of the picture that is being drawn */
  GPtrArray *held;     /* the parts of the last progressive plan */
  VlxPartFetch *fetch; /* of those that it lacked */
  gboolean needs_start;

} VlxSharpener;

void vlx_sharpener_clear(VlxSharpener *self);

/* For a request whose scene is locked. Waits for the voxels, unless the request has a streamer, and
 * fills in its report. Returns the scene to prepare the frame from, which is the request's own if
 * that has no source, or NULL on failure. @on_cpu tells what is worth preparing. */
const VlxSceneSnapshot *vlx_sharpener_begin(VlxSharpener *self, VlxRequest *request,
                                            gboolean on_cpu, GError **error);
/* After the picture, drawn or not. A fetch starts only then, when the parts that the picture made
 * do with can give way to it. */
void vlx_sharpener_end(VlxSharpener *self, const VlxRequest *request);
