/**
 * VlxSequence:
 *
 * A time series: the frames of one volume, such as an fMRI run or the phases of a contrast agent.
 *
 * Give it to a [class@Volume], whose buffer then follows the scene's frame. The volume has one look
 * for all frames, so nothing flickers and a field that fades is seen to fade. [class@StudyReader]
 * makes a sequence of a file that has several frames, and [ctor@Sequence.new_from_buffers] makes
 * one of frames that are in memory.
 *
 * The frames of a file are decoded ahead, in order and on another thread, into a cache of
 * [property@Sequence:memory-budget]. Moving to a frame never waits. [property@Sequence:buffer] gets
 * a cached frame at once, and any other from the main context when it has been decoded.
 */
#include "model/time/vlx-sequence-private.h"

#include "base/vlx-error-private.h"
#include "model/vlx-property-private.h"

#include <glib/gi18n-lib.h>

/* A source that is made ready by hand. A thread with no main context of its own has its sources
 * run by the main one, which must leave that thread's objects alone. */
typedef struct {
  GSource source;
  GThread *thread; /* only compared */
  VlxSequence *sequence;
} Alarm;

struct _VlxSequence {
  GObject parent_instance;
  gboolean loop;
  double rate;
  guint memory_budget;

  VlxFrames *frames; /* NULL if it was made with none */
  VlxOverview overview;
  VlxBuffer *buffer;
  guint frame, shown; /* the one that was asked for, and the one in the buffer */
  gboolean playing;
  gint64 last_step;          /* in monotonic microseconds */
  GSource *arrival, *ticker; /* Alarms, for a decoded frame and for the time of the next step */
};

struct VlxPendingFrame {
  VlxFrames *frames;
  guint index;
};

enum {
  PROP_FRAME = 1,
  PROP_FRAMES,
  PROP_PLAYING,
  PROP_BUFFER,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint error_signal;

G_DEFINE_FINAL_TYPE(VlxSequence, vlx_sequence, G_TYPE_OBJECT)

static void catch_up(VlxSequence *self);

static gboolean
ring(GSource *source, GSourceFunc callback, gpointer unused)
{
  const Alarm *alarm = (Alarm *)source;

  g_source_set_ready_time(source, -1);
  if (alarm->thread == g_thread_self())
    catch_up(alarm->sequence);
  return G_SOURCE_CONTINUE;
}

static void
alarm_free(GSource *source)
{
  g_source_destroy(source);
  g_source_unref(source);
}

/* A sequence is often made on one thread and used on another, so its alarms go to the thread that
 * last moved it. */
static void
place_alarm(VlxSequence *self, GSource **place)
{
  static GSourceFuncs funcs = {.dispatch = ring};
  g_autoptr(GMainContext) context = g_main_context_ref_thread_default();

  if (*place != NULL && ((Alarm *)*place)->thread == g_thread_self() &&
      !g_source_is_destroyed(*place) && g_source_get_context(*place) == context)
    return;
  g_clear_pointer(place, alarm_free);

  Alarm *alarm = (Alarm *)g_source_new(&funcs, sizeof(Alarm));
  alarm->thread = g_thread_self();
  alarm->sequence = self;
  *place = &alarm->source;
  g_source_attach(*place, context);
}

static gint64
next_step(VlxSequence *self)
{
  return self->last_step + (gint64)(G_USEC_PER_SEC / self->rate);
}

/* After a change to the frame, or to the way of playing. */
static void
plan(VlxSequence *self)
{
  place_alarm(self, &self->arrival);
  place_alarm(self, &self->ticker);
  vlx_frames_look_ahead(self->frames, self->frame, self->playing && self->loop, self->arrival);
  g_source_set_ready_time(self->ticker, self->playing ? next_step(self) : -1);
}

/* @voxels is the frame, or NULL if that is still to come. */
static void
move(VlxSequence *self, guint frame, const VlxVoxels *voxels)
{
  g_autoptr(GObject) held = g_object_ref(G_OBJECT(self));
  gboolean moved = frame != self->frame;

  self->frame = frame;
  if (moved)
    plan(self);
  if (voxels != NULL && self->shown != frame) {
    self->shown = frame;
    vlx_buffer_assign(self->buffer, voxels);
  }
  if (moved)
    g_object_notify_by_pspec(held, props[PROP_FRAME]);
}

static void
set_playing(VlxSequence *self, gboolean playing)
{
  if (self->playing == playing)
    return;
  self->playing = playing;
  self->last_step = g_get_monotonic_time();
  plan(self);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_PLAYING]);
}

/* Shows the frame that was asked for, or else the next one if its time has come. Playing waits for
 * the decoder rather than leave frames out. */
static void
catch_up(VlxSequence *self)
{
  g_autoptr(VlxSequence) held = g_object_ref(self);
  g_autoptr(GError) fault = NULL;
  g_auto(VlxVoxels) voxels = {0};
  gint64 now = g_get_monotonic_time(), due = next_step(self);
  gboolean steps = self->shown == self->frame;
  guint frame = (self->frame + steps) % vlx_frames_count(self->frames);

  if (steps && (!self->playing || now < due)) {
    g_source_set_ready_time(self->ticker, self->playing ? due : -1);
  } else if (steps && frame == 0 && !self->loop) {
    set_playing(self, FALSE);
  } else if (vlx_frames_try_read(self->frames, frame, &voxels, &fault)) {
    /* A little lateness is made up for, so that the rate holds. A stall is not. */
    self->last_step = steps && now - due < (due - self->last_step) / 2 ? due : now;
    move(self, frame, &voxels);
    /* However long the handlers took, drawing gets its turn before the next step. */
    if (self->playing)
      g_source_set_ready_time(self->ticker, MAX(next_step(self), g_get_monotonic_time() + 500));
  } else if (fault != NULL) {
    set_playing(self, FALSE);
    g_signal_emit(held, error_signal, 0, fault);
  }
}

static void
vlx_sequence_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSequence *self = VLX_SEQUENCE(object);

  switch (id) {
  case PROP_FRAME:
    g_value_set_uint(value, self->frame);
    break;
  case PROP_FRAMES:
    g_value_set_uint(value, vlx_sequence_get_frames(self));
    break;
  case PROP_PLAYING:
    g_value_set_boolean(value, self->playing);
    break;
  case PROP_BUFFER:
    g_value_set_object(value, self->buffer);
    break;
  default:
    vlx_fields_get(object, id, value, pspec);
  }
}

static void
vlx_sequence_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxSequence *self = VLX_SEQUENCE(object);

  if (id == PROP_FRAME) {
    vlx_sequence_set_frame(self, g_value_get_uint(value));
  } else if (id == PROP_PLAYING) {
    (g_value_get_boolean(value) ? vlx_sequence_play : vlx_sequence_pause)(self);
  } else if (vlx_fields_store(object, id, value, pspec) && self->frames != NULL) {
    vlx_frames_set_budget(self->frames, self->memory_budget);
    if (self->playing)
      plan(self);
  }
}

static void
vlx_sequence_finalize(GObject *object)
{
  VlxSequence *self = VLX_SEQUENCE(object);

  if (self->frames != NULL)
    vlx_frames_stop(self->frames);
  g_clear_pointer(&self->frames, vlx_frames_unref);
  g_clear_pointer(&self->arrival, alarm_free);
  g_clear_pointer(&self->ticker, alarm_free);
  vlx_overview_clear(&self->overview);
  g_object_unref(self->buffer);
  G_OBJECT_CLASS(vlx_sequence_parent_class)->finalize(object);
}

static void
vlx_sequence_class_init(VlxSequenceClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  object_class->get_property = vlx_sequence_get_property;
  object_class->set_property = vlx_sequence_set_property;
  object_class->finalize = vlx_sequence_finalize;

  /**
   * VlxSequence:frame:
   *
   * The current frame, from 0. A number past the last frame stands for the last.
   */
  props[PROP_FRAME] = g_param_spec_uint("frame", "Frame", "The current frame, from 0", 0,
                                        G_MAXINT32, 0, VLX_PROPERTY_FLAGS);
  /**
   * VlxSequence:frames:
   *
   * The number of frames.
   */
  props[PROP_FRAMES] =
      g_param_spec_uint("frames", "Frames", "The number of frames", 0, G_MAXINT32, 0, read_only);
  /**
   * VlxSequence:playing:
   *
   * Whether the frame moves on by itself. Setting it plays or pauses.
   */
  props[PROP_PLAYING] = g_param_spec_boolean(
      "playing", "Playing", "Whether the frame moves on by itself", FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxSequence:buffer:
   *
   * The current frame's voxels. It is always the same buffer, whose contents are replaced, so a
   * change that you make to it does not last.
   */
  props[PROP_BUFFER] = g_param_spec_object("buffer", "Buffer", "The current frame's voxels",
                                           VLX_TYPE_BUFFER, read_only);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxSequence:loop:
   *
   * Whether playing goes on from the last frame to the first. Otherwise it ends there.
   */
  vlx_install_boolean(object_class, offsetof(VlxSequence, loop), "loop", "Loop",
                      "Whether playing starts again after the last frame", TRUE);
  /**
   * VlxSequence:rate:
   *
   * The speed of playing, in frames a second. If decoding is slower, playing slows down, and leaves
   * no frame out.
   */
  vlx_install_double(object_class, offsetof(VlxSequence, rate), "rate", "Rate",
                     "The frames that are played in a second", 0.01, 1000, 10);
  /**
   * VlxSequence:memory-budget:
   *
   * The most memory, in MiB, for decoded frames and the gradients that renderers keep with them.
   * Two frames are kept whatever their size.
   */
  vlx_install_uint(object_class, offsetof(VlxSequence, memory_budget), "memory-budget",
                   "Memory budget", "The most memory for decoded frames, in MiB", 0, G_MAXINT32,
                   VLX_DEFAULT_CACHE_MIB);

  /**
   * VlxSequence::error:
   * @self: the sequence
   * @error: names the file and the cause
   *
   * Emitted when the frame that is due cannot be read, as when its file has been removed. Playing
   * has then been paused, and the buffer keeps the frame that it had.
   */
  error_signal = g_signal_new("error", VLX_TYPE_SEQUENCE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 1, G_TYPE_ERROR);
}

static void
vlx_sequence_init(VlxSequence *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->buffer = vlx_buffer_new();
  vlx_buffer_snapshot(NULL, &self->overview.typical);
}

void
vlx_sequence_set_overview(VlxSequence *self, const VlxOverview *overview)
{
  vlx_overview_clear(&self->overview);
  self->overview = *overview;
  vlx_voxels_copy(&overview->typical, &self->overview.typical);
}

guint
vlx_sequence_get_shown_frame(VlxSequence *self)
{
  return self->shown;
}

VlxSequence *
vlx_sequence_new_from_frames(VlxFrames *frames, const VlxOverview *overview, guint cache_mebibytes)
{
  VlxSequence *self = g_object_new(VLX_TYPE_SEQUENCE, "memory-budget", cache_mebibytes, NULL);
  g_auto(VlxVoxels) first = {0};

  self->frames = vlx_frames_ref(frames);
  vlx_frames_set_budget(frames, cache_mebibytes);
  vlx_sequence_set_overview(self, overview);
  if (vlx_frames_try_read(frames, 0, &first, NULL))
    vlx_buffer_assign(self->buffer, &first);
  return self;
}

VlxFrames *
vlx_sequence_ref_frames(VlxSequence *self)
{
  return self->frames != NULL ? vlx_frames_ref(self->frames) : NULL;
}

void
vlx_sequence_snapshot_typical(VlxSequence *self, VlxVoxels *out)
{
  vlx_voxels_copy(&self->overview.typical, out);
}

gboolean
vlx_sequence_fades(VlxSequence *self)
{
  return self->overview.least_variance < 0.6 * self->overview.variance;
}

VlxPendingFrame *
vlx_sequence_snapshot_pending(VlxSequence *self)
{
  if (self->shown == self->frame)
    return NULL;

  VlxPendingFrame *pending = g_new(VlxPendingFrame, 1);
  *pending = (VlxPendingFrame){vlx_frames_ref(self->frames), self->frame};
  return pending;
}

gboolean
vlx_pending_frame_wait(VlxPendingFrame *self, GCancellable *cancellable, VlxVoxels *out,
                       GError **error)
{
  return vlx_frames_read(self->frames, self->index, cancellable, out, error);
}

void
vlx_pending_frame_free(VlxPendingFrame *self)
{
  vlx_frames_unref(self->frames);
  g_free(self);
}

/**
 * vlx_sequence_get_buffer:
 * @self: a sequence
 *
 * Gets [property@Sequence:buffer].
 *
 * Returns: (transfer none): the buffer
 */
VlxBuffer *
vlx_sequence_get_buffer(VlxSequence *self)
{
  g_return_val_if_fail(VLX_IS_SEQUENCE(self), NULL);
  return self->buffer;
}

/**
 * vlx_sequence_get_frames:
 * @self: a sequence
 *
 * Gets [property@Sequence:frames].
 *
 * Returns: the number of frames
 */
guint
vlx_sequence_get_frames(VlxSequence *self)
{
  g_return_val_if_fail(VLX_IS_SEQUENCE(self), 0);
  return self->frames != NULL ? vlx_frames_count(self->frames) : 0;
}

gboolean
vlx_sequence_get_value_range(VlxSequence *self, double *low, double *high)
{
  g_return_val_if_fail(VLX_IS_SEQUENCE(self), FALSE);

  if (low != NULL)
    *low = self->overview.has_range ? self->overview.low : 0;
  if (high != NULL)
    *high = self->overview.has_range ? self->overview.high : 1;
  return self->overview.has_range;
}

/**
 * vlx_sequence_get_frame:
 * @self: a sequence
 *
 * Gets [property@Sequence:frame].
 *
 * Returns: the current frame
 */
guint
vlx_sequence_get_frame(VlxSequence *self)
{
  g_return_val_if_fail(VLX_IS_SEQUENCE(self), 0);
  return self->frame;
}

/**
 * vlx_sequence_set_frame:
 * @self: a sequence
 * @frame: a frame, from 0
 *
 * Sets [property@Sequence:frame], and does not wait for it to be decoded. A renderer that is asked
 * for a picture does wait.
 */
void
vlx_sequence_set_frame(VlxSequence *self, guint frame)
{
  g_auto(VlxVoxels) voxels = {0};

  g_return_if_fail(VLX_IS_SEQUENCE(self));
  frame = MIN(frame, MAX(vlx_sequence_get_frames(self), 1) - 1);
  if (frame == self->frame)
    return;
  self->last_step = g_get_monotonic_time();

  g_autoptr(VlxSequence) held = g_object_ref(self);
  move(held, frame, vlx_frames_try_read(self->frames, frame, &voxels, NULL) ? &voxels : NULL);
  /* It may have come just before the alarm was set. */
  if (self->shown != self->frame)
    g_source_set_ready_time(self->arrival, 0);
}

static gboolean
check_frame(VlxSequence *self, guint frame, GError **error)
{
  return frame < vlx_sequence_get_frames(self) ||
         vlx_fail(error, INVALID, _("There is no frame %u: the sequence has %u, from 0"), frame,
                  vlx_sequence_get_frames(self));
}

/**
 * vlx_sequence_load_frame:
 * @self: a sequence
 * @frame: a frame, from 0
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Moves to a frame, and waits until [property@Sequence:buffer] holds it. It needs no main loop.
 *
 * Returns: %FALSE if there is no such frame or it cannot be read; the sequence then stays where it
 *   was
 */
gboolean
vlx_sequence_load_frame(VlxSequence *self, guint frame, GCancellable *cancellable, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  g_return_val_if_fail(VLX_IS_SEQUENCE(self), FALSE);
  if (!check_frame(self, frame, error))
    return FALSE;
  /* The cache keeps only what is near its position. */
  vlx_frames_look_ahead(self->frames, frame, FALSE, NULL);
  gboolean ok = vlx_frames_read(self->frames, frame, cancellable, &voxels, error);
  if (!ok || frame == self->frame)
    plan(self);
  if (ok)
    move(self, frame, &voxels);
  return ok;
}

/**
 * vlx_sequence_read_frame:
 * @self: a sequence
 * @frame: a frame, from 0
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads a frame without moving to it. Frames are read fastest in rising order.
 *
 * Returns: (transfer full): a new buffer, or %NULL if there is no such frame or it cannot be read
 */
VlxBuffer *
vlx_sequence_read_frame(VlxSequence *self, guint frame, GCancellable *cancellable, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  g_return_val_if_fail(VLX_IS_SEQUENCE(self), NULL);
  if (!check_frame(self, frame, error) ||
      !vlx_frames_read(self->frames, frame, cancellable, &voxels, error))
    return NULL;

  g_autoptr(VlxBuffer) shared = vlx_buffer_new();
  vlx_buffer_assign(shared, &voxels);
  return vlx_buffer_copy(shared);
}

/**
 * vlx_sequence_play:
 * @self: a sequence
 *
 * Starts stepping through the frames at [property@Sequence:rate], from the main context. At the end
 * of a sequence that does not loop, it starts again from the first frame.
 */
void
vlx_sequence_play(VlxSequence *self)
{
  g_return_if_fail(VLX_IS_SEQUENCE(self));
  if (self->playing || vlx_sequence_get_frames(self) < 2)
    return;
  if (!self->loop && self->frame + 1 == vlx_sequence_get_frames(self))
    vlx_sequence_set_frame(self, 0);
  set_playing(self, TRUE);
}

/**
 * vlx_sequence_pause:
 * @self: a sequence
 *
 * Stops at the current frame.
 */
void
vlx_sequence_pause(VlxSequence *self)
{
  g_return_if_fail(VLX_IS_SEQUENCE(self));
  set_playing(self, FALSE);
}
