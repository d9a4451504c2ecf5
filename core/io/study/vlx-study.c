#include "io/study/vlx-study-private.h"

#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-recipe-private.h"
#include "model/source/vlx-source-private.h"
#include "model/time/vlx-sequence-private.h"

#include <glib/gi18n-lib.h>

/* One channel, while its frames are read. */
typedef struct {
  VlxFrames *frames; /* NULL unless it becomes a sequence */
  VlxOverview overview;
  guint64 digest; /* of those frames, for a scene to tell that the file has changed */
} Track;

/* Where a sequence gets its frames. */
typedef struct {
  VlxSession *session;
  int channel;
  VlxUnits units;
} Feed;

typedef struct {
  VlxStudy *study;
  VlxRun *run;
  VlxSession *session;
  int first_channel;
  guint first_frame;
  guint n_channels, n_frames; /* that are read */
  Track *tracks;
} Reading;

static void
image_clear(gpointer data)
{
  VlxStudyImage *image = data;

  g_free(image->name);
  g_clear_object(&image->values);
  g_clear_object(&image->sequence);
  g_clear_object(&image->source);
  g_clear_object(&image->labels);
  g_clear_object(&image->label_source);
  g_clear_pointer(&image->rows, g_ptr_array_unref);
}

VlxStudy *
vlx_study_new(void)
{
  VlxStudy *self = g_new0(VlxStudy, 1);

  self->values = self->labels = (VlxStudyPart){
      .channel = VLX_ALL, .frame = VLX_ALL, .raw = {.components = 1, .spacing = {1, 1, 1}}};
  self->images = g_array_new(FALSE, TRUE, sizeof(VlxStudyImage));
  g_array_set_clear_func(self->images, image_clear);
  g_array_set_size(self->images, 1);
  self->memory_budget = VLX_DEFAULT_BUDGET_MIB;
  vlx_load_init(&self->contents, NULL, NULL);
  return self;
}

void
vlx_study_free(VlxStudy *self)
{
  g_clear_pointer(&self->values.origin, vlx_origin_unref);
  g_clear_pointer(&self->labels.origin, vlx_origin_unref);
  g_free(self->values.series);
  g_free(self->labels.series);
  g_free(self->output);
  g_array_unref(self->images);
  vlx_load_clear(&self->contents);
  g_clear_pointer(&self->series, g_ptr_array_unref);
  g_free(self);
}

static VlxStudyImage *
get_image(VlxStudy *self, guint index)
{
  return &g_array_index(self->images, VlxStudyImage, index);
}

/* Voxels can look like the start of some header, so any failure leads on to a name with a size. */
gboolean
vlx_study_may_be_raw(VlxOrigin *origin, const GError *fault)
{
  return fault->domain == VLX_ERROR && vlx_origin_get_file(origin) != NULL &&
         g_regex_match_simple(
             fault->code == VLX_ERROR_UNSUPPORTED
                 ? "[0-9]x[0-9]+x[0-9][^/]*(?<!nii|nii.gz|nrrd|nhdr|mha|mhd|dcm|tif|tiff|"
                   "mgz|mgh|mrc|map|ccp4|mnc|vti|zip)$"
                 : "[0-9]x[0-9]+x[0-9][^/]*\\.raw(\\.gz)?$",
             vlx_origin_get_name(origin), G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

typedef struct {
  VlxRawSettings settings;
  VlxRun *run;
  VlxBuffer *results[2];
} RawReading;

static gboolean
read_raw_source(VlxSource *source, gpointer data, GError **error)
{
  RawReading *raw = data;

  return vlx_raw_read(&raw->settings, source, raw->run, raw->results, error);
}

static VlxBuffer *
read_raw(const VlxStudyPart *part, VlxRun *run, GError **error)
{
  RawReading raw = {part->raw, run};

  if (part->frame > 0 || part->channel > 0 || part->series != NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        part->channel > 0 ? _("A raw file has one channel")
                                          : _("A raw file has one frame and no series"));
    return NULL;
  }
  vlx_raw_settings_take_name(&raw.settings, vlx_origin_get_file(part->origin));
  if (vlx_origin_read(part->origin, run, read_raw_source, &raw, error) && raw.results[1] != NULL) {
    g_clear_object(&raw.results[0]);
    g_clear_object(&raw.results[1]);
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED, _("This is a mesh, not a volume"));
  }
  if (raw.results[0] != NULL)
    vlx_buffer_note_raw(raw.results[0], part->origin, &raw.settings);
  vlx_prefix_error(error, vlx_origin_get_name(part->origin));
  return raw.results[0];
}

VlxBuffer *
vlx_study_read_first(const VlxStudyPart *part, VlxSession *session, VlxLoad *load, VlxRun *run,
                     GError **error)
{
  g_autoptr(GError) fault = NULL;

  if (part->is_raw)
    return read_raw(part, run, error);
  load->run = run;
  load->for_study = load->leaves_store = TRUE;
  load->units = part->units;
  load->reference = part->reference;
  load->frame = MAX(part->frame, 0);
  load->channel = part->channel != VLX_ALL ? part->channel
                  : part->split_channels   ? 0
                                           : VLX_NO_CHANNEL;

  VlxBuffer *buffer = vlx_session_read(session, load, &fault);
  if (buffer == NULL && vlx_study_may_be_raw(part->origin, fault)) {
    vlx_load_clear(load);
    vlx_load_init(load, run, NULL);
    return read_raw(part, run, error);
  }
  if (buffer == NULL)
    g_propagate_error(error, g_steal_pointer(&fault));
  return buffer;
}

static VlxBuffer *
decode_frame(gpointer data, guint index, GCancellable *cancellable, GError **error)
{
  const Feed *feed = data;
  g_autoptr(VlxRun) run = vlx_run_new(cancellable);
  g_auto(VlxLoad) load;

  vlx_load_init(&load, run, NULL);
  load.frame = index;
  load.channel = feed->channel;
  load.units = feed->units;
  load.for_study = TRUE;
  return vlx_session_read(feed->session, &load, error);
}

static void
feed_free(gpointer feed)
{
  vlx_session_unref(((Feed *)feed)->session);
  g_free(feed);
}

/* The channels of a file share one budget. */
static guint
cache_size(const Reading *self)
{
  return VLX_DEFAULT_CACHE_MIB / self->n_channels;
}

static void
start_tracks(Reading *self)
{
  static const VlxDecodeFuncs funcs = {decode_frame, feed_free};

  self->tracks = g_new0(Track, self->n_channels);
  g_array_set_size(self->study->images, self->n_channels);
  for (guint i = 0; i < self->n_channels && self->n_frames > 1; i++) {
    Feed feed = {vlx_session_ref(self->session), self->first_channel + (int)i,
                 self->study->values.units};
    self->tracks[i].frames = vlx_frames_new(&funcs, g_memdup2(&feed, sizeof feed), self->n_frames);
    vlx_frames_set_budget(self->tracks[i].frames, cache_size(self));
  }
}

static void
take_frame(Reading *self, guint channel, const VlxLoad *load, VlxBuffer *frame)
{
  VlxStudyImage *image = get_image(self->study, channel);
  Track *track = &self->tracks[channel];

  if (track->frames == NULL) {
    image->values = g_object_ref(frame);
  } else {
    vlx_frames_offer(track->frames, load->frame, frame);
    track->digest += vlx_fingerprint_frame(frame, load->frame);
  }
  /* This also leaves the statistics with the frame, which editors ask for on the main thread. */
  if (vlx_overview_add(&track->overview, frame))
    vlx_study_image_describe(image, self->study->values.origin, load, frame);
}

/* A recording that was cut short still has its earlier frames. */
static gboolean
read_another(Reading *self, guint channel, guint frame, GError **error)
{
  g_autoptr(GError) fault = NULL;
  g_auto(VlxLoad) load;

  vlx_load_init(&load, self->run, NULL);
  load.frame = self->first_frame + frame;
  load.channel = self->first_channel + (int)channel;
  load.units = self->study->values.units;
  load.for_study = TRUE;

  g_autoptr(VlxBuffer) buffer = vlx_session_read(self->session, &load, &fault);
  if (buffer != NULL) {
    take_frame(self, channel, &load, buffer);
  } else if (frame > 0 && (g_error_matches(fault, VLX_ERROR, VLX_ERROR_CORRUPT) ||
                           g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED))) {
    vlx_run_warn(self->run, _("The frames from %u on were left out: %s"), frame, fault->message);
    self->study->contents.frames = self->n_frames = frame;
  } else {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  return TRUE;
}

/* In the order of the file, so that it is decoded once. */
static gboolean
read_the_rest(Reading *self, double from, double share, GError **error)
{
  guint64 frames = self->n_frames, count = self->n_channels * frames;
  gboolean channel_major = self->study->contents.channel_major;

  for (guint64 i = 1; i < count; i++) {
    guint channel = channel_major ? i / frames : i % self->n_channels;
    guint frame = channel_major ? i % frames : i / self->n_channels;
    vlx_run_begin_stage(self->run, from + share * i / count, from + share * (i + 1) / count);
    if (frame < self->n_frames && !read_another(self, channel, frame, error))
      return FALSE;
  }
  return TRUE;
}

static void
end_tracks(Reading *self, gboolean ok)
{
  for (guint i = 0; i < self->n_channels; i++) {
    Track *track = &self->tracks[i];
    if (ok && track->frames != NULL) {
      vlx_frames_truncate(track->frames, self->n_frames);
      get_image(self->study, i)->sequence =
          vlx_sequence_new_from_frames(track->frames, &track->overview, cache_size(self));
      vlx_sequence_note_file(get_image(self->study, i)->sequence, track->digest);
    }
    g_clear_pointer(&track->frames, vlx_frames_unref);
    vlx_overview_clear(&track->overview);
  }
  g_free(self->tracks);
}

/* A file that names its own labels can be nothing else. One that is taken from a list is what that
 * list calls it. */
static gboolean
holds_labels(const VlxLoad *load)
{
  return (load->labels != NULL && !vlx_transfer_function_is_empty(load->labels)) ||
         (load->knows_series && load->entry != NULL && load->entry->form == VLX_ENTRY_FILE &&
          load->entry->kind == VLX_SERIES_KIND_LABELS && load->entry->image != NULL);
}

static guint
series_of(const VlxLoad *load)
{
  return load->series_ids->len > 0 ? load->chosen + 1 : 0;
}

static gboolean
take_store(VlxStudy *self, VlxRun *run, GError **error)
{
  VlxLoad *load = &self->contents;

  self->image_grid = (VlxGrid){{load->size[0], load->size[1], load->size[2]}, load->matrix};
  if (load->labels != NULL && self->labels.origin == NULL) {
    get_image(self, 0)->name = vlx_study_name(self->values.origin, load);
    get_image(self, 0)->labels_series = series_of(load);
    return vlx_study_take_label_image(self, &self->values, load, run, error);
  }

  gboolean ok = vlx_study_take_channels(self, load, run, error);
  for (guint i = 0; i < self->images->len; i++)
    get_image(self, i)->values_series = series_of(load);
  return ok;
}

gboolean
vlx_study_read_values(VlxStudy *self, VlxRun *run, double from, double to, GError **error)
{
  const VlxStudyPart *part = &self->values;
  VlxLoad *first = &self->contents;
  gboolean all_channels = part->channel == VLX_ALL && part->split_channels;
  gboolean reads_all = all_channels || part->frame == VLX_ALL;
  g_autoptr(VlxSession) session = vlx_session_new(part->origin, part->series, reads_all);

  first->first_of_channels = all_channels;
  first->first_of_frames = part->frame == VLX_ALL;
  vlx_run_begin_stage(run, from, to);
  g_autoptr(VlxBuffer) buffer = vlx_study_read_first(part, session, first, run, error);
  if (buffer == NULL)
    return FALSE;
  if (first->store_image != NULL)
    return take_store(self, run, error);
  self->image_grid = vlx_grid_of(buffer);
  if (holds_labels(first) && self->labels.origin == NULL) {
    vlx_study_check_reach(buffer, &part->reference, run);
    get_image(self, 0)->name = vlx_study_name(part->origin, first);
    get_image(self, 0)->labels_series = series_of(first);
    vlx_study_image_set_labels(get_image(self, 0), buffer, first->labels, part->origin, run);
    return TRUE;
  }

  Reading reading = {.study = self,
                     .run = run,
                     .session = session,
                     .first_channel = first->channel,
                     .first_frame = first->frame,
                     .n_channels = all_channels ? first->channels : 1,
                     .n_frames = part->frame == VLX_ALL ? first->frames : 1};
  if (reading.n_channels > VLX_MAX_CHANNELS)
    return vlx_fail(error, TOO_LARGE, _("%s: %u channels are too many to show at once; choose one"),
                    vlx_origin_get_name(part->origin), reading.n_channels);
  start_tracks(&reading);
  take_frame(&reading, 0, first, buffer);
  gboolean ok = read_the_rest(&reading, from, to - from, error);
  for (guint i = 0; i < reading.n_channels; i++)
    get_image(self, i)->values_series = series_of(first);
  end_tracks(&reading, ok);
  return ok;
}

gboolean
vlx_study_read_labels(VlxStudy *self, VlxRun *run, GError **error)
{
  VlxStudyPart *part = &self->labels;
  g_autoptr(VlxSession) session = vlx_session_new(part->origin, part->series, FALSE);
  g_auto(VlxLoad) own;
  VlxLoad *load = self->values.origin != NULL ? &own : &self->contents;

  vlx_load_init(&own, run, NULL);
  load->as_labels = TRUE;
  if (!vlx_grid_is_set(&part->reference))
    part->reference = self->image_grid;
  g_autoptr(VlxBuffer) labels = vlx_study_read_first(part, session, load, run, error);
  if (labels == NULL)
    return FALSE;
  if (self->values.origin == NULL)
    get_image(self, 0)->name = vlx_study_name(part->origin, load);
  if (load->catalog == self->contents.catalog && (load == &self->contents || load->catalog != NULL))
    get_image(self, 0)->labels_series = series_of(load);
  if (load->store_image != NULL)
    return vlx_study_take_label_image(self, part, load, run, error);
  vlx_study_check_reach(
      labels, vlx_grid_is_set(&self->image_grid) ? &self->image_grid : &part->reference, run);
  vlx_study_image_set_labels(get_image(self, 0), labels, load->labels, part->origin, run);
  return TRUE;
}
