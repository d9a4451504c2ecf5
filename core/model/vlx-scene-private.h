#pragma once

#include "model/shapes/vlx-shapes-private.h"
#include "model/vlx-camera-private.h"
#include "model/vlx-row-private.h"
#include "model/vlx-scene.h"
#include "model/vlx-voxels-private.h"

/* The scene's plain properties. */
typedef struct {
  VlxMode mode;
  VlxBlendMode blend_mode;
  VlxAlphaTest alpha_test;
  double alpha_threshold;
  VlxVec3 scale;
  gboolean show_boundary_box;
  VlxColor boundary_box_color, background_color;

  VlxFilter filter;
  guint slices;
  double step;
  gboolean pre_integration, smooth_labels;
  guint pixel_samples;
  VlxPixelFilter pixel_filter;

  VlxGradientMethod gradient_method;
  VlxColor ambient_color, diffuse_color, specular_color;
  double shininess, light_azimuth, light_elevation;

  VlxFog fog;
  VlxColor fog_color;
  double fog_start, fog_end, fog_density;
  double depth_shading;
  VlxRenderStyle render_style;
  guint cel_levels;
  VlxColor outline_color;
  VlxStereo stereo;
  double eye_separation;
} VlxSettings;

/* Gradients that the program gave for a region of the primary volume. It never changes, and is an
 * atomic GRcBox. */
typedef struct {
  guint64 serial; /* unique in the process, and rising */
  VlxRegion region;
  float values[]; /* x, y, z for each voxel, in real values per mm along the world's axes */
} VlxGradientEdit;

struct _VlxScene {
  GObject parent_instance;
  VlxSettings settings;
  VlxBuffer *primary, *secondary;
  VlxTransferFunction *transfer_function;
  VlxCamera *camera;
  GPtrArray *shapes;         /* clips, surfaces and markers, in the order added */
  GPtrArray *gradient_edits; /* oldest first; replaced, never changed */
  guint64 serial;            /* unique in the process; new after every change */
  double bounds[6];          /* what vlx_scene_get_bounds() last returned */
};

void vlx_scene_install_settings(GObjectClass *klass);

/* Holds @shape and follows its "changed" signal. Adding one twice does nothing. */
void vlx_scene_add_shape(VlxScene *self, GObject *shape);
void vlx_scene_remove_shape(VlxScene *self, GObject *shape);

/* Everything that decides a picture, as it was at one moment, for any thread to read. */
typedef struct {
  guint64 serial;
  VlxSettings settings;
  VlxCameraSettings camera;
  VlxVoxels primary, secondary; /* unlocked; their matrices include the scene's scale */
  GPtrArray *rows;
  GPtrArray *gradient_edits;
  VlxShapes *shapes;

  /* The corners of the volume's box, if there is one, then those of a box around the surfaces. */
  VlxVec3 corners[16];
  guint n_corners;
} VlxSceneSnapshot;

void vlx_scene_snapshot(VlxScene *self, VlxSceneSnapshot *out);
void vlx_scene_snapshot_clear(VlxSceneSnapshot *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxSceneSnapshot, vlx_scene_snapshot_clear)

/* The volume that rays cross: the primary one, or else the labels. NULL if there is neither. */
static inline const VlxVoxels *
vlx_scene_snapshot_volume(const VlxSceneSnapshot *self)
{
  if (self->primary.storage != NULL)
    return &self->primary;
  return self->secondary.storage != NULL ? &self->secondary : NULL;
}
