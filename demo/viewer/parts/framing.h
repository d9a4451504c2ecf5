/* Where the 3D view looks from at first, and fitting its camera to what is visible. The fit follows
 * the shape of the view until the camera is moved. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerFraming ViewerFraming;

ViewerFraming *viewer_framing_new(ViewerParts *parts);

/* Goes to the view that suits the scan, and fits that. */
void viewer_framing_reset(ViewerFraming *self);
void viewer_framing_stop(ViewerFraming *self);

/* Whether the camera is fitted, or about to be, and has not been moved since. */
gboolean viewer_framing_is_fitted(ViewerFraming *self);
gboolean viewer_framing_is_busy(ViewerFraming *self);
