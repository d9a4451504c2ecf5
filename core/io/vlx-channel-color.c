#include "io/vlx-channel-color.h"

#include "base/vlx-math-private.h"

/**
 * vlx_get_channel_color:
 * @channel: a channel, from 0
 * @n_channels: how many there are
 * @color: (out caller-allocates): the colour
 *
 * Gets the colour that a channel has when its file gives none. Two channels are green and magenta,
 * which add up to white and suit colour-blind readers. More are red, green, blue, cyan, magenta and
 * yellow, and then the hues in between.
 */
void
vlx_get_channel_color(guint channel, guint n_channels, VlxColor *color)
{
  static const double sextants[] = {0, 2, 4, 3, 5, 1};

  g_return_if_fail(channel < n_channels && color != NULL);

  double hue = n_channels == 2 ? 2 + 3 * channel
                               : sextants[channel % 6] + fmod(floor(channel / 6.0) * 0.618034, 1);
  VlxVec3 rgb = vlx_rgb_from_hsv(hue, 1, 1);
  *color = (VlxColor){rgb.x, rgb.y, rgb.z, 1};
}
