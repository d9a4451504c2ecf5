/* One object, or a range of it, over HTTP. libsoup's asynchronous calls run in a private main
 * context, so that one timer bounds all of a request: the name's look-up, the headers and the body.
 */
#include "io/zarr/vlx-http-private.h"

#include "io/zarr/vlx-soup-private.h"

#include <glib/gi18n-lib.h>

#if VLX_HAVE_HTTP

#include "base/vlx-memory-private.h"
#include "io/vlx-text-private.h"

#define ATTEMPTS 3
#define ATTEMPTS_THAT_STALL 2
#define FIRST_PAUSE_MS 200   /* between attempts; each is four times the last */
#define DEFAULT_TIMEOUT 10   /* seconds */
#define LEAST_PROGRESS 16384 /* bytes in each time-out; a server that only drips has stalled */
#define BLOCK_BYTES 65536
#define MAX_PAGE_BYTES 65536 /* of an error page, read to keep the connection open */
#define MAX_UNRANGED_BYTES ((guint64)128 << 20)
#define HTTP_TOO_MANY_REQUESTS 429

typedef struct {
  const VlxSoup *soup;
  VlxClient *client;
  SoupMessage *message;
  GInputStream *body;
  GCancellable *stop; /* by the caller or by the timer */
  GSource *timer;
  GAsyncResult *result; /* of the call that has just ended */
  gboolean timed_out, is_transient, is_at_end;
} Request;

static double
get_timeout(void)
{
  const char *text = g_getenv("VOLUMEX_HTTP_TIMEOUT");
  double seconds = 0;

  return text != NULL && vlx_text_parse_double(text, &seconds) && seconds > 0 ? MIN(seconds, 86400)
                                                                              : DEFAULT_TIMEOUT;
}

static gboolean
on_timeout(gpointer data)
{
  Request *self = data;

  self->timed_out = TRUE;
  g_cancellable_cancel(self->stop);
  return G_SOURCE_CONTINUE;
}

static void
restart_timer(Request *self)
{
  g_source_set_ready_time(self->timer,
                          g_get_monotonic_time() + (gint64)(get_timeout() * G_USEC_PER_SEC));
}

/* libsoup wants to be cancelled in its own context, and not from the thread that asks for it. */
static gboolean
on_cancelled(GCancellable *cancellable, gpointer data)
{
  g_cancellable_cancel(((Request *)data)->stop);
  return G_SOURCE_REMOVE;
}

static void
on_done(GObject *source, GAsyncResult *result, gpointer data)
{
  ((Request *)data)->result = g_object_ref(result);
}

static GAsyncResult *
wait_for_result(Request *self)
{
  while (self->result == NULL)
    g_main_context_iteration(self->client->context, TRUE);
  return g_steal_pointer(&self->result);
}

static gssize
read_some(Request *self, guint8 *out, gsize size, GError **error)
{
  g_input_stream_read_async(self->body, out, size, G_PRIORITY_DEFAULT, self->stop, on_done, self);

  g_autoptr(GAsyncResult) result = wait_for_result(self);
  gssize got = g_input_stream_read_finish(self->body, result, error);
  self->is_transient = got < 0;
  self->is_at_end = got == 0;
  return got;
}

static guint64
get_stated_length(Request *self)
{
  SoupMessageHeaders *headers = self->soup->message_get_response_headers(self->message);

  return self->soup->message_headers_get_encoding(headers) == SOUP_ENCODING_CONTENT_LENGTH
             ? (guint64)self->soup->message_headers_get_content_length(headers)
             : G_MAXUINT64;
}

static gboolean
refuse_early_end(Request *self, GError **error)
{
  self->is_transient = TRUE;
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT,
                      _("The server broke off its answer"));
  return FALSE;
}

/* TRUE, with no bytes in *@out, for a body of more than @limit bytes. */
static gboolean
read_body(Request *self, guint64 limit, GBytes **out, GError **error)
{
  guint64 stated = get_stated_length(self);
  g_autofree guint8 *data = NULL;
  gsize size = 0, room = 0, size_at_restart = 0;

  if (stated != G_MAXUINT64 && stated > limit)
    return TRUE;
  for (gssize got = 1; got > 0; size += got) {
    if (size > limit)
      return TRUE;
    if (size == room) {
      room = MIN(stated != G_MAXUINT64 ? MAX(stated, size) : 2 * size + BLOCK_BYTES, limit) + 1;
      guint8 *grown = g_try_realloc(data, room);
      if (grown == NULL)
        return vlx_out_of_memory(room, error);
      data = grown;
    }
    if (size >= size_at_restart + LEAST_PROGRESS) {
      size_at_restart = size;
      restart_timer(self);
    }
    if ((got = read_some(self, data + size, room - size, error)) < 0)
      return FALSE;
  }
  if (stated != G_MAXUINT64 && size != stated)
    return refuse_early_end(self, error);
  *out = g_bytes_new_take(g_steal_pointer(&data), size);
  return TRUE;
}

static gboolean
take_whole(Request *self, VlxByteRange range, VlxFetched *fetched, GError **error)
{
  gboolean is_wanted = range.kind == VLX_BYTES_WHOLE;
  GBytes **whole = is_wanted ? &fetched->bytes : &fetched->whole;
  guint64 start;

  if (!read_body(self, is_wanted ? range.size : MAX_UNRANGED_BYTES, whole, error))
    return FALSE;
  if (*whole == NULL && is_wanted)
    return vlx_fetch_refuse_size(range.size, error);
  if (*whole == NULL)
    return vlx_fail(error, UNSUPPORTED,
                    _("The server ignores range requests, and this is too large to fetch whole"));
  fetched->state.size = g_bytes_get_size(*whole);
  if (!vlx_byte_range_locate(range, fetched->state.size, &start, error))
    return FALSE;
  if (!is_wanted)
    fetched->bytes = g_bytes_new_from_bytes(*whole, start, range.size);
  return TRUE;
}

static gboolean
take_part(Request *self, VlxByteRange range, VlxFetched *fetched, GError **error)
{
  SoupMessageHeaders *headers = self->soup->message_get_response_headers(self->message);
  goffset first = 0, last = 0, total = -1;
  guint64 start = range.offset;
  gboolean is_stated =
      range.kind != VLX_BYTES_WHOLE &&
      self->soup->message_headers_get_content_range(headers, &first, &last, &total);

  fetched->state.size = total >= 0 ? (guint64)total : G_MAXUINT64;
  if (is_stated && total >= 0 && !vlx_byte_range_locate(range, total, &start, error))
    return FALSE;
  if (total < 0 && range.kind == VLX_BYTES_LAST)
    start = first;
  if (is_stated && (guint64)first == start && (guint64)last == start + range.size - 1 &&
      !read_body(self, range.size, &fetched->bytes, error))
    return FALSE;
  if (fetched->bytes == NULL)
    return vlx_fail(error, CORRUPT, _("The server sent other bytes than were asked for"));
  return g_bytes_get_size(fetched->bytes) == range.size || refuse_early_end(self, error);
}

static gboolean
refuse_status(Request *self, guint status, GError **error)
{
  self->is_transient = status >= SOUP_STATUS_INTERNAL_SERVER_ERROR ||
                       status == SOUP_STATUS_REQUEST_TIMEOUT || status == HTTP_TOO_MANY_REQUESTS;
  g_set_error(error, G_IO_ERROR,
              status == SOUP_STATUS_UNAUTHORIZED || status == SOUP_STATUS_FORBIDDEN
                  ? G_IO_ERROR_PERMISSION_DENIED
                  : G_IO_ERROR_FAILED,
              _("The server answered %u (%s)"), status,
              status == HTTP_TOO_MANY_REQUESTS ? "Too Many Requests"
                                               : self->soup->status_get_phrase(status));
  return FALSE;
}

static gboolean
take_answer(Request *self, VlxByteRange range, VlxFetched *fetched, GError **error)
{
  SoupMessageHeaders *headers = self->soup->message_get_response_headers(self->message);
  const char *tag = self->soup->message_headers_get_one(headers, "ETag");
  guint status = self->soup->message_get_status(self->message);
  g_autoptr(GBytes) page = NULL;

  fetched->state.stamp = tag != NULL ? g_str_hash(tag) : 0;
  switch (status) {
  case SOUP_STATUS_OK:
    return take_whole(self, range, fetched, error);
  case SOUP_STATUS_PARTIAL_CONTENT:
    return take_part(self, range, fetched, error);
  case SOUP_STATUS_NOT_FOUND:
    return read_body(self, MAX_PAGE_BYTES, &page, error);
  case SOUP_STATUS_REQUESTED_RANGE_NOT_SATISFIABLE:
    return vlx_fetch_refuse_range(error);
  default:
    return refuse_status(self, status, error);
  }
}

static gboolean
send_request(Request *self, VlxByteRange range, GError **error)
{
  const unsigned long long first = range.offset, size = range.size;
  g_autofree char *wanted = range.kind == VLX_BYTES_LAST
                                ? g_strdup_printf("bytes=-%llu", size)
                                : g_strdup_printf("bytes=%llu-%llu", first, first + size - 1);

  if (range.kind != VLX_BYTES_WHOLE)
    self->soup->message_headers_replace(self->soup->message_get_request_headers(self->message),
                                        "Range", wanted);
  restart_timer(self);
  self->soup->session_send_async(self->client->session, self->message, G_PRIORITY_DEFAULT,
                                 self->stop, on_done, self);

  g_autoptr(GAsyncResult) result = wait_for_result(self);
  self->body = self->soup->session_send_finish(self->client->session, result, error);
  self->is_transient = self->body == NULL && (*error)->domain != G_TLS_ERROR;
  return self->body != NULL;
}

/* Closing reads what is left of the body, unless it has been cancelled, which also drops the
 * connection. */
static void
close_body(Request *self)
{
  if (!self->is_at_end)
    g_cancellable_cancel(self->stop);
  g_input_stream_close_async(self->body, G_PRIORITY_DEFAULT, self->stop, on_done, self);
  g_object_unref(wait_for_result(self));
  g_clear_object(&self->body);
}

static GSource *
attach(Request *self, GSource *source, GSourceFunc func)
{
  g_source_set_callback(source, func, self, NULL);
  g_source_attach(source, self->client->context);
  return source;
}

static gboolean
dispatch_timer(GSource *source, GSourceFunc func, gpointer data)
{
  g_source_set_ready_time(source, -1);
  return func(data);
}

/* @error is not NULL. */
static gboolean
attempt(Request *self, GUri *uri, VlxByteRange range, GCancellable *cancellable,
        VlxFetched *fetched, GError **error)
{
  static GSourceFuncs timer_funcs = {.dispatch = dispatch_timer};

  self->client = vlx_client_acquire(g_uri_get_host(uri));
  self->message = self->soup->message_new_from_uri("GET", uri);
  self->stop = g_cancellable_new();
  self->timer = attach(self, g_source_new(&timer_funcs, sizeof(GSource)), on_timeout);

  g_autoptr(GSource) watch =
      attach(self, g_cancellable_source_new(cancellable), G_SOURCE_FUNC(on_cancelled));
  gboolean ok = send_request(self, range, error) && take_answer(self, range, fetched, error);
  if (self->body != NULL)
    close_body(self);
  g_source_destroy(watch);
  g_source_destroy(self->timer);
  g_source_unref(self->timer);
  g_object_unref(self->stop);
  g_object_unref(self->message);
  vlx_client_release(self->client, ok);
  return ok;
}

static void
pause_for(int milliseconds, GCancellable *cancellable)
{
  GPollFD wake;
  gboolean can_wake = g_cancellable_make_pollfd(cancellable, &wake);

  g_poll(&wake, can_wake ? 1 : 0, milliseconds);
  if (can_wake)
    g_cancellable_release_fd(cancellable);
}

gboolean
vlx_http_check(GError **error)
{
  return vlx_soup_load(error) != NULL;
}

gboolean
vlx_http_fetch(GUri *uri, VlxByteRange range, GCancellable *cancellable, VlxFetched *fetched,
               GError **error)
{
  for (int count = 1, pause = FIRST_PAUSE_MS;; count++, pause *= 4) {
    Request request = {.soup = vlx_soup_load(NULL)};
    g_autoptr(GError) fault = NULL;

    if (attempt(&request, uri, range, cancellable, fetched, &fault))
      return TRUE;
    vlx_fetched_clear(fetched);

    gboolean tries_again =
        request.is_transient && count < (request.timed_out ? ATTEMPTS_THAT_STALL : ATTEMPTS);
    if (tries_again)
      pause_for(pause, cancellable);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return FALSE;
    if (tries_again)
      continue;

    if (request.timed_out)
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                  _("The request timed out: the server stalled for %g s, after %d attempts"),
                  get_timeout(), count);
    else if (request.is_transient)
      g_set_error(error, fault->domain, fault->code, _("%s, after %d attempts"), fault->message,
                  count);
    else
      g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
}

#else

gboolean
vlx_http_check(GError **error)
{
  return vlx_fail(error, UNSUPPORTED, _("This is a URL, and Volumex was built without libsoup"));
}

gboolean
vlx_http_fetch(GUri *uri, VlxByteRange range, GCancellable *cancellable, VlxFetched *fetched,
               GError **error)
{
  return vlx_http_check(error);
}

#endif
