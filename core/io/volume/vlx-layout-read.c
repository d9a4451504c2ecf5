/* Reads the samples that a layout describes. */
#include "io/volume/vlx-layout-private.h"

#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

#define CHUNK 262144 /* samples; small enough to be converted while still in the cache */
/* The frames after the wanted one are decompressed to reach the checksum, if no more than this. */
#define VERIFIED_BYTES ((guint64)32 << 20)

/* The samples of all the parts, as one sequence. */
typedef struct {
  const VlxLayout *layout;
  VlxLoad *load;
  VlxSource *attached;
  gsize sample_size;
  VlxExtent extent;
  guint64 start; /* of the data in the open part */

  VlxSource *part;
  guint64 part_index, next; /* the sample that `part` is at */

  guint64 stride[VLX_MAX_AXES]; /* elements of the frame, to the next index of each axis */
  guint block_axes;             /* the fastest axes, which are read in one go */
  gssize *scatter; /* where each sample of a block goes, or −1; NULL if they go in order */
  guint8 *chunk;
  guint64 done, to_do;
} Reader;

static gboolean
refuse_length(Reader *self, guint64 held, gboolean is_bound, GError **error)
{
  unsigned long long needed = self->extent.per_part * self->sample_size + self->start, found = held;

  if (self->layout->notation != VLX_NOTATION_BINARY)
    return vlx_fail(
        error, CORRUPT,
        _("The file is truncated: it holds fewer than the %llu values that its header gives"),
        (unsigned long long)self->extent.per_part);
  if (is_bound)
    return vlx_fail(error, CORRUPT,
                    _("The file is truncated: %llu bytes are needed, which is more than its "
                      "compressed data can hold"),
                    needed);
  if (self->layout->exact)
    return vlx_fail(error, INVALID,
                    _("This size and type need %llu bytes, but the file holds %llu"), needed,
                    found);
  return vlx_fail(error, CORRUPT,
                  _("The file is truncated: its header calls for %llu bytes, but it holds %llu"),
                  needed, found);
}

static gboolean
skip_lines(VlxSource *source, guint64 count, GError **error)
{
  for (char byte; count > 0; count -= byte == '\n')
    if (!vlx_source_read(source, &byte, 1, error))
      return FALSE;
  return TRUE;
}

/* For data that is said to be at the end: how much comes before it. */
static gboolean
measure_lead(Reader *self, VlxSource *source, guint64 *lead, GError **error)
{
  if (!vlx_source_make_seekable(source, error))
    return FALSE;

  guint64 start = vlx_source_tell(source), size = vlx_source_left(source);
  if (self->layout->codec != VLX_CODEC_NONE) {
    g_autoptr(VlxSource) trial = vlx_source_decode(source, self->layout->codec, error);
    if (trial == NULL || !vlx_source_drain(trial, G_MAXUINT64, &size, error) ||
        !vlx_source_seek(source, start, error))
      return FALSE;
  }
  *lead = size - MIN(size, self->extent.per_part * self->sample_size);
  return TRUE;
}

static gboolean
open_part(Reader *self, guint64 index, GError **error)
{
  const VlxLayout *layout = self->layout;
  g_autoptr(VlxSource) source =
      layout->files != NULL ? vlx_source_open(layout->files->pdata[index], self->load->run, error)
                            : vlx_source_ref(self->attached);
  guint64 lead = layout->byte_skip;

  g_clear_pointer(&self->part, vlx_source_unref);
  self->part_index = index;
  self->next = index * self->extent.per_part;
  if (source == NULL || !skip_lines(source, layout->line_skip, error) ||
      !vlx_source_skip(source, layout->skip_before_codec, error) ||
      (layout->byte_skip < 0 && !measure_lead(self, source, &lead, error)))
    return FALSE;
  self->part = layout->codec != VLX_CODEC_NONE ? vlx_source_decode(source, layout->codec, error)
                                               : vlx_source_ref(source);
  if (self->part == NULL)
    return FALSE;

  guint64 most = vlx_source_most_left(self->part), at = vlx_source_tell(self->part);
  guint64 least =
      self->extent.per_part * (layout->notation == VLX_NOTATION_DECIMAL ? 1 : self->sample_size);
  self->start = at + lead;
  if (most != VLX_UNKNOWN_SIZE && (lead > most || most - lead < least)) {
    /* A raw file's true size is what tells its user which setting is wrong. */
    gboolean bound = vlx_source_is_decoded(self->part);
    if (bound && layout->exact && !vlx_source_drain(self->part, G_MAXUINT64, &most, error))
      return FALSE;
    return refuse_length(self, at + most, bound && !layout->exact, error);
  }
  if (layout->exact && vlx_source_left(self->part) != VLX_UNKNOWN_SIZE && most - lead > least)
    return refuse_length(self, at + most, FALSE, error);
  return vlx_source_skip(self->part, lead, error);
}

/* Some writers add one after the data. */
static gboolean
is_line_ending(VlxSource *source, guint64 length)
{
  gsize size = 2;
  const guint8 *next = vlx_source_peek(source, &size, NULL);

  return next != NULL && size == length && memcmp(next, size == 2 ? "\r\n" : "\n", size) == 0;
}

/* The @unread bytes that lie before the checksum are the next frames, so they are not thrown away
 * if those may be asked for: the part becomes a copy of them in memory. */
static gboolean
drain_part(Reader *self, guint64 unread, gboolean keeps, guint64 *left, GError **error)
{
  guint64 at = vlx_source_tell(self->part);
  g_autofree guint8 *rest = keeps && unread > 0 ? g_try_malloc(unread) : NULL;
  gsize kept = 0;

  if ((rest != NULL && !vlx_source_read_some(self->part, rest, unread, &kept, error)) ||
      !vlx_source_drain(self->part, self->layout->exact ? G_MAXUINT64 : 2 * VERIFIED_BYTES, left,
                        error))
    return FALSE;
  *left += kept;
  if (*left < unread || (self->layout->exact && *left > unread))
    return refuse_length(self, vlx_source_tell(self->part), FALSE, error);
  if (rest != NULL) {
    g_autoptr(GInputStream) copy =
        g_memory_input_stream_new_from_data(g_steal_pointer(&rest), (gssize)kept, g_free);
    vlx_source_unref(self->part);
    self->part = vlx_source_new(copy, self->load->run);
    self->start -= at;
  }
  return TRUE;
}

/* Reaches the checksum, and notices data that the header does not account for. */
static gboolean
close_part(Reader *self, gboolean keeps, GError **error)
{
  const VlxLayout *layout = self->layout;
  guint64 unread =
      ((self->part_index + 1) * self->extent.per_part - self->next) * self->sample_size;
  guint64 left = vlx_source_left(self->part);
  char word[2];

  if (layout->notation != VLX_NOTATION_BINARY) {
    if (unread == 0 && vlx_source_read_word(self->part, word, sizeof word, NULL) && word[0] != '\0')
      return vlx_fail(
          error, CORRUPT,
          _("The file holds more values than its header gives; are there decimal commas?"));
    return TRUE;
  }
  if (layout->has_trailer && self->load->frames == 1)
    return TRUE;
  if (left == VLX_UNKNOWN_SIZE) {
    if (unread > VERIFIED_BYTES)
      return TRUE;
    if (!drain_part(self, unread, keeps, &left, error))
      return FALSE;
  }
  if (left > unread && !layout->has_trailer && !(unread == 0 && is_line_ending(self->part, left)))
    vlx_run_warn(self->load->run,
                 _("The file holds more data than its header describes; the rest was ignored"));
  return TRUE;
}

gboolean
vlx_sample_scan(VlxSample sample, const char *word, guint8 *out)
{
  static const double limits[][2] = {{0, G_MAXUINT8},
                                     {G_MININT8, G_MAXINT8},
                                     {0, G_MAXUINT16},
                                     {G_MININT16, G_MAXINT16},
                                     {0, G_MAXUINT32},
                                     {G_MININT32, G_MAXINT32},
                                     [VLX_SAMPLE_UINT64] = {0, 9e18},
                                     {-9e18, 9e18}};
  double value;

  if (!vlx_text_scan_double(&word, FALSE, &value) || *word != '\0')
    return FALSE;
  if (sample == VLX_SAMPLE_FLOAT64) {
    *(double *)out = value;
  } else if (sample == VLX_SAMPLE_FLOAT32) {
    *(float *)out = value;
  } else if (value >= limits[sample][0] && value <= limits[sample][1] && value == floor(value)) {
    gint64 whole = value;
    gsize size = vlx_sample_size(sample);
    memcpy(out, (guint8 *)&whole + (G_BYTE_ORDER == G_BIG_ENDIAN ? 8 - size : 0), size);
  } else {
    return FALSE;
  }
  return TRUE;
}

static gboolean
read_text(Reader *self, guint8 *out, gsize count, GError **error)
{
  gboolean hex = self->layout->notation == VLX_NOTATION_HEX;
  char word[400];

  for (gsize i = 0; i < (hex ? count * self->sample_size * 2 : count); i++) {
    if (!vlx_source_read_word(self->part, word, hex ? 2 : sizeof word, error))
      return FALSE;
    if (word[0] == '\0')
      return refuse_length(self, 0, FALSE, error);
    if (hex ? !g_ascii_isxdigit(word[0])
            : !vlx_sample_scan(self->layout->sample, word, out + i * self->sample_size))
      return vlx_fail(error, CORRUPT, _("“%.40s” is no value of the type that the header gives"),
                      word);
    if (hex)
      out[i / 2] = (i % 2 ? out[i / 2] << 4 : 0) | g_ascii_xdigit_value(word[0]);
  }
  return TRUE;
}

static gboolean
read_here(Reader *self, guint8 *out, gsize count, GError **error)
{
  gsize got;

  self->next += count;
  if (self->layout->notation != VLX_NOTATION_BINARY)
    return read_text(self, out, count, error);
  return vlx_source_read_some(self->part, out, count * self->sample_size, &got, error) &&
         (got == count * self->sample_size ||
          refuse_length(self, vlx_source_tell(self->part), FALSE, error));
}

static gboolean
advance(Reader *self, guint64 first, GError **error)
{
  guint64 index = first / self->extent.per_part;
  guint64 scratch[64];

  if (index != self->part_index &&
      !(close_part(self, FALSE, error) && open_part(self, index, error)))
    return FALSE;
  while (self->layout->notation != VLX_NOTATION_BINARY && self->next < first)
    if (!read_here(self, (guint8 *)scratch, MIN(first - self->next, G_N_ELEMENTS(scratch)), error))
      return FALSE;

  guint64 gap = first - self->next;
  self->next = first;
  return gap == 0 || vlx_source_skip(self->part, gap * self->sample_size, error);
}

static gboolean
read_samples(Reader *self, guint64 first, guint8 *out, gsize count, GError **error)
{
  for (gsize done = 0, now; done < count; done += now) {
    now = MIN(count - done, self->extent.per_part - (first + done) % self->extent.per_part);
    if (!advance(self, first + done, error) ||
        !read_here(self, out + done * self->sample_size, now, error))
      return FALSE;
  }
  self->done += count;
  vlx_load_progress(self->load, (double)self->done / self->to_do);
  return TRUE;
}

/* Samples from @first on, as elements. */
static gboolean
read_elements(Reader *self, guint64 first, guint8 *out, gsize count, GError **error)
{
  return read_samples(self, first, out, count, error) &&
         vlx_load_convert(self->load, out, count, error);
}

static gboolean
read_block(Reader *self, guint64 first, gsize element, GError **error)
{
  gsize size = vlx_element_size(self->load->type), count = self->extent.step[self->block_axes];
  guint8 *out = self->load->data + element * size;

  if (self->scatter != NULL) {
    if (!read_elements(self, first, self->chunk, count, error))
      return FALSE;
    for (gsize i = 0; i < count; i++)
      if (self->scatter[i] >= 0)
        memcpy(out + self->scatter[i] * size, self->chunk + i * size, size);
    return TRUE;
  }
  for (gsize done = 0, now; done < count; done += now) {
    gboolean direct = size == self->sample_size;
    now = MIN(count - done, CHUNK);
    if (!read_elements(self, first + done, direct ? out + done * size : self->chunk, now, error))
      return FALSE;
    if (!direct)
      memcpy(out + done * size, self->chunk, now * size);
  }
  return TRUE;
}

static gboolean
walk(Reader *self, guint n_axes, guint64 first, gsize element, GError **error)
{
  if (n_axes == self->block_axes)
    return read_block(self, first, element, error);

  guint axis = n_axes - 1;
  if (!vlx_layout_keeps(self->layout, axis))
    return walk(self, axis, first + self->extent.pick[axis] * self->extent.step[axis], element,
                error);
  for (guint64 i = 0; i < self->layout->axes[axis].size; i++)
    if (!walk(self, axis, first + i * self->extent.step[axis], element + i * self->stride[axis],
              error) ||
        (self->layout->axes[axis].role == VLX_AXIS_Z && !vlx_load_end_slice(self->load, i, error)))
      return FALSE;
  return TRUE;
}

static void
plan_blocks(Reader *self)
{
  const VlxLayout *layout = self->layout;
  const VlxLoad *load = self->load;
  const guint64 strides[] = {load->components,
                             load->components * load->size[0],
                             load->pours ? 0 : load->components * load->size[0] * load->size[1],
                             1,
                             0,
                             0};
  guint in_order = 0, small = 0;
  gboolean fits_block = TRUE; /* a block that is poured lies within one slice */

  for (guint i = 0; i < layout->n_axes; i++) {
    self->stride[i] = strides[layout->axes[i].role];
    in_order +=
        in_order == i && (layout->axes[i].size == 1 || self->stride[i] == self->extent.step[i]);
    fits_block &= !load->pours || layout->axes[i].role != VLX_AXIS_Z;
    small += fits_block && self->extent.step[i + 1] <= CHUNK;
  }
  self->block_axes = self->extent.step[in_order] >= 256 || in_order >= small ? in_order : small;
  self->to_do = self->extent.step[self->block_axes];
  for (guint i = self->block_axes; i < layout->n_axes; i++)
    self->to_do *= vlx_layout_keeps(self->layout, i) ? layout->axes[i].size : 1;
  self->chunk = g_malloc(MIN(self->extent.step[self->block_axes], CHUNK) * self->sample_size);
  if (self->block_axes == in_order)
    return;

  self->scatter = g_new0(gssize, self->extent.step[small]);
  for (gsize i = 0; i < self->extent.step[small]; i++)
    for (guint axis = 0; axis < small && self->scatter[i] >= 0; axis++) {
      guint64 index = i / self->extent.step[axis] % layout->axes[axis].size;
      gboolean wanted = vlx_layout_keeps(self->layout, axis) || index == self->extent.pick[axis];
      self->scatter[i] = wanted ? self->scatter[i] + (gssize)(index * self->stride[axis]) : -1;
    }
}

/* A reading that was cancelled may have stopped in the middle of a sample. */
static gboolean
take_bookmark(Reader *self, VlxBookmark *bookmark, GError **error)
{
  self->part = g_steal_pointer(&bookmark->source);
  self->part_index = bookmark->part_index;
  self->start = bookmark->start;
  self->next = bookmark->next;
  vlx_source_set_run(self->part, self->load->run);

  guint64 wanted = self->start + self->next % self->extent.per_part * self->sample_size;
  return self->layout->notation != VLX_NOTATION_BINARY ||
         vlx_source_skip(self->part, wanted - vlx_source_tell(self->part), error);
}

static void
leave_bookmark(Reader *self, VlxBookmark *bookmark)
{
  guint64 before = self->part_index * self->extent.per_part, next = self->next;

  if (self->layout->notation == VLX_NOTATION_BINARY) {
    guint64 bytes = vlx_source_tell(self->part) - self->start;
    if (bytes > G_MAXINT64)
      return;
    next = before + (bytes + self->sample_size - 1) / self->sample_size;
  }
  if (next >= before + self->extent.per_part)
    return;
  vlx_source_set_run(self->part, NULL);
  *bookmark = (VlxBookmark){g_steal_pointer(&self->part), self->part_index, self->start, next};
}

/* The first part is opened, and so measured, before the memory is asked for. */
static gboolean
read_frame(Reader *self, VlxBookmark *bookmark, GError **error)
{
  const VlxLayout *layout = self->layout;
  gboolean big_endian =
      layout->notation == VLX_NOTATION_DECIMAL ? G_BYTE_ORDER == G_BIG_ENDIAN : layout->big_endian;
  guint64 first = 0;

  for (guint i = self->block_axes; i < layout->n_axes; i++)
    first += vlx_layout_keeps(layout, i) ? 0 : self->extent.pick[i] * self->extent.step[i];
  return (bookmark != NULL && bookmark->source != NULL
              ? take_bookmark(self, bookmark, error)
              : open_part(self, first / self->extent.per_part, error)) &&
         vlx_load_allocate(self->load, layout->sample, big_endian, error) &&
         (vlx_load_wants_no_slices(self->load) ||
          (walk(self, layout->n_axes, 0, 0, error) && close_part(self, bookmark != NULL, error)));
}

static gboolean
finish(Reader *self, gboolean ok, GError **error)
{
  if (!ok && self->layout->files != NULL) {
    g_autofree char *name = g_file_get_basename(self->layout->files->pdata[self->part_index]);
    vlx_prefix_error(error, name);
  }
  g_clear_pointer(&self->part, vlx_source_unref);
  g_free(self->scatter);
  g_free(self->chunk);
  return ok;
}

gboolean
vlx_layout_read_frame(const VlxLayout *self, VlxSource *source, VlxBookmark *bookmark,
                      VlxLoad *load, GError **error)
{
  Reader reader = {self, load, source, vlx_sample_size(self->sample)};

  if (!vlx_layout_measure(self, load, &reader.extent, error))
    return FALSE;
  plan_blocks(&reader);

  gboolean ok = read_frame(&reader, bookmark, error);
  gboolean interrupted = self->notation == VLX_NOTATION_BINARY && error != NULL &&
                         g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  if (bookmark != NULL && reader.part != NULL && (ok || interrupted))
    leave_bookmark(&reader, bookmark);
  return finish(&reader, ok, error);
}

gboolean
vlx_layout_scan(const VlxLayout *self, VlxSource *source, VlxLoad *load, VlxSamplesFunc func,
                gpointer data, GError **error)
{
  Reader reader = {self, load, source, vlx_sample_size(self->sample)};

  if (!vlx_layout_measure(self, load, &reader.extent, error))
    return FALSE;
  reader.to_do = reader.extent.step[self->n_axes];
  reader.chunk = g_malloc(CHUNK * reader.sample_size);

  gboolean ok = open_part(&reader, 0, error);
  while (ok && reader.done < reader.to_do) {
    gsize count = MIN(reader.to_do - reader.done, CHUNK);
    ok = read_samples(&reader, reader.done, reader.chunk, count, error);
    if (ok)
      func(reader.chunk, count, data);
  }
  return finish(&reader, ok && close_part(&reader, FALSE, error), error);
}
