#include "render/gl/vlx-gl-device-private.h"

#include <pthread.h>

#define WAIT_NS 1000000         /* between looks at the cancellable */
#define LONGEST_DRAW_US 250e3   /* drivers reset a GPU after about two seconds */
#define SOFTWARE_DRAW_US 2000e3 /* nothing resets a software driver, but cancelling must wait */

typedef struct {
  VlxGlDevice device;
  char *wishes;
  GError *loss; /* within a turn */

  /* Under the lock. Turns are taken in the order of their tickets, so that no renderer starves. */
  guint users;
  guint tickets, turn;
} Shared;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t turn_ended = PTHREAD_COND_INITIALIZER;
static GSList *devices; /* those that new renderers may join */

/* Held while a device opens, so that views that start together end up on the same one. */
static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;

static void
forget_devices(void)
{
  pthread_mutex_init(&lock, NULL);
  pthread_mutex_init(&opening, NULL);
  pthread_cond_init(&turn_ended, NULL);
  devices = NULL;
}

static void
watch_forks(void)
{
  pthread_atfork(NULL, NULL, forget_devices);
}

static void
shared_free(Shared *self)
{
  g_queue_clear_full(&self->device.programs, g_free);
  vlx_gl_context_close(&self->device.context);
  g_clear_error(&self->loss);
  g_free(self->wishes);
  g_free(self);
}

static Shared *
shared_new(const char *wishes, gboolean hardware_only, const char *name, GError **error)
{
  Shared *self = g_new0(Shared, 1);
  VlxGlDevice *device = &self->device;
  GLuint vertex_array;

  if (!vlx_gl_context_open(&device->context, hardware_only, name, error)) {
    g_free(self);
    return NULL;
  }
  self->wishes = g_strdup(wishes);
  self->users = 1;
  device->keeps_cache = !vlx_gl_is_wished("no-cache");
  glGenFramebuffers(1, &device->framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, device->framebuffer);
  glGenVertexArrays(1, &vertex_array);
  glBindVertexArray(vertex_array);
  glEnable(GL_SCISSOR_TEST);
  if (!vlx_gl_device_probe(device, error)) {
    shared_free(self);
    return NULL;
  }
  vlx_gl_context_leave(&device->context);
  return self;
}

static Shared *
join(const char *wishes, gboolean hardware_only)
{
  Shared *found = NULL;

  pthread_mutex_lock(&lock);
  for (GSList *link = devices; link != NULL && found == NULL; link = link->next) {
    Shared *self = link->data;
    if (strcmp(self->wishes, wishes) == 0 && !(hardware_only && self->device.context.software)) {
      found = self;
      found->users++;
    }
  }
  pthread_mutex_unlock(&lock);
  return found;
}

static const char *
or_empty(const char *text)
{
  return text != NULL ? text : "";
}

VlxGlDevice *
vlx_gl_device_acquire(gboolean hardware_only, const char *name, GError **error)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  g_autofree char *wishes = g_strjoin("\n", or_empty(name), or_empty(g_getenv("VOLUMEX_GL")),
                                      or_empty(g_getenv("VOLUMEX_GL_MEMORY")), NULL);

  pthread_once(&once, watch_forks);
  pthread_mutex_lock(&opening);
  Shared *self = join(wishes, hardware_only);
  if (self == NULL) {
    self = shared_new(wishes, hardware_only, name, error);
    pthread_mutex_lock(&lock);
    if (self != NULL)
      devices = g_slist_prepend(devices, self);
    pthread_mutex_unlock(&lock);
  }
  pthread_mutex_unlock(&opening);
  return (VlxGlDevice *)self;
}

void
vlx_gl_device_release(VlxGlDevice *self)
{
  Shared *shared = (Shared *)self;

  pthread_mutex_lock(&lock);
  gboolean last = --shared->users == 0;
  if (last)
    devices = g_slist_remove(devices, shared);
  pthread_mutex_unlock(&lock);
  if (last)
    shared_free(shared);
  else
    eglReleaseThread();
}

gboolean
vlx_gl_device_enter(VlxGlDevice *self, GError **error)
{
  Shared *shared = (Shared *)self;

  pthread_mutex_lock(&lock);
  for (guint ticket = shared->tickets++; shared->turn != ticket;)
    pthread_cond_wait(&turn_ended, &lock);
  pthread_mutex_unlock(&lock);
  return vlx_gl_context_enter(&self->context, error) && vlx_gl_device_survives(self, error);
}

void
vlx_gl_device_leave(VlxGlDevice *self)
{
  Shared *shared = (Shared *)self;

  vlx_gl_context_leave(&self->context);
  pthread_mutex_lock(&lock);
  shared->turn++;
  pthread_cond_broadcast(&turn_ended);
  pthread_mutex_unlock(&lock);
}

/* A driver tells of a reset only until it is over, so it is remembered for the other renderers. */
gboolean
vlx_gl_device_survives(VlxGlDevice *self, GError **error)
{
  Shared *shared = (Shared *)self;

  if (shared->loss == NULL && vlx_gl_context_survives(&self->context, &shared->loss))
    return TRUE;
  pthread_mutex_lock(&lock);
  devices = g_slist_remove(devices, shared);
  pthread_mutex_unlock(&lock);
  g_propagate_error(error, g_error_copy(shared->loss));
  return FALSE;
}

gboolean
vlx_gl_device_wait(VlxGlDevice *self, GLsync fence, GCancellable *cancellable, GError **error)
{
  while (glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, WAIT_NS) == GL_TIMEOUT_EXPIRED &&
         !g_cancellable_is_cancelled(cancellable) && vlx_gl_device_survives(self, NULL))
    continue;
  glDeleteSync(fence);
  return vlx_gl_device_survives(self, error) && vlx_gl_check(error) &&
         !g_cancellable_set_error_if_cancelled(cancellable, error);
}

double
vlx_gl_device_most_reads(const VlxGlDevice *self)
{
  return self->reads_per_us * (self->context.software ? SOFTWARE_DRAW_US : LONGEST_DRAW_US);
}
