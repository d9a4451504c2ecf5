/* What the shader needs to find each ray's spans, in two tables.
 *
 * The table of shapes holds the boundary box's edges, the convex clips, and the spans that the
 * stage has worked out for the tiles that meshes, surfaces or markers touch. The table of tiles
 * starts with a number for each tile:
 *
 *   below VLX_GL_SAME_SPANS   the shader finds the spans; a bit for each edge that is near
 *   VLX_GL_SAME_SPANS + n     every pixel's spans start at texel n of the shapes
 *   VLX_GL_OWN_SPANS + n      from n on, the table of tiles has such a start for each pixel */
#pragma once

#include "render/gl/vlx-gl-device-private.h"
#include "render/gl/vlx-gl-tables-private.h"
#include "render/stage/vlx-stage-private.h"

#define VLX_GL_SAME_SPANS (1 << 29)
#define VLX_GL_OWN_SPANS (1 << 30)

typedef struct {
  GLuint tiles, shapes;
  guint tiles_across;
  guint n_edges, n_clips, n_holes; /* the holes are the first of the clips: those that cut away */
  guint first_clip;                /* among the texels of the shapes */
  gboolean staged;                 /* some tile has spans from the stage */
  gboolean cuts;                   /* some span may lie behind a cut face */
  guint most_spans;                /* in one pixel */
  guint clip_sides;                /* that the shader tries for each ray */
} VlxGlSpans;

/* Fills and binds the tables. The corner of @area is that of a tile. */
gboolean vlx_gl_spans_set(VlxGlSpans *self, const VlxGlContext *context, const VlxFrame *frame,
                          const VlxGlArea *area, GError **error);
void vlx_gl_spans_clear(VlxGlSpans *self);
