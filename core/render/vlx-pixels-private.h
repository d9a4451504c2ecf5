/* Finished pixels, from straight RGBA to cairo's ARGB32. */
#pragma once

#include <glib.h>

/* @from may be @to. */
void vlx_pixels_to_cairo(const guint8 (*from)[4], guint8 (*to)[4], gsize count);

/* In place, on the pool's threads. */
void vlx_picture_to_cairo(guint8 (*pixels)[4], guint width, guint height);
