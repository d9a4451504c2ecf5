/* NRRD, and labels in it as 3D Slicer's segmentations. */
#include "classify/vlx-analysis.h"
#include "geometry/segments/vlx-layers-private.h"
#include "io/vlx-text-private.h"
#include "io/volume/vlx-label-table-private.h"
#include "io/volume/vlx-writers-private.h"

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

  if (!vlx_voxels_are_scaled(voxels))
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
  g_autofree gpointer chunk = g_new(gint32, VLX_WRITE_CHUNK);

  if (!vlx_voxels_are_scaled(voxels))
    return vlx_write_elements(voxels, 0, 1, count, stream, cancellable, error);
  for (gsize done = 0; done < count; done += VLX_WRITE_CHUNK) {
    gsize now = MIN(count - done, VLX_WRITE_CHUNK);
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

/* Wide enough for every label, of which @labels has the greatest last. */
static VlxElementType
choose_layer_type(const GArray *labels)
{
  guint32 greatest = labels->len > 0 ? g_array_index(labels, VlxNamedLabel, labels->len - 1).id : 0;

  return greatest <= G_MAXUINT8    ? VLX_ELEMENT_TYPE_UINT8
         : greatest <= G_MAXUINT16 ? VLX_ELEMENT_TYPE_UINT16
                                   : VLX_ELEMENT_TYPE_UINT32;
}

/* Each voxel's label in one layer after another. */
static gboolean
write_layers(const VlxVoxels *voxels, const VlxLayers *layers, VlxElementType type,
             GOutputStream *stream, GCancellable *cancellable, GError **error)
{
  gsize count = vlx_voxels_count(voxels), size = vlx_element_size(type);
  gsize voxel_bytes = vlx_layers_count(layers) * size, most = MAX(VLX_WRITE_CHUNK / voxel_bytes, 1);
  g_autofree guint8 *chunk = g_malloc(most * voxel_bytes);

  for (gsize done = 0; done < count; done += most) {
    gsize now = MIN(count - done, most);
    memset(chunk, 0, now * voxel_bytes);
    for (gsize i = 0; i < now; i++) {
      double real = real_value(voxels, done + i);
      if (i > 0 && real == real_value(voxels, done + i - 1)) {
        memcpy(chunk + i * voxel_bytes, chunk + (i - 1) * voxel_bytes, voxel_bytes);
        continue;
      }

      double value = round(real);
      for (guint layer = 0; value > 0 && value < 0x1p62 && layer < vlx_layers_count(layers);
           layer++) {
        guint32 id = vlx_layers_pick(layers, (gint64)value, layer);
        memcpy(chunk + i * voxel_bytes + layer * size,
               (guint8 *)&id + (G_BYTE_ORDER == G_BIG_ENDIAN ? 4 - size : 0), size);
      }
    }
    if (!g_output_stream_write_all(stream, chunk, now * voxel_bytes, NULL, cancellable, error))
      return FALSE;
  }
  return TRUE;
}

static void
append_geometry(GString *text, const VlxVoxels *voxels, gboolean has_first_axis)
{
  VlxAffine matrix = voxels->oriented ? vlx_affine_from_lps(voxels->matrix) : voxels->matrix;

  if (vlx_voxels_have_only_spacing(voxels)) {
    g_string_append(text, has_first_axis ? "spacings: nan" : "spacings:");
    for (int i = 0; i < 3; i++)
      vlx_text_append_double(g_string_append_c(text, ' '), vlx_affine_spacing(&matrix, i));
    return;
  }
  g_string_append_printf(text, "%s\nspace units: \"mm\" \"mm\" \"mm\"\nspace directions:%s",
                         voxels->oriented ? "space: left-posterior-superior" : "space dimension: 3",
                         has_first_axis ? " none" : "");
  for (int column = 0; column < 4; column++) {
    g_string_append(text, column < 3 ? " (" : "\nspace origin: (");
    for (int row = 0; row < 3; row++) {
      vlx_text_append_double(text, matrix.m[row][column]);
      g_string_append_c(text, row < 2 ? ',' : ')');
    }
  }
}

/* Slicer needs a name and a colour for each, and leaves out a label that is no segment. */
static void
append_segment(GString *text, guint index, const VlxNamedLabel *label, guint layer,
               const VlxVoxels *voxels)
{
  VlxColor color = label->color;

  if (color.alpha == 0)
    vlx_label_get_automatic_color(label->id, &color);
  g_string_append_printf(text, "Segment%u_ID:=Segment_%u\nSegment%u_Name:=", index, label->id,
                         index);
  if (label->name != NULL)
    g_string_append(text, label->name);
  else
    g_string_append_printf(text, "Label %u", label->id);
  g_string_append_printf(text, "\nSegment%u_Color:=", index);
  vlx_text_append_double(text, color.red);
  vlx_text_append_double(g_string_append_c(text, ' '), color.green);
  vlx_text_append_double(g_string_append_c(text, ' '), color.blue);
  g_string_append_printf(text,
                         "\nSegment%u_LabelValue:=%u\nSegment%u_Layer:=%u\n"
                         "Segment%u_Extent:=0 %zu 0 %zu 0 %zu\n",
                         index, label->id, index, layer, index, voxels->size[0] - 1,
                         voxels->size[1] - 1, voxels->size[2] - 1);
}

static const char *
name_first_axis(const VlxVoxels *voxels, guint n_layers)
{
  if (voxels->components == 1)
    return n_layers > 1 ? "list " : "";
  return !vlx_voxels_are_colors(voxels) ? "vector "
         : voxels->components == 3      ? "RGB-color "
                                        : "RGBA-color ";
}

gboolean
vlx_nrrd_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
               GCancellable *cancellable, GError **error)
{
  static const char *const types[] = {"uint8",  "int8",  "uint16", "int16",
                                      "uint32", "int32", "float"};
  g_autoptr(VlxLayers) layers = vlx_layers_new(labels != NULL ? voxels->notes.overlaps : NULL);
  guint n_layers = vlx_layers_count(layers), first = MAX(n_layers, voxels->components);
  VlxElementType type =
      labels != NULL && n_layers > 1 ? choose_layer_type(labels) : choose_real_type(voxels);
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GOutputStream) gzip = vlx_write_through_gzip(stream);

  g_string_printf(text, "NRRD0004\ntype: %s\ndimension: %d\nsizes:", types[type],
                  first > 1 ? 4 : 3);
  if (first > 1)
    g_string_append_printf(text, " %u", first);
  g_string_append_printf(text, " %zu %zu %zu\nkinds: %sdomain domain domain\n", voxels->size[0],
                         voxels->size[1], voxels->size[2], name_first_axis(voxels, n_layers));
  append_geometry(text, voxels, first > 1);
  g_string_append_printf(text, "\nendian: %s\nencoding: gzip\n",
                         G_BYTE_ORDER == G_BIG_ENDIAN ? "big" : "little");
  for (guint i = 0; labels != NULL && i < labels->len; i++) {
    const VlxNamedLabel *label = &g_array_index(labels, VlxNamedLabel, i);
    append_segment(text, i, label, vlx_layers_find(layers, label->id), voxels);
  }
  if (labels != NULL)
    g_string_append(text, "Segmentation_ContainedRepresentationNames:=Binary labelmap|\n"
                          "Segmentation_MasterRepresentation:=Binary labelmap\n"
                          "Segmentation_ReferenceImageExtentOffset:=0 0 0\n");
  g_string_append_c(text, '\n');
  return g_output_stream_write_all(stream, text->str, text->len, NULL, cancellable, error) &&
         (n_layers > 1 ? write_layers(voxels, layers, type, gzip, cancellable, error)
                       : write_real(voxels, type, gzip, cancellable, error)) &&
         g_output_stream_close(gzip, cancellable, error);
}
