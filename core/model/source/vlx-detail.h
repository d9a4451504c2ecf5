#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxDetailState:
 * @VLX_DETAIL_STATE_COMPLETE: The picture is as fine as its pixels can show.
 * @VLX_DETAIL_STATE_LIMITED: It is as fine as the memory budget allows, and no more is coming.
 * @VLX_DETAIL_STATE_LOADING: Finer voxels are on their way.
 * @VLX_DETAIL_STATE_FAILED: Some voxels could not be read, and coarser ones stand in for them.
 *
 * How far a picture of a [class@VolumeSource] has come.
 */
typedef enum {
  VLX_DETAIL_STATE_COMPLETE,
  VLX_DETAIL_STATE_LIMITED,
  VLX_DETAIL_STATE_LOADING,
  VLX_DETAIL_STATE_FAILED,
} VlxDetailState;

#define VLX_TYPE_DETAIL (vlx_detail_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxDetail, vlx_detail, VLX, DETAIL, GObject)

VLX_API VlxDetailState vlx_detail_get_state(VlxDetail *self);
VLX_API guint vlx_detail_get_level(VlxDetail *self);
VLX_API const char *vlx_detail_get_message(VlxDetail *self);

G_END_DECLS
