/* A rendered picture in the form that GTK takes. */
#pragma once

#include <volumex-gtk.h>

/* A picture from a renderer, with no copy. */
GdkPixbuf *viewer_wrap_picture(VlxBuffer *picture);
