/* TFGradient's bar of colours, with a marker under it for each stop. */
#pragma once

#include "editor/vlx-tf-editor-private.h"

#define VLX_TYPE_COLOR_BAR (vlx_color_bar_get_type())
G_DECLARE_FINAL_TYPE(VlxColorBar, vlx_color_bar, VLX, COLOR_BAR, GtkDrawingArea)

/* Shows the draft of @editor, which the bar is within. */
void vlx_color_bar_refresh(VlxColorBar *self, VlxTFEditor *editor, gboolean foreign);

/* Where the colours are, in the widget. */
GdkRectangle vlx_color_bar_area(VlxColorBar *self);
