/* What a back end gives the engine. All calls for one opened back end come from one thread. */
#pragma once

#include "render/trace/vlx-trace-private.h"
#include "render/vlx-film-private.h"
#include "render/vlx-render-enums.h"

typedef struct {
  VlxBackend id;

  /* Returns the back end's state. @chosen says that the program asked for this very one, so that it
   * must serve even where it is slow. @device may be NULL. The error's message is the reason that the user is given for
   * falling back. */
  gpointer (*open)(gboolean chosen, const char *device, GError **error);
  GDestroyNotify close;

  /* Casts one ray for each pixel. If the frame is cancelled, it returns early with the target
   * unfinished. After VLX_ERROR_UNSUPPORTED it is tried again for the next picture; after any other
   * error it is closed. */
  gboolean (*draw)(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error);

  /* Traces the paths of a pass, and gives them to vlx_trace_pass_add(). It fails as draw() does. */
  gboolean (*trace)(gpointer state, const VlxTracePass *pass, GError **error);

  /* The rest may be left out. */
  const char *(*name_device)(gpointer state);
  gboolean draws_for_cairo;

  /* A back end may gather the passes of a picture of some sizes on a film of its own. Each exposure
   * casts the frame's rays and adds them to it. They fail as draw() does. */
  gboolean (*has_film)(gpointer state, guint width, guint height);
  gboolean (*expose)(gpointer state, const VlxFrame *frame, const VlxExposure *exposure,
                     GError **error);
  gboolean (*develop)(gpointer state, const VlxFrame *frame, const VlxDevelopment *development,
                      const VlxTarget *target, GError **error);
} VlxBackendFuncs;

/* OpenGL, in an EGL context of its own, on a hardware device if there is one. */
extern const VlxBackendFuncs vlx_gl_backend;

/* The names of the devices that it can open. It changes the thread's current context. */
GStrv vlx_gl_list_devices(void);

/* The widest kernel that the processor and VOLUMEX_SIMD allow. It never fails. */
extern const VlxBackendFuncs vlx_cpu_backend;
