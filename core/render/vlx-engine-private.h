/* The part of a renderer that lives on its thread: it turns snapshots into pictures, pass by pass,
 * on whichever back end is in use. */
#pragma once

#include "render/vlx-request-private.h"

typedef struct VlxEngine VlxEngine;

/* May be made on any thread, and is then used and freed on one. */
VlxEngine *vlx_engine_new(void);
void vlx_engine_free(VlxEngine *self);
void vlx_engine_run(VlxEngine *self, VlxRequest *request);
