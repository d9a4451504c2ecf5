/* The 2D textures that shaders draw to, in either form: see shaders/output.glsl. */
#pragma once

#include "render/gl/vlx-gl-device-private.h"

/* Starts as all zeros. */
typedef struct {
  GLuint name;
  guint width, height;
  gboolean bytes; /* a texel is four bytes, or else the bits of four floats */
} VlxGlImage;

/* Gives it that shape. Its contents stay only if it had it before. */
gboolean vlx_gl_image_fit(VlxGlImage *self, const VlxGlDevice *device, guint width, guint height,
                          gboolean bytes, GError **error);
void vlx_gl_image_clear(VlxGlImage *self);

/* Makes these the outputs of what is drawn next. @rest may be NULL. */
gboolean vlx_gl_draw_to(const VlxGlDevice *device, const VlxGlImage *first, const VlxGlImage *rest,
                        GError **error);

/* Starts the current @program on some of their pixels. */
void vlx_gl_draw(const VlxGlDevice *device, GLuint program, const VlxGlArea *band);

/* Lets all later commands see what has been drawn. It does not wait. */
void vlx_gl_end_drawing(const VlxGlDevice *device);

/* The three together, over the whole of @self, for a shader that is quick. */
gboolean vlx_gl_image_fill(const VlxGlImage *self, const VlxGlDevice *device, GLuint program,
                           GError **error);

/* Memory that the GPU copies images to by itself. Starts as all zeros. */
typedef struct {
  GLuint buffer;
  gsize size;
} VlxGlReader;

typedef void (*VlxGlRowFunc)(gsize row, gconstpointer texels, gsize count, gpointer data);

/* Queues the copy behind the drawing, waits once for both, and hands the rows to @func on the pool's
 * threads. */
gboolean vlx_gl_image_read(const VlxGlImage *self, VlxGlDevice *device, VlxGlReader *reader,
                           VlxGlRowFunc func, gpointer data, GCancellable *cancellable,
                           GError **error);
void vlx_gl_reader_clear(VlxGlReader *self);
