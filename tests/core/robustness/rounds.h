/* Repeats something, and fails if the process then holds more than it did. */
#pragma once

#include <glib.h>

/* Caches fill in @warm_up rounds that are not counted. @slack is the bytes of heap that other
 * libraries may keep over all the rounds. */
void rounds_assert_no_growth(void (*round)(guint number), guint warm_up, guint count, gssize slack);
