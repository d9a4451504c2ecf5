/* FreeSurfer's .mgh, and .mgz, which is the same in gzip. All of it is big-endian: a header, the
 * frames, five floats about the scan, and then tags, one of which may be a colour table. */
#include "io/vlx-text-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-label-table-private.h"
#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

/* Offsets in the header. */
enum {
  VERSION = 0,
  SIZES = 4, /* width, height, depth, frames */
  TYPE = 20,
  IS_PLACED = 28,
  SPACING = 30,
  DIRECTIONS = 42, /* one axis after another, in RAS */
  CENTER = 78,
  UNUSED = 90,
  HEADER_BYTES = 284
};

enum {
  TAG_COLOR_TABLE = 1,
  TAG_USE_REAL_RAS = 2,
  TAG_SURFACE_GEOMETRY = 20,
  TAG_OLD_TRANSFORM = 30
};

#define SCAN_PARAMETER_BYTES 20
#define LAST_TYPE 10
#define MAX_NAME 4096

static gint32
get_int(const guint8 *header, guint offset, guint index)
{
  return vlx_bytes_get_int32(header + offset + (gsize)4 * index, TRUE);
}

static double
get_float(const guint8 *header, guint offset, guint index)
{
  return vlx_bytes_get_float(header + offset + (gsize)4 * index, TRUE);
}

/* There is no signature. The version is 1, and newer files give their purpose in the byte above. */
gboolean
vlx_mgh_sniff(const guint8 *head)
{
  static const guint8 zeros[HEADER_BYTES - UNUSED];
  gboolean is_mgh = (get_int(head, VERSION, 0) & ~0xff00) == 1 &&
                    (guint32)get_int(head, TYPE, 0) <= LAST_TYPE &&
                    (memcmp(head + UNUSED, zeros, sizeof zeros) == 0 ||
                     (head[IS_PLACED + 1] == 1 && get_float(head, SPACING, 0) > 1e-6));

  for (guint i = 0; i < 4; i++)
    is_mgh = is_mgh && get_int(head, SIZES, i) > 0 && get_int(head, SIZES, i) < 1 << 24;
  return is_mgh;
}

static gboolean
describe_type(int type, VlxSample *sample, GError **error)
{
  switch (type) {
  case 0:
    *sample = VLX_SAMPLE_UINT8;
    return TRUE;
  case 1:
    *sample = VLX_SAMPLE_INT32;
    return TRUE;
  case 3:
    *sample = VLX_SAMPLE_FLOAT32;
    return TRUE;
  case 4:
    *sample = VLX_SAMPLE_INT16;
    return TRUE;
  case 10:
    *sample = VLX_SAMPLE_UINT16;
    return TRUE;
  default:
    return vlx_fail(error, UNSUPPORTED, _("The MGH data type %d is not supported"), type);
  }
}

/* The header gives the place of the voxel at half the size, which is not quite the middle. */
static void
place(const guint8 *header, VlxLoad *load)
{
  VlxAffine matrix;
  double spacing[3];

  if ((gint16)vlx_bytes_get_unsigned(header + IS_PLACED, 2, TRUE) <= 0) {
    vlx_run_warn(load->run, _("The file gives no orientation and no voxel size; 1 mm was assumed"));
    return;
  }
  for (guint row = 0; row < 3; row++) {
    spacing[row] = get_float(header, SPACING, row);
    matrix.m[row][3] = get_float(header, CENTER, row);
    for (guint axis = 0; axis < 3; axis++) {
      matrix.m[row][axis] =
          get_float(header, DIRECTIONS, 3 * axis + row) * get_float(header, SPACING, axis);
      matrix.m[row][3] -= matrix.m[row][axis] * (double)load->size[axis] / 2;
    }
  }
  vlx_load_set_spacing(load, spacing);
  if (!vlx_load_set_matrix(load, matrix))
    vlx_run_warn(load->run,
                 _("The orientation in the header is singular or not finite, and was ignored"));
}

/* The trailer is optional, so these take its end for no error. */

static gboolean
read_int(VlxSource *source, gint32 *value)
{
  guint8 bytes[4];

  if (!vlx_source_read(source, bytes, sizeof bytes, NULL))
    return FALSE;
  *value = vlx_bytes_get_int32(bytes, TRUE);
  return TRUE;
}

static gboolean
read_name(VlxSource *source, char name[MAX_NAME + 1])
{
  gint32 length;

  if (!read_int(source, &length) || length < 0 || length > MAX_NAME ||
      !vlx_source_read(source, name, length, NULL))
    return FALSE;
  name[length] = '\0';
  return TRUE;
}

/* The first version starts with its count, and lists every id. The second starts with −2. */
static gboolean
read_color_table(VlxSource *source, GArray *table)
{
  char name[MAX_NAME + 1];
  gint32 count, id_limit;

  if (!read_int(source, &count) || (count < 0 && count != -2))
    return FALSE;

  gboolean has_ids = count < 0;
  if ((has_ids && !read_int(source, &id_limit)) || !read_name(source, name) ||
      (has_ids && !read_int(source, &count)))
    return FALSE;
  for (gint32 i = 0, id; i < MIN(count, VLX_MAX_NAMED_LABELS); i++) {
    guint8 color[16]; /* red, green, blue and transparency, each 0 to 255 */
    id = i;
    if ((has_ids && !read_int(source, &id)) || !read_name(source, name) ||
        !vlx_source_read(source, color, sizeof color, NULL))
      return FALSE;
    vlx_label_table_add(table, id, name,
                        (VlxColor){get_int(color, 0, 0) / 255.0, get_int(color, 0, 1) / 255.0,
                                   get_int(color, 0, 2) / 255.0, 1});
  }
  return TRUE;
}

static gboolean
find_color_table(VlxSource *source)
{
  guint64 end = vlx_source_tell(source) + VLX_MAX_TEXT_BYTES;

  if (!vlx_source_skip(source, SCAN_PARAMETER_BYTES, NULL))
    return FALSE;
  for (gint32 tag; vlx_source_tell(source) < end && read_int(source, &tag) && tag > 0;) {
    gsize size = tag == TAG_OLD_TRANSFORM ? 4 : 8;
    guint8 length[8];
    if (tag == TAG_COLOR_TABLE)
      return TRUE;
    /* These two give no length, so nothing after them can be found. */
    if (tag == TAG_USE_REAL_RAS || tag == TAG_SURFACE_GEOMETRY ||
        !vlx_source_read(source, length, size, NULL) ||
        !vlx_source_skip(source,
                         MIN(vlx_bytes_get_unsigned(length, size, TRUE), VLX_MAX_TEXT_BYTES), NULL))
      break;
  }
  return FALSE;
}

static gboolean
read_trailer(VlxSource *source, VlxLoad *load, GError **error)
{
  g_autoptr(GArray) table = vlx_label_table_new();
  guint64 left;

  if (find_color_table(source)) {
    if (read_color_table(source, table))
      vlx_load_take_label_table(load, table);
    else
      vlx_run_warn(load->run, _("The table of label names is damaged, and was ignored"));
  }
  /* This reaches the checksum, and meets again any damage that stopped the reading above. */
  return vlx_source_drain(source, VLX_MAX_TEXT_BYTES, &left, error);
}

gboolean
vlx_mgh_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_auto(VlxLayout) layout = {.big_endian = TRUE, .has_trailer = TRUE};
  guint8 header[HEADER_BYTES];

  if (!vlx_source_read(source, header, sizeof header, error) ||
      !describe_type(get_int(header, TYPE, 0), &layout.sample, error))
    return FALSE;
  for (guint i = 0; i < 4; i++)
    vlx_layout_add_axis(&layout, i < 3 ? i : VLX_AXIS_FRAME, get_int(header, SIZES, i));
  if (!vlx_layout_read(&layout, source, load, error))
    return FALSE;
  place(header, load);
  return load->frames > 1 || read_trailer(source, load, error);
}
