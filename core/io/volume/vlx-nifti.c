/* NIfTI-1, NIfTI-2 and Analyze 7.5. */
#include "io/volume/vlx-nifti-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-caret-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-layout-private.h"
#include "io/volume/vlx-resume-private.h"

#include <glib/gi18n-lib.h>

#define LAST_SCALAR_INTENT 1003
#define INTENT_RGB 2003
#define INTENT_RGBA 2004

const guint16 vlx_nifti_datatypes[] = {2, 256, 512, 4, 768, 8, 16, 1280, 1024, 64};

typedef struct {
  guint offset, size;
  gboolean real;
} Place;

/* In NIfTI-1 and in NIfTI-2. */
static const Place places[][2] = {
    [VLX_NIFTI_DIM] = {{40, 2}, {16, 8}},
    [VLX_NIFTI_INTENT] = {{68, 2}, {504, 4}},
    [VLX_NIFTI_INTENT_PARAMETERS] = {{56, 4, TRUE}, {80, 8, TRUE}},
    [VLX_NIFTI_DATATYPE] = {{70, 2}, {12, 2}},
    [VLX_NIFTI_BITPIX] = {{72, 2}, {14, 2}},
    [VLX_NIFTI_PIXDIM] = {{76, 4, TRUE}, {104, 8, TRUE}},
    [VLX_NIFTI_VOX_OFFSET] = {{108, 4, TRUE}, {168, 8}},
    [VLX_NIFTI_SCALING] = {{112, 4, TRUE}, {176, 8, TRUE}},
    [VLX_NIFTI_UNITS] = {{123, 1}, {500, 4}},
    [VLX_NIFTI_DISPLAY] = {{124, 4, TRUE}, {192, 8, TRUE}},
    [VLX_NIFTI_FORM_CODES] = {{252, 2}, {344, 4}},
    [VLX_NIFTI_QUATERNION] = {{256, 4, TRUE}, {352, 8, TRUE}},
    [VLX_NIFTI_SROWS] = {{280, 4, TRUE}, {400, 8, TRUE}},
};

typedef union {
  guint8 i8;
  gint16 i16;
  gint32 i32;
  gint64 i64;
  float f32;
  double f64;
} Number;

double
vlx_nifti_get(const VlxNiftiHeader *self, VlxNiftiField field, guint index)
{
  Place place = places[field][self->second];
  Number n = {.i64 = 0};

  for (guint i = 0; i < place.size; i++)
    ((guint8 *)&n)[self->swap ? place.size - 1 - i : i] =
        self->bytes[place.offset + index * place.size + i];
  if (place.real)
    return place.size == 4 ? n.f32 : n.f64;
  return place.size == 1 ? n.i8 : place.size == 2 ? n.i16 : place.size == 4 ? n.i32 : n.i64;
}

void
vlx_nifti_set(VlxNiftiHeader *self, VlxNiftiField field, guint index, double value)
{
  Place place = places[field][self->second];
  Number n = place.real        ? (place.size == 4 ? (Number){.f32 = value} : (Number){.f64 = value})
             : place.size == 1 ? (Number){.i8 = value}
             : place.size == 2 ? (Number){.i16 = value}
             : place.size == 4 ? (Number){.i32 = value}
                               : (Number){.i64 = value};

  memcpy(self->bytes + place.offset + (gsize)index * place.size, &n, place.size);
}

/* 0 unless the header starts with its own size, in either byte order. */
static guint
header_size(const guint8 *head, gboolean *swap)
{
  guint32 size;

  memcpy(&size, head, 4);
  *swap = size > 0xffff;
  size = *swap ? GUINT32_SWAP_LE_BE(size) : size;
  return size == VLX_NIFTI1_BYTES || size == VLX_NIFTI2_BYTES ? size : 0;
}

gboolean
vlx_nifti_sniff(const guint8 *head)
{
  gboolean swap;

  return header_size(head, &swap) != 0;
}

/* The other file of a pair, whether or not either is compressed. */
static GFile *
find_partner(VlxLoad *load, const char *suffix, GError **error)
{
  g_autofree char *name = load->file != NULL ? g_file_get_basename(load->file) : g_strdup("");
  g_auto(GStrv) parts = g_regex_split_simple("(\\.[a-z]{3})?(\\.gz|\\.bz2)?$", name,
                                             G_REGEX_CASELESS | G_REGEX_RAW, 0);
  const char *stem = parts[0] != NULL ? parts[0] : "";
  gboolean packed = g_strv_length(parts) > 2 && parts[2][0] != '\0';
  const char *const endings[] = {packed ? parts[2] : "", "", ".gz", ".bz2"};

  for (gsize i = 0; i < G_N_ELEMENTS(endings); i++) {
    g_autofree char *other = g_strconcat(stem, suffix, endings[i], NULL);
    GFile *file = vlx_load_find_beside(load, other, i == 0 ? error : NULL);
    if (file != NULL) {
      g_clear_error(error);
      return file;
    }
  }
  return NULL;
}

GFile *
vlx_nifti_find_header(VlxLoad *load)
{
  g_autofree char *name = load->file != NULL ? g_file_get_basename(load->file) : NULL;

  if (name == NULL ||
      !g_regex_match_simple("\\.img(\\.gz|\\.bz2)?$", name, G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return NULL;
  return find_partner(load, ".hdr", NULL);
}

static gboolean
describe_type(const VlxNiftiHeader *header, VlxLayout *layout, guint *components, GError **error)
{
  int code = vlx_nifti_get(header, VLX_NIFTI_DATATYPE, 0);

  *components = code == VLX_NIFTI_RGB        ? 3
                : code == VLX_NIFTI_RGBA     ? 4
                : code == 32 || code == 1792 ? 2
                                             : 1;
  code = *components > 2 ? 2 : code == 32 ? 16 : code == 1792 ? 64 : code;
  for (guint i = 0; i < G_N_ELEMENTS(vlx_nifti_datatypes); i++)
    if (vlx_nifti_datatypes[i] == code) {
      layout->sample = i;
      return TRUE;
    }
  if (code == 1536 || code == 2048)
    return vlx_fail(
        error, UNSUPPORTED,
        _("128-bit floats are not supported: their layout depends on the machine that wrote them"));
  return vlx_fail(error, UNSUPPORTED, _("The NIfTI data type %d is not supported"), code);
}

static gboolean
describe_axes(const VlxNiftiHeader *header, VlxLayout *layout, guint components, double intent,
              GError **error)
{
  double count = vlx_nifti_get(header, VLX_NIFTI_DIM, 0);

  if (count < 1 || count > 7)
    return vlx_fail(error, CORRUPT, _("The header gives %.0f dimensions, where NIfTI has 1 to 7"),
                    count);
  if (components > 1)
    vlx_layout_add_axis(layout, VLX_AXIS_COMPONENT, components);
  for (guint i = 1; i <= count; i++) {
    double size = vlx_nifti_get(header, VLX_NIFTI_DIM, i);
    if (size == 0 && i > 3) /* as old Analyze writers leave it */
      continue;
    if (size < 1)
      return vlx_fail(error, CORRUPT, _("The header gives a size of %.0f"), size);
    vlx_layout_add_axis(layout,
                        i <= 3                                   ? i - 1
                        : i == 5 && size <= 4 && components == 1 ? VLX_AXIS_COMPONENT
                                                                 : VLX_AXIS_FRAME,
                        size);
    if (i == 5 && !((intent == INTENT_RGB && size == 3) || (intent == INTENT_RGBA && size == 4)))
      vlx_layout_mark_channels(layout);
  }
  return TRUE;
}

static VlxAffine
read_sform(const VlxNiftiHeader *header, double unit)
{
  VlxAffine matrix;

  for (int i = 0; i < 12; i++)
    matrix.m[i / 4][i % 4] = vlx_nifti_get(header, VLX_NIFTI_SROWS, i) * unit;
  return matrix;
}

/* @spacing holds the distances, in mm. */
static VlxAffine
read_qform(const VlxNiftiHeader *header, const VlxAffine *spacing, double unit)
{
  double q[6];

  for (int i = 0; i < 6; i++)
    q[i] = vlx_nifti_get(header, VLX_NIFTI_QUATERNION, i);

  /* Rounding leaves a half turn with a length a little off 1. Far above 1, it is no rotation. */
  double square = q[0] * q[0] + q[1] * q[1] + q[2] * q[2];
  gboolean half_turn = 1 - square < (header->second ? 1e-15 : 1e-7);
  double length = square > 1.01 ? NAN : half_turn ? sqrt(square) : 1;
  double a = half_turn ? 0 : sqrt(1 - square), b = q[0] / length, c = q[1] / length,
         d = q[2] / length;
  VlxAffine turn = {{
      {a * a + b * b - c * c - d * d, 2 * (b * c - a * d), 2 * (b * d + a * c), q[3] * unit},
      {2 * (b * c + a * d), a * a + c * c - b * b - d * d, 2 * (c * d - a * b), q[4] * unit},
      {2 * (b * d - a * c), 2 * (c * d + a * b), a * a + d * d - b * b - c * c, q[5] * unit},
  }};
  VlxAffine stretch = *spacing;

  if (vlx_nifti_get(header, VLX_NIFTI_PIXDIM, 0) < 0)
    stretch.m[2][2] = -stretch.m[2][2];
  return vlx_affine_multiply(&turn, &stretch);
}

static double
determinant(const VlxAffine *a)
{
  return vlx_vec3_dot(vlx_vec3_cross(vlx_affine_column(a, 0), vlx_affine_column(a, 1)),
                      vlx_affine_column(a, 2));
}

static gboolean
are_alike(const VlxAffine *a, const VlxAffine *b)
{
  for (int i = 0; i < 12; i++)
    if (!(fabs(a->m[i / 4][i % 4] - b->m[i / 4][i % 4]) < 0.01 * vlx_affine_spacing(a, 0)))
      return FALSE;
  return TRUE;
}

/* Only one matrix is kept. A form that differed from it, or had none, is then in the other's space.
 */
static void
note_spaces(const VlxNiftiHeader *header, const VlxAffine *forms[2], VlxLoad *load)
{
  int codes[2];

  for (int i = 0; i < 2; i++)
    codes[i] = are_alike(&load->matrix, forms[i])
                   ? (int)CLAMP(vlx_nifti_get(header, VLX_NIFTI_FORM_CODES, i), 0, G_MAXINT16)
                   : 0;
  if (codes[0] > 0 || codes[1] > 0)
    vlx_notes_set_fact(&load->notes, VLX_NIFTI_FACT_SPACES,
                       g_variant_new("(ii)", codes[codes[0] == 0], codes[codes[1] > 0]));
}

static void
place(const VlxNiftiHeader *header, gboolean analyze, VlxLoad *load)
{
  int units = analyze ? 0 : (int)vlx_nifti_get(header, VLX_NIFTI_UNITS, 0) & 7;
  double unit = units == 1 ? 1000 : units == 3 ? 0.001 : 1, spacing[3];

  for (int i = 0; i < 3; i++)
    spacing[i] = vlx_nifti_get(header, VLX_NIFTI_PIXDIM, i + 1) * unit;
  vlx_load_set_spacing(load, spacing);
  if (analyze) {
    vlx_run_warn(load->run,
                 _("Analyze files give no reliable orientation, so left and right may be swapped"));
    return;
  }

  gboolean has_qform = vlx_nifti_get(header, VLX_NIFTI_FORM_CODES, 0) > 0;
  gboolean has_sform = vlx_nifti_get(header, VLX_NIFTI_FORM_CODES, 1) > 0;
  VlxAffine qform = read_qform(header, &load->matrix, unit), sform = read_sform(header, unit);
  if (has_sform && vlx_load_set_matrix(load, sform)) {
    if (has_qform && load->size[2] > 1 && determinant(&qform) * determinant(&sform) < 0)
      vlx_run_warn(load->run,
                   _("The sform and the qform disagree about left and right; the sform was used"));
  } else if (has_qform && vlx_load_set_matrix(load, qform)) {
    if (has_sform)
      vlx_run_warn(load->run, _("The sform is singular or not finite; the qform was used"));
  } else if (has_qform || has_sform) {
    vlx_run_warn(load->run,
                 _("The orientation in the header is singular or not finite, and was ignored"));
  }
  note_spaces(header, (const VlxAffine *[]){&qform, &sform}, load);
  if (memcmp(header->bytes + VLX_NIFTI_DESCRIPTION(header), VLX_NIFTI_NOT_ORIENTED,
             sizeof VLX_NIFTI_NOT_ORIENTED) == 0)
    load->oriented = FALSE;
}

/* Such as labels, or a t statistic with its degrees of freedom. */
static void
note_intent(const VlxNiftiHeader *header, double intent, VlxLoad *load)
{
  if (intent > 0 && intent <= LAST_SCALAR_INTENT && load->channels == 1)
    vlx_notes_set_fact(&load->notes, VLX_NIFTI_FACT_INTENT,
                       g_variant_new("(iddd)", (int)intent,
                                     vlx_nifti_get(header, VLX_NIFTI_INTENT_PARAMETERS, 0),
                                     vlx_nifti_get(header, VLX_NIFTI_INTENT_PARAMETERS, 1),
                                     vlx_nifti_get(header, VLX_NIFTI_INTENT_PARAMETERS, 2)));
}

/* Each extension gives its size and its code. TotalSegmentator gives its labels the code 0. What is
 * wrong here, up to byte @end, is no reason to refuse the voxels. */
static void
read_extensions(VlxSource *source, gboolean big_endian, guint64 end, GArray *labels, VlxLoad *load)
{
  guint8 start[8];

  if (!vlx_source_read(source, start, 4, NULL) || start[0] == 0)
    return;
  while (labels->len == 0 && vlx_source_tell(source) + sizeof start <= end &&
         vlx_source_read(source, start, sizeof start, NULL)) {
    gint64 size = (gint64)vlx_bytes_get_int32(start, big_endian) - (gint64)sizeof start;
    gint32 code = vlx_bytes_get_int32(start + 4, big_endian);
    if (size < 0 ||
        (guint64)size > MIN(end - vlx_source_tell(source), vlx_source_most_left(source)))
      return;
    if ((code != 0 && code != VLX_NIFTI_CARET_CODE) || (gsize)size > VLX_MAX_TEXT_BYTES) {
      vlx_source_skip(source, size, NULL);
      continue;
    }

    g_autofree char *text = g_malloc0(size + 1);
    if (vlx_source_read(source, text, size, NULL) && !vlx_caret_parse(text, load->frame, labels))
      vlx_run_warn(load->run, _("The table of label names is damaged, and was ignored"));
  }
}

static gboolean
read_pair(VlxLayout *layout, VlxLoad *load, GError **error)
{
  GFile *image = find_partner(load, ".img", error);
  if (image == NULL)
    return FALSE;
  layout->files = g_ptr_array_new_with_free_func(g_object_unref);
  g_ptr_array_add(layout->files, image);

  g_autoptr(VlxSource) source = vlx_source_open(image, load->run, error);
  if (source == NULL)
    return FALSE;

  /* Voxels can look like the start of gzip, but then the file has just their length. */
  double bytes = vlx_sample_size(layout->sample);
  for (guint i = 0; i < layout->n_axes; i++)
    bytes *= layout->axes[i].size;
  if (bytes + layout->byte_skip != vlx_source_left(source))
    layout->codec = vlx_source_sniff(source);
  if (!vlx_layout_read(layout, NULL, load, error))
    return FALSE;

  /* The user may have named the .img. */
  g_autoptr(GFile) header = vlx_load_may_go_on(load) ? vlx_nifti_find_header(load) : NULL;
  if (header != NULL)
    vlx_resume_note(load->resume, header, TRUE);
  return TRUE;
}

gboolean
vlx_nifti_read(VlxSource *source, VlxLoad *load, GError **error)
{
  VlxNiftiHeader header = {0};
  g_auto(VlxLayout) layout = {.may_pour = TRUE};
  g_autoptr(GArray) labels = vlx_label_table_new();
  guint components;

  if (!vlx_source_read(source, header.bytes, 4, error))
    return FALSE;
  guint size = header_size(header.bytes, &header.swap);
  header.second = size == VLX_NIFTI2_BYTES;
  if (!vlx_source_read(source, header.bytes + 4, size - 4, error))
    return FALSE;

  const char *magic = (const char *)header.bytes + (header.second ? 4 : 344);
  gboolean single = memcmp(magic, header.second ? "n+2" : "n+1", 4) == 0;
  gboolean analyze = !single && memcmp(magic, header.second ? "ni2" : "ni1", 4) != 0;
  double intent = analyze ? 0 : vlx_nifti_get(&header, VLX_NIFTI_INTENT, 0);
  double start = vlx_nifti_get(&header, VLX_NIFTI_VOX_OFFSET, 0);
  if (header.second &&
      (analyze || (memcmp(magic + 4, "\r\n\x1a\n", 4) != 0 && memcmp(magic + 4, "\0\0\0", 4) != 0)))
    return vlx_fail(error, CORRUPT,
                    _("The NIfTI-2 signature is damaged; was the file sent as text?"));
  if (intent >= 3000 && intent < 3100)
    return vlx_fail(error, UNSUPPORTED, _("This is a CIFTI file, which holds no volume"));
  if (!(start >= 0 && start < 0x1p62))
    return vlx_fail(error, CORRUPT, _("The header says that the data starts at byte %g"), start);
  if (!describe_type(&header, &layout, &components, error) ||
      !describe_axes(&header, &layout, components, intent, error))
    return FALSE;

  layout.big_endian = header.swap != (G_BYTE_ORDER == G_BIG_ENDIAN);
  guint64 end = single ? MAX((guint64)start, size + 4) : 2 * VLX_MAX_TEXT_BYTES; /* of extensions */
  if (!analyze)
    read_extensions(source, layout.big_endian, end, labels, load);
  layout.byte_skip = single ? (gint64)(end - vlx_source_tell(source)) : (gint64)start;
  if (!(single ? vlx_layout_read(&layout, source, load, error) : read_pair(&layout, load, error)))
    return FALSE;

  /* SPM keeps a scale in the same place of an Analyze header. Colours are never scaled. */
  double slope = vlx_nifti_get(&header, VLX_NIFTI_SCALING, 0),
         intercept = vlx_nifti_get(&header, VLX_NIFTI_SCALING, 1);
  if (isfinite(slope) && slope != 0 && components <= 2) {
    load->scale = slope;
    load->offset = isfinite(intercept) ? intercept : 0;
  }
  for (guint i = 0; i < MIN(load->channels, VLX_MAX_CHANNELS) && !analyze; i++) {
    vlx_load_display(load, i)->high = vlx_nifti_get(&header, VLX_NIFTI_DISPLAY, 0);
    vlx_load_display(load, i)->low = vlx_nifti_get(&header, VLX_NIFTI_DISPLAY, 1);
  }
  place(&header, analyze, load);
  note_intent(&header, intent, load);
  vlx_load_take_label_table(load, labels);
  return TRUE;
}
