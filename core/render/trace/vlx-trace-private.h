/* The path tracer: what the back ends are told about a scene and a pass, and what they give back.
 * docs/internals/path-tracer.md defines the picture.
 *
 * Positions are in mm from the scene's centre, which keeps them small enough for single precision.
 * Colours are linear light, unless a comment says otherwise. */
#pragma once

#include "geometry/vlx-mesh-view-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "render/trace/vlx-bvh-private.h"
#include "render/trace/vlx-environment-private.h"
#include "render/trace/vlx-majorants-private.h"
#include "render/vlx-frame-private.h"

#define VLX_MOST_BOUNCES 256 /* after which a path takes the environment's mean, unshadowed */

/* Russian roulette keeps a path by the chance of its throughput, and after the first scattering,
 * which leads to most of the indirect light, by this many times that. */
#define VLX_FIRST_SURVIVAL 4.0F

/* The chance that a sample scatters as a surface rises from 0 to 1 as either measure goes from the
 * first number to four times that. */
#define VLX_FAINTEST_EDGE 0.005F  /* the share of the range of values that one voxel crosses */
#define VLX_THINNEST_SOLID 0.125F /* the optical depth of one voxel */

/* Light leaves such a sample this many voxels along its normal, and a cut face this many. */
#define VLX_SURFACE_LIFT 0.75F
#define VLX_FACE_LIFT 0.02F

/* The glossy coat reflects this share of the light head on, and at grazing incidence. */
#define VLX_GLOSS_FACING 0.05F
#define VLX_GLOSS_GRAZING 0.5F

/* The random numbers that a path uses at one scattering. */
typedef enum {
  VLX_DRAW_DISTANCE,
  VLX_DRAW_SHADOW_DISTANCE,
  VLX_DRAW_SURFACE,
  VLX_DRAW_LIGHT,
  VLX_DRAW_LIGHT_U,
  VLX_DRAW_LIGHT_V,
  VLX_DRAW_LOBE,
  VLX_DRAW_U,
  VLX_DRAW_V,
  VLX_DRAW_ROULETTE,
  VLX_DRAW_LENS_U,
  VLX_DRAW_LENS_V,
  VLX_N_DRAWS,
} VlxDraw;

/* For the first scatterings, each draw of a pixel is a Kronecker sequence: a hashed start plus the
 * sample's number times one of these, modulo 2³². Later draws are hashed throughout. */
#define VLX_STRATIFIED_BOUNCES 2
extern const guint32 vlx_trace_strides[VLX_STRATIFIED_BOUNCES * VLX_N_DRAWS];

/* The rows of an affine map. */
typedef struct {
  float m[3][4];
} VlxTraceMap;

/* What tracing needs of one of the frame's volumes. */
typedef struct {
  VlxTraceMap to_voxel;
  VlxOccupancy blocks; /* with the codes of vlx-majorants-private.h as its distances */
  float voxel;         /* the mean side, in mm */
  float densest;       /* the greatest extinction, for each mm */
  float edge_scale; /* from a gradient in stored values for each mm to VLX_FAINTEST_EDGE's unit */
} VlxTraceVolume;

/* A convex clip holds the points that are within all its sides and its radius. */
typedef struct {
  gboolean cuts_away;
  float sides[VLX_MAX_PRISM_SIDES + 2][4]; /* unit normal · point + fourth ≥ 0 */
  guint n_sides;
  float radius;       /* in its own coordinates; 0 if nothing is curved */
  VlxTraceMap to_own; /* a cylinder's has no z */
  const VlxBvh *mesh; /* NULL if it is convex */
} VlxTraceClip;

typedef struct {
  VlxTraceMap to_own;
  const VlxBvh *mesh;
  const VlxNormals *normals; /* NULL for flat faces */
  float color[4];            /* as given, in sRGB; the vertices' colours multiply it */
  gboolean clipped;
} VlxTraceSurface;

/* All that does not depend on the camera. */
struct VlxTraceScene {
  VlxVec3 centre;                /* in the world */
  const VlxTraceVolume *volumes; /* one for each of the frame's */
  const VlxTraceClip *clips;
  const VlxTraceSurface *surfaces;
  guint n_clips, n_surfaces;
  float mesh_lift; /* mm from a triangle to where light leaves it */

  const VlxEnvironment *environment;
  float key_irradiance[3];
  float key_spread; /* 1 − the cosine of the key light's angular radius */
  float key_chance; /* that a shadow ray aims at the key light, and not at the environment */

  float gloss;          /* a factor on the coat's reflectance */
  float gloss_color[3]; /* its greatest component is 1 */
  float gloss_focus; /* k of Schlick's lobe, (1 − k²) / 4π(1 − k·cos θ)², about the mirror ray */
};

/* One eye's camera and lights. */
typedef struct {
  guint width, height;
  VlxTraceMap origin, direction; /* as in VlxRays */
  float near, far;
  float back[3];
  gboolean has_lens;
  float lens[2][3];       /* radii to the right and upward */
  float focus, to_lens;   /* the depth that is sharp, and 1 / the mm from there to the lens */
  float light_axes[3][3]; /* the environment's x, y and z; the last points at the key light */
} VlxTraceView;

/* What one path has found. If it meets nothing, its depth is infinite and the rest is not read. */
typedef struct {
  float light[3];
  float albedo[3], normal[3], depth; /* at the first scattering */
} VlxPath;

#define VLX_PASS_SAMPLES 4

/* Some samples of every pixel. */
typedef struct {
  const VlxFrame *frame;
  VlxTraceView view;
  guint first_sample, n_samples;
  float offsets[VLX_PASS_SAMPLES][2]; /* of each sample, from the pixel's top left corner */
  struct VlxTraceFilm *film;
} VlxTracePass;

/* Hands over one sample of the tile whose first pixel is (@x, @y) × VLX_TILE, for each of
 * @n_samples in their order. Each has VLX_TILE rows of VLX_TILE paths. @worker is that of
 * vlx_parallel_for(). */
void vlx_trace_pass_add(const VlxTracePass *self, guint x, guint y, const VlxPath *paths,
                        guint n_samples, guint worker);

static inline float
vlx_srgb_to_linear(float x)
{
  return x <= 0.04045F ? x / 12.92F : powf((x + 0.055F) / 1.055F, 2.4F);
}

static inline float
vlx_linear_to_srgb(float x)
{
  return x <= 0.0031308F ? x * 12.92F : 1.055F * powf(x, 1 / 2.4F) - 0.055F;
}

static inline guint32
vlx_trace_hash(guint32 x)
{
  x = (x ^ x >> 16) * 0x9E3779B1U;
  x = (x ^ x >> 15) * 0x85EBCA6BU;
  return x ^ x >> 16;
}
