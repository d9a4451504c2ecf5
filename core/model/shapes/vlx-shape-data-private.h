/* What the shapes hold, and a snapshot of them too. */
#pragma once

#include "model/shapes/vlx-clip.h"
#include "model/shapes/vlx-marker.h"
#include "model/shapes/vlx-mesh-private.h"
#include "model/shapes/vlx-placement-private.h"
#include "model/shapes/vlx-shapes-private.h"
#include "model/shapes/vlx-surface.h"

#define VLX_MAX_PRISM_SIDES 64

/* The key of the clips is a hash of this, so it has no padding. */
typedef struct {
  VlxClipShape shape;
  gboolean enabled, invert;
  guint sides;
  VlxPlacement placement;
  double plane[4];
  VlxVec3 size;
  double radius, height;
  VlxMesh *mesh; /* a solid, or NULL */
} VlxClipData;

typedef struct {
  int index; /* in a snapshot: among the scene's shapes */
  gboolean visible, smooth, clipped, view_dependent;
  VlxSurfaceStyle style;
  guint triangle_budget;
  VlxColor color;
  double opacity, line_width, color_threshold;
  VlxPlacement placement;
  VlxAffine matrix; /* in a snapshot it includes the placement */
  VlxMesh *mesh;
} VlxSurfaceData;

/* An atomic GRcBox that never changes. */
typedef struct {
  int width, height;
  guint32 pixels[]; /* as cairo's ARGB32, top row first */
} VlxMarkerPicture;

typedef struct {
  int index; /* in a snapshot: among the scene's shapes */
  gboolean visible, on_top;
  VlxVec3 position;
  VlxColor color;
  double size, anchor_x, anchor_y;
  char *text; /* a GRefString, or NULL */
  VlxMarkerPicture *picture;
} VlxMarkerData;

struct _VlxClip {
  GObject parent_instance;
  VlxClipData data;
};

struct _VlxSurface {
  GObject parent_instance;
  VlxSurfaceData data;
  double matrix[16];
};

struct _VlxMarker {
  GObject parent_instance;
  VlxMarkerData data;
};

/* Only those that have an effect. */
struct VlxShapes {
  GArray *clips, *surfaces, *markers;
  GPtrArray *measurements;  /* the VlxMeasurementSnapshots that are not on top */
  double annotation_growth; /* a factor on the width of their lines and of the crosshair's */
};

static inline VlxVec3
vlx_mesh_middle(const VlxMesh *mesh)
{
  return vlx_vec3_scale(vlx_vec3_add(mesh->low, mesh->high), 0.5);
}

/* Takes over @mesh. */
void vlx_surface_take_mesh(VlxSurface *self, VlxMesh *mesh);
