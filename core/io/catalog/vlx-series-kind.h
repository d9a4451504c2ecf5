#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxSeriesKind:
 * @VLX_SERIES_KIND_IMAGE: A scan, such as a CT or an MR.
 * @VLX_SERIES_KIND_OVERLAY: A map that is meant to lie over a scan: a PET, a SPECT or a dose.
 * @VLX_SERIES_KIND_LABELS: A segmentation or a structure set.
 * @VLX_SERIES_KIND_UNREADABLE: Something that cannot be shown, such as a report or a plan.
 *
 * What a series is.
 */
typedef enum {
  VLX_SERIES_KIND_IMAGE,
  VLX_SERIES_KIND_OVERLAY,
  VLX_SERIES_KIND_LABELS,
  VLX_SERIES_KIND_UNREADABLE,
} VlxSeriesKind;

G_END_DECLS
