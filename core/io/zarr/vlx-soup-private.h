/* libsoup, which is loaded when the first URL is opened. Linked in, it and the libraries that it
 * needs would slow the start of every program. */
#pragma once

#include "base/vlx-error-private.h"
#include "io/zarr/vlx-zarr-config.h"

#if VLX_HAVE_HTTP
#include <libsoup/soup.h>

#define VLX_SOUP_FUNCTIONS(each)                                                               \
  each(content_decoder_get_type) each(message_get_request_headers)                             \
      each(message_get_response_headers) each(message_get_status)                              \
          each(message_headers_get_content_length) each(message_headers_get_content_range)     \
              each(message_headers_get_encoding) each(message_headers_get_one)                 \
                  each(message_headers_replace) each(message_new_from_uri) each(session_abort) \
                      each(session_new_with_options) each(session_remove_feature_by_type)      \
                          each(session_send_async) each(session_send_finish)                   \
                              each(status_get_phrase)

typedef struct {
#define VLX_DECLARE(name) __typeof__(soup_##name) *(name);
  VLX_SOUP_FUNCTIONS(VLX_DECLARE)
#undef VLX_DECLARE
} VlxSoup;

/* NULL, with an error, if the library cannot be had. */
const VlxSoup *vlx_soup_load(GError **error);

/* A session, whose connections stay open, with the main context that it runs in. One thread uses it
 * at a time, and has that context as its default meanwhile. */
typedef struct {
  GMainContext *context;
  SoupSession *session;
  gboolean is_direct; /* it goes through no proxy */
  guint forks;
} VlxClient;

VlxClient *vlx_client_acquire(const char *host);
/* A client whose last request failed is not used again, since its connection may be dead. */
void vlx_client_release(VlxClient *self, gboolean is_sound);
#endif
