#include "panorama.h"

#include <glib/gstdio.h>
#include <math.h>

GByteArray *
panorama_new(SkyFunc sky, guint height)
{
  g_autofree char *header =
      g_strdup_printf("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %u +X %u\n", height, 2 * height);
  GByteArray *bytes = g_byte_array_append(g_byte_array_new(), (guint8 *)header, strlen(header));

  for (guint y = 0; y < height; y++)
    for (guint x = 0; x < 2 * height; x++) {
      double latitude = G_PI / 2 - (y + 0.5) / height * G_PI;
      double longitude = (x + 0.5) / height * G_PI - G_PI, radiance[3];
      int exponent;

      sky(cos(latitude) * sin(longitude), sin(latitude), -cos(latitude) * cos(longitude), radiance);
      frexp(1.01 * fmax(radiance[0], fmax(radiance[1], radiance[2])), &exponent);

      guint8 pixel[4] = {[3] = exponent + 128};
      for (int c = 0; c < 3; c++)
        pixel[c] = lround(ldexp(radiance[c], 8 - exponent));
      g_byte_array_append(bytes, pixel, sizeof pixel);
    }
  return bytes;
}

char *
panorama_save(const GByteArray *bytes)
{
  char *path = NULL;

  g_assert_true(g_close(g_file_open_tmp("volumex-XXXXXX.hdr", &path, NULL), NULL));
  g_assert_true(g_file_set_contents_full(path, (const char *)bytes->data, bytes->len,
                                         G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}
