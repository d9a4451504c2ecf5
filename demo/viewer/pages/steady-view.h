/* Keeps the picture still while a surface moves or grows. */
#pragma once

#include <volumex.h>

/* The camera fits the surfaces along with the volumes. Left to itself, it would zoom out as one is
 * dragged away, and so take the surface ever further from under the pointer. */
void viewer_keep_view_steady(VlxScene *scene);
