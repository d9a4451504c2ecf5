#include "io/volume/vlx-writers-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/vlx-nifti-private.h"
#include "vlx-memory-private.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gi18n-lib.h>

#define CHUNK 65536 /* elements */
#define GZIP_LEVEL                                                               \
  2 /* scans are noisy: higher levels take several times as long to gain a few % \
     */

static GOutputStream *
gzip_into(GOutputStream *stream)
{
  g_autoptr(GZlibCompressor) gzip =
      g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, GZIP_LEVEL);

  return g_object_new(G_TYPE_CONVERTER_OUTPUT_STREAM, "base-stream", stream, "converter", gzip,
                      "close-base-stream", FALSE, NULL);
}

/* @count elements from @first on, @stride apart. */
static gboolean
write_stored(const VlxVoxels *voxels, gsize first, gsize stride, gsize count, GOutputStream *stream,
             GCancellable *cancellable, GError **error)
{
  gsize size = vlx_element_size(voxels->type);
  g_autofree guint8 *chunk = g_malloc(CHUNK * size);

  for (gsize done = 0; done < count; done += CHUNK) {
    const guint8 *from = voxels->data + (first + done * stride) * size;
    gsize now = MIN(count - done, CHUNK);
    for (gsize i = 0; stride > 1 && i < now; i++)
      memcpy(chunk + i * size, from + i * stride * size, size);
    if (!g_output_stream_write_all(stream, stride > 1 ? chunk : from, now * size, NULL, cancellable,
                                   error))
      return FALSE;
  }
  return TRUE;
}

/* For readers that look at the qform alone. It cannot hold shear, and is then left out. */
static void
set_qform(VlxNiftiHeader *header, const VlxAffine *matrix)
{
  VlxVec3 x = vlx_vec3_unit(vlx_affine_column(matrix, 0)),
          y = vlx_vec3_unit(vlx_affine_column(matrix, 1)),
          z = vlx_vec3_unit(vlx_affine_column(matrix, 2));

  if (fabs(vlx_vec3_dot(x, y)) + fabs(vlx_vec3_dot(y, z)) + fabs(vlx_vec3_dot(z, x)) > 1e-4)
    return;
  if (vlx_vec3_dot(vlx_vec3_cross(x, y), z) < 0) {
    z = vlx_vec3_scale(z, -1);
    vlx_nifti_set(header, VLX_NIFTI_PIXDIM, 0, -1);
  }

  /* Each row is the quaternion times four times one of its parts; the largest is the most exact. */
  const double rows[4][4] = {
      {1 + x.x + y.y + z.z, y.z - z.y, z.x - x.z, x.y - y.x},
      {y.z - z.y, 1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z},
      {z.x - x.z, x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y},
      {x.y - y.x, z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z},
  };
  int best = 0;
  for (int i = 1; i < 4; i++)
    best = rows[i][i] > rows[best][best] ? i : best;

  const double *q = rows[best];
  double length = copysign(hypot(hypot(q[0], q[1]), hypot(q[2], q[3])), q[0]);
  for (int i = 0; i < 3; i++) {
    vlx_nifti_set(header, VLX_NIFTI_QUATERNION, i, q[i + 1] / length);
    vlx_nifti_set(header, VLX_NIFTI_QUATERNION, i + 3, matrix->m[i][3]);
  }
  vlx_nifti_set(header, VLX_NIFTI_FORM_CODES, 0, 1);
}

static gboolean
is_scaled(const VlxVoxels *voxels)
{
  return voxels->scale != 1 || voxels->offset != 0;
}

static gboolean
is_color(const VlxVoxels *voxels)
{
  return voxels->components >= 3 && voxels->type == VLX_ELEMENT_TYPE_UINT8 && !is_scaled(voxels);
}

gboolean
vlx_nifti_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                GError **error)
{
  VlxNiftiHeader header = {.second = MAX(voxels->size[0], MAX(voxels->size[1], voxels->size[2])) >
                                     G_MAXINT16};
  guint32 size = header.second ? VLX_NIFTI2_BYTES : VLX_NIFTI1_BYTES;
  guint planes = is_color(voxels) ? 1 : voxels->components, together = voxels->components / planes;
  const double dim[8] = {
      planes > 1 ? 5 : 3, voxels->size[0], voxels->size[1], voxels->size[2], 1, planes, 1, 1};

  if ((float)voxels->scale == 0)
    return vlx_fail(error, UNSUPPORTED, _("NIfTI cannot hold a value scale of 0"));
  memcpy(header.bytes, &size, 4);
  memcpy(header.bytes + (header.second ? 4 : 344),
         header.second ? "n+2\0\r\n\x1a\n" : "n+1\0\0\0\0", 8);
  for (int i = 0; i < 8; i++) {
    vlx_nifti_set(&header, VLX_NIFTI_DIM, i, dim[i]);
    vlx_nifti_set(&header, VLX_NIFTI_PIXDIM, i,
                  i >= 1 && i <= 3 ? vlx_affine_spacing(&voxels->matrix, i - 1) : 1);
  }
  vlx_nifti_set(&header, VLX_NIFTI_DATATYPE, 0,
                together == 3   ? VLX_NIFTI_RGB
                : together == 4 ? VLX_NIFTI_RGBA
                                : vlx_nifti_datatypes[voxels->type]);
  vlx_nifti_set(&header, VLX_NIFTI_BITPIX, 0, 8 * vlx_element_size(voxels->type) * together);
  vlx_nifti_set(&header, VLX_NIFTI_INTENT, 0, planes > 1 ? 1007 : 0); /* a vector */
  vlx_nifti_set(&header, VLX_NIFTI_VOX_OFFSET, 0, size + 4);
  vlx_nifti_set(&header, VLX_NIFTI_SCALING, 0, voxels->scale);
  vlx_nifti_set(&header, VLX_NIFTI_SCALING, 1, voxels->offset);
  vlx_nifti_set(&header, VLX_NIFTI_UNITS, 0, 2); /* mm */
  if (voxels->oriented) {
    vlx_nifti_set(&header, VLX_NIFTI_FORM_CODES, 1, 1);
    for (int i = 0; i < 12; i++)
      vlx_nifti_set(&header, VLX_NIFTI_SROWS, i, voxels->matrix.m[i / 4][i % 4]);
    set_qform(&header, &voxels->matrix);
  }

  gboolean ok = g_output_stream_write_all(stream, header.bytes, size + 4, NULL, cancellable, error);
  for (guint i = 0; ok && i < planes; i++)
    ok = write_stored(voxels, i, planes, vlx_voxels_count(voxels) * together, stream, cancellable,
                      error);
  return ok;
}

gboolean
vlx_nifti_gzip_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                     GError **error)
{
  g_autoptr(GOutputStream) gzip = gzip_into(stream);

  return vlx_nifti_write(voxels, gzip, cancellable, error) &&
         g_output_stream_close(gzip, cancellable, error);
}

static double
real_value(const VlxVoxels *voxels, gsize index)
{
  return vlx_element_get(voxels->type, voxels->data, index) * voxels->scale + voxels->offset;
}

/* NRRD has no scale, so it gets the real values, as integers if they all are. */
static VlxElementType
choose_real_type(const VlxVoxels *voxels)
{
  double largest = 0;

  if (!is_scaled(voxels))
    return voxels->type;
  for (gsize i = 0; i < vlx_voxels_count(voxels) * voxels->components; i++) {
    double value = real_value(voxels, i);
    if (!(fabs(value) <= G_MAXINT32) || value != (gint32)value)
      return VLX_ELEMENT_TYPE_FLOAT32;
    largest = MAX(largest, MAX(value, -value - 1));
  }
  return largest <= G_MAXINT16 ? VLX_ELEMENT_TYPE_INT16 : VLX_ELEMENT_TYPE_INT32;
}

static gboolean
write_real(const VlxVoxels *voxels, VlxElementType type, GOutputStream *stream,
           GCancellable *cancellable, GError **error)
{
  gsize count = vlx_voxels_count(voxels) * voxels->components;
  g_autofree gpointer chunk = g_new(gint32, CHUNK);

  if (!is_scaled(voxels))
    return write_stored(voxels, 0, 1, count, stream, cancellable, error);
  for (gsize done = 0; done < count; done += CHUNK) {
    gsize now = MIN(count - done, CHUNK);
    for (gsize i = 0; i < now; i++)
      if (type == VLX_ELEMENT_TYPE_INT16)
        ((gint16 *)chunk)[i] = real_value(voxels, done + i);
      else if (type == VLX_ELEMENT_TYPE_INT32)
        ((gint32 *)chunk)[i] = real_value(voxels, done + i);
      else
        ((float *)chunk)[i] = real_value(voxels, done + i);
    if (!g_output_stream_write_all(stream, chunk, now * vlx_element_size(type), NULL, cancellable,
                                   error))
      return FALSE;
  }
  return TRUE;
}

static void
append_nrrd_geometry(GString *text, const VlxVoxels *voxels)
{
  VlxAffine lps = vlx_affine_from_lps(voxels->matrix);

  if (!voxels->oriented) {
    g_string_append(text, voxels->components > 1 ? "spacings: nan" : "spacings:");
    for (int i = 0; i < 3; i++)
      vlx_text_append_double(g_string_append_c(text, ' '), vlx_affine_spacing(&lps, i));
    return;
  }
  g_string_append(text, "space: left-posterior-superior\nspace units: \"mm\" \"mm\" \"mm\"\n");
  g_string_append(text, voxels->components > 1 ? "space directions: none" : "space directions:");
  for (int column = 0; column < 4; column++) {
    g_string_append(text, column < 3 ? " (" : "\nspace origin: (");
    for (int row = 0; row < 3; row++) {
      vlx_text_append_double(text, lps.m[row][column]);
      g_string_append_c(text, row < 2 ? ',' : ')');
    }
  }
}

gboolean
vlx_nrrd_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
               GError **error)
{
  static const char *const types[] = {"uint8",  "int8",  "uint16", "int16",
                                      "uint32", "int32", "float"};
  VlxElementType type = choose_real_type(voxels);
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GOutputStream) gzip = gzip_into(stream);
  guint components = voxels->components;

  g_string_printf(text, "NRRD0004\ntype: %s\ndimension: %d\nsizes:", types[type],
                  components > 1 ? 4 : 3);
  if (components > 1)
    g_string_append_printf(text, " %u", components);
  g_string_append_printf(text, " %zu %zu %zu\nkinds: %sdomain domain domain\n", voxels->size[0],
                         voxels->size[1], voxels->size[2],
                         components == 1     ? ""
                         : !is_color(voxels) ? "vector "
                         : components == 3   ? "RGB-color "
                                             : "RGBA-color ");
  append_nrrd_geometry(text, voxels);
  g_string_append_printf(text, "\nendian: %s\nencoding: gzip\n\n",
                         G_BYTE_ORDER == G_BIG_ENDIAN ? "big" : "little");
  return g_output_stream_write_all(stream, text->str, text->len, NULL, cancellable, error) &&
         write_real(voxels, type, gzip, cancellable, error) &&
         g_output_stream_close(gzip, cancellable, error);
}

static void
free_pixels(guchar *pixels, gpointer unused)
{
  g_free(pixels);
}

gboolean
vlx_picture_write(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                  GCancellable *cancellable, GError **error)
{
  gsize width = voxels->size[0], height = voxels->size[1], given = voxels->components;
  gboolean has_alpha = given % 2 == 0, keeps_alpha = has_alpha && strcmp(format, "png") == 0;
  gsize channels = keeps_alpha ? 4 : 3;

  if (voxels->type != VLX_ELEMENT_TYPE_UINT8 || voxels->size[2] != 1)
    return vlx_fail(error, INVALID,
                    _("Only one slice of uint8 can be saved as a picture; save a volume as .nii, "
                      ".nii.gz or .nrrd"));
  if (MAX(width, height) > VLX_MAX_PICTURE_SIDE)
    return vlx_fail(error, TOO_LARGE, _("The picture is past the limit of 16,384 pixels a side"));

  /* The BMP encoder makes a copy. */
  if (strcmp(format, "bmp") == 0 && !vlx_check_allocation(width * height, 2 * channels, error))
    return FALSE;

  guint8 *pixels = vlx_try_alloc(width * height, channels, error);
  if (pixels == NULL)
    return FALSE;
  for (gsize i = 0; i < width * height; i++) {
    const guint8 *in = voxels->data + i * given;
    guint cover = has_alpha && !keeps_alpha ? in[given - 1] : 255;
    for (gsize c = 0; c < 3; c++)
      pixels[i * channels + c] = (in[given >= 3 ? c : 0] * cover + 127) / 255;
    if (keeps_alpha)
      pixels[i * 4 + 3] = in[given - 1];
  }

  g_autoptr(GdkPixbuf) pixbuf =
      gdk_pixbuf_new_from_data(pixels, GDK_COLORSPACE_RGB, keeps_alpha, 8, width, height,
                               width * channels, free_pixels, NULL);
  return gdk_pixbuf_save_to_stream(pixbuf, stream, format, cancellable, error,
                                   strcmp(format, "jpeg") == 0 ? "quality" : NULL, "95", NULL);
}
