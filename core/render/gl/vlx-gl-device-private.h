/* A GPU as all the renderers of the process share it: one context, with its programs and its
 * textures. They take turns in it, each on its own thread. */
#pragma once

#include "render/gl/vlx-gl-context-private.h"

/* How a shader that works on each pixel is run. */
typedef enum {
  VLX_GL_FRAGMENT,
  VLX_GL_COMPUTE,
} VlxGlForm;

/* Pixels of a picture. */
typedef struct {
  guint x, y, width, height;
} VlxGlArea;

typedef struct {
  VlxGlContext context;
  VlxGlForm form;
  double reads_per_us;      /* of textures, in a march that skips nothing */
  gboolean makes_gradients; /* from the values' texture, so that they need no upload */
  gboolean keeps_cache;     /* on disk */
  GQueue programs;          /* the last used first */
  GQueue textures;          /* VlxGlTextures */
  GLuint framebuffer;
} VlxGlDevice;

/* The device that is already open for these wishes, or else a new one. */
VlxGlDevice *vlx_gl_device_acquire(gboolean hardware_only, const char *name, GError **error);
void vlx_gl_device_release(VlxGlDevice *self);

/* Waits for its turn and makes the context current. Whatever it returns, the turn must be left.
 * What was bound in an earlier turn is no longer so. */
gboolean vlx_gl_device_enter(VlxGlDevice *self, GError **error);
void vlx_gl_device_leave(VlxGlDevice *self);

/* FALSE once the GPU has been reset. Within a turn. */
gboolean vlx_gl_device_survives(VlxGlDevice *self, GError **error);

/* Waits until the GPU has passed @fence, which is then deleted, or for the cancellable. */
gboolean vlx_gl_device_wait(VlxGlDevice *self, GLsync fence, GCancellable *cancellable,
                            GError **error);

/* The texture reads that one draw may make at worst. A draw cannot be interrupted, and a long one
 * would freeze the desktop or have the GPU reset. */
double vlx_gl_device_most_reads(const VlxGlDevice *self);

/* Sets the form, reads_per_us and makes_gradients: see vlx-gl-probe.c. */
gboolean vlx_gl_device_probe(VlxGlDevice *self, GError **error);

/* What is kept on disk for this device and driver under @key, which may be any text; or NULL. */
GBytes *vlx_gl_cache_load(const VlxGlDevice *self, const char *key);
void vlx_gl_cache_save(const VlxGlDevice *self, const char *key, gconstpointer data, gsize size);
