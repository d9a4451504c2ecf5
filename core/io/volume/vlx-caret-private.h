/* The table of labels in a NIfTI extension, as Caret, Connectome Workbench and TotalSegmentator
 * write it. */
#pragma once

#include "io/volume/vlx-label-table-private.h"

#define VLX_NIFTI_CARET_CODE 30

/* Adds to @table the labels of volume number @frame, or else of the first. Other text adds nothing.
 * FALSE if it is Caret's XML, and damaged. */
gboolean vlx_caret_parse(const char *text, guint frame, GArray *table);
GString *vlx_caret_format(const GArray *table);
