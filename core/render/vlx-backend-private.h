/* What a back end gives the engine. All calls for one opened back end come from one thread. */
#pragma once

#include "render/vlx-frame-private.h"
#include "render/vlx-renderer.h"

typedef struct {
  VlxBackend id;

  /* Returns the back end's state. @chosen says that the program asked for this very one, so that it
   * must serve even where it is slow. The error's message is the reason that the user is given for
   * falling back. */
  gpointer (*open)(gboolean chosen, GError **error);
  GDestroyNotify close;

  /* Casts one ray for each pixel. If the frame is cancelled, it returns early with the target
   * unfinished. After VLX_ERROR_UNSUPPORTED it is tried again for the next picture; after any other
   * error it is closed. */
  gboolean (*draw)(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error);
} VlxBackendFuncs;

/* OpenGL, in an EGL context of its own, on a hardware device if there is one. */
extern const VlxBackendFuncs vlx_gl_backend;

/* The widest kernel that the processor and VOLUMEX_SIMD allow. It never fails. */
extern const VlxBackendFuncs vlx_cpu_backend;
