/* Gathers paths into pixels, and turns their light into a picture's colours. */
#pragma once

#include "render/trace/vlx-trace-private.h"
#include "render/trace/vlx-traced-picture-private.h"
#include "render/vlx-film-private.h"

/* What one eye has gathered. Starts as all zeros. Each pixel adds its paths in their order, so the
 * sums do not depend on threads or on how the samples were batched. */
typedef struct VlxTraceFilm {
  VlxTracedPicture sums; /* with the sum of squares in place of the variance */
  float (*layers)[4];    /* the lines and markers in front of each path, premultiplied, in sRGB */
} VlxTraceFilm;

gboolean vlx_trace_film_init(VlxTraceFilm *self, guint width, guint height, GError **error);
void vlx_trace_film_clear(VlxTraceFilm *self);

/* Makes @out, as one pass of rays would fill it, but with the background. */
gboolean vlx_trace_film_develop(const VlxTraceFilm *self, const VlxFrame *frame, guint samples,
                                VlxFilm *out, GError **error);

/* Gets the frame's stage ready to draw all that is not traced: lines, markers and the cursor's
 * planes. The stage reads @self, which starts as all zeros, until the pass ends. */
typedef struct {
  VlxFrame frame;
  VlxSceneSnapshot scene;
  VlxShapes shapes;
} VlxTraceOverlay;

gboolean vlx_trace_overlay_begin(VlxTraceOverlay *self, const VlxFrame *frame, GError **error);
void vlx_trace_overlay_clear(VlxTraceOverlay *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxTraceOverlay, vlx_trace_overlay_clear)
