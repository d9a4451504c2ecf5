/* VlxSliceView: all that the pointer does, from the keyboard. The arrows point into the picture, so
 * they are the same in right-to-left languages. */
#include "slice-view/vlx-slice-view-private.h"

#define PAGE_SLICES 10
#define KEY_PAN 20.0 /* pixels */
#define KEY_CURSOR 3.0
#define KEY_WINDOW 15.0
#define KEY_DEGREES 2.0

static void
move_by_arrow(VlxSliceView *self, GdkModifierType modifiers, int right, int down)
{
  double x, y;

  if (modifiers == 0) {
    vlx_slice_view_step(self, right - down);
  } else if (modifiers == GDK_SHIFT_MASK) {
    vlx_slices_pan(self, right * KEY_PAN, down * KEY_PAN);
  } else if (modifiers == GDK_CONTROL_MASK) {
    vlx_slices_locate_cursor(self, &x, &y);
    vlx_slices_put_cursor(self, x + right * KEY_CURSOR, y + down * KEY_CURSOR);
    vlx_slice_view_reveal_cursor(self);
  } else {
    vlx_slices_drag_window(self, right * KEY_WINDOW, down * KEY_WINDOW);
  }
}

/* Toward the cursor, if that is in sight. */
static void
zoom_by(VlxSliceView *self, double factor)
{
  int width, height;
  double x, y;

  vlx_slices_get_size(self, &width, &height);
  vlx_slices_locate_cursor(self, &x, &y);
  if (x >= 0 && x <= width && y >= 0 && y <= height)
    vlx_slices_zoom(self, factor, x, y);
  else
    vlx_slices_zoom(self, factor, width / 2.0, height / 2.0);
}

/* The keypad's keys as the main ones that they stand for. */
static guint
plain_key(guint keyval)
{
  if (keyval >= GDK_KEY_KP_Home && keyval <= GDK_KEY_KP_End)
    return keyval - GDK_KEY_KP_Home + GDK_KEY_Home;
  if (keyval == GDK_KEY_KP_Add || keyval == GDK_KEY_equal)
    return GDK_KEY_plus;
  return keyval == GDK_KEY_KP_Subtract ? GDK_KEY_minus
         : keyval == GDK_KEY_KP_Enter  ? GDK_KEY_Return
                                       : keyval;
}

static gboolean
move_by_key(VlxSliceView *self, guint key, GdkModifierType modifiers)
{
  gboolean is_arrow = key >= GDK_KEY_Left && key <= GDK_KEY_Down;

  /* Other keys with Ctrl are the application's. */
  if ((modifiers & GDK_CONTROL_MASK) != 0 && !is_arrow && key != GDK_KEY_Home)
    return FALSE;
  if (is_arrow)
    move_by_arrow(self, modifiers, (key == GDK_KEY_Right) - (key == GDK_KEY_Left),
                  (key == GDK_KEY_Down) - (key == GDK_KEY_Up));
  else if (key == GDK_KEY_Home && modifiers == GDK_CONTROL_MASK)
    vlx_cursor_align(vlx_slice_view_get_cursor(self), NULL);
  else if (key == GDK_KEY_Home)
    vlx_slice_view_reset_view(self);
  else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down)
    vlx_slice_view_step(self, key == GDK_KEY_Page_Up ? PAGE_SLICES : -PAGE_SLICES);
  else if (key == GDK_KEY_plus || key == GDK_KEY_minus)
    zoom_by(self, key == GDK_KEY_plus ? VLX_SLICE_ZOOM_STEP : 1 / VLX_SLICE_ZOOM_STEP);
  else if (key == GDK_KEY_bracketleft || key == GDK_KEY_bracketright)
    vlx_slices_turn(self, key == GDK_KEY_bracketright ? KEY_DEGREES : -KEY_DEGREES);
  else
    return FALSE;
  return TRUE;
}

gboolean
vlx_slices_handle_key(VlxSliceView *self, const GdkEventKey *event)
{
  GdkModifierType modifiers = event->state & gtk_accelerator_get_default_mod_mask();
  guint key = plain_key(event->keyval);
  double x, y;

  if ((modifiers & ~(GDK_SHIFT_MASK | GDK_CONTROL_MASK)) != 0)
    return FALSE;
  if (key == GDK_KEY_Return && modifiers == 0) {
    vlx_slices_locate_cursor(self, &x, &y);
    vlx_slices_emit_picked(self, x, y);
    return TRUE;
  }
  if (!self->enable_mouse || !move_by_key(self, key, modifiers))
    return FALSE;
  /* The readout is now of the cursor, wherever the pointer was left. */
  self->pointer.is_inside = FALSE;
  vlx_slices_invalidate(self);
  return TRUE;
}
