#pragma once

#include "vlx-gtk-init.h"

G_BEGIN_DECLS

/**
 * VlxTool:
 * @VLX_TOOL_NONE: Nothing is made. The measurements that there are can be dragged.
 * @VLX_TOOL_DISTANCE: Two clicks, or a drag.
 * @VLX_TOOL_ANGLE: Three clicks, the second at the vertex.
 * @VLX_TOOL_CURVE: A click for each point. A double click or Enter ends the curve, and a click on
 *   its first point closes it.
 * @VLX_TOOL_SPHERE: Two clicks or a drag, from the centre to the surface.
 * @VLX_TOOL_BOX: Two clicks or a drag, from corner to corner.
 *
 * The measurement that the primary button makes in a view.
 */
typedef enum {
  VLX_TOOL_NONE,
  VLX_TOOL_DISTANCE,
  VLX_TOOL_ANGLE,
  VLX_TOOL_CURVE,
  VLX_TOOL_SPHERE,
  VLX_TOOL_BOX,
} VlxTool;

#define VLX_TYPE_TOOL (vlx_tool_get_type())
VLX_API GType vlx_tool_get_type(void);

G_END_DECLS
