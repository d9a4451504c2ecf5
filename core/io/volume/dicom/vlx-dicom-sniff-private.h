/* Recognises a DICOM file by its first VLX_SNIFF_BYTES bytes. */
#pragma once

#include "base/vlx-common.h"

gboolean vlx_dicom_sniff(const guint8 *head);
