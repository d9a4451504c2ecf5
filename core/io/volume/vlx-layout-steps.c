/* Going from one frame or channel of an array to the next, without decoding it all again.
 *
 * Where frames follow one another, the decoder is left standing at the next one: a bookmark. Where
 * they are interleaved, each needs a pass over the whole file, so one pass sorts out many: a
 * batch. */
#include "io/volume/vlx-layout-private.h"

#include "io/volume/vlx-resume-private.h"
#include "io/volume/vlx-unwrap-private.h"

#define MAX_BOOKMARKS 16  /* channels that are played together each need their own */
#define WORTH_A_SEEK 4096 /* bytes */

/* A "piece" is what one reading gives: one channel of one frame. Pieces are numbered in the order
 * of their first samples. */
typedef struct {
  guint8 *samples; /* piece after piece, as the file has them */
  guint64 first, count;
  gsize piece_bytes;
} Batch;

typedef struct {
  VlxLayout layout;
  guint64 data_start;  /* of data that follows the header */
  gboolean sequential; /* skipping costs as much as reading */
  VlxSource *kept;     /* if the layout asks for that, and no reading of it has failed */
  GArray *bookmarks;
  Batch batch;
} Steps;

static void
steps_free(gpointer data)
{
  Steps *self = data;

  for (guint i = 0; i < self->bookmarks->len; i++)
    vlx_source_unref(g_array_index(self->bookmarks, VlxBookmark, i).source);
  g_array_unref(self->bookmarks);
  g_clear_pointer(&self->kept, vlx_source_unref);
  vlx_layout_clear(&self->layout);
  g_free(self->batch.samples);
  g_free(self);
}

/* The layout as @load wants it read. The copy shares its files. */
static VlxLayout
choose_channel(const VlxLayout *layout, VlxLoad *load)
{
  VlxLayout chosen = *layout;

  for (guint i = 0; i < layout->n_axes; i++) {
    if (layout->axes[i].is_channel)
      load->channels = layout->axes[i].size;
    if (layout->axes[i].size > 1)
      load->channel_major = layout->axes[i].is_channel;
    if (layout->axes[i].is_channel && load->channel != VLX_NO_CHANNEL && load->channels > 1) {
      chosen.axes[i].role = VLX_AXIS_PICKED;
      chosen.picked = load->channel;
    }
  }
  return chosen;
}

/* The samples in a row that belong to one piece; 0 if they all do. */
static guint64
find_run(const VlxLayout *layout, const VlxExtent *extent)
{
  guint64 run = 0;

  for (guint i = 0; i < layout->n_axes; i++) {
    if (layout->axes[i].size > 1 && vlx_layout_keeps(layout, i) && run > 0)
      return run;
    if (layout->axes[i].size > 1 && !vlx_layout_keeps(layout, i) && run == 0)
      run = extent->step[i];
  }
  return 0;
}

/* The file as its format's reader left it, in *@source unless that is set or is not needed. FALSE
 * with no error if it cannot be had again. */
static gboolean
reopen(Steps *self, VlxLoad *load, VlxSource **source, GError **error)
{
  if (*source != NULL || self->layout.files != NULL)
    return TRUE;
  if (self->kept != NULL) {
    *source = vlx_source_ref(self->kept);
    vlx_source_set_run(*source, load->run);
    return vlx_source_seek(*source, self->data_start, error);
  }
  if (self->layout.keeps_source || !load->resume->can_reopen)
    return FALSE;
  *source = vlx_unwrap_file(load->file, load->run, error);
  return *source != NULL && vlx_source_skip(*source, self->data_start, error);
}

/* The one that lies nearest ahead of the frame. */
static VlxBookmark
take_bookmark(Steps *self, const VlxExtent *extent)
{
  VlxBookmark best = {0};
  guint place = 0;

  for (guint i = 0; i < self->bookmarks->len; i++) {
    VlxBookmark mark = g_array_index(self->bookmarks, VlxBookmark, i);
    if (mark.part_index == extent->first / extent->per_part && mark.next <= extent->first &&
        mark.next >= best.next) {
      best = mark;
      place = i;
    }
  }
  if (best.source != NULL)
    g_array_remove_index(self->bookmarks, place);
  return best;
}

static void
keep_bookmark(Steps *self, VlxBookmark mark, VlxLoad *load)
{
  if (vlx_source_is_plain_file(mark.source) && !self->sequential && load->resume->can_reopen) {
    vlx_source_unref(mark.source);
    return;
  }
  g_array_append_val(self->bookmarks, mark);
  /* One decoder for each channel, and one that a step back left further on. */
  if (self->bookmarks->len > MIN(load->channels + 1, MAX_BOOKMARKS)) {
    vlx_source_unref(g_array_index(self->bookmarks, VlxBookmark, 0).source);
    g_array_remove_index(self->bookmarks, 0);
  }
}

static gboolean
read_in_place(Steps *self, const VlxLayout *layout, const VlxExtent *extent, VlxSource **source,
              VlxLoad *load, GError **error)
{
  /* An interleaved frame is read in blocks that start ahead of its first sample. */
  gboolean marks = find_run(layout, extent) == 0 && !layout->keeps_source;
  VlxBookmark mark = marks ? take_bookmark(self, extent) : (VlxBookmark){0};

  if (mark.source == NULL && !reopen(self, load, source, error))
    return FALSE;

  gboolean ok = vlx_layout_read_frame(layout, *source, marks ? &mark : NULL, load, error);
  if (mark.source != NULL)
    keep_bookmark(self, mark, load);
  return ok;
}

/* Counts through the axes as the samples go by. */
typedef struct {
  const VlxLayout *layout;
  Batch *batch;
  gsize sample_size;
  guint first_axis; /* the faster ones make a run, of: */
  gsize run_bytes, done;
  guint64 index[VLX_MAX_AXES];
  guint64 piece_step[VLX_MAX_AXES], byte_step[VLX_MAX_AXES]; /* to the next index; one is 0 */
  guint64 piece, byte;                                       /* where the run goes */
} Sorter;

static void
next_run(Sorter *self)
{
  for (guint i = self->first_axis; i < self->layout->n_axes; i++) {
    guint64 size = self->layout->axes[i].size;
    self->piece += self->piece_step[i];
    self->byte += self->byte_step[i];
    if (++self->index[i] < size)
      return;
    self->index[i] = 0;
    self->piece -= size * self->piece_step[i];
    self->byte -= size * self->byte_step[i];
  }
}

static void
sort_samples(const guint8 *samples, gsize count, gpointer data)
{
  Sorter *self = data;
  const Batch *batch = self->batch;

  for (gsize left = count * self->sample_size, now; left > 0; left -= now, samples += now) {
    guint64 place = self->piece - batch->first;
    now = MIN(left, self->run_bytes - self->done);
    if (place < batch->count)
      memcpy(batch->samples + place * batch->piece_bytes + self->byte + self->done, samples, now);
    self->done += now;
    if (self->done == self->run_bytes) {
      self->done = 0;
      next_run(self);
    }
  }
}

/* Also gives the number of pieces, and the one that is wanted. */
static Sorter
plan_sorting(const VlxLayout *layout, const VlxExtent *extent, Batch *batch, guint64 *pieces,
             guint64 *wanted)
{
  Sorter sorter = {layout, batch, vlx_sample_size(layout->sample)};

  while (extent->step[sorter.first_axis] < find_run(layout, extent))
    sorter.first_axis++;
  sorter.run_bytes = extent->step[sorter.first_axis] * sorter.sample_size;
  batch->piece_bytes = sorter.sample_size;
  *pieces = 1;
  *wanted = 0;
  for (guint i = 0; i < layout->n_axes; i++) {
    if (vlx_layout_keeps(layout, i)) {
      sorter.byte_step[i] = batch->piece_bytes;
      batch->piece_bytes *= layout->axes[i].size;
    } else {
      sorter.piece_step[i] = *pieces;
      *wanted += extent->pick[i] * *pieces;
      *pieces *= layout->axes[i].size;
    }
  }
  return sorter;
}

static gboolean
read_piece(const VlxLayout *layout, const guint8 *samples, gsize bytes, VlxLoad *load,
           GError **error)
{
  g_autoptr(GInputStream) stream =
      g_memory_input_stream_new_from_data(samples, (gssize)bytes, NULL);
  g_autoptr(VlxSource) source = vlx_source_new(stream, load->run);
  VlxLayout piece = {.sample = layout->sample,
                     .big_endian = layout->notation == VLX_NOTATION_DECIMAL
                                       ? G_BYTE_ORDER == G_BIG_ENDIAN
                                       : layout->big_endian};
  guint frame = load->frame;
  guint64 frames = load->frames;

  for (guint i = 0; i < layout->n_axes; i++)
    if (vlx_layout_keeps(layout, i))
      vlx_layout_add_axis(&piece, layout->axes[i].role, layout->axes[i].size);
  load->frame = 0;
  load->quiet = TRUE;
  gboolean ok = vlx_layout_read_frame(&piece, source, NULL, load, error);
  load->frame = frame;
  load->frames = frames;
  return ok;
}

static gboolean
read_interleaved(Steps *self, const VlxLayout *layout, const VlxExtent *extent, VlxSource **source,
                 VlxLoad *load, GError **error)
{
  Batch *batch = &self->batch;
  guint64 pieces, wanted;
  Sorter sorter = plan_sorting(layout, extent, batch, &pieces, &wanted);

  if (wanted - batch->first >= batch->count) {
    guint64 room = vlx_resume_get_room(load->resume) / batch->piece_bytes;
    g_clear_pointer(&batch->samples, g_free);
    batch->first = room >= pieces ? 0 : wanted;
    batch->count = MIN(room, pieces - batch->first);
    batch->samples = batch->count > 1 ? g_try_malloc_n(batch->count, batch->piece_bytes) : NULL;
    if (batch->samples == NULL || !reopen(self, load, source, error) ||
        !vlx_layout_scan(layout, *source, load, sort_samples, &sorter, error)) {
      batch->count = 0;
      return batch->samples == NULL && read_in_place(self, layout, extent, source, load, error);
    }
  }
  return read_piece(layout, batch->samples + (wanted - batch->first) * batch->piece_bytes,
                    batch->piece_bytes, load, error);
}

static gboolean
finish(const VlxLayout *layout, const VlxExtent *extent, VlxLoad *load, GError **error)
{
  return layout->finish == NULL || layout->finish(layout, extent, load, error);
}

static gboolean
step(Steps *self, const VlxLayout *layout, const VlxExtent *extent, VlxSource *attached,
     VlxLoad *load, GError **error)
{
  g_autoptr(VlxSource) source = attached != NULL ? vlx_source_ref(attached) : NULL;
  guint64 run_bytes = find_run(layout, extent) * vlx_sample_size(layout->sample);
  gboolean batches =
      run_bytes > 0 && !load->pours && (self->sequential || run_bytes < WORTH_A_SEEK);

  gboolean ok =
      (batches ? read_interleaved : read_in_place)(self, layout, extent, &source, load, error);
  vlx_source_set_run(self->kept, NULL);
  if (!ok)
    g_clear_pointer(&self->kept, vlx_source_unref);
  return ok && finish(layout, extent, load, error);
}

static gboolean
resume(gpointer state, VlxLoad *load, GError **error)
{
  Steps *self = state;
  VlxLayout layout = choose_channel(&self->layout, load);
  VlxExtent extent;

  if (!vlx_layout_measure(&layout, load, &extent, error))
    return FALSE;
  for (guint64 i = extent.first / extent.per_part;
       layout.files != NULL && i <= extent.last / extent.per_part; i++)
    if (!vlx_resume_is_unchanged(load->resume, layout.files->pdata[i]))
      return FALSE;
  return step(self, &layout, &extent, NULL, load, error);
}

gboolean
vlx_layout_read(const VlxLayout *self, VlxSource *source, VlxLoad *load, GError **error)
{
  VlxLayout layout = choose_channel(self, load);
  VlxExtent extent;

  if (!vlx_layout_measure(&layout, load, &extent, error))
    return FALSE;
  if (!vlx_load_may_go_on(load))
    return vlx_layout_read_frame(&layout, source, NULL, load, error) &&
           finish(&layout, &extent, load, error);

  Steps *steps = g_new0(Steps, 1);
  steps->layout = *self;
  steps->layout.files = self->files != NULL ? g_ptr_array_ref(self->files) : NULL;
  steps->layout.details = self->details != NULL ? g_bytes_ref(self->details) : NULL;
  steps->kept = self->keeps_source ? vlx_source_ref(source) : NULL;
  steps->data_start = self->files == NULL ? vlx_source_tell(source) : 0;
  steps->sequential = self->codec != VLX_CODEC_NONE || self->notation != VLX_NOTATION_BINARY ||
                      (self->files == NULL && vlx_source_left(source) == VLX_UNKNOWN_SIZE);
  steps->bookmarks = g_array_new(FALSE, FALSE, sizeof(VlxBookmark));
  vlx_resume_keep(load->resume, resume, steps, steps_free);
  for (guint i = 0; self->files != NULL && i < self->files->len; i++)
    vlx_resume_note(load->resume, self->files->pdata[i], FALSE);
  return step(steps, &layout, &extent, source, load, error);
}
