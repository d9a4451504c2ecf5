/* One pass of rays through a scene: all that a back end needs, prepared and read-only.
 * docs/reference/rendering.md defines the picture that must come of it. */
#pragma once

#include "classify/vlx-palette-private.h"
#include "model/vlx-rays-private.h"

typedef struct VlxStage VlxStage;
typedef struct VlxTraceScene VlxTraceScene;

#define VLX_BLOCK 4 /* voxels along a side, at most and as a rule */

/* Where nothing can be seen. Block (i, j, k) holds the points whose voxel coordinates, clamped to
 * the volume's voxel centres, lie in i ≤ x / side < i + 1 and so on. */
typedef struct {
  guint side; /* 1, 2 or VLX_BLOCK; always the last with labels or bounds */
  gsize size[3];
  /* 0 for a block that may add to the picture; else d, when all blocks less than d away along
   * every axis are empty. Skipping samples in empty blocks never changes the picture.
   * A few spare bytes follow the last. */
  const guint8 *distance;
  /* For the maximum and minimum modes, or NULL: a bound on each block's stored values, upper or
   * lower, as an index into @bound_values. Higher indices win. */
  const guint16 *bound;
  gsize bound_stride;        /* from one block's to the next, in elements */
  const float *bound_values; /* 65536 of them */
  VlxVec3 low, high;         /* voxel coordinates of a box around the blocks that are not empty */
  guint64 serial;            /* new whenever the distances or bounds are */

  /* For adaptive sampling: how much the light that 1 mm of a block emits or absorbs can differ
   * between two places in it, in units of @contrast_unit and rounded up. It is 0 for an empty
   * block alone. VLX_CONTRAST_OWN_ROWS is added where a label has a row of its own. */
  const guint8 *contrast;
  float contrast_unit;
} VlxOccupancy;

#define VLX_CONTRAST_UNBOUNDED 127
#define VLX_CONTRAST_OWN_ROWS 128

/* Ambient occlusion, for depth shading: the share of the surrounding light that reaches each place,
 * from 0 (enclosed) to 255. It is read trilinearly, with the edges repeating. */
typedef struct {
  gsize size[3];
  const guint8 *data;
  VlxAffine to_cell; /* from the world */
  guint64 serial;
} VlxAmbientOcclusion;

/* The share of the key light that reaches each place, from 0 to 255. It is read trilinearly, with
 * the edges repeating, at to_cell × the point + lift × its unit normal. */
typedef struct {
  gsize size[3];
  const guint8 *data;
  VlxAffine to_cell, lift;
  guint64 serial;
} VlxShadows;

/* From 0 to 1. */
float vlx_shadows_read(const VlxShadows *self, VlxVec3 point, VlxVec3 normal);

/* Light and fog, for samples and surfaces alike. Vectors are in the world. */
typedef struct {
  gboolean specular;
  VlxVec3 direction; /* unit, toward the light */
  float ambient[3], diffuse[3], highlight[3];
  float shade[3]; /* what a full shadow leaves of a colour that has no normal to be lit by */
  float shininess;
  guint cel_levels; /* 0 for smooth */

  /* With z = max(depth − fog_front, 0): linear is (fog_end − z) × fog_rate, exp is
   * e^(−fog_rate·z), and exp2 is e^(−(fog_rate·z)²). */
  VlxFog fog;
  float fog_color[3];
  float fog_front, fog_end, fog_rate;
} VlxLight;

/* One volume that is shown, ready for rays. */
typedef struct {
  const VlxVolumeSnapshot *source; /* locked */
  const VlxSettings *settings;     /* the scene's */
  const VlxVoxels *voxels;         /* what rays cross: its values, or else its labels */
  VlxAffine to_voxel;              /* from the world */
  gboolean scalars;                /* the voxels are values, to be classified */
  gboolean direct;                 /* the voxels are colours, to be shown as they are */
  gboolean non_finite;             /* some of them are NaN or infinite */
  gboolean pre_integrated;
  gboolean lit;
  gboolean shaded; /* by light, shadows or depth cues, so that equal values can look different */
  gboolean tints;  /* it colours the matter of the others, and absorbs nothing */
  /* Where its box cuts through what is seen, that face is lit as a clip's is. */
  gboolean rim_cuts;
  /* The depth in mm behind a cut face that is lit by the face's normal, if the step is less. */
  double skin;

  const VlxPalette *palette; /* NULL if direct */
  const VlxLabels *labels;   /* NULL if there are none, or if direct */
  VlxAffine to_label;        /* from its voxel coordinates to the labels' */

  float direct_scale;    /* takes a stored component to 0..1 */
  float direct_per_unit; /* the volume's opacity / the opacity unit in mm */

  const VlxOccupancy *occupancy; /* may be NULL */
} VlxPreparedVolume;

typedef struct {
  const VlxSceneSnapshot *scene; /* with its volumes locked */
  VlxRays rays;
  double pixel_scale; /* picture pixels for each pixel of line width or of a marker */
  VlxLight light;
  VlxStage *stage;             /* clips, surfaces and lines, ready for these rays */
  const VlxTraceScene *traced; /* NULL unless the picture is path traced */
  GCancellable *cancellable;
  gboolean few_rays; /* as for a pick: nothing is worth preparing for all the voxels */
  gboolean preview;  /* as the renderer's property */

  /* Those that are shown; never tints alone. With none, the picture holds the stage's layers alone.
   */
  const VlxPreparedVolume *volumes;
  guint n_volumes;

  double step; /* mm of depth; sample planes lie at (k + phase) × step */
  double phase;

  /* A picture of a source may take several passes, each through other voxels. A back end keeps
   * what it has made of them in one of so many slots. Both are 0 as a rule. */
  guint slot, n_slots;

  const VlxAmbientOcclusion *ambient_occlusion; /* NULL without depth shading */
  const VlxShadows *shadows;                    /* NULL without shadows */
} VlxFrame;

/* Sets the rays and what follows from them: the step, the light and the fog. */
void vlx_frame_set_rays(VlxFrame *frame, const VlxRays *rays);

#define VLX_PATCH_WIDTH 16
#define VLX_PATCH_HEIGHT 4

/* The cells that rays from the light cross: one slice of rays.width × rays.height after another. */
typedef struct {
  float *data;   /* −log2 of the transmittance, which the rays add to */
  guint8 *marks; /* likewise, one for each patch of cells; set where the rays have added to any */
  guint depth;   /* the number of slices; the first begins at depth 0 */
  guint steps;   /* sample planes in a slice */
} VlxOpticalDepths;

/* Where a pass goes: rays.width × rays.height, top row first. One of @pixels and @colors is set. */
typedef struct {
  guint8 (*pixels)[4]; /* finished: over the background, straight alpha, rounded */
  float (*colors)[4];  /* premultiplied, without the background */
  gboolean for_cairo;  /* the pixels are cairo's ARGB32; only if the back end draws_for_cairo */

  /* If set, gets the depth at which each ray's opacity first exceeds @depth_opacity, or INFINITY.
   * Within a sample's stretch that is its middle. If it is a layer that does it, NAN. */
  float *depths;
  float depth_opacity;
  gboolean layer_depths; /* a layer gives its depth too; for picking, on the CPU alone */

  /* Outside `composite`, it may be set together with @depths, a @depth_opacity of 0 and no layer to
   * be seen. Those are then the depths of the volumes' result. Where one sample is chosen, this
   * gets what it was chosen by: the greatest wins, and a ray that chose none has −1e30 or less. */
  float *keys;

  /* Instead of all the above, on the CPU alone. The picture is made of whole patches. */
  const VlxOpticalDepths *optical_depths;
} VlxTarget;

static inline gboolean
vlx_blend_accumulates(VlxBlendMode mode)
{
  return mode == VLX_BLEND_MODE_COMPOSITE || mode == VLX_BLEND_MODE_ADDITIVE;
}

static inline gboolean
vlx_blend_reduces_values(VlxBlendMode mode)
{
  return mode == VLX_BLEND_MODE_MAXIMUM || mode == VLX_BLEND_MODE_MINIMUM ||
         mode == VLX_BLEND_MODE_AVERAGE;
}

static inline gboolean
vlx_labels_share_grid(const VlxPreparedVolume *self)
{
  return vlx_affine_equal(&self->to_label, &VLX_AFFINE_IDENTITY) &&
         memcmp(self->labels->size, self->voxels->size, sizeof self->labels->size) == 0;
}

static inline double
vlx_frame_skin(const VlxFrame *self, const VlxPreparedVolume *volume)
{
  return fmax(volume->skin, self->step);
}

/* The Lambert term as cel style cuts it. */
static inline float
vlx_light_tone(const VlxLight *self, float lambert)
{
  float levels = self->cel_levels;
  return levels > 0 ? fminf(floorf(lambert * levels) + 1, levels) / levels : lambert;
}

/* Lights @color in place. @normal is a unit vector on the eye's side, @to_eye a unit vector, and
 * @intensity a factor on the Lambert term. @reach is the share of the key light that gets there. */
static inline void
vlx_light_shade(const VlxLight *self, VlxVec3 normal, VlxVec3 to_eye, float intensity, float reach,
                float color[3])
{
  float lambert =
      vlx_light_tone(self, fmax(vlx_vec3_dot(normal, self->direction), 0) * intensity * reach);
  float shine = 0;

  if (self->specular) {
    VlxVec3 halfway = vlx_vec3_unit(vlx_vec3_add(self->direction, to_eye));
    shine = reach * powf(fmax(vlx_vec3_dot(normal, halfway), 0), self->shininess);
    if (self->cel_levels > 0)
      shine = shine > 0.5F;
  }
  for (int c = 0; c < 3; c++)
    color[c] = fminf(
        color[c] * (self->ambient[c] + self->diffuse[c] * lambert) + self->highlight[c] * shine, 1);
}

static inline void
vlx_light_fog(const VlxLight *self, float depth, float color[3])
{
  if (self->fog == VLX_FOG_NONE)
    return;

  float z = fmaxf(depth - self->fog_front, 0), x = self->fog_rate * z;
  float left = self->fog == VLX_FOG_LINEAR ? (self->fog_end - z) * self->fog_rate
                                           : expf(self->fog == VLX_FOG_EXP ? -x : -x * x);
  for (int c = 0; c < 3; c++)
    color[c] = self->fog_color[c] + (color[c] - self->fog_color[c]) * CLAMP(left, 0, 1);
}
