/* What the passes of rays draw to, and the pace at which they are given to the GPU. */
#pragma once

#include "render/gl/vlx-gl-image-private.h"
#include "render/gl/vlx-gl-program-private.h"

/* What a pass leaves: the rays' colours, and the rest of what they carry if that is needed. */
typedef struct {
  VlxGlImage total, rest;
} VlxGlResult;

/* Starts as all zeros. */
typedef struct {
  VlxGlResult latest;
  VlxGlResult previous; /* of the pass before, if rays take several */
  VlxGlResult earlier;  /* of the projections before, if they add */

  /* How fast drawing has lately been, and the pass that is being timed. */
  double pixels_per_us;
  GLsync fence; /* behind the last band, unless that has been waited for */
  gint64 started_at;
  double pixels_started;
} VlxGlCanvas;

gboolean vlx_gl_canvas_prepare(VlxGlCanvas *self, const VlxGlDevice *device, const VlxGlArea *area,
                               const VlxGlFeatures *features, GError **error);
void vlx_gl_canvas_clear(VlxGlCanvas *self);

/* Runs @program, which is current, on what the last pass left. A ray makes @most_reads of textures
 * at worst. The last band is still under way when this returns. */
gboolean vlx_gl_canvas_draw(VlxGlCanvas *self, VlxGlDevice *device, GLuint program,
                            double most_reads, GCancellable *cancellable, GError **error);

/* Sets what the last pass left aside, for the next projection to add to. */
void vlx_gl_canvas_keep(VlxGlCanvas *self);

/* Tells that what was drawn has been read back, if @finished, or else given up. */
void vlx_gl_canvas_end(VlxGlCanvas *self, gboolean finished);
