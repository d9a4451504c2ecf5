#include "controls/pixbuf.h"

GdkPixbuf *
viewer_wrap_picture(VlxBuffer *picture)
{
  int width = vlx_buffer_get_size_x(picture), height = vlx_buffer_get_size_y(picture);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);

  return gdk_pixbuf_new_from_bytes(bytes, GDK_COLORSPACE_RGB, TRUE, 8, width, height, 4 * width);
}
