/* Turns a snapshot of a scene into frames, keeping from one to the next what is still good. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxPreparation VlxPreparation;

VlxPreparation *vlx_preparation_new(void);
void vlx_preparation_free(VlxPreparation *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPreparation, vlx_preparation_free)

/* Whether the scene's data can be drawn in @mode. The volumes need not be locked. */
gboolean vlx_check_mode(const VlxSceneSnapshot *scene, VlxMode mode, GError **error);

/* Fills in all that does not depend on the rays. @frame has its scene, with the volumes locked, its
 * pixel scale and its cancellable. For few rays it leaves out what would only pay in a whole
 * picture or only changes colours. */
gboolean vlx_preparation_fill(VlxPreparation *self, VlxFrame *frame, GError **error);

/* After that, for a picture that is ray cast with these @rays, gives the frame the shadows that its scene
 * asks for. */
gboolean vlx_preparation_cast_shadows(VlxPreparation *self, VlxFrame *frame, const VlxRays *rays,
                                      GError **error);
