/* XML that lies within a binary file. The file is built around the input, since text that grew or
 * shrank in place would no longer fit the lengths that the file gives. */
#include "parts.h"

#define NIFTI_HEADER_BYTES 352
#define NIFTI_CARET_CODE 30
#define TIFF_PAGES 4
#define TIFF_HEADER_BYTES 8

static const guint8 voxels[] = {0, 1, 2, 3, 1, 1, 2, 0};

static void
put(GByteArray *file, gsize offset, guint32 value, gsize size)
{
  for (gsize i = 0; i < size; i++)
    file->data[offset + i] = value >> 8 * i;
}

static gsize
append_zeros(GByteArray *file, gsize size)
{
  gsize start = file->len;

  g_byte_array_set_size(file, start + size);
  memset(file->data + start, 0, size);
  return start;
}

static void
append_number(GByteArray *file, guint32 value, gsize size)
{
  put(file, append_zeros(file, size), value, size);
}

static void
append_text(GByteArray *file, GBytes *text)
{
  g_byte_array_append(file, g_bytes_get_data(text, NULL), g_bytes_get_size(text));
  append_zeros(file, 16 - file->len % 16);
}

static guint32
bits_of(float value)
{
  guint32 bits;

  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static gboolean
load(GByteArray *file)
{
  g_autoptr(GBytes) bytes = g_byte_array_free_to_bytes(file);

  return fuzz_study(bytes);
}

/* A Caret label table, in the extension of a NIfTI file of 2³ bytes. */
gboolean
fuzz_caret_xml(GBytes *input)
{
  GByteArray *file = g_byte_array_new();

  append_zeros(file, NIFTI_HEADER_BYTES + 8);
  append_text(file, input);
  put(file, 0, 348, 4);
  for (int i = 0; i <= 3; i++) {
    put(file, 40 + 2 * i, i == 0 ? 3 : 2, 2); /* dim */
    put(file, 76 + 4 * i, bits_of(1), 4);     /* pixdim */
  }
  put(file, 68, 1002, 2); /* the label intent */
  put(file, 70, 2, 2);    /* datatype */
  put(file, 72, 8, 2);    /* bitpix */
  put(file, 108, bits_of(file->len), 4);
  memcpy(file->data + 344, (const char[]){'n', '+', '1', '\0', 1}, 5);
  put(file, NIFTI_HEADER_BYTES, file->len - NIFTI_HEADER_BYTES, 4);
  put(file, NIFTI_HEADER_BYTES + 4, NIFTI_CARET_CODE, 4);
  return load(g_byte_array_append(file, voxels, sizeof voxels));
}

/* OME-XML or ImageJ's settings, as the description of a TIFF file with pages of 2² bytes. */
gboolean
fuzz_tiff_description(GBytes *input)
{
  GByteArray *file = g_byte_array_new();

  g_byte_array_append(file, (const guint8 *)"II*\0\0\0\0", TIFF_HEADER_BYTES);
  g_byte_array_append(file, voxels, sizeof voxels);
  guint32 text = file->len;
  append_text(file, input);

  enum {
    TEXT = 2,
    LONG = 4
  };
  /* Tag, type, count and value: width, height, bits, grey, description, strip, and its size. */
  const guint32 fields[][4] = {{256, LONG, 1, 2},
                               {257, LONG, 1, 2},
                               {258, LONG, 1, 8},
                               {262, LONG, 1, 1},
                               {270, TEXT, file->len - text, text},
                               {273, LONG, 1, TIFF_HEADER_BYTES},
                               {279, LONG, 1, 4}};
  for (gsize page = 0, link = 4; page < TIFF_PAGES; page++) {
    put(file, link, file->len, 4);
    append_number(file, G_N_ELEMENTS(fields), 2);
    for (gsize i = 0; i < 4 * G_N_ELEMENTS(fields); i++)
      append_number(file, fields[i / 4][i % 4], i % 4 < 2 ? 2 : 4);
    link = append_zeros(file, 4);
  }
  return load(file);
}
