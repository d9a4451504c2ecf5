#include "io/volume/vlx-formats-private.h"

#include <glib/gi18n-lib.h>

gboolean
vlx_dicom_sniff(const guint8 *head)
{
  return memcmp(head + 128, "DICM", 4) == 0;
}

gboolean
vlx_dicom_read_files(GPtrArray *files, VlxLoad *load, GError **error)
{
  return vlx_fail(error, UNSUPPORTED, _("This is DICOM, and Volumex was built without GDCM"));
}

gboolean
vlx_dicom_read(VlxSource *source, VlxLoad *load, GError **error)
{
  return vlx_dicom_read_files(NULL, load, error);
}
