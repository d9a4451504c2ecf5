/* Siemens MR scanners store the slices of one time point as the tiles of a single picture. Only
 * their private CSA header says how many there are, and which way they run. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define CSA_START 16
#define FIELD_BYTES 84 /* a name of 64 bytes, and five numbers, the fourth counting the items */
#define ITEM_BYTES 16  /* four numbers, the second the length of the text that follows */

static guint32
read_number(const guint8 *at)
{
  guint32 number;

  memcpy(&number, at, 4);
  return GUINT32_FROM_LE(number);
}

gboolean
vlx_dicom_get_csa_field(const VlxDicomSet *set, const char *name, double *numbers, guint count)
{
  guint32 tag = vlx_dicom_find_private(set, "SIEMENS CSA HEADER", TAG_CSA_HEADER);
  gsize size;
  const guint8 *csa = vlx_dicom_get_bytes(set, tag != 0 ? tag : TAG_CSA_HEADER, &size);

  if (size < CSA_START || memcmp(csa, "SV10", 4) != 0)
    return FALSE;
  for (guint64 at = CSA_START; at + FIELD_BYTES <= size;) {
    gboolean wanted = strncmp((const char *)csa + at, name, 64) == 0;
    guint32 items = read_number(csa + at + 76);

    at += FIELD_BYTES;
    for (guint32 i = 0; i < items; i++) {
      guint64 length = at + ITEM_BYTES <= size ? read_number(csa + at + 4) : 0;
      if (at + ITEM_BYTES + length > size)
        return FALSE;
      g_autofree char *text =
          wanted ? g_strndup((const char *)csa + at + ITEM_BYTES, length) : NULL;
      if (wanted && !vlx_text_parse_double(text, &numbers[i]))
        return FALSE;
      if (wanted && i + 1 == count)
        return TRUE;
      at += ITEM_BYTES + (length + 3) / 4 * 4;
    }
  }
  return FALSE;
}

gboolean
vlx_dicom_split_mosaic(VlxDicomFile *file, const VlxDicomSet *set, GError **error)
{
  VlxSlice whole = g_array_index(file->slices, VlxSlice, 0);
  VlxVec3 normal = vlx_vec3_cross(whole.across, whole.down), order;
  double count;

  if (!whole.placed || file->frames != 1 ||
      !vlx_dicom_get_csa_field(set, "NumberOfImagesInMosaic", &count, 1) ||
      !vlx_dicom_get_csa_field(set, "SliceNormalVector", order.v, 3) || count < 1 || count > 4096)
    return vlx_fail(
        error, UNSUPPORTED,
        _("This is a Siemens mosaic without the private header that places its slices"));

  guint across = ceil(sqrt(count));
  if (file->columns % across != 0 || file->rows % across != 0)
    return vlx_fail(error, CORRUPT, _("The Siemens mosaic does not divide into its %.0f slices"),
                    count);
  file->tiles_across = across;

  /* The position is that of a slice as large as the whole mosaic, with the same centre. */
  double margin = (1 - 1.0 / across) / 2,
         step = copysign(whole.spacing[2], vlx_vec3_dot(order, normal));
  whole.position =
      vlx_vec3_along(whole.position, whole.across, margin * file->columns * whole.spacing[0]);
  whole.position =
      vlx_vec3_along(whole.position, whole.down, margin * file->rows * whole.spacing[1]);
  g_array_set_size(file->slices, 0);
  for (guint i = 0; i < count; i++) {
    VlxSlice tile = whole;
    tile.tile = i;
    tile.position = vlx_vec3_along(whole.position, normal, i * step);
    g_array_append_val(file->slices, tile);
  }
  return TRUE;
}
