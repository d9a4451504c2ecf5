/* What a scene file keeps of the window itself, beside the scene and its views. */
#pragma once

#include <volumex.h>

#define VIEWER_TYPE_MEMO (viewer_memo_get_type())
G_DECLARE_FINAL_TYPE(ViewerMemo, viewer_memo, VIEWER, MEMO, GObject)

/* Each field is a property, and any may be unset. */
struct _ViewerMemo {
  GObject parent_instance;
  char *layout, *page;
  VlxVolume *selected_volume;
  GStrv shape_names; /* in the order of viewer_list_shapes() */
  gboolean cursor_was_moved;
};
