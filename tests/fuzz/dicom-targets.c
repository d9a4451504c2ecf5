/* Our side of DICOM. GDCM is left out: the input says what it would have found. */
#include "base/vlx-error-private.h"
#include "fake-helper.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-catalog-relations-private.h"
#include "io/volume/dicom/vlx-dicom-private.h"
#include "parts.h"

#define LINE_HEAD 7
#define NUMBER_OF_FRAMES 0x00280008
#define HEAD 144 /* the preamble, "DICM", and the tag, type and length of the pixel data */
#define PIXEL_BYTES 1024
#define MOST_ANSWERED 65536

/* Each line is a tag of four bytes, a depth of one, a VR of two, and a value. Tag 0 ends the file.
 */
static GString *
take_records(const char **cursor, const char *end)
{
  GString *records = g_string_new(NULL);

  while (end - *cursor > LINE_HEAD) {
    const char *value = *cursor + LINE_HEAD, *newline = memchr(value, '\n', end - value);
    VlxDicomRecord record = {.depth = (guint8)value[-3],
                             .vr = {value[-2], value[-1]},
                             .length = (newline != NULL ? newline : end) - value};

    memcpy(&record.tag, *cursor, 4);
    record.tag = GUINT32_FROM_LE(record.tag);
    *cursor = newline != NULL ? newline + 1 : end;
    if (record.tag == 0)
      break;
    if (record.tag == NUMBER_OF_FRAMES) /* a million are allowed, but take too long here */
      record.length = MIN(record.length, 2);
    g_string_append_len(records, (const char *)&record, sizeof record);
    g_string_append_len(records, value, record.length);
  }
  return records;
}

static void
describe_dicom(VlxDicomFile *file, const GString *records)
{
  char *exact = g_memdup2(records->str, MAX(records->len, 1)); /* for ASan */
  g_autoptr(VlxDicomSet) set = vlx_dicom_set_new_take(exact, records->len, NULL);

  vlx_dicom_file_describe(file, set, TRUE);
}

/* From the values that GDCM would find in a folder's headers, to the slices in their order. */
gboolean
fuzz_dicom_headers(GBytes *input)
{
  gsize size = g_bytes_get_size(input);
  const char *cursor = size > 0 ? g_bytes_get_data(input, NULL) : "", *end = cursor + size;
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path = fuzz_write_file(folder, "input", cursor, size);
  g_autoptr(GFile) origin = g_file_new_for_path(path);
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_dicom_file_free);

  while (files->len < MAX_FILES && end - cursor > LINE_HEAD) {
    VlxDicomFile *file = vlx_dicom_file_new(origin, NULL, NULL, NULL);
    g_ptr_array_add(files, file);
    g_autoptr(GString) records = take_records(&cursor, end);
    describe_dicom(file, records);
  }
  fuzz_remove_folder(folder);

  g_autoptr(GPtrArray) stacks = vlx_dicom_group(files);
  if (stacks->len == 0)
    return FALSE;

  g_auto(VlxLoad) load;
  GError *error = NULL;
  gboolean uneven;
  vlx_load_init(&load, NULL, NULL);
  g_autoptr(VlxCatalog) catalog = vlx_catalog_new();
  vlx_dicom_list(catalog, files, stacks, NULL);
  vlx_catalog_complete(catalog);
  g_autoptr(GPtrArray) slices = vlx_dicom_arrange(stacks->pdata[0], &load, &uneven, &error);
  vlx_prefix_error(&error, "input");
  return fuzz_check_outcome(slices != NULL, &error);
}

/* The pixels are the input over and over, and the lines of the header follow them. */
static void
write_image(const char *folder, char name, GBytes *input, const char *lines, gsize length)
{
  g_autofree guint8 *file = g_malloc0(HEAD + PIXEL_BYTES + length);
  const guint8 *filler = g_bytes_get_data(input, NULL);
  static const guint8 marks[16] = "DICM\xe0\x7f\x10\0OW\0\0\0\4\0"; /* 1024 bytes follow */

  memcpy(file + HEAD - sizeof marks, marks, sizeof marks);
  for (gsize i = 0; i < PIXEL_BYTES; i++)
    file[HEAD + i] = filler[i % g_bytes_get_size(input)];
  memcpy(file + HEAD + PIXEL_BYTES, lines, length);
  g_free(fuzz_write_file(folder, (char[]){name, '\0'}, (char *)file, HEAD + PIXEL_BYTES + length));
}

/* Its answers keep to the protocol and agree with each other. A file of odd length stands for a
 * codec that gives 8 bits of 16. */
static gboolean
answer_soundly(char request, const char *path, GString *out)
{
  g_autofree char *contents = NULL;
  gsize size;

  g_assert_true(g_file_get_contents(path, &contents, &size, NULL));

  const char *lines = contents + HEAD + PIXEL_BYTES;
  g_autoptr(GString) records = take_records(&lines, contents + size);
  if (request != VLX_DICOM_ASK_PIXELS) {
    const VlxDicomReply reply = {records->len, HEAD};
    g_string_append_len(out, (const char *)&reply, sizeof reply);
    g_string_append_len(out, records->str, records->len);
    return TRUE;
  }

  g_autoptr(GFile) origin = g_file_new_for_path(path);
  VlxDicomFile *file = vlx_dicom_file_new(origin, NULL, NULL, NULL);
  describe_dicom(file, records);

  guint64 count = (guint64)file->columns * file->rows * file->samples;
  guint bytes = file->bits_allocated == 1            ? 0
                : vlx_sample_size(file->sample) == 2 ? 2 - size % 2
                                                     : vlx_sample_size(file->sample);
  VlxDicomReply reply = {.length = (bytes > 0 ? count * bytes : (count + 7) / 8) * file->frames,
                         .columns = file->columns,
                         .rows = file->rows,
                         .frames = file->frames,
                         .samples = file->samples,
                         .sample_bytes = bytes};
  vlx_dicom_file_free(file);
  if (reply.length > MOST_ANSWERED)
    reply = (VlxDicomReply){.status = VLX_DICOM_UNDECODABLE};
  g_string_append_len(out, (const char *)&reply, sizeof reply);
  for (gsize done = 0; done < reply.length; done += PIXEL_BYTES)
    g_string_append_len(out, contents + HEAD, MIN(reply.length - done, PIXEL_BYTES));
  return TRUE;
}

/* From the same lines to a volume: stored bits, rescaling, tiles, and resampling. */
gboolean
fuzz_dicom_pixels(GBytes *input)
{
  gsize size = g_bytes_get_size(input);
  const char *cursor = size > 0 ? g_bytes_get_data(input, NULL) : "", *end = cursor + size;
  g_autofree char *folder = fuzz_make_folder();

  for (int i = 0; i < MAX_FILES && end - cursor > LINE_HEAD; i++) {
    const char *start = cursor;
    g_string_free(take_records(&cursor, end), TRUE);
    write_image(folder, 'a' + i, input, start, cursor - start);
  }
  fake_helper_begin(answer_soundly);
  gboolean accepted = fuzz_load_volume(NULL, folder);
  fake_helper_end();
  fuzz_remove_folder(folder);
  return accepted;
}

static gboolean
answer_wildly(char request, const char *path, GString *out)
{
  g_autofree char *contents = NULL;
  gsize size;

  g_assert_true(g_file_get_contents(path, &contents, &size, NULL));
  g_string_append_len(out, contents + HEAD + PIXEL_BYTES, size - HEAD - PIXEL_BYTES);
  return FALSE;
}

/* The input is all that a helper writes about a folder of two files, as one might whose memory a
 * file has corrupted. */
gboolean
fuzz_dicom_replies(GBytes *input)
{
  gsize size = g_bytes_get_size(input);
  if (size == 0)
    return FALSE;

  g_autofree char *folder = fuzz_make_folder();
  write_image(folder, 'a', input, g_bytes_get_data(input, NULL), size);
  write_image(folder, 'b', input, g_bytes_get_data(input, NULL), size);
  fake_helper_begin(answer_wildly);
  gboolean accepted = fuzz_load_volume(NULL, folder);
  fake_helper_end();
  fuzz_remove_folder(folder);
  return accepted;
}
