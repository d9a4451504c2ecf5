/* Tells ThreadSanitizer where GLib hands data from one thread to another, which it cannot see in a
 * library that was built without it. Preloaded, so that GIO's own calls come here too.
 *
 * GLib's locks are left invisible on purpose: every signal and type check takes one, and those
 * chance orderings would hide real races. */
#define _GNU_SOURCE /* for RTLD_NEXT */
#include <dlfcn.h>
#include <gio/gio.h>
#include <sanitizer/tsan_interface.h>

#define THREAD_FUNC "glib-edges-thread-func"
#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

/* The X server is not under test. */
__attribute__((constructor)) static void
spare_children(void)
{
  unsetenv("LD_PRELOAD");
}

static void
enter_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  __tsan_acquire(task);
  ((GTaskThreadFunc)g_object_get_data(G_OBJECT(task), THREAD_FUNC))(task, source, data,
                                                                    cancellable);
}

/* The worker and the caller let go of a task at about the same time, and g_object_unref() below
 * cannot then tell which of them is last. */
static void
before_finalizing(gpointer unused, GObject *task)
{
  __tsan_acquire(task);
}

void
g_task_run_in_thread(GTask *task, GTaskThreadFunc func)
{
  g_object_weak_ref(G_OBJECT(task), before_finalizing, NULL);
  g_object_set_data(G_OBJECT(task), THREAD_FUNC, (gpointer)func);
  __tsan_release(task);
  REAL(g_task_run_in_thread)(task, enter_thread);
}

/* Attaching a source comes before its dispatch. This is also how a GTask returns. */
typedef struct {
  GSourceFunc func;
  gpointer data;
  GDestroyNotify notify;
} Callback;

static void
callback_ref(gpointer self)
{
  g_atomic_rc_box_acquire(self);
}

static void
callback_clear(gpointer data)
{
  const Callback *self = data;

  if (self->notify != NULL)
    self->notify(self->data);
}

static void
callback_unref(gpointer self)
{
  g_atomic_rc_box_release_full(self, callback_clear);
}

static void
callback_get(gpointer self, GSource *source, GSourceFunc *func, gpointer *data)
{
  __tsan_acquire(source);
  *func = ((Callback *)self)->func;
  *data = ((Callback *)self)->data;
}

void
g_source_set_callback(GSource *source, GSourceFunc func, gpointer data, GDestroyNotify notify)
{
  static GSourceCallbackFuncs funcs = {callback_ref, callback_unref, callback_get};
  Callback callback = {func, data, notify};

  g_source_set_callback_indirect(source, g_atomic_rc_box_dup(sizeof callback, &callback), &funcs);
}

guint
g_source_attach(GSource *source, GMainContext *context)
{
  __tsan_release(source);
  return REAL(g_source_attach)(source, context);
}

/* Connecting to a cancellable comes before the handler, and the handler before disconnecting. */
static void
call_handler(GCancellable *cancellable, Callback *self)
{
  __tsan_acquire(cancellable);
  ((void (*)(GCancellable *, gpointer))G_CALLBACK(self->func))(cancellable, self->data);
  __tsan_release(cancellable);
}

gulong
g_cancellable_connect(GCancellable *cancellable, GCallback func, gpointer data,
                      GDestroyNotify notify)
{
  Callback handler = {G_SOURCE_FUNC(func), data, notify};
  Callback *kept = g_atomic_rc_box_dup(sizeof handler, &handler);

  __tsan_release(cancellable);
  __tsan_release(kept);
  return REAL(g_cancellable_connect)(cancellable, G_CALLBACK(call_handler), kept, callback_unref);
}

void
g_cancellable_disconnect(GCancellable *cancellable, gulong id)
{
  REAL(g_cancellable_disconnect)(cancellable, id);
  if (cancellable != NULL)
    __tsan_acquire(cancellable);
}

/* Letting go of a box comes before its clearing, by whoever is last. */
static _Thread_local GDestroyNotify pending_clear;

static void
clear_box(gpointer box)
{
  __tsan_acquire(box);
  if (pending_clear != NULL)
    pending_clear(box);
}

void
g_atomic_rc_box_release_full(gpointer box, GDestroyNotify clear)
{
  pending_clear = clear;
  __tsan_release(box);
  REAL(g_atomic_rc_box_release_full)(box, clear_box);
}

void
g_atomic_rc_box_release(gpointer box)
{
  g_atomic_rc_box_release_full(box, NULL);
}

gboolean(g_once_init_enter)(volatile void *location)
{
  gboolean first = REAL(g_once_init_enter)(location);

  __tsan_acquire((void *)location);
  return first;
}

void(g_once_init_leave)(volatile void *location, gsize result)
{
  __tsan_release((void *)location);
  REAL(g_once_init_leave)(location, result);
}

/* Whoever drops the last reference comes after all who dropped one before. */
void
g_object_unref(gpointer object)
{
  __tsan_release(object);
  if (g_atomic_int_get(&((GObject *)object)->ref_count) == 1)
    __tsan_acquire(object);
  REAL(g_object_unref)(object);
}
