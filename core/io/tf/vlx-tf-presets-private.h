/* The built-in presets, whose files are in data/presets. */
#pragma once

#include "io/tf/vlx-tf-presets.h"

/* The .vlxtf file of a preset; NULL if there is none of that name. */
GBytes *vlx_tf_preset_lookup(const char *name);
