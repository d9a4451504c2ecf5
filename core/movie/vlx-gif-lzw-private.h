#pragma once

#include <glib.h>

/* Appends the "table based image data" of GIF89a for @count 8-bit indices, of which there is at
 * least one. */
void vlx_gif_compress(const guint8 *indices, gsize count, GByteArray *out);
