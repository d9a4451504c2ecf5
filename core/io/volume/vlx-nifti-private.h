/* Where the fields of a NIfTI header are, for its reader and its writer. Analyze 7.5 shares the
 * first ones with NIfTI-1. */
#pragma once

#include "io/volume/vlx-load-private.h"

typedef enum {
  VLX_NIFTI_DIM,
  VLX_NIFTI_INTENT,
  VLX_NIFTI_INTENT_PARAMETERS,
  VLX_NIFTI_DATATYPE,
  VLX_NIFTI_BITPIX,
  VLX_NIFTI_PIXDIM,
  VLX_NIFTI_VOX_OFFSET,
  VLX_NIFTI_SCALING, /* slope, intercept */
  VLX_NIFTI_UNITS,
  VLX_NIFTI_DISPLAY,    /* cal_max, cal_min */
  VLX_NIFTI_FORM_CODES, /* qform, sform */
  VLX_NIFTI_QUATERNION, /* b, c, d, then the offset x, y, z */
  VLX_NIFTI_SROWS,
} VlxNiftiField;

#define VLX_NIFTI1_BYTES 348
#define VLX_NIFTI2_BYTES 540
#define VLX_NIFTI_RGB 128
#define VLX_NIFTI_RGBA 2304

/* Where the free text is, and what it says if the matrix is known not to be in a patient's space.
 */
#define VLX_NIFTI_DESCRIPTION(header) ((header)->second ? 240 : 148)
#define VLX_NIFTI_NOT_ORIENTED "The axes are not anatomical"

/* What a buffer remembers of its file: the codes of the spaces that its matrix is in as a qform and
 * as an sform, (ii); and the intent with its parameters, (iddd). */
#define VLX_NIFTI_FACT_SPACES "nifti-spaces"
#define VLX_NIFTI_FACT_INTENT "nifti-intent"

typedef struct {
  gboolean second; /* NIfTI-2 */
  gboolean swap;
  guint8 bytes[VLX_NIFTI2_BYTES + 4];
} VlxNiftiHeader;

double vlx_nifti_get(const VlxNiftiHeader *self, VlxNiftiField field, guint index);
void vlx_nifti_set(VlxNiftiHeader *self, VlxNiftiField field, guint index, double value);

/* The datatype code of each VlxSample. */
extern const guint16 vlx_nifti_datatypes[VLX_SAMPLE_FLOAT64 + 1];
