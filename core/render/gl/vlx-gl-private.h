/* The OpenGL back end. All calls for one VlxGl come from one thread, its renderer's. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxGl VlxGl;

/* Makes an EGL context of its own, on a hardware device if there is one. With @hardware_only, a
 * software driver is an error too, found as cheaply as can be. Errors are VLX_ERROR_BACKEND, and
 * their message is the reason that the user is given for falling back. */
VlxGl *vlx_gl_new(gboolean hardware_only, GError **error);
void vlx_gl_free(VlxGl *self);

/* Fails with VLX_ERROR_BACKEND if GL does, running out of memory included. */
gboolean vlx_gl_render(VlxGl *self, const VlxFrame *frame, const VlxTarget *target, GError **error);
