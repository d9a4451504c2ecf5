/* Keeps the grid of transmittance that `illumination=shadows` reads. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxShadowMap VlxShadowMap;

VlxShadowMap *vlx_shadow_map_new(void);
void vlx_shadow_map_free(VlxShadowMap *self);

/* For a @frame that has its volumes and its rays. The grid is made anew if the scene or the light's
 * direction has changed, and is valid until the next call. NULL on failure. */
const VlxShadows *vlx_shadow_map_update(VlxShadowMap *self, const VlxFrame *frame, GError **error);
