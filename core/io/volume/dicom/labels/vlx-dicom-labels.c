#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

gboolean
vlx_dicom_labels_read(VlxDicomFile *file, VlxHelpers *helpers, VlxLoad *load, GError **error)
{
  return vlx_fail(error, UNSUPPORTED, _("A DICOM %s is not supported"), file->class_name);
}
