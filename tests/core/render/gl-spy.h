/* Watches what the library asks of OpenGL, through the function pointers of libepoxy. */
#pragma once

#include <glib.h>

typedef struct {
  gsize voxels_sent; /* texels of 3D textures */
  gsize table_bytes; /* sent to 2D textures */
  gsize bytes_read;
  guint reads, waits, compilations;
  guint draws;
  gsize largest_draw; /* pixels */

  /* Set by the test. */
  gboolean skips_draws;
  gboolean resets; /* the GPU, once, at the next draw */
} GlSpy;

/* Starts watching, or starts over, with every count at 0. */
GlSpy *gl_spy_start(void);
