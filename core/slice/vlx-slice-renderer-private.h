/* What the files of VlxSliceRenderer share. */
#pragma once

#include "slice/vlx-slice-layout-private.h"
#include "slice/vlx-slice-renderer.h"

struct _VlxSliceRenderer {
  GObject parent_instance;
  VlxSliceSettings settings;
  VlxScene *scene;
  VlxCursor *cursor;     /* NULL for the scene's */
  VlxMeasurement *curve; /* may be NULL */
  VlxFigure *figure;
  VlxDetail *detail;
  struct VlxSliceStreams *streams;

  /* What the revision stands for. */
  guint64 revision, scene_serial;
  VlxCameraSettings camera;
  VlxVec3 centre, right, up;
};

void vlx_slice_renderer_install_settings(GObjectClass *klass);

/* Takes a snapshot of the scene, in true millimetres and with the renderer's cursor, and lays a
 * picture out in it. @scene may be NULL. */
VlxSliceLayout vlx_slice_renderer_lay_out(VlxSliceRenderer *self, guint width, guint height,
                                          VlxSceneSnapshot *scene);

/* How far from its plane a point may be and still lie in the slice. */
static inline double
vlx_slice_reach(const VlxSliceSettings *settings, const VlxSliceLayout *layout)
{
  return fmax(settings->thickness, layout->spacing) / 2;
}
