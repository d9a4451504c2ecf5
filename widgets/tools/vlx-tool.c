#include "tools/vlx-tool.h"

GType
vlx_tool_get_type(void)
{
  static const GEnumValue values[] = {
      {VLX_TOOL_NONE, "VLX_TOOL_NONE", "none"},
      {VLX_TOOL_DISTANCE, "VLX_TOOL_DISTANCE", "distance"},
      {VLX_TOOL_ANGLE, "VLX_TOOL_ANGLE", "angle"},
      {VLX_TOOL_CURVE, "VLX_TOOL_CURVE", "curve"},
      {VLX_TOOL_SPHERE, "VLX_TOOL_SPHERE", "sphere"},
      {VLX_TOOL_BOX, "VLX_TOOL_BOX", "box"},
      {0, NULL, NULL},
  };
  static gsize type;

  if (g_once_init_enter(&type))
    g_once_init_leave(&type, g_enum_register_static("VlxTool", values));
  return type;
}
