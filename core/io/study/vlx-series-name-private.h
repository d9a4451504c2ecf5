#pragma once

/* A volume that was read from a series has, as object data under this key, the name that the reader
 * gave it. That comes from DICOM's free text or from a folder's name, either of which may identify
 * the patient. */
#define VLX_SERIES_NAME_KEY "vlx-series-name"
