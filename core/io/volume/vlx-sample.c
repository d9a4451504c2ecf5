#include "io/volume/vlx-sample-private.h"

gsize
vlx_sample_size(VlxSample sample)
{
  return sample > VLX_SAMPLE_FLOAT32 ? 8 : vlx_element_size((VlxElementType)sample);
}

gboolean
vlx_sample_parse(const char *name, VlxSample *sample)
{
  static const char *const names[] = {
      [VLX_SAMPLE_UINT8] = "|uint8|uint8_t|uchar|unsigned char|",
      [VLX_SAMPLE_INT8] = "|int8|int8_t|char|signed char|",
      [VLX_SAMPLE_UINT16] = "|uint16|uint16_t|ushort|unsigned short|unsigned short int|",
      [VLX_SAMPLE_INT16] = "|int16|int16_t|short|short int|signed short|signed short int|",
      [VLX_SAMPLE_UINT32] = "|uint32|uint32_t|uint|unsigned int|",
      [VLX_SAMPLE_INT32] = "|int32|int32_t|int|signed int|",
      [VLX_SAMPLE_FLOAT32] = "|float32|float|",
      [VLX_SAMPLE_UINT64] = "|uint64|uint64_t|ulonglong|unsigned long long|unsigned long long int|",
      [VLX_SAMPLE_INT64] = ("|int64|int64_t|longlong|long long|long long int|signed long long|"
                            "signed long long int|"),
      [VLX_SAMPLE_FLOAT64] = "|float64|double|",
  };
  g_autofree char *lower = g_ascii_strdown(name, -1);
  g_autofree char *key = g_strconcat("|", lower, "|", NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    if (strstr(names[i], key) != NULL) {
      *sample = i;
      return TRUE;
    }
  return FALSE;
}

gboolean
vlx_sample_could_be_color(VlxSample sample, guint64 count)
{
  return sample == VLX_SAMPLE_UINT8 && (count == 3 || count == 4);
}

void
vlx_swap_bytes(gpointer data, gsize count, gsize size)
{
  for (gsize i = 0; size == 2 && i < count; i++)
    ((guint16 *)data)[i] = __builtin_bswap16(((guint16 *)data)[i]);
  for (gsize i = 0; size == 4 && i < count; i++)
    ((guint32 *)data)[i] = __builtin_bswap32(((guint32 *)data)[i]);
  for (gsize i = 0; size == 8 && i < count; i++)
    ((guint64 *)data)[i] = __builtin_bswap64(((guint64 *)data)[i]);
}

float
vlx_half_to_float(guint16 half)
{
  int exponent = half >> 10 & 31, fraction = half & 1023;
  float size = exponent == 31
                   ? (fraction != 0 ? NAN : INFINITY)
                   : ldexpf(exponent > 0 ? 1024 + fraction : 2 * fraction, exponent - 25);

  return half >> 15 ? -size : size;
}

gboolean
vlx_element_put(VlxElementType type, gpointer data, gsize index, double value)
{
  static const double limits[][2] = {{0, G_MAXUINT8},  {G_MININT8, G_MAXINT8},
                                     {0, G_MAXUINT16}, {G_MININT16, G_MAXINT16},
                                     {0, G_MAXUINT32}, {G_MININT32, G_MAXINT32}};

  if (type == VLX_ELEMENT_TYPE_FLOAT32
          ? isfinite(value) && fabs(value) > G_MAXFLOAT
          : !(value >= limits[type][0] && value <= limits[type][1] && value == floor(value)))
    return FALSE;
  vlx_element_store(type, data, index, value);
  return TRUE;
}
