/* The part of a measurement that is under the pointer, and dragging it. */
#pragma once

#include "tools/vlx-tool-space-private.h"

typedef enum {
  VLX_GRIP_POINT, /* one of its points; for a region that is the centre */
  VLX_GRIP_LINE,  /* its line, or a box's edge in 3D: the whole measurement moves */
  VLX_GRIP_RIM,   /* a sphere's outline */
  VLX_GRIP_FACES, /* a box's face, or two of them at a corner of its section */
} VlxGripPart;

typedef struct {
  VlxMeasurement *measurement; /* not referenced; NULL if nothing is there */
  VlxGripPart part;
  guint index;  /* of the point; on a curve's line, of the point that follows */
  int sides[3]; /* for each axis of a box: −1 or 1 for the face that is held, or 0 */
  VlxWorld point;
} VlxGrip;

VlxGrip vlx_grip_find(const VlxToolView *view, VlxScene *scene, double x, double y);

/* Whether what the view picks at @point's place is, within a few pixels, the point itself. */
gboolean vlx_grip_lies_on_surface(const VlxToolView *view, VlxWorld point);

typedef struct VlxDrag VlxDrag;

/* Opens an action in the scene's history. With @varied, a box turns, and a curve gets a new point
 * where its line is held. */
VlxDrag *vlx_drag_start(const VlxToolView *view, VlxScene *scene, const VlxGrip *grip,
                        gboolean varied);
/* The pointer is now this many pixels from where it was pressed. */
void vlx_drag_move(VlxDrag *self, double right, double down);
/* Frees it. Unless @keep, the measurement goes back to how it was. */
void vlx_drag_end(VlxDrag *self, gboolean keep);
