#include "model/time/vlx-frames-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>
#include <pthread.h>

#define GRADIENT_BYTES 4 /* for each voxel; renderers keep them with the frame */
#define MIN_CAPACITY 2   /* the frame that is shown, and the next */
#define MAX_CAPACITY 4096
#define NO_FRAME G_MAXUINT

struct VlxFrames {
  const VlxDecodeFuncs *funcs;
  gpointer data;
  guint count;
  GCancellable *stopped;
  guint forks;   /* vlx_fork_count() in the process that the lock belongs to */
  gboolean torn; /* a fork caught the decoder at work, so it cannot go on */

  pthread_mutex_t lock; /* for all that follows */
  pthread_cond_t changed;
  GHashTable *cache; /* VlxVoxels by index */
  guint64 budget, frame_bytes;
  guint position;
  gboolean wraps;
  GSource *arrival;
  gboolean decoding, has_thread;
  guint waiting; /* readers, who come before the decoding ahead */
  guint failed;  /* where the decoding ahead ended, with: */
  GError *fault;
};

static void
voxels_free(gpointer voxels)
{
  vlx_voxels_clear(voxels);
  g_free(voxels);
}

VlxFrames *
vlx_frames_new(const VlxDecodeFuncs *funcs, gpointer data, guint count)
{
  VlxFrames *self = g_atomic_rc_box_new0(VlxFrames);

  self->funcs = funcs;
  self->data = data;
  self->count = count;
  self->stopped = g_cancellable_new();
  self->cache = g_hash_table_new_full(NULL, NULL, NULL, voxels_free);
  self->budget = (guint64)VLX_DEFAULT_CACHE_MIB << 20;
  self->failed = NO_FRAME;
  self->forks = vlx_fork_count();
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  return self;
}

VlxFrames *
vlx_frames_ref(VlxFrames *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
lock_frames(VlxFrames *self)
{
  if (self->forks != vlx_fork_count()) {
    self->forks = vlx_fork_count();
    self->torn |= self->decoding;
    self->decoding = self->has_thread = FALSE;
    self->waiting = 0;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
  }
  pthread_mutex_lock(&self->lock);
}

static void
frames_clear(gpointer data)
{
  VlxFrames *self = data;

  self->funcs->free(self->data);
  g_object_unref(self->stopped);
  g_hash_table_unref(self->cache);
  g_clear_pointer(&self->arrival, g_source_unref);
  g_clear_error(&self->fault);
  pthread_mutex_destroy(&self->lock);
  pthread_cond_destroy(&self->changed);
}

void
vlx_frames_unref(VlxFrames *self)
{
  g_atomic_rc_box_release_full(self, frames_clear);
}

guint
vlx_frames_count(VlxFrames *self)
{
  return self->count;
}

void
vlx_frames_truncate(VlxFrames *self, guint count)
{
  self->count = count;
}

/* The functions from here to decode() need the lock. */

static guint
capacity(const VlxFrames *self)
{
  return CLAMP(self->budget / MAX(self->frame_bytes, 1), MIN_CAPACITY, MAX_CAPACITY);
}

/* A quarter of the cache is left to the frames just behind, so that a step back is free too. */
static guint
reach(const VlxFrames *self)
{
  return self->count <= capacity(self) ? self->count : capacity(self) - capacity(self) / 4;
}

/* Of the frames beyond the reach, the one that lies furthest behind goes first. */
static void
evict(VlxFrames *self)
{
  while (g_hash_table_size(self->cache) > capacity(self)) {
    guint nearest = G_MAXUINT;
    GHashTableIter iter;
    gpointer key, victim = NULL;

    g_hash_table_iter_init(&iter, self->cache);
    while (g_hash_table_iter_next(&iter, &key, NULL)) {
      guint ahead = (GPOINTER_TO_UINT(key) + self->count - self->position) % self->count;
      if (ahead >= reach(self) && ahead < nearest) {
        nearest = ahead;
        victim = key;
      }
    }
    g_hash_table_remove(self->cache, victim);
  }
}

static void
keep(VlxFrames *self, guint index, VlxBuffer *frame)
{
  VlxVoxels *voxels = g_new(VlxVoxels, 1);

  vlx_buffer_snapshot(frame, voxels);
  gsize own = self->funcs->in_memory ? 0 : voxels->components * vlx_element_size(voxels->type);
  self->frame_bytes = MAX(self->frame_bytes, vlx_voxels_count(voxels) * (own + GRADIENT_BYTES));
  g_hash_table_insert(self->cache, GUINT_TO_POINTER(index), voxels);
  evict(self);
}

static gboolean
look_up(VlxFrames *self, guint index, VlxVoxels *out)
{
  const VlxVoxels *voxels = g_hash_table_lookup(self->cache, GUINT_TO_POINTER(index));

  if (voxels != NULL)
    vlx_voxels_copy(voxels, out);
  return voxels != NULL;
}

static guint
next_missing(const VlxFrames *self)
{
  guint end = MIN(self->position + reach(self), self->wraps ? G_MAXUINT : self->count);

  if (self->fault != NULL || g_cancellable_is_cancelled(self->stopped))
    return NO_FRAME;
  for (guint i = self->position; i < end; i++)
    if (!g_hash_table_contains(self->cache, GUINT_TO_POINTER(i % self->count)))
      return i % self->count;
  return NO_FRAME;
}

static void
announce(VlxFrames *self)
{
  pthread_cond_broadcast(&self->changed);
  if (self->arrival != NULL)
    g_source_set_ready_time(self->arrival, 0);
}

/* Lets go of the lock meanwhile. */
static VlxBuffer *
decode(VlxFrames *self, guint index, GCancellable *cancellable, GError **error)
{
  if (self->torn) {
    (void)vlx_fail(
        error, UNSUPPORTED,
        _("This process was forked while a frame of the time series was being read; open the "
          "file again here"));
    announce(self);
    return NULL;
  }
  self->decoding = TRUE;
  pthread_mutex_unlock(&self->lock);
  VlxBuffer *frame = self->funcs->decode(self->data, index, cancellable, error);
  /* The frame keeps them, and editors ask for them on the main thread. */
  if (frame != NULL && !self->funcs->in_memory)
    vlx_buffer_get_statistics(frame, NULL, NULL, NULL);
  lock_frames(self);
  self->decoding = FALSE;
  if (frame != NULL)
    keep(self, index, frame);
  announce(self);
  return frame;
}

static gpointer
decode_ahead(gpointer data)
{
  g_autoptr(VlxFrames) self = data;

  lock_frames(self);
  for (guint index; (index = next_missing(self)) != NO_FRAME;) {
    GError *fault = NULL;
    if (self->decoding || self->waiting > 0) {
      pthread_cond_wait(&self->changed, &self->lock);
      continue;
    }

    guint position = self->position;
    g_autoptr(VlxBuffer) frame = decode(self, index, self->stopped, &fault);
    /* After a move, other frames may be wanted first. */
    if (frame == NULL && position == self->position) {
      self->failed = index;
      self->fault = g_steal_pointer(&fault);
    }
    g_clear_error(&fault);
  }
  self->has_thread = FALSE;
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

void
vlx_frames_look_ahead(VlxFrames *self, guint position, gboolean wraps, GSource *arrival)
{
  lock_frames(self);
  GSource *old = self->arrival;
  self->arrival = arrival != NULL ? g_source_ref(arrival) : NULL;
  self->position = position;
  self->wraps = wraps;
  self->failed = NO_FRAME;
  g_clear_error(&self->fault);
  if (!self->funcs->in_memory && !self->has_thread && next_missing(self) != NO_FRAME) {
    self->has_thread = TRUE;
    g_thread_unref(g_thread_new("vlx-frames", decode_ahead, vlx_frames_ref(self)));
  }
  pthread_mutex_unlock(&self->lock);
  g_clear_pointer(&old, g_source_unref);
}

void
vlx_frames_stop(VlxFrames *self)
{
  g_cancellable_cancel(self->stopped);
  vlx_frames_look_ahead(self, self->position, FALSE, NULL);
}

void
vlx_frames_set_budget(VlxFrames *self, guint mebibytes)
{
  lock_frames(self);
  self->budget = (guint64)mebibytes << 20;
  evict(self);
  pthread_mutex_unlock(&self->lock);
}

void
vlx_frames_offer(VlxFrames *self, guint index, VlxBuffer *frame)
{
  lock_frames(self);
  keep(self, index, frame);
  pthread_mutex_unlock(&self->lock);
}

static void
wake_readers(GCancellable *cancellable, gpointer data)
{
  VlxFrames *self = data;

  lock_frames(self);
  pthread_cond_broadcast(&self->changed);
  pthread_mutex_unlock(&self->lock);
}

gboolean
vlx_frames_read(VlxFrames *self, guint index, GCancellable *cancellable, VlxVoxels *out,
                GError **error)
{
  gulong handler = cancellable != NULL
                       ? g_cancellable_connect(cancellable, G_CALLBACK(wake_readers), self, NULL)
                       : 0;
  g_autoptr(VlxBuffer) frame = NULL;
  gboolean cached;

  lock_frames(self);
  self->waiting++;
  while (!(cached = look_up(self, index, out)) && self->decoding &&
         !g_cancellable_is_cancelled(cancellable))
    pthread_cond_wait(&self->changed, &self->lock);
  if (!cached && !g_cancellable_set_error_if_cancelled(cancellable, error))
    frame = decode(self, index, cancellable, error);
  self->waiting--;
  pthread_cond_broadcast(&self->changed);
  pthread_mutex_unlock(&self->lock);

  g_cancellable_disconnect(cancellable, handler);
  if (frame != NULL)
    vlx_buffer_snapshot(frame, out);
  return cached || frame != NULL;
}

gboolean
vlx_frames_try_read(VlxFrames *self, guint index, VlxVoxels *out, GError **error)
{
  if (self->funcs->in_memory)
    return vlx_frames_read(self, index, NULL, out, error);

  lock_frames(self);
  gboolean cached = look_up(self, index, out);
  if (!cached && self->failed == index)
    g_propagate_error(error, g_error_copy(self->fault));
  pthread_mutex_unlock(&self->lock);
  return cached;
}
