#include "model/source/vlx-streamer-private.h"

#include <pthread.h>

typedef struct {
  const VlxStreamerFuncs *funcs; /* NULL for no job */
  gpointer data;
} Job;

/* A thread with no main context of its own has its sources run by the main one, which must leave
 * that thread's objects alone. */
typedef struct {
  GSource source;
  GThread *thread; /* only compared */
  void (*on_news)(gpointer owner);
  gpointer owner;
} Bell;

struct VlxStreamer {
  Job previous; /* the thread's own */

  pthread_mutex_t lock; /* for all that follows */
  GSource *bell;        /* NULL once it is closed */
  Job next;
  GCancellable *running;
  gboolean has_thread;
};

static gboolean
ring(GSource *source, GSourceFunc callback, gpointer unused)
{
  const Bell *bell = (Bell *)source;

  g_source_set_ready_time(source, -1);
  if (bell->thread == g_thread_self())
    bell->on_news(bell->owner);
  return G_SOURCE_CONTINUE;
}

VlxStreamer *
vlx_streamer_new(void (*on_news)(gpointer owner), gpointer owner)
{
  static GSourceFuncs funcs = {.dispatch = ring};
  VlxStreamer *self = g_atomic_rc_box_new0(VlxStreamer);
  Bell *bell = (Bell *)g_source_new(&funcs, sizeof(Bell));

  bell->thread = g_thread_self();
  bell->on_news = on_news;
  bell->owner = owner;
  self->bell = &bell->source;
  g_source_attach(self->bell, g_main_context_get_thread_default());
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

VlxStreamer *
vlx_streamer_ref(VlxStreamer *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
streamer_clear(gpointer self)
{
  pthread_mutex_destroy(&((VlxStreamer *)self)->lock);
}

void
vlx_streamer_unref(VlxStreamer *self)
{
  g_atomic_rc_box_release_full(self, streamer_clear);
}

void
vlx_streamer_close(VlxStreamer *self)
{
  pthread_mutex_lock(&self->lock);
  GSource *bell = g_steal_pointer(&self->bell);
  pthread_mutex_unlock(&self->lock);
  g_source_destroy(bell);
  g_source_unref(bell);
  vlx_streamer_run(self, NULL, NULL);
  vlx_streamer_unref(self);
}

static void
job_clear(Job *job)
{
  if (job->funcs != NULL)
    job->funcs->free(job->data);
  *job = (Job){0};
}

void
vlx_streamer_drop_previous(VlxStreamer *self)
{
  job_clear(&self->previous);
}

static gpointer
serve(gpointer data)
{
  VlxStreamer *self = data;

  for (gboolean goes_on = TRUE; goes_on;) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();

    pthread_mutex_lock(&self->lock);
    Job job = self->next;
    self->next = (Job){0};
    self->running = job.funcs != NULL ? cancellable : NULL;
    self->has_thread = goes_on = job.funcs != NULL || self->previous.funcs != NULL;
    pthread_mutex_unlock(&self->lock);
    if (!goes_on)
      break;

    if (job.funcs != NULL)
      job.funcs->run(job.data, self, cancellable);
    pthread_mutex_lock(&self->lock);
    self->running = NULL;
    pthread_mutex_unlock(&self->lock);
    vlx_streamer_drop_previous(self);
    self->previous = job;
  }
  vlx_streamer_unref(self);
  return NULL;
}

void
vlx_streamer_run(VlxStreamer *self, const VlxStreamerFuncs *funcs, gpointer job)
{
  Job dropped = {funcs, job};

  pthread_mutex_lock(&self->lock);
  g_autoptr(GCancellable) stale = self->running != NULL ? g_object_ref(self->running) : NULL;
  if (self->bell != NULL || funcs == NULL) {
    dropped = self->next;
    self->next = (Job){funcs, job};
  }
  if (self->next.funcs != NULL && !self->has_thread) {
    self->has_thread = TRUE;
    g_thread_unref(g_thread_new("vlx-streamer", serve, vlx_streamer_ref(self)));
  }
  pthread_mutex_unlock(&self->lock);
  g_cancellable_cancel(stale);
  job_clear(&dropped);
}

void
vlx_streamer_announce(VlxStreamer *self)
{
  pthread_mutex_lock(&self->lock);
  if (self->bell != NULL)
    g_source_set_ready_time(self->bell, 0);
  pthread_mutex_unlock(&self->lock);
}
