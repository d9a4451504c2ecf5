/* What passes draw to, and how it gets to the target. */
#pragma once

#include "render/gl/vlx-gl-program-private.h"

#define VLX_GL_CANVAS_SIDE 2048

typedef struct {
  GLuint framebuffer, vertex_array;
  /* The total and the rest: twice over for passes to take turns, and once for earlier projections.
   */
  GLuint textures[3][2];
  guint turn;
  guint width, height, layout;
  double pixels_per_us; /* how fast drawing has lately been */
} VlxGlCanvas;

gboolean vlx_gl_canvas_prepare(VlxGlCanvas *self, const VlxGlArea *area,
                               const VlxGlFeatures *features, GError **error);

/* Runs the current program over the canvas, on what the last pass left. */
gboolean vlx_gl_canvas_draw(VlxGlCanvas *self, GCancellable *cancellable, GError **error);

/* Sets what the last pass left aside, for the next projection to add to. */
void vlx_gl_canvas_keep(VlxGlCanvas *self);

gboolean vlx_gl_canvas_read(VlxGlCanvas *self, const VlxFrame *frame, const VlxGlArea *area,
                            const VlxTarget *target, GError **error);
