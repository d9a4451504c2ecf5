#include "slice-view/vlx-slice-keys-private.h"

#define PAGE_SLICES 10
#define KEY_PAN 20.0 /* pixels */
#define KEY_CURSOR 3.0
#define KEY_WINDOW 15.0
#define KEY_DEGREES 2.0

static void
move_by_arrow(VlxSliceViewport *viewport, GdkModifierType modifiers, int right, int down)
{
  double x, y;

  if (modifiers == 0) {
    vlx_slice_renderer_step(vlx_slice_viewport_get_renderer(viewport), right - down);
  } else if (modifiers == GDK_SHIFT_MASK) {
    vlx_slice_viewport_pan(viewport, right * KEY_PAN, down * KEY_PAN);
  } else if (modifiers == GDK_CONTROL_MASK) {
    vlx_slice_viewport_locate_cursor(viewport, &x, &y);
    vlx_slice_viewport_put_cursor(viewport, x + right * KEY_CURSOR, y + down * KEY_CURSOR);
    vlx_slice_viewport_reveal_cursor(viewport);
  } else {
    vlx_slice_viewport_drag_window(viewport, right * KEY_WINDOW, down * KEY_WINDOW);
  }
}

/* Toward the cursor, if that is in sight. */
static void
zoom_by(VlxSliceViewport *viewport, double factor)
{
  int width, height;
  double x, y;

  vlx_slice_viewport_get_size(viewport, &width, &height);
  vlx_slice_viewport_locate_cursor(viewport, &x, &y);
  if (x >= 0 && x <= width && y >= 0 && y <= height)
    vlx_slice_viewport_zoom(viewport, factor, x, y);
  else
    vlx_slice_viewport_zoom(viewport, factor, width / 2.0, height / 2.0);
}

gboolean
vlx_slice_move_by_key(VlxSliceViewport *viewport, guint key, GdkModifierType modifiers)
{
  gboolean is_arrow = key >= GDK_KEY_Left && key <= GDK_KEY_Down;

  /* Other keys with Ctrl are the application's. */
  if ((modifiers & GDK_CONTROL_MASK) != 0 && !is_arrow && key != GDK_KEY_Home)
    return FALSE;
  if (is_arrow)
    move_by_arrow(viewport, modifiers, (key == GDK_KEY_Right) - (key == GDK_KEY_Left),
                  (key == GDK_KEY_Down) - (key == GDK_KEY_Up));
  else if (key == GDK_KEY_Home && modifiers == GDK_CONTROL_MASK)
    vlx_cursor_align(
        vlx_slice_renderer_get_active_cursor(vlx_slice_viewport_get_renderer(viewport)), NULL);
  else if (key == GDK_KEY_Home)
    vlx_slice_viewport_reset(viewport);
  else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down)
    vlx_slice_renderer_step(vlx_slice_viewport_get_renderer(viewport),
                            key == GDK_KEY_Page_Up ? PAGE_SLICES : -PAGE_SLICES);
  else if (key == GDK_KEY_plus || key == GDK_KEY_minus)
    zoom_by(viewport, key == GDK_KEY_plus ? VLX_SLICE_ZOOM_STEP : 1 / VLX_SLICE_ZOOM_STEP);
  else if (key == GDK_KEY_bracketleft || key == GDK_KEY_bracketright)
    vlx_slice_viewport_turn(viewport, key == GDK_KEY_bracketright ? KEY_DEGREES : -KEY_DEGREES);
  else
    return FALSE;
  return TRUE;
}
