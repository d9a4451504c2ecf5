/* Decides which picture a view asks its renderer for next.
 *
 * A change is answered by a moving frame, small enough to keep up the frame rate. That frame is
 * always finished and shown, so no stream of changes can starve the display. At rest follow the
 * whole resolution and then ever more rays, which the next change cancels.
 *
 * A path-traced scene is drawn with shadows up to the whole resolution. Its paths then follow in
 * steps of a few seconds, all but the last of them previews.
 *
 * A step in time has a budget of its own. Much of its cost is the new voxels', which no smaller
 * picture would save, and it may take as long as the sequence's rate allows. */
#pragma once

#include <volumex.h>

typedef struct {
  VlxBuffer *picture;
  guint width, height; /* the device pixels that it stands for; a moving frame may have fewer */
  gboolean moving;     /* not a better picture of what the last frame showed */
  VlxPixelFormat format;
  gboolean opaque; /* its background is */
} VlxLoopFrame;

typedef struct {
  void (*frame)(gpointer owner, const VlxLoopFrame *frame);
  void (*failed)(gpointer owner, const GError *error);
  void (*status_changed)(gpointer owner); /* whether it is busy, or its convergence */
  gboolean (*wants_rgba)(gpointer owner); /* else a frame may come in cairo's format */
} VlxLoopHandlers;

typedef struct {
  guint width, height; /* device pixels; 0 while nothing is to be rendered */
  int scale;           /* device pixels for each of the widget's */
  gboolean refine, continuous;
} VlxLoopSettings;

typedef struct VlxFrameLoop VlxFrameLoop;

VlxFrameLoop *vlx_frame_loop_new(VlxRenderer *renderer, const VlxLoopHandlers *handlers,
                                 gpointer owner);

/* Stops it for good. No handler is called after this, which a handler may call itself. The other
 * calls are still safe, and start nothing. */
void vlx_frame_loop_stop(VlxFrameLoop *self);
void vlx_frame_loop_free(VlxFrameLoop *self);

void vlx_frame_loop_configure(VlxFrameLoop *self, VlxLoopSettings settings);
const VlxLoopSettings *vlx_frame_loop_get_settings(VlxFrameLoop *self);
void vlx_frame_loop_invalidate(VlxFrameLoop *self);

/* The same, for a change of the camera. */
void vlx_frame_loop_move(VlxFrameLoop *self);

/* Asks for the picture once more, as good as it is. The renderer keeps its rays, so that is cheap.
 */
void vlx_frame_loop_repeat(VlxFrameLoop *self);

/* Starts the picture at rest again, since finer voxels have come. */
void vlx_frame_loop_sharpen(VlxFrameLoop *self);

/* Frees the renderer for another call. The loop takes up its work again afterwards. */
void vlx_frame_loop_interrupt(VlxFrameLoop *self);
gboolean vlx_frame_loop_is_busy(VlxFrameLoop *self);

/* From 0 while things move to 1 for the finished picture. */
double vlx_frame_loop_get_convergence(VlxFrameLoop *self);

/* The last picture, if nothing has changed since and no better one is to come; else NULL. */
VlxBuffer *vlx_frame_loop_peek_finished(VlxFrameLoop *self);

/* The rays for each pixel of a refined picture of @scene. */
guint vlx_frame_loop_final_samples(VlxScene *scene);

/* The pixels that the next moving frame may have, after one of @pixels took @seconds. */
double vlx_frame_loop_adapt_budget(double budget, double pixels, double seconds);

gboolean vlx_frame_loop_scene_is_empty(VlxScene *scene);
gboolean vlx_frame_loop_traces_paths(VlxScene *scene);
