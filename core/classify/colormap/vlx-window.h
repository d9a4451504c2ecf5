#pragma once

#include "model/vlx-volume.h"

G_BEGIN_DECLS

/**
 * VlxCtWindow:
 * @VLX_CT_WINDOW_SOFT_TISSUE: A width of 400 about 40.
 * @VLX_CT_WINDOW_LUNG: A width of 1500 about −600.
 * @VLX_CT_WINDOW_LIVER: A width of 150 about 90.
 * @VLX_CT_WINDOW_BONE: A width of 2500 about 480.
 * @VLX_CT_WINDOW_BRAIN: A width of 80 about 40.
 *
 * The usual windows for reading a CT, in Hounsfield units.
 */
typedef enum {
  VLX_CT_WINDOW_SOFT_TISSUE,
  VLX_CT_WINDOW_LUNG,
  VLX_CT_WINDOW_LIVER,
  VLX_CT_WINDOW_BONE,
  VLX_CT_WINDOW_BRAIN,
} VlxCtWindow;

VLX_API const char *vlx_ct_window_get_title(VlxCtWindow self);
VLX_API void vlx_ct_window_get_values(VlxCtWindow self, double *window, double *level);

VLX_API gboolean vlx_volume_get_display_window(VlxVolume *self, double *window, double *level,
                                               double *threshold);

G_END_DECLS
