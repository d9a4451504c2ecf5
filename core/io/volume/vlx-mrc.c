/* MRC and CCP4 maps, after MRC2014, with IMOD's additions.
 *
 * The header is 256 words. The file's columns, rows and sections may each run along any edge of the
 * unit cell; the voxels are put in the order of the edges a, b and c. */
#include "base/vlx-memory-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

/* Words, from 0. */
enum {
  SIZES = 0, /* columns, rows, sections */
  MODE = 3,
  STARTS = 4,    /* the grid point of the first column, row and section */
  INTERVALS = 7, /* of the grid, along a, b and c */
  CELL = 10,     /* the lengths of a, b and c, in Å */
  ANGLES = 13,   /* α, β, γ, in degrees */
  EDGES = 16,    /* the one that columns, rows and sections run along, from 1 */
  LEAST = 19,
  GREATEST = 20,
  SPACE_GROUP = 22,
  EXTENSION_BYTES = 23,
  HAS_SKEW = 24,
  IMOD_STAMP = 38,
  IMOD_FLAGS = 39,
  ORIGIN = 49, /* x, y, z, in Å */
  SIGNATURE = 52,
};

enum {
  MODE_BYTE = 0,
  MODE_HALF = 12,
  MODE_NIBBLE = 101
};

#define HEADER_BYTES 1024
#define MM_PER_ANGSTROM 1e-7
#define STAMP_OF_IMOD 1146047817
#define IMOD_SIGNED_BYTES 1
#define IMOD_STANDARD_ORIGIN 4

typedef struct {
  const guint8 *bytes;
  gboolean big_endian;
} Header;

static gint32
get_int(Header header, guint word)
{
  return vlx_bytes_get_int32(header.bytes + (gsize)4 * word, header.big_endian);
}

static double
get_float(Header header, guint word)
{
  return vlx_bytes_get_float(header.bytes + (gsize)4 * word, header.big_endian);
}

/* Files from before 2000 have none. */
static gboolean
has_signature(const guint8 *bytes)
{
  return memcmp(bytes + (gsize)4 * SIGNATURE, "MAP", 3) == 0;
}

static gboolean
names_each_edge(Header header)
{
  guint named = 0;

  for (guint i = 0; i < 3; i++)
    if (get_int(header, EDGES + i) >= 1 && get_int(header, EDGES + i) <= 3)
      named |= 1 << (get_int(header, EDGES + i) - 1);
  return named == 7;
}

/* With no signature it must have a cell too, or small integers in a raw file would pass. */
static gboolean
is_plausible(Header header)
{
  gboolean names_none = get_int(header, EDGES) == 0 && get_int(header, EDGES + 1) == 0 &&
                        get_int(header, EDGES + 2) == 0;
  gboolean ok =
      (guint32)get_int(header, MODE) <= MODE_NIBBLE &&
      (has_signature(header.bytes) ? names_each_edge(header) || names_none
                                   : names_each_edge(header) && get_float(header, CELL) > 1e-6);

  for (guint i = 0; i < 3; i++)
    ok = ok && get_int(header, SIZES + i) > 0 && get_int(header, SIZES + i) < 1 << 24;
  return ok;
}

/* The word that should give the byte order is often missing or wrong, so the numbers tell. */
static Header
find_byte_order(const guint8 *bytes)
{
  return (Header){bytes, !is_plausible((Header){bytes, FALSE})};
}

gboolean
vlx_mrc_sniff(const guint8 *head)
{
  return is_plausible(find_byte_order(head)) || memcmp(head + (gsize)4 * SIGNATURE, "MAP ", 4) == 0;
}

static guint
get_edge(Header header, guint axis)
{
  return names_each_edge(header) ? (guint)get_int(header, EDGES + axis) - 1 : axis;
}

static gboolean
is_imod_without(Header header, gint32 flag)
{
  return get_int(header, IMOD_STAMP) == STAMP_OF_IMOD && (get_int(header, IMOD_FLAGS) & flag) == 0;
}

/* Bytes are signed by the standard, but many programs have written them unsigned. */
static gboolean
has_unsigned_bytes(Header header)
{
  if (get_int(header, IMOD_STAMP) == STAMP_OF_IMOD)
    return is_imod_without(header, IMOD_SIGNED_BYTES);
  return get_float(header, LEAST) >= 0 && get_float(header, GREATEST) > G_MAXINT8;
}

static float
widen_half(guint16 half)
{
  /* Moved into a float's places, the exponent lacks 112 of its bias. */
  guint32 bits = (guint32)(half & 0x8000) << 16 | (guint32)(half & 0x7fff) << 13;
  float value;

  bits |= (half & 0x7c00) == 0x7c00 ? 0x7f800000 : 0;
  memcpy(&value, &bits, sizeof value);
  return value * 0x1p112f;
}

static gboolean
widen_halves(const VlxLayout *layout, const VlxExtent *extent, VlxLoad *load, GError **error)
{
  g_autofree guint16 *halves = (guint16 *)g_steal_pointer(&load->data);
  gsize count = load->size[0] * load->size[1] * load->size[2];

  if (!vlx_load_allocate(load, VLX_SAMPLE_FLOAT32, FALSE, error))
    return FALSE;
  for (gsize i = 0; i < count; i++)
    ((float *)load->data)[i] = widen_half(halves[i]);
  return TRUE;
}

/* The low half of a byte comes first, and each row starts with a new byte. */
static gboolean
widen_nibbles(const VlxLayout *layout, const VlxExtent *extent, VlxLoad *load, GError **error)
{
  g_autofree guint8 *pairs = g_steal_pointer(&load->data);
  gsize row_bytes = load->size[0], width = *(gint32 *)g_bytes_get_data(layout->details, NULL);

  load->size[0] = width;
  if (!vlx_load_allocate(load, VLX_SAMPLE_UINT8, FALSE, error))
    return FALSE;
  for (gsize row = 0; row < load->size[1] * load->size[2]; row++)
    for (gsize x = 0; x < width; x++)
      load->data[row * width + x] = pairs[row * row_bytes + x / 2] >> x % 2 * 4 & 15;
  return TRUE;
}

static gboolean
describe_mode(Header header, VlxLayout *layout, GError **error)
{
  static const struct {
    int mode;
    VlxSample sample;
    guint components;
    VlxLayoutFinishFunc finish;
  } modes[] = {{MODE_BYTE, VLX_SAMPLE_INT8, 1},
               {1, VLX_SAMPLE_INT16, 1},
               {2, VLX_SAMPLE_FLOAT32, 1},
               {3, VLX_SAMPLE_INT16, 2},
               {4, VLX_SAMPLE_FLOAT32, 2},
               {6, VLX_SAMPLE_UINT16, 1},
               {MODE_HALF, VLX_SAMPLE_UINT16, 1, widen_halves},
               {16, VLX_SAMPLE_UINT8, 3},
               {MODE_NIBBLE, VLX_SAMPLE_UINT8, 1, widen_nibbles}};
  int mode = get_int(header, MODE);

  if (mode == MODE_NIBBLE && get_edge(header, 0) != 0)
    return vlx_fail(error, UNSUPPORTED, _("4-bit maps are supported only with columns along x"));
  for (gsize i = 0; i < G_N_ELEMENTS(modes); i++)
    if (modes[i].mode == mode) {
      layout->sample =
          mode == MODE_BYTE && has_unsigned_bytes(header) ? VLX_SAMPLE_UINT8 : modes[i].sample;
      layout->finish = modes[i].finish;
      vlx_layout_add_axis(layout, VLX_AXIS_COMPONENT, modes[i].components);
      return TRUE;
    }
  return vlx_fail(error, UNSUPPORTED, _("The MRC mode %d is not supported"), mode);
}

/* A space group of 401 to 630 means a stack of volumes, each with the sections of one cell. */
static void
describe_axes(Header header, VlxLayout *layout)
{
  gint32 columns = get_int(header, SIZES), sections = get_int(header, SIZES + 2);
  gint32 group = get_int(header, SPACE_GROUP), each = get_int(header, INTERVALS + 2);

  if (group < 401 || group > 630 || each < 1 || sections % each != 0)
    each = sections;
  if (get_int(header, MODE) == MODE_NIBBLE) {
    layout->details = g_bytes_new(&columns, sizeof columns);
    columns = (columns + 1) / 2;
  }
  vlx_layout_add_axis(layout, get_edge(header, 0), columns);
  vlx_layout_add_axis(layout, get_edge(header, 1), get_int(header, SIZES + 1));
  vlx_layout_add_axis(layout, get_edge(header, 2), each);
  vlx_layout_add_axis(layout, VLX_AXIS_FRAME, sections / each);
}

/* Unit vectors along the cell's edges, by the crystallographers' rule: a lies along x, and b in the
 * plane of x and y. Many writers leave the angles 0. */
static VlxAffine
find_directions(Header header, VlxLoad *load)
{
  double cosines[3];

  for (guint i = 0; i < 3; i++) {
    double angle = get_float(header, ANGLES + i);
    cosines[i] = angle == 0 || angle == 90 ? 0 : cos(VLX_RADIANS(angle));
  }

  double b_y = sqrt(1 - cosines[2] * cosines[2]);
  double c_y = (cosines[0] - cosines[1] * cosines[2]) / b_y;
  double c_z = sqrt(1 - cosines[1] * cosines[1] - c_y * c_y);
  if (b_y * c_z > 1e-3)
    return (VlxAffine){{{1, cosines[2], cosines[1]}, {0, b_y, c_y}, {0, 0, c_z}}};
  vlx_run_warn(load->run, _("The angles in the header make no cell; right angles were assumed"));
  return VLX_AFFINE_IDENTITY;
}

/* In mm; FALSE if the header gives none. A flat picture often has no c, which is then like a. */
static gboolean
find_spacing(Header header, const VlxLoad *load, double spacing[3])
{
  for (guint i = 0; i < 3; i++) {
    gint32 intervals = get_int(header, INTERVALS + i);
    spacing[i] = get_float(header, CELL + i) * MM_PER_ANGSTROM /
                 (intervals > 0 ? intervals : (double)load->size[i]);
    if (!(spacing[i] > 0 && isfinite(spacing[i])))
      spacing[i] = i > 0 ? spacing[0] : 0;
  }
  return spacing[0] > 0;
}

/* Microscopists' programs give an origin in Å, and crystallographers' a first grid point. */
static VlxVec3
find_origin(Header header, const VlxAffine *grid)
{
  VlxVec3 origin, start;

  for (guint i = 0; i < 3; i++) {
    origin.v[i] = get_float(header, ORIGIN + i) * MM_PER_ANGSTROM;
    start.v[get_edge(header, i)] = get_int(header, STARTS + i);
  }
  if (!has_signature(header.bytes) || !isnormal(vlx_vec3_length(origin)))
    return vlx_affine_direction(grid, start);
  return vlx_vec3_scale(origin, is_imod_without(header, IMOD_STANDARD_ORIGIN) ? -1 : 1);
}

static void
place(Header header, VlxLoad *load)
{
  VlxAffine matrix = find_directions(header, load);
  double spacing[3];

  if (!find_spacing(header, load, spacing)) {
    vlx_run_warn(load->run, _("The file gives no voxel size; 1 mm was assumed"));
    return;
  }
  if (get_int(header, HAS_SKEW) == 1)
    vlx_run_warn(load->run, _("The map's skew transformation was not applied"));
  for (guint i = 0; i < 9; i++)
    matrix.m[i / 3][i % 3] *= spacing[i % 3];

  VlxVec3 origin = find_origin(header, &matrix);
  for (guint row = 0; row < 3; row++)
    matrix.m[row][3] = origin.v[row] + 0.0;
  vlx_load_set_spacing(load, spacing);
  vlx_load_set_matrix(load, matrix);
  load->oriented = FALSE;
}

gboolean
vlx_mrc_read(VlxSource *source, VlxLoad *load, GError **error)
{
  guint8 bytes[HEADER_BYTES];

  if (!vlx_source_read(source, bytes, sizeof bytes, error))
    return FALSE;

  Header header = find_byte_order(bytes);
  if (!is_plausible(header) || get_int(header, EXTENSION_BYTES) < 0)
    return vlx_fail(error, CORRUPT,
                    _("The MRC header is damaged: its sizes, mode or order of axes cannot be"));

  g_auto(VlxLayout) layout = {.big_endian = header.big_endian,
                              .may_pour = TRUE,
                              .byte_skip = get_int(header, EXTENSION_BYTES)};
  if (!describe_mode(header, &layout, error))
    return FALSE;
  describe_axes(header, &layout);
  if (!vlx_layout_read(&layout, source, load, error))
    return FALSE;
  place(header, load);
  return TRUE;
}
