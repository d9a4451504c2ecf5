#include "render/vlx-pixels-private.h"

#include "base/vlx-parallel-private.h"

#include <string.h>

#define PIXELS_IN_TASK ((gsize)1 << 16)

/* Multiplies bytes 0 and 2 by alpha / 255, rounded. */
static inline guint32
multiply_pair(guint32 pair, guint32 alpha)
{
  guint32 product = (pair & 0x00ff00ff) * alpha + 0x00800080;
  return (product + (product >> 8 & 0x00ff00ff)) >> 8 & 0x00ff00ff;
}

VLX_VECTORISED static void
convert(const guint8 (*from)[4], guint8 (*to)[4], gsize count)
{
  for (gsize i = 0; i < count; i++) {
    guint32 pixel;
    memcpy(&pixel, from[i], sizeof pixel);
    pixel = GUINT32_FROM_LE(pixel);

    guint32 alpha = pixel >> 24, blue_red = multiply_pair(pixel, alpha);
    pixel = alpha << 24 | blue_red << 16 | multiply_pair(pixel >> 8 & 0xff, alpha) << 8 |
            blue_red >> 16;
    memcpy(to[i], &pixel, sizeof pixel);
  }
}

void
vlx_pixels_to_cairo(const guint8 (*from)[4], guint8 (*to)[4], gsize count)
{
  convert(from, to, count);
}

typedef struct {
  guint8 (*pixels)[4];
  gsize count;
} Picture;

static void
convert_part(gsize task, guint worker, gpointer data)
{
  const Picture *picture = data;
  guint8(*part)[4] = picture->pixels + task * PIXELS_IN_TASK;

  vlx_pixels_to_cairo(part, part, MIN(PIXELS_IN_TASK, picture->count - task * PIXELS_IN_TASK));
}

void
vlx_picture_to_cairo(guint8 (*pixels)[4], guint width, guint height)
{
  Picture picture = {pixels, (gsize)width * height};

  vlx_parallel_for((picture.count + PIXELS_IN_TASK - 1) / PIXELS_IN_TASK, convert_part, &picture);
}
