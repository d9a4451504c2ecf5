/* One ray against the scene's meshes, on the CPU. */
#pragma once

#include "render/trace/vlx-trace-private.h"

typedef struct {
  float origin[3], direction[3];
  float start, end;
  gboolean is_shadow; /* so any hit will do */
} VlxRay;

typedef struct {
  float t;
  float normal[3]; /* of any length, on the ray's side */
  float color[3];  /* in sRGB */
} VlxSurfaceHit;

/* The nearest hit among the surfaces that are @clipped, or among the others. A translucent face
 * stops a ray by chance, which @seed decides. */
gboolean vlx_trace_surfaces(const VlxTraceScene *scene, gboolean clipped, const VlxRay *ray,
                            guint32 seed, VlxSurfaceHit *hit);

/* Whether a mesh clip keeps the ray just after its start. *@t is where it next crosses the mesh, or
 * infinite, and @normal the mesh's there. */
gboolean vlx_trace_mesh_clip(const VlxTraceClip *clip, const VlxRay *ray, float *t,
                             float normal[3]);
