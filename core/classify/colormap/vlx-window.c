#include "classify/colormap/vlx-window.h"

#include <glib/gi18n-lib.h>

static const struct {
  const char *title;
  double window, level;
} ct_windows[] = {
    [VLX_CT_WINDOW_SOFT_TISSUE] = {N_("Soft Tissue"), 400, 40},
    [VLX_CT_WINDOW_LUNG] = {N_("Lung"), 1500, -600},
    [VLX_CT_WINDOW_LIVER] = {N_("Liver"), 150, 90},
    [VLX_CT_WINDOW_BONE] = {N_("Bone"), 2500, 480},
    [VLX_CT_WINDOW_BRAIN] = {N_("Brain"), 80, 40},
};

/**
 * vlx_ct_window_get_title:
 * @self: a CT window
 *
 * Gets its name for a menu, in the user's language.
 *
 * Returns: the name
 */
const char *
vlx_ct_window_get_title(VlxCtWindow self)
{
  g_return_val_if_fail(self < G_N_ELEMENTS(ct_windows), NULL);
  return _(ct_windows[self].title);
}

/**
 * vlx_ct_window_get_values:
 * @self: a CT window
 * @window: (out): its width, in Hounsfield units
 * @level: (out): its middle
 *
 * Gets the values that it spans.
 */
void
vlx_ct_window_get_values(VlxCtWindow self, double *window, double *level)
{
  g_return_if_fail(self < G_N_ELEMENTS(ct_windows) && window != NULL && level != NULL);

  *window = ct_windows[self].window;
  *level = ct_windows[self].level;
}
