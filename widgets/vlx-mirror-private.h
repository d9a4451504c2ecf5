/* A view offers the properties of its models as its own. */
#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

/* Those of a VlxFigure that are the user's to set. The rest follow the widget's style. */
#define VLX_MIRRORED_OF_FIGURE \
  "show-color-bar", "show-scale-bar", "show-orientation", "title", "text-scale"

/* A new property like @pspec, but with a GdkRGBA for a VlxColor. */
GParamSpec *vlx_mirror_param_spec(GParamSpec *pspec);
