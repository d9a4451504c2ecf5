/* One picture that a renderer asks of its engine, with a snapshot of all that decides it. */
#pragma once

#include "model/source/vlx-detail-private.h"
#include "render/vlx-frame-private.h"
#include "render/vlx-render-enums.h"

typedef struct VlxRequest {
  VlxSceneSnapshot scene;
  VlxCameraSettings camera;
  guint width, height;
  guint samples;
  gboolean refining; /* keep the passes, for a later request to add to */
  gboolean preview;  /* as the renderer's property */
  double pixel_scale;
  VlxBackend backend;
  char *device; /* may be NULL */
  gboolean for_cairo;
  gboolean deep; /* the pixels are four guint16 each */
  GCancellable *cancellable;
  gboolean is_for_paths; /* it is path traced, or the draft of a picture that is */
  VlxStreamer *streamer; /* NULL if the picture is to wait for the voxels of its sources */
  void (*progress)(struct VlxRequest *self, double fraction);

  /* Results. */
  gpointer pixels;
  GError *error;
  VlxDetailReport report;
  VlxBackend active_backend; /* auto if it never came to that */
  char *active_device, *fallback_reason;
} VlxRequest;
