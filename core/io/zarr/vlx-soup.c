#define _GNU_SOURCE
#include "io/zarr/vlx-soup-private.h"

#include "base/vlx-parallel-private.h"

#include <dlfcn.h>
#include <glib/gi18n-lib.h>
#include <gmodule.h>
#include <pthread.h>

#if VLX_HAVE_HTTP

#define LIBRARY "libsoup-3.0.so.0"
#define MAX_IDLE_CLIENTS 32

static VlxSoup soup;
static char *why_not;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GQueue idle_clients = G_QUEUE_INIT;

static void
load(void)
{
  /* Version 3 ends the process if it finds version 2 in it. */
  if (dlsym(RTLD_DEFAULT, "soup_uri_new") != NULL) {
    why_not = g_strdup(_("the program uses libsoup 2"));
    return;
  }

  /* Its constructor calls GModule. Under a plain dlopen() that would take GModule's lock after the
   * dynamic linker's, and deadlock with a thread that loads a module, as GTK does for its icons. */
  GModule *library = g_module_open(LIBRARY, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
  gboolean whole = library != NULL;
#define FIND(name) whole = whole && g_module_symbol(library, "soup_" #name, (void **)&soup.name);
  VLX_SOUP_FUNCTIONS(FIND)
#undef FIND
  why_not = whole ? NULL : g_strdup(g_module_error());
}

const VlxSoup *
vlx_soup_load(GError **error)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once(&once, load);
  if (why_not == NULL)
    return &soup;
  g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
              _("A URL needs libsoup 3, which cannot be loaded: %s"), why_not);
  return NULL;
}

static gboolean
is_this_machine(const char *host)
{
  g_autoptr(GInetAddress) address = g_inet_address_new_from_string(host);

  return address != NULL ? g_inet_address_get_is_loopback(address)
                         : g_ascii_strcasecmp(host, "localhost") == 0;
}

/* The caller keeps the time, for the whole of a request. */
static SoupSession *
make_session(gboolean is_direct)
{
  SoupSession *session =
      soup.session_new_with_options("user-agent", "Volumex", "timeout", 0, "idle-timeout", 0, NULL);

  if (is_direct)
    g_object_set(session, "proxy-resolver", NULL, NULL);
  /* Ranges count the bytes as they are stored. */
  soup.session_remove_feature_by_type(session, soup.content_decoder_get_type());
  return session;
}

/* Those from before a fork share their sockets with the parent, and are left alone. */
static VlxClient *
take_idle_client(gboolean is_direct)
{
  VlxClient *found = NULL;

  pthread_mutex_lock(&lock);
  for (GList *l = idle_clients.head; l != NULL && found == NULL; l = l->next) {
    VlxClient *client = l->data;
    found = client->is_direct == is_direct && client->forks == vlx_fork_count() ? client : NULL;
  }
  g_queue_remove(&idle_clients, found);
  pthread_mutex_unlock(&lock);
  return found;
}

VlxClient *
vlx_client_acquire(const char *host)
{
  gboolean is_direct = is_this_machine(host);
  VlxClient *self = take_idle_client(is_direct);

  if (self == NULL) {
    self = g_new(VlxClient, 1);
    *self = (VlxClient){g_main_context_new(), NULL, is_direct, vlx_fork_count()};
  }
  g_main_context_push_thread_default(self->context);
  if (self->session == NULL)
    self->session = make_session(is_direct);
  return self;
}

static void
run_what_is_ready(VlxClient *self)
{
  while (g_main_context_iteration(self->context, FALSE))
    continue;
}

void
vlx_client_release(VlxClient *self, gboolean is_sound)
{
  run_what_is_ready(self);
  pthread_mutex_lock(&lock);
  gboolean keeps = is_sound && idle_clients.length < MAX_IDLE_CLIENTS;
  if (keeps) {
    g_main_context_pop_thread_default(self->context);
    g_queue_push_head(&idle_clients, self);
  }
  pthread_mutex_unlock(&lock);
  if (keeps)
    return;

  soup.session_abort(self->session);
  run_what_is_ready(self);
  g_object_unref(self->session);
  run_what_is_ready(self);
  g_main_context_pop_thread_default(self->context);
  g_main_context_unref(self->context);
  g_free(self);
}

#endif
