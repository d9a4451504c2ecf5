/* Zarr's data types, and the elements that they become. A type is chosen before any value is seen,
 * so doubles always become floats, and 64-bit integers 32-bit ones of the same sign. */
#include "io/vlx-text-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/zarr/vlx-zarr-array-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

gboolean
vlx_zarr_data_type_parse(VlxZarrDataType *self, const char *name, GError **error)
{
  static const struct {
    const char *name, *code;
    VlxZarrDataType type;
  } types[] = {
      {"bool", "b1", {VLX_SAMPLE_UINT8, VLX_ELEMENT_TYPE_UINT8, 1}},
      {"uint8", "u1", {VLX_SAMPLE_UINT8, VLX_ELEMENT_TYPE_UINT8, 1}},
      {"int8", "i1", {VLX_SAMPLE_INT8, VLX_ELEMENT_TYPE_INT8, 1}},
      {"uint16", "u2", {VLX_SAMPLE_UINT16, VLX_ELEMENT_TYPE_UINT16, 2}},
      {"int16", "i2", {VLX_SAMPLE_INT16, VLX_ELEMENT_TYPE_INT16, 2}},
      {"uint32", "u4", {VLX_SAMPLE_UINT32, VLX_ELEMENT_TYPE_UINT32, 4}},
      {"int32", "i4", {VLX_SAMPLE_INT32, VLX_ELEMENT_TYPE_INT32, 4}},
      {"uint64", "u8", {VLX_SAMPLE_UINT64, VLX_ELEMENT_TYPE_UINT32, 8}},
      {"int64", "i8", {VLX_SAMPLE_INT64, VLX_ELEMENT_TYPE_INT32, 8}},
      {"float16", "f2", {VLX_SAMPLE_FLOAT32, VLX_ELEMENT_TYPE_FLOAT32, 2}},
      {"float32", "f4", {VLX_SAMPLE_FLOAT32, VLX_ELEMENT_TYPE_FLOAT32, 4}},
      {"float64", "f8", {VLX_SAMPLE_FLOAT64, VLX_ELEMENT_TYPE_FLOAT32, 8}},
  };

  if (name == NULL || *name == '\0')
    return vlx_fail(error, UNSUPPORTED, _("The data type is missing, or is a record"));
  for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
    if (strchr("<>|", *name) != NULL ? g_str_equal(name + 1, types[i].code)
                                     : g_str_equal(name, types[i].name)) {
      *self = types[i].type;
      self->big_endian = *name == '>';
      return TRUE;
    }
  return vlx_fail(error, UNSUPPORTED, _("The data type “%.80s” is not supported"), name);
}

static gboolean
narrow(const VlxZarrDataType *type, guint64 bits, guint8 *out, GError **error)
{
  guint32 whole = bits;
  double real;

  memcpy(&real, &bits, sizeof real);
  if (type->sample == VLX_SAMPLE_FLOAT64 && isfinite(real) && fabs(real) > G_MAXFLOAT)
    return vlx_fail(error, UNSUPPORTED, _("The value %g is too large for a 32-bit float"), real);
  if (type->sample == VLX_SAMPLE_FLOAT64)
    memcpy(&whole, &(float){real}, sizeof whole);
  else if (type->sample == VLX_SAMPLE_INT64 ? (gint64)bits != (gint32)whole : bits != whole)
    return vlx_fail(error, UNSUPPORTED, _("The 64-bit value %.0f fits no 32-bit integer"),
                    type->sample == VLX_SAMPLE_INT64 ? (double)(gint64)bits : (double)bits);
  memcpy(out, &whole, sizeof whole);
  return TRUE;
}

/* With @size a constant, so that each item is one move. */
static inline void
gather(const guint8 *items, gsize stride, gsize count, guint8 *out, gsize size)
{
  for (gsize i = 0; i < count; i++)
    memcpy(out + i * size, items + i * stride, size);
}

gboolean
vlx_zarr_convert(const VlxZarrDataType *type, const guint8 *items, gsize stride, gsize count,
                 guint8 *out, GError **error)
{
  if (type->size != vlx_element_size(type->type)) {
    for (gsize i = 0; i < count; i++, items += stride, out += 4) {
      guint64 bits = vlx_bytes_get_unsigned(items, type->size, type->big_endian);
      if (type->size == 2)
        memcpy(out, &(float){vlx_half_to_float(bits)}, sizeof(float));
      else if (!narrow(type, bits, out, error))
        return FALSE;
    }
    return TRUE;
  }

  if (stride == type->size)
    memcpy(out, items, count * stride);
  else if (type->size == 1)
    gather(items, stride, count, out, 1);
  else if (type->size == 2)
    gather(items, stride, count, out, 2);
  else
    gather(items, stride, count, out, 4);
  if (type->big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN))
    vlx_swap_bytes(out, count, type->size);
  return TRUE;
}

/* Zarr 3 may give the bits of a float in hexadecimal. */
static gboolean
parse_bits(const VlxZarrDataType *type, const char *text, double *value)
{
  guint64 bits;
  float single;

  if (!g_str_has_prefix(text, "0x") ||
      !g_ascii_string_to_unsigned(text + 2, 16, 0, G_MAXUINT64, &bits, NULL))
    return FALSE;
  memcpy(value, &bits, sizeof *value);
  memcpy(&single, &(guint32){bits}, sizeof single);
  if (type->size < 8)
    *value = type->size == 4 ? single : vlx_half_to_float(bits);
  return TRUE;
}

static gboolean
parse_number(const VlxZarrDataType *type, JsonNode *node, double *value)
{
  const char *text = vlx_json_string(node);
  gboolean truth = FALSE;

  if (node == NULL || JSON_NODE_HOLDS_NULL(node) || vlx_json_boolean(node, &truth)) {
    *value = truth;
    return TRUE;
  }
  if (text == NULL)
    return vlx_json_number(node, value);
  return type->type == VLX_ELEMENT_TYPE_FLOAT32 &&
         (parse_bits(type, text, value) || vlx_text_scan_double(&text, FALSE, value));
}

gboolean
vlx_zarr_array_parse_fill(VlxZarrArray *self, JsonNode *node, GError **error)
{
  double value = 0;
  gboolean is_number = parse_number(&self->data_type, node, &value);

  self->fill_fits = is_number && vlx_element_put(self->data_type.type, self->fill, 0, value);
  return self->fill_fits || (is_number && self->data_type.size == 8) ||
         vlx_fail(error, CORRUPT, _("“fill_value” is no value of the data type"));
}
