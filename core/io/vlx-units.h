#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxUnits:
 * @VLX_UNITS_ORIGINAL: Those that the file gives its values in, such as Bq/ml for most PETs.
 * @VLX_UNITS_SUV: Standardised uptake values by body weight. Reading fails if the file is no PET,
 *   or lacks a tag that they need.
 * @VLX_UNITS_AUTO: SUV for a PET whose tags allow it, and otherwise the original units.
 *
 * The units that a reader gives values in.
 */
typedef enum {
  VLX_UNITS_ORIGINAL,
  VLX_UNITS_SUV,
  VLX_UNITS_AUTO,
} VlxUnits;

G_END_DECLS
