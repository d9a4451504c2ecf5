#pragma once

#include "model/source/vlx-volume-source.h"
#include "model/time/vlx-sequence.h"
#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

/**
 * VlxVolumeRole:
 * @VLX_VOLUME_ROLE_MATTER: It absorbs light and is seen by itself.
 * @VLX_VOLUME_ROLE_TINT: It absorbs nothing, and colours the matter of other volumes where it lies,
 *   as an activation map colours the cortex.
 *
 * How a volume mixes with the others in the 3D picture.
 */
typedef enum {
  VLX_VOLUME_ROLE_MATTER,
  VLX_VOLUME_ROLE_TINT,
} VlxVolumeRole;

/**
 * VlxColormap:
 * @VLX_COLORMAP_AUTO: Grey for anatomy, hot or signed for a map over it, and a channel's own
 * colour.
 * @VLX_COLORMAP_GRAY: From black to white.
 * @VLX_COLORMAP_INVERSE_GRAY: From white to black.
 * @VLX_COLORMAP_HOT: From black through red and yellow to white.
 * @VLX_COLORMAP_SPECTRUM: From blue through green to red.
 * @VLX_COLORMAP_SIGNED: Cool colours below the middle of the window and warm ones above it.
 * @VLX_COLORMAP_COLOR: From black to [property@Volume:color].
 *
 * The colours that a slice gives to the values in a volume's window.
 */
typedef enum {
  VLX_COLORMAP_AUTO,
  VLX_COLORMAP_GRAY,
  VLX_COLORMAP_INVERSE_GRAY,
  VLX_COLORMAP_HOT,
  VLX_COLORMAP_SPECTRUM,
  VLX_COLORMAP_SIGNED,
  VLX_COLORMAP_COLOR,
} VlxColormap;

/**
 * VlxHighlightMode:
 * @VLX_HIGHLIGHT_MODE_ISOLATE: The other labels join the surroundings, which are made see-through.
 *   Slices, and labels that stand alone, leave them out.
 * @VLX_HIGHLIGHT_MODE_COLOR: The other labels stay solid, but look like tissue that has no label.
 *   On slices, and where labels stand alone, they are grey.
 *
 * How [property@Volume:highlighted-label] is singled out.
 */
typedef enum {
  VLX_HIGHLIGHT_MODE_ISOLATE,
  VLX_HIGHLIGHT_MODE_COLOR,
} VlxHighlightMode;

#define VLX_TYPE_VOLUME (vlx_volume_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxVolume, vlx_volume, VLX, VOLUME, GObject)

VLX_API VlxVolume *vlx_volume_new(VlxBuffer *buffer);

VLX_API const char *vlx_volume_get_name(VlxVolume *self);
VLX_API VlxBuffer *vlx_volume_get_buffer(VlxVolume *self);
VLX_API void vlx_volume_set_buffer(VlxVolume *self, VlxBuffer *buffer);
VLX_API VlxSequence *vlx_volume_get_sequence(VlxVolume *self);
VLX_API void vlx_volume_set_sequence(VlxVolume *self, VlxSequence *sequence);
VLX_API VlxVolumeSource *vlx_volume_get_source(VlxVolume *self);
VLX_API void vlx_volume_set_source(VlxVolume *self, VlxVolumeSource *source);
VLX_API VlxVolumeSource *vlx_volume_get_label_source(VlxVolume *self);
VLX_API void vlx_volume_set_label_source(VlxVolume *self, VlxVolumeSource *source);
VLX_API VlxBuffer *vlx_volume_get_labels(VlxVolume *self);
VLX_API void vlx_volume_set_labels(VlxVolume *self, VlxBuffer *labels);
VLX_API VlxTransferFunction *vlx_volume_get_transfer_function(VlxVolume *self);
VLX_API void vlx_volume_set_transfer_function(VlxVolume *self,
                                              VlxTransferFunction *transfer_function);

VLX_API const double *vlx_volume_get_matrix(VlxVolume *self);
VLX_API gboolean vlx_volume_set_matrix(VlxVolume *self, const double matrix[16], GError **error);
VLX_API VlxBuffer *vlx_volume_get_typical_buffer(VlxVolume *self);
VLX_API gboolean vlx_volume_get_value_range(VlxVolume *self, double *minimum, double *maximum);
VLX_API void vlx_volume_get_label_color(VlxVolume *self, gint64 label_id, VlxColor *color);

G_END_DECLS
