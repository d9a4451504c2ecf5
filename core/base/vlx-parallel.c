#include "base/vlx-parallel-private.h"

#include <pthread.h>
#include <stdatomic.h>

#define MAX_THREADS 256

typedef struct {
  VlxParallelFunc func;
  gpointer data;
  gsize count;
  atomic_size_t next;
  guint joined; /* workers that have taken part, the caller included */
  guint busy;   /* pool threads still inside */
} Loop;

/* POSIX primitives rather than GLib's, which ThreadSanitizer cannot see through. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t work_posted = PTHREAD_COND_INITIALIZER;
static pthread_cond_t work_done = PTHREAD_COND_INITIALIZER;
static GQueue open_loops = G_QUEUE_INIT;
static guint pool_size;
static guint thread_count, fork_count;

static void
forget_pool(void)
{
  fork_count++;
  pthread_mutex_init(&lock, NULL);
  pthread_cond_init(&work_posted, NULL);
  pthread_cond_init(&work_done, NULL);
  g_queue_init(&open_loops);
  pool_size = 0;
}

static void
count_threads(void)
{
  const char *text = g_getenv("VOLUMEX_THREADS");
  guint64 wanted = text != NULL ? g_ascii_strtoull(text, NULL, 10) : 0;

  thread_count = MIN(wanted > 0 ? wanted : g_get_num_processors(), MAX_THREADS);
  pthread_atfork(NULL, NULL, forget_pool);
}

guint
vlx_parallel_threads(void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once(&once, count_threads);
  return thread_count;
}

guint
vlx_fork_count(void)
{
  vlx_parallel_threads();
  return fork_count;
}

static void
drain(Loop *loop, guint worker)
{
  for (gsize i; (i = atomic_fetch_add(&loop->next, 1)) < loop->count;)
    loop->func(i, worker, loop->data);
}

static gpointer
serve(gpointer unused)
{
  pthread_mutex_lock(&lock);
  for (;;) {
    Loop *loop = g_queue_peek_head(&open_loops);
    if (loop == NULL) {
      pthread_cond_wait(&work_posted, &lock);
      continue;
    }
    guint worker = loop->joined++;
    loop->busy++;
    pthread_mutex_unlock(&lock);
    drain(loop, worker);
    pthread_mutex_lock(&lock);
    g_queue_remove(&open_loops, loop);
    if (--loop->busy == 0)
      pthread_cond_broadcast(&work_done);
  }
  return NULL;
}

void
vlx_parallel_for(gsize count, VlxParallelFunc func, gpointer data)
{
  Loop loop = {.func = func, .data = data, .count = count, .joined = 1};
  guint threads = vlx_parallel_threads();

  if (count < 2 || threads < 2) {
    drain(&loop, 0);
    return;
  }

  pthread_mutex_lock(&lock);
  for (; pool_size < threads - 1; pool_size++) {
    GThread *thread = g_thread_try_new("vlx-worker", serve, NULL, NULL);
    if (thread == NULL)
      break;
    g_thread_unref(thread);
  }
  g_queue_push_tail(&open_loops, &loop);
  pthread_cond_broadcast(&work_posted);
  pthread_mutex_unlock(&lock);

  drain(&loop, 0);

  pthread_mutex_lock(&lock);
  g_queue_remove(&open_loops, &loop);
  while (loop.busy > 0)
    pthread_cond_wait(&work_done, &lock);
  pthread_mutex_unlock(&lock);
}

guint64
vlx_next_serial(void)
{
  static atomic_uint_fast64_t last;
  return ++last;
}
