/* Lookup tables: palettes (PS3.3 C.7.6.3.1.5, C.7.9.2) and the Modality LUT (C.11.1). */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

enum {
  SEGMENT_DISCRETE,
  SEGMENT_LINEAR,
  SEGMENT_INDIRECT
};

typedef struct {
  guint count, bits;
  int first;
} Descriptor;

/* Numbers of one or two bytes. */
typedef struct {
  const guint8 *bytes;
  gsize count, size;
} Words;

/* One channel of a table, while it is filled. */
typedef struct {
  VlxDicomTable *table;
  guint channel, filled;
} Column;

int
vlx_dicom_as_stored(double number, gboolean is_signed)
{
  guint16 word = (int)CLAMP(number, G_MININT16, G_MAXUINT16);

  return is_signed ? (gint16)word : word;
}

VlxDicomTable *
vlx_dicom_table_new(int first, guint count, guint channels, GError **error)
{
  VlxDicomTable *self = vlx_try_alloc(sizeof *self + sizeof(float) * count * channels, 1, error);

  if (self != NULL)
    *self = (VlxDicomTable){first, count, channels};
  return self;
}

static gboolean
read_descriptor(const VlxDicomSet *set, guint32 tag, gboolean is_signed, Descriptor *out)
{
  double numbers[3];

  if (!vlx_dicom_get_numbers(set, tag, numbers, 3))
    return FALSE;
  out->count = numbers[0] == 0 ? 65536 : MAX(vlx_dicom_as_stored(numbers[0], FALSE), 1);
  out->first = vlx_dicom_as_stored(numbers[1], is_signed);
  out->bits = vlx_dicom_as_stored(numbers[2], FALSE);
  return TRUE;
}

static guint
get_word(const Words *words, gsize index)
{
  guint16 word;

  if (words->size == 1)
    return words->bytes[index];
  memcpy(&word, words->bytes + 2 * index, sizeof word);
  return word;
}

/* Entries of 8 bits are packed, though some writers give each a word. */
static Words
get_words(const VlxDicomSet *set, guint32 tag, const Descriptor *descriptor, gboolean segmented)
{
  gsize length;
  const guint8 *bytes = vlx_dicom_get_bytes(set, tag, &length);
  gsize size =
      descriptor->bits <= 8 && (segmented || length < 2 * (gsize)descriptor->count) ? 1 : 2;

  return (Words){bytes, length / size, size};
}

static float *
get_entry(const Column *column, guint index)
{
  return &column->table->values[index * column->table->channels + column->channel];
}

static void
append(Column *column, double value)
{
  if (column->filled < column->table->count)
    *get_entry(column, column->filled++) = (float)value;
}

/* Expands the discrete or linear segment at *@at, and steps past it. */
static gboolean
expand_segment(Column *column, const Words *words, gsize *at)
{
  if (*at + 3 > words->count)
    return FALSE;

  guint type = get_word(words, *at), length = get_word(words, *at + 1);
  *at += 2;
  if (type == SEGMENT_DISCRETE && length > 0 && *at + length <= words->count) {
    for (guint i = 0; i < length; i++)
      append(column, get_word(words, (*at)++));
    return TRUE;
  }
  if (type != SEGMENT_LINEAR || length == 0 || column->filled == 0)
    return FALSE;

  double from = *get_entry(column, column->filled - 1), to = get_word(words, (*at)++);
  for (guint i = 1; i <= length; i++)
    append(column, rint(from + (to - from) * i / length));
  return TRUE;
}

/* An indirect segment repeats earlier ones, from an offset of 32 bits that counts bytes. */
static void
expand_segments(Column *column, const Words *words)
{
  gsize parts = 4 / words->size;

  for (gsize at = 0; at < words->count && column->filled < column->table->count;) {
    if (get_word(words, at) != SEGMENT_INDIRECT) {
      if (!expand_segment(column, words, &at))
        return;
      continue;
    }
    if (at + 2 + parts > words->count)
      return;

    gsize copy = 0;
    for (gsize i = 0; i < parts; i++)
      copy |= (gsize)get_word(words, at + 2 + i) << 8 * words->size * i;
    copy /= words->size;
    for (guint left = get_word(words, at + 1); left > 0 && column->filled < column->table->count;
         left--)
      if (!expand_segment(column, words, &copy))
        return;
    at += 2 + parts;
  }
}

/* A table that is shorter than it claims keeps its last entry. FALSE if it has none. */
static gboolean
fill_column(Column *column, const Words *words, gboolean segmented)
{
  if (segmented)
    expand_segments(column, words);
  for (gsize i = 0; !segmented && i < words->count; i++)
    append(column, get_word(words, i));
  while (column->filled > 0 && column->filled < column->table->count)
    append(column, *get_entry(column, column->filled - 1));
  return column->filled > 0;
}

/* Writers are loose about whether entries have 8 bits or 16, so the entries themselves decide. */
static void
widen_palette(VlxDicomTable *table)
{
  for (guint i = 0; i < 3 * table->count; i++)
    if (table->values[i] > G_MAXUINT8)
      return;
  for (guint i = 0; i < 3 * table->count; i++)
    table->values[i] *= 257;
}

VlxDicomTable *
vlx_dicom_read_palette(const VlxDicomSet *set, GError **error)
{
  g_autofree VlxDicomTable *table = NULL;
  Descriptor descriptor;
  gboolean ok = read_descriptor(set, TAG_RED_DESCRIPTOR, FALSE, &descriptor);

  if (ok && (table = vlx_dicom_table_new(descriptor.first, descriptor.count, 3, error)) == NULL)
    return NULL;
  for (guint channel = 0; ok && channel < 3; channel++) {
    gboolean segmented = !vlx_dicom_has(set, TAG_RED_DATA + channel);
    Words words = get_words(set, (segmented ? TAG_RED_SEGMENTS : TAG_RED_DATA) + channel,
                            &descriptor, segmented);
    ok = fill_column(&(Column){table, channel}, &words, segmented);
  }
  if (!ok) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                        _("The palette of the DICOM file is missing or corrupt"));
    return NULL;
  }
  widen_palette(table);
  return g_steal_pointer(&table);
}

VlxDicomTable *
vlx_dicom_read_lut(const VlxDicomSet *item, gboolean is_signed, GError **error)
{
  Descriptor descriptor;

  if (read_descriptor(item, TAG_LUT_DESCRIPTOR, is_signed, &descriptor)) {
    g_autofree VlxDicomTable *table =
        vlx_dicom_table_new(descriptor.first, descriptor.count, 1, error);
    Words words = get_words(item, TAG_LUT_DATA, &descriptor, FALSE);
    if (table == NULL || fill_column(&(Column){table}, &words, FALSE))
      return g_steal_pointer(&table);
  }
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                      _("The Modality LUT of the DICOM file is corrupt"));
  return NULL;
}
