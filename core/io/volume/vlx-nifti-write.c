#include "io/volume/vlx-caret-private.h"
#include "io/volume/vlx-nifti-private.h"
#include "io/volume/vlx-writers-private.h"

#include <glib/gi18n-lib.h>

#define SPACE_SCANNER 1
#define SPACE_ALIGNED 2
#define INTENT_LABEL 1002
#define INTENT_NEURONAME 1003
#define INTENT_VECTOR 1007

/* For readers that look at the qform alone. It cannot hold shear, and is then left out. */
static void
set_qform(VlxNiftiHeader *header, const VlxAffine *matrix, int code)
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
  vlx_nifti_set(header, VLX_NIFTI_FORM_CODES, 0, code);
}

/* NIfTI has no space but the patient's. Any other, such as a crystal's, keeps its numbers, and is
 * marked so that it is not read back as oriented. */
static void
set_place(VlxNiftiHeader *header, const VlxVoxels *voxels)
{
  int qform = voxels->oriented ? SPACE_SCANNER : SPACE_ALIGNED, sform = qform;

  (void)vlx_notes_get_fact(&voxels->notes, VLX_NIFTI_FACT_SPACES, "(ii)", &qform, &sform);
  if (!voxels->oriented)
    memcpy(header->bytes + VLX_NIFTI_DESCRIPTION(header), VLX_NIFTI_NOT_ORIENTED,
           sizeof VLX_NIFTI_NOT_ORIENTED);
  vlx_nifti_set(header, VLX_NIFTI_FORM_CODES, 1, sform);
  for (int i = 0; i < 12; i++)
    vlx_nifti_set(header, VLX_NIFTI_SROWS, i, voxels->matrix.m[i / 4][i % 4]);
  set_qform(header, &voxels->matrix, qform);
}

static void
set_intent(VlxNiftiHeader *header, const VlxVoxels *voxels, gboolean are_labels, guint planes)
{
  double parameters[3] = {0};
  int intent = planes > 1 ? INTENT_VECTOR : 0;

  if (voxels->components == 1)
    (void)vlx_notes_get_fact(&voxels->notes, VLX_NIFTI_FACT_INTENT, "(iddd)", &intent,
                             &parameters[0], &parameters[1], &parameters[2]);
  vlx_nifti_set(header, VLX_NIFTI_INTENT, 0,
                are_labels && intent != INTENT_NEURONAME ? INTENT_LABEL : intent);
  for (int i = 0; i < 3; i++)
    vlx_nifti_set(header, VLX_NIFTI_INTENT_PARAMETERS, i, parameters[i]);
}

/* Its size and its code, then the text, padded to a multiple of 16 bytes. Empty if there is none.
 */
static GString *
make_extension(const GArray *labels)
{
  if (labels == NULL || labels->len == 0)
    return g_string_new(NULL);

  GString *extension = vlx_caret_format(labels);
  const gint32 start[2] = {(gint32)((8 + extension->len + 16) / 16 * 16), VLX_NIFTI_CARET_CODE};
  g_string_prepend_len(extension, (const char *)start, sizeof start);
  while (extension->len < (gsize)start[0])
    g_string_append_c(extension, '\0');
  return extension;
}

gboolean
vlx_nifti_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
                GCancellable *cancellable, GError **error)
{
  VlxNiftiHeader header = {.second = MAX(voxels->size[0], MAX(voxels->size[1], voxels->size[2])) >
                                     G_MAXINT16};
  guint32 size = header.second ? VLX_NIFTI2_BYTES : VLX_NIFTI1_BYTES;
  guint planes = vlx_voxels_are_colors(voxels) ? 1 : voxels->components,
        together = voxels->components / planes;
  g_autoptr(GString) extension = make_extension(labels);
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
  set_intent(&header, voxels, labels != NULL, planes);
  vlx_nifti_set(&header, VLX_NIFTI_VOX_OFFSET, 0, size + 4 + (double)extension->len);
  header.bytes[size] = extension->len > 0;
  vlx_nifti_set(&header, VLX_NIFTI_SCALING, 0, voxels->scale);
  vlx_nifti_set(&header, VLX_NIFTI_SCALING, 1, voxels->offset);
  vlx_nifti_set(&header, VLX_NIFTI_UNITS, 0, 2); /* mm */
  if (!vlx_voxels_have_only_spacing(voxels))
    set_place(&header, voxels);

  gboolean ok =
      g_output_stream_write_all(stream, header.bytes, size + 4, NULL, cancellable, error) &&
      g_output_stream_write_all(stream, extension->str, extension->len, NULL, cancellable, error);
  for (guint i = 0; ok && i < planes; i++)
    ok = vlx_write_elements(voxels, i, planes, vlx_voxels_count(voxels) * together, stream,
                            cancellable, error);
  return ok;
}

gboolean
vlx_nifti_gzip_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
                     GCancellable *cancellable, GError **error)
{
  g_autoptr(GOutputStream) gzip = vlx_write_through_gzip(stream);

  return vlx_nifti_write(voxels, labels, gzip, cancellable, error) &&
         g_output_stream_close(gzip, cancellable, error);
}
