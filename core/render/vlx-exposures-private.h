/* One picture on one back end: a single pass of rays, or several that a film gathers. */
#pragma once

#include "render/trace/vlx-trace-film-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-request-private.h"

/* The passes of the last picture, to which a request that refines it adds. Starts as all zeros. */
typedef struct {
  guint64 scene_serial;
  VlxCameraSettings camera;
  guint width, height;
  double pixel_scale;
  guint done;
  double weight;

  /* Unless the back end has a film of its own: */
  VlxFilm eyes[2];
  VlxTarget pass;

  VlxTraceFilm traced[2]; /* in place of those, in path tracing */
  gboolean deep;
  guint64 environment_serial;
} VlxExposures;

void vlx_exposures_clear(VlxExposures *self);

/* Fills the request's pixels. *@by_backend tells whether a failure is the back end's, which another
 * might not have. */
gboolean vlx_exposures_draw(VlxExposures *self, const VlxBackendFuncs *backend, gpointer state,
                            VlxRequest *request, VlxFrame *frame, gboolean *by_backend,
                            GError **error);
