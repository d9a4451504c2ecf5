#include "io/volume/dicom/vlx-dicom-sniff-private.h"

#include "io/volume/vlx-unwrap-private.h"

/* Older files have no preamble, and start with an early tag of group 2 or 8 that UIDs soon follow.
 */
gboolean
vlx_dicom_sniff(const guint8 *head)
{
  if (memcmp(head + 128, "DICM", 4) == 0)
    return TRUE;
  if ((head[0] != 2 && head[0] != 8) || head[1] != 0 || head[2] > 0x18 || head[3] != 0)
    return FALSE;
  for (gsize i = 8; i < VLX_SNIFF_BYTES - 16; i++)
    if (memcmp(head + i, "1.2.840.10008.", 14) == 0 || memcmp(head + i, "ACR-NEMA", 8) == 0)
      return TRUE;
  return FALSE;
}
