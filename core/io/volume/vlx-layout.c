#include "io/volume/vlx-layout-private.h"

#include "io/vlx-text-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define CHUNK 262144 /* samples; small enough to be converted while still in the cache */
#define MAX_FILES 1000000
/* The frames after the wanted one are decompressed to reach the checksum, if no more than this. */
#define VERIFIED_BYTES ((guint64)32 << 20)

/* The samples of all the parts, as one sequence. */
typedef struct {
  const VlxLayout *layout;
  VlxLoad *load;
  VlxSource *attached;
  gsize sample_size;
  guint64 total, per_part; /* samples */
  guint64 start;           /* of the data in the open part */

  VlxSource *part;
  guint64 part_index, next; /* the sample that `part` is at */

  /* For each axis: samples to its next index, elements to it in the frame, and the index read. */
  guint64 step[VLX_MAX_AXES + 1], stride[VLX_MAX_AXES], pick[VLX_MAX_AXES];
  guint block_axes; /* the fastest axes, which are read in one go */
  gssize *scatter;  /* where each sample of a block goes, or −1; NULL if they go in order */
  guint8 *chunk;
  guint64 done, to_do;
} Reader;

void
vlx_layout_clear(VlxLayout *self)
{
  g_clear_pointer(&self->files, g_ptr_array_unref);
}

void
vlx_layout_add_axis(VlxLayout *self, VlxAxisRole role, guint64 size)
{
  self->axes[self->n_axes].role = role;
  self->axes[self->n_axes++].size = size;
}

gboolean
vlx_layout_add_file(VlxLayout *self, VlxLoad *load, const char *name, GError **error)
{
  GFile *file = vlx_load_find_beside(load, name, error);

  if (file == NULL)
    return FALSE;
  if (self->files == NULL)
    self->files = g_ptr_array_new_with_free_func(g_object_unref);
  g_ptr_array_add(self->files, file);
  return TRUE;
}

gboolean
vlx_layout_add_numbered_files(VlxLayout *self, VlxLoad *load, const char *pattern, gint64 first,
                              gint64 last, gint64 step, GError **error)
{
  g_auto(GStrv) parts =
      g_regex_split_simple("^([^%]*)%(0?)([0-9]{0,2})[diu]([^%]*)$", pattern, 0, 0);

  if (g_strv_length(parts) < 5 || step == 0 || (step > 0 ? last < first : last > first) ||
      (last - first) / step >= MAX_FILES)
    return vlx_fail(error, CORRUPT, _("“%s” with its numbers names no list of data files"),
                    pattern);

  int width = g_ascii_strtoll(parts[3], NULL, 10);
  for (gint64 i = first; step > 0 ? i <= last : i >= last; i += step) {
    g_autofree char *name = g_strdup_printf(parts[2][0] == '0' ? "%s%0*d%s" : "%s%*d%s", parts[1],
                                            width, (int)i, parts[4]);
    if (!vlx_layout_add_file(self, load, name, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
refuse_length(Reader *self, guint64 held, gboolean is_bound, GError **error)
{
  unsigned long long needed = self->per_part * self->sample_size + self->start, found = held;

  if (self->layout->notation != VLX_NOTATION_BINARY)
    return vlx_fail(
        error, CORRUPT,
        _("The file is truncated: it holds fewer than the %llu values that its header gives"),
        (unsigned long long)self->per_part);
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
  *lead = size - MIN(size, self->per_part * self->sample_size);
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
  self->next = index * self->per_part;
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
      self->per_part * (layout->notation == VLX_NOTATION_DECIMAL ? 1 : self->sample_size);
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

/* Reaches the checksum, and notices data that the header does not account for. */
static gboolean
close_part(Reader *self, GError **error)
{
  const VlxLayout *layout = self->layout;
  guint64 unread = ((self->part_index + 1) * self->per_part - self->next) * self->sample_size;
  guint64 left = vlx_source_left(self->part);
  char word[2];

  if (layout->notation != VLX_NOTATION_BINARY) {
    if (unread == 0 && vlx_source_read_word(self->part, word, sizeof word, NULL) && word[0] != '\0')
      return vlx_fail(
          error, CORRUPT,
          _("The file holds more values than its header gives; are there decimal commas?"));
    return TRUE;
  }
  if (left == VLX_UNKNOWN_SIZE) {
    if (unread > VERIFIED_BYTES)
      return TRUE;
    if (!vlx_source_drain(self->part, layout->exact ? G_MAXUINT64 : 2 * VERIFIED_BYTES, &left,
                          error))
      return FALSE;
    if (left < unread || (layout->exact && left > unread))
      return refuse_length(self, vlx_source_tell(self->part), FALSE, error);
  }
  if (left > unread && !(unread == 0 && is_line_ending(self->part, left)))
    vlx_run_warn(self->load->run,
                 _("The file holds more data than its header describes; the rest was ignored"));
  return TRUE;
}

static gboolean
store_number(VlxSample sample, const char *word, guint8 *out)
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
            : !store_number(self->layout->sample, word, out + i * self->sample_size))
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
  guint64 index = first / self->per_part;
  guint64 scratch[64];

  if (index != self->part_index && !(close_part(self, error) && open_part(self, index, error)))
    return FALSE;
  while (self->layout->notation != VLX_NOTATION_BINARY && self->next < first)
    if (!read_here(self, (guint8 *)scratch, MIN(first - self->next, G_N_ELEMENTS(scratch)), error))
      return FALSE;

  guint64 gap = first - self->next;
  self->next = first;
  return gap == 0 || vlx_source_skip(self->part, gap * self->sample_size, error);
}

/* Samples from @first on, as elements. */
static gboolean
read_elements(Reader *self, guint64 first, guint8 *out, gsize count, GError **error)
{
  for (gsize done = 0, now; done < count; done += now) {
    now = MIN(count - done, self->per_part - (first + done) % self->per_part);
    if (!advance(self, first + done, error) ||
        !read_here(self, out + done * self->sample_size, now, error))
      return FALSE;
  }
  self->done += count;
  vlx_load_progress(self->load, (double)self->done / self->to_do);
  return vlx_load_convert(self->load, out, count, error);
}

static gboolean
read_block(Reader *self, guint64 first, gsize element, GError **error)
{
  gsize size = vlx_element_size(self->load->type), count = self->step[self->block_axes];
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
is_kept(const Reader *self, guint axis)
{
  return self->layout->axes[axis].role <= VLX_AXIS_COMPONENT;
}

static gboolean
walk(Reader *self, guint n_axes, guint64 first, gsize element, GError **error)
{
  if (n_axes == self->block_axes)
    return read_block(self, first, element, error);

  guint axis = n_axes - 1;
  if (!is_kept(self, axis))
    return walk(self, axis, first + self->pick[axis] * self->step[axis], element, error);
  for (guint64 i = 0; i < self->layout->axes[axis].size; i++)
    if (!walk(self, axis, first + i * self->step[axis], element + i * self->stride[axis], error))
      return FALSE;
  return TRUE;
}

static gboolean
measure(Reader *self, GError **error)
{
  const VlxLayout *layout = self->layout;
  VlxLoad *load = self->load;
  guint64 bytes;

  self->step[0] = load->frames = 1;
  gboolean fits = TRUE;
  for (guint i = 0; i < layout->n_axes; i++) {
    guint64 size = layout->axes[i].size;
    VlxAxisRole role = layout->axes[i].role;
    if (size == 0)
      return vlx_fail(error, CORRUPT, _("The volume is empty: one of its sizes is 0"));
    if (role <= VLX_AXIS_Z)
      load->size[role] = size;
    if (role == VLX_AXIS_COMPONENT)
      load->components = MIN(size, G_MAXUINT);
    self->pick[i] = role == VLX_AXIS_FRAME ? load->frame / load->frames % size : layout->picked;
    fits = fits && g_uint64_checked_mul(&self->step[i + 1], self->step[i], size);
    if (role == VLX_AXIS_FRAME && fits)
      load->frames *= size;
  }
  if (!vlx_load_check(load, layout->sample, error))
    return FALSE;
  self->total = self->step[layout->n_axes];
  if (!fits || !g_uint64_checked_mul(&bytes, self->total, 32))
    return vlx_fail(error, TOO_LARGE, _("The sizes in the header are too large for any file"));

  guint parts = layout->files != NULL ? layout->files->len : 1;
  self->per_part = self->total / parts;
  if (self->total % parts != 0)
    return vlx_fail(error, CORRUPT, _("The data cannot be shared evenly among %u files"), parts);
  return TRUE;
}

static void
plan_blocks(Reader *self)
{
  const VlxLayout *layout = self->layout;
  const VlxLoad *load = self->load;
  const guint64 strides[] = {load->components,
                             load->components * load->size[0],
                             load->components * load->size[0] * load->size[1],
                             1,
                             0,
                             0};
  guint in_order = 0, small = 0;

  for (guint i = 0; i < layout->n_axes; i++) {
    self->stride[i] = strides[layout->axes[i].role];
    in_order += in_order == i && (layout->axes[i].size == 1 || self->stride[i] == self->step[i]);
    small += self->step[i + 1] <= CHUNK;
  }
  self->block_axes = self->step[in_order] >= 256 || in_order >= small ? in_order : small;
  self->to_do = self->step[self->block_axes];
  for (guint i = self->block_axes; i < layout->n_axes; i++)
    self->to_do *= is_kept(self, i) ? layout->axes[i].size : 1;
  self->chunk = g_malloc(MIN(self->step[self->block_axes], CHUNK) * self->sample_size);
  if (self->block_axes == in_order)
    return;

  self->scatter = g_new0(gssize, self->step[small]);
  for (gsize i = 0; i < self->step[small]; i++)
    for (guint axis = 0; axis < small && self->scatter[i] >= 0; axis++) {
      guint64 index = i / self->step[axis] % layout->axes[axis].size;
      gboolean wanted = is_kept(self, axis) || index == self->pick[axis];
      self->scatter[i] = wanted ? self->scatter[i] + (gssize)(index * self->stride[axis]) : -1;
    }
}

/* The first part is opened, and so measured, before the memory is asked for. */
static gboolean
read_frame(Reader *self, GError **error)
{
  const VlxLayout *layout = self->layout;
  gboolean big_endian =
      layout->notation == VLX_NOTATION_DECIMAL ? G_BYTE_ORDER == G_BIG_ENDIAN : layout->big_endian;
  guint64 first = 0;

  for (guint i = self->block_axes; i < layout->n_axes; i++)
    first += is_kept(self, i) ? 0 : self->pick[i] * self->step[i];
  return open_part(self, first / self->per_part, error) &&
         vlx_load_allocate(self->load, layout->sample, big_endian, error) &&
         walk(self, layout->n_axes, 0, 0, error) && close_part(self, error);
}

gboolean
vlx_layout_read(const VlxLayout *self, VlxSource *source, VlxLoad *load, GError **error)
{
  Reader reader = {.layout = self,
                   .load = load,
                   .attached = source,
                   .sample_size = vlx_sample_size(self->sample)};

  if (!measure(&reader, error))
    return FALSE;
  plan_blocks(&reader);

  gboolean ok = read_frame(&reader, error);
  if (!ok && self->files != NULL) {
    g_autofree char *name = g_file_get_basename(self->files->pdata[reader.part_index]);
    vlx_prefix_error(error, name);
  }
  g_clear_pointer(&reader.part, vlx_source_unref);
  g_free(reader.scatter);
  g_free(reader.chunk);
  return ok;
}
